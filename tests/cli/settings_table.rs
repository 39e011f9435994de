//! No setting of the table is lost on the way to the store, a cluster or a row.

use mcvd::Estimator;
use mcvd::cluster::{self, Executor, News};
use mcvd_study::{Format, Group, Kind, Point, Results, Run, Scope, Setting, Settings, Study};
use serde_json::Value;
use tempfile::TempDir;

/// A link on which every example has an effect, and errors are frequent.
const BASE: [(&str, &str); 4] =
    [("molecules", "30"), ("memory", "6"), ("words", "3000"), ("threads", "1")];
const CODE: &str = "ckm:3,4";

struct InProcess;

impl Executor for InProcess {
    fn exchange(&self, tasks: Vec<(u64, Vec<u8>)>, _: Vec<u64>) -> Result<News, String> {
        let reply = |(number, task): (u64, Vec<u8>)| {
            Ok((number, cluster::perform(&task, &|| false).map_err(|why| why.to_string())?))
        };
        Ok(News {
            threads: 1,
            replies: tasks.into_iter().map(reply).collect::<Result<_, String>>()?,
        })
    }
}

fn point<'a>(values: impl IntoIterator<Item = (&'a str, &'a str)>, folder: &TempDir) -> Vec<Point> {
    let (mut settings, mut code) = (Settings::default().in_folder(folder.path()), CODE);
    for (name, value) in values {
        settings.set(name, value).unwrap();
        code = if value == "iterative" { "ldpc:24,16" } else { code };
    }
    Study::new(&[code.to_owned()], settings).points().unwrap()
}

/// Every field but the seconds.
fn row(results: Results) -> Value {
    let mut json = Vec::new();
    results.write(Format::Json, &mut json).unwrap();
    let mut row = serde_json::from_slice::<Vec<Value>>(&json).unwrap().remove(0);
    row["seconds"].take();
    row
}

fn counts(row: &Value) -> [&Value; 2] {
    [&row["bit_errors"], &row["word_errors"]]
}

#[test]
fn every_setting_changes_the_key_reaches_a_worker_and_comes_back_in_its_row() {
    for setting in Setting::all().filter(|it| ![Group::Estimate, Group::Input].contains(&it.group))
    {
        let (name, folder) = (setting.name, TempDir::new().unwrap());
        if let Kind::File = setting.kind {
            let taps = "0.2\n0.1\n0.05\n0.04\n0.03\n0.02\n";
            std::fs::write(folder.path().join(setting.example), taps).unwrap();
        }
        let before = BASE.into_iter().chain(setting.example_needs.iter().copied());
        let without = point(before.clone(), &folder);
        let with = point(before.chain([(name, setting.example)]), &folder);

        let key = |points: &[Point]| Estimator::default().identity(points[0].link()).unwrap();
        assert_ne!(key(&with), key(&without), "{name} is not in the store's key");

        let run = |points: &[Point], executor| {
            row(Run::new(points, None).unwrap().on(executor).finish(&()).unwrap())
        };
        let (default, local) = (run(&without, None), run(&with, None));
        assert_ne!(counts(&local), counts(&default), "{name} has no effect");
        assert_eq!(run(&with, Some(&InProcess)), local, "{name} does not reach a worker");

        assert_ne!(local[name], default[name], "{name} is not in the row");
        let stated = Setting::all().filter(|it| !local[it.name].is_null()).map(|it| {
            (it.name, local[it.name].as_str().map_or(local[it.name].to_string(), str::to_owned))
        });
        let stated: Vec<_> = stated.collect();
        let again = point(stated.iter().map(|(name, value)| (*name, value.as_str())), &folder);
        assert_eq!(run(&again, None), local, "the row of {name} runs another point");
    }
}

#[test]
fn every_setting_of_the_estimate_comes_back_in_its_row() {
    let folder = TempDir::new().unwrap();
    let run = |extra: Option<(&str, &str)>| {
        let points = point(BASE[..2].iter().copied().chain(extra), &folder);
        row(Run::new(&points, None).unwrap().finish(&()).unwrap())
    };
    let default = run(None);
    for setting in Scope::Run.settings() {
        let row = run(Some((setting.name, setting.example)));
        assert_ne!(row[setting.name], default[setting.name], "{}", setting.name);
    }
}
