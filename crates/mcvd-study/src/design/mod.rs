//! The search for a code: from a user's request and settings to rows and a file.

mod conclusion;
mod designed;
mod record;
mod request;

use std::path::{Path, PathBuf};

use mcvd::{Decoder, Designer, Link, Monitor, Receiver, Threshold};

pub use self::designed::Designed;
pub use self::request::DesignRequest;
use crate::error::{Error, Result};
use crate::input::{Point, Quantity, Settings, Study, file_of};
use crate::output::check_writable_as_csv;
use crate::remarks::Remark;
use crate::results::is_timed_by_itself;

/// A search that is ready to run.
///
/// ```
/// use mcvd_study::{CodeSearch, Settings, DesignRequest};
///
/// let given = |text: &str| Some(text.to_owned());
/// let (length, message_bits, steps) = (given("6"), given("2"), given("1e4"));
/// let request = DesignRequest { length, message_bits, steps, ..DesignRequest::default() };
/// let designed = CodeSearch::new(&request, Settings::default())?.run(&())?;
/// assert_eq!(designed.map(|designed| designed.code().length()), Some(6));
/// # Ok::<(), mcvd_study::Error>(())
/// ```
pub struct CodeSearch {
    designer: Designer,
    /// The links that the code must serve, with a stand-in for it.
    points: Vec<Point>,
    request: DesignRequest,
    /// That of a permuted code, unless it gets the best.
    kept_decoder: Option<Decoder>,
}

impl CodeSearch {
    /// A swept setting means the worst case over its values.
    pub fn new(request: &DesignRequest, mut settings: Settings) -> Result<Self> {
        if let Some(name) = ["method", "words"].iter().find(|name| settings.text(name).is_some()) {
            return Err(Error::Input(format!(
                "a design is judged by the exact method wherever that applies, and else by the \
                 cheapest; leave out --{name}"
            )));
        }
        // It would otherwise refuse the stand-in, which the user never named.
        if settings.choice("receiver")? == Some(Receiver::Iterative) {
            return Err(Error::Input(
                "no code is designed for the iterative receiver; use threshold, per-slot, feedback \
                 or sequence"
                    .to_owned(),
            ));
        }
        let mut designer = request.designer()?;
        let kept_decoder = settings.choice("decoder")?.filter(|&decoder| decoder != Decoder::Best);
        if let Some(decoder) = kept_decoder {
            designer = designer.decoder(decoder);
        }
        settings.remove("decoder");
        let unless_set = request.steps.is_none().then_some(Designer::DEFAULT_MAX_SECONDS);
        let max_seconds = settings.number("max_seconds", Quantity::Time)?.or(unless_set);
        if let Some(out) = &request.out {
            check_is_no_input(out, request, &settings)?;
            check_writable_as_csv(out)?;
        }

        // Only thresholds for each slot need a stand-in of the right length.
        let (length, threshold) = (request.size()?.0, settings.text("threshold"));
        let stand_in = match threshold.map(str::parse) {
            Some(Ok(Threshold::PerSlot(levels))) if levels.len() != length => {
                return Err(Error::Input(format!(
                    "{} thresholds were given, and a word has {length} slots; give one for each",
                    levels.len()
                )));
            }
            Some(Ok(Threshold::PerSlot(_))) => format!("repetition:{length}"),
            _ => "uncoded".to_owned(),
        };
        let mut points = Study::new(&[stand_in], settings).points()?;
        if points.iter().any(|point| point.link.threshold() != points[0].link.threshold()) {
            return Err(Error::Input(
                "--threshold: a design has one receiver, so its threshold cannot sweep; give one, \
                 or one for each slot with --receiver per-slot"
                    .to_owned(),
            ));
        }
        let first = points[0].link.channel();
        if is_timed_by_itself(first) && points.iter().any(|point| point.link.channel() != first) {
            let warning = "the delay is automatic, so the receiver's clock is set anew on each link \
                           of the range; for a receiver that cannot do that, give one --delay";
            Remark::Warning(warning.to_owned()).tell();
        }
        points.iter_mut().for_each(|point| point.options.max_seconds = max_seconds);
        let options = &points[0].options;
        designer = designer.precision(options.precision).seed(options.seed);
        if let Some(seconds) = max_seconds {
            designer = designer.max_seconds(seconds);
        }
        if let Some(threads) = options.threads {
            designer = designer.threads(threads);
        }
        Ok(Self { designer, points, request: request.clone(), kept_decoder })
    }

    /// If the monitor interrupts, this gives the best code so far: `None` before there is one.
    pub fn run(self, monitor: &dyn Monitor) -> Result<Option<Designed>> {
        let links: Vec<Link> = self.points.iter().map(|point| point.link.clone()).collect();
        let design = self.designer.design(&links, monitor)?;
        Ok(design.map(|design| Designed::new(design, self.points, self.request, self.kept_decoder)))
    }
}

fn check_is_no_input(out: &Path, request: &DesignRequest, settings: &Settings) -> Result<()> {
    let permuted = request.permute.as_ref().map(ToString::to_string);
    let names =
        [settings.text("taps"), permuted.as_deref().and_then(file_of).map(|(_, name)| name)];
    // A name may end with #SHEET.
    let paths = names
        .into_iter()
        .flatten()
        .flat_map(|name| [name, name.rsplit_once('#').map_or(name, |(path, _)| path)]);
    let real = |path: PathBuf| path.canonicalize().ok();
    let mut inputs = paths.filter_map(|path| real(settings.folder().join(path)));
    match real(out.to_owned()).is_some_and(|out| inputs.any(|input| input == out)) {
        true => Err(Error::Input(format!(
            "--out would overwrite {}, which this design reads; choose another name",
            out.display()
        ))),
        false => Ok(()),
    }
}
