//! What the page in a browser asks, and its answers, as JSON. `web/src/types.d.ts` has their forms.
//!
//! Each worker of the page holds a [`Session`]. One plans the points, many estimate one point
//! each, and the first makes rows and a figure of the measurements that have come so far.

// Each module uses only those above it.
mod request;

mod blame;
mod form;

mod plan;

use std::cell::RefCell;
use std::rc::Rc;

use mcvd::Monitor;
use serde::Deserialize;
use serde_json::{Value, json};

use self::plan::Plan;
use self::request::Request;
use crate::error::Result;
use crate::reader::with_pasted;
use crate::remarks::{Remark, with_remarks};

#[derive(Deserialize)]
struct Question {
    ask: Topic,
    #[serde(default)]
    request: Request,
    #[serde(default)]
    point: usize,
    /// One for each point, as `Estimate` gave it.
    #[serde(default)]
    measurements: Vec<Option<String>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Topic {
    Form,
    Plan,
    Estimate,
    Report,
    Limits,
    Response,
    Signal,
}

/// Keeps the latest plan, whose codes and taps may have taken long to make.
#[derive(Default)]
pub struct Session {
    plan: Option<Plan>,
}

impl Session {
    /// An object with a `value` or an `error`, and the `remarks` that were made on the way.
    pub fn answer(&mut self, question: &[u8], monitor: &dyn Monitor) -> String {
        let question: Question = match serde_json::from_slice(question) {
            Ok(question) => question,
            Err(why) => return json!({ "error": why.to_string(), "remarks": [] }).to_string(),
        };
        let remarks = Rc::new(RefCell::new(Vec::new()));
        let heard = Rc::clone(&remarks);
        let hear = move |remark: &Remark| {
            heard.borrow_mut().push(match remark {
                Remark::Note(text) => json!({ "kind": "note", "text": text }),
                Remark::Warning(text) => json!({ "kind": "warning", "text": text }),
            });
        };
        let request = &question.request;
        let answer = with_pasted(&request.files, || {
            match with_remarks(hear, || self.value(&question, monitor)) {
                Ok(value) => json!({ "value": value, "remarks": remarks.take() }),
                Err(error) => {
                    let error = error.to_string();
                    let field = (question.ask == Topic::Plan)
                        .then(|| blame::field(request, &error, plan::points));
                    json!({ "error": error, "field": field, "remarks": remarks.take() })
                }
            }
        });
        answer.to_string()
    }

    fn value(&mut self, question: &Question, monitor: &dyn Monitor) -> Result<Value> {
        let Question { ask, request, point, measurements } = question;
        // A plan that is asked for is made anew, so that its remarks are heard.
        self.plan.take_if(|plan| *ask == Topic::Plan || plan.request != *request);
        match ask {
            Topic::Form => Ok(form::describe()),
            Topic::Plan => self.plan(request)?.describe(),
            Topic::Estimate => self.plan(request)?.estimate(*point, monitor),
            Topic::Report => self.plan(request)?.report(measurements, None),
            Topic::Limits => self.plan(request)?.report(measurements, Some(monitor)),
            Topic::Response => self.plan(request)?.response(monitor),
            Topic::Signal => self.plan(request)?.signal(*point, monitor),
        }
    }

    fn plan(&mut self, request: &Request) -> Result<&Plan> {
        let plan = self.plan.take().map_or_else(|| Plan::new(request), Ok)?;
        Ok(self.plan.insert(plan))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Settings, Study};

    fn ask(question: Value) -> Value {
        let answer = Session::default().answer(question.to_string().as_bytes(), &());
        serde_json::from_str(&answer).unwrap()
    }

    #[test]
    fn points_of_separate_sessions_make_the_figure_of_one_run() {
        let flags = [("molecules", "20,40"), ("words", "500"), ("threshold", "6")];
        let request = json!({ "codes": "ckm:2,3", "flags": flags, "files": {} });
        let measurements = [0, 1].map(|point| {
            let answer = ask(json!({ "ask": "estimate", "request": request, "point": point }));
            answer["value"]["measurement"].clone()
        });
        let report =
            ask(json!({ "ask": "report", "request": request, "measurements": measurements }));

        let mut settings = Settings::default();
        flags.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
        let points = Study::new(&["ckm:2,3".to_owned()], settings).points().unwrap();
        let results = Run::new(&points, None).unwrap().finish(&()).unwrap();
        assert_eq!(report["value"]["figure"]["svg"], results.figure(None, None).svg());
    }
}
