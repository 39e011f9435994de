//! What a file says of its times outside its table: in a title, a comment or a variable.

use std::path::Path;

use super::clock::SAME_SLOT;
use super::headings::{TIME_WORDS, unit_named, words};
use crate::input::script::Script;
use crate::input::variables::{self, last_name};
use crate::reader::{number, plain_name};

const STEP_NAMES: [&str; 9] = [
    "dt",
    "δt",
    "deltat",
    "timestep",
    "tstep",
    "stepsize",
    "binwidth",
    "sampleinterval",
    "samplinginterval",
];
const RATE_NAMES: [&str; 3] = ["fs", "samplerate", "samplingrate"];
const TITLE_LINES: usize = 50;

/// A unit that a comment or a title gives to the times, as in `# time (ms), hit fraction`.
pub(super) fn unit_in_titles(name: &str, folder: &Path) -> Option<f64> {
    let script = Script::open(name, folder)?;
    script.text.lines().take(TITLE_LINES).find_map(|line| {
        let words: Vec<_> =
            words(line).into_iter().filter(|it| it != "in" && it != "unit").collect();
        let mut pairs = words.windows(2).filter(|pair| TIME_WORDS.contains(&pair[0].as_str()));
        pairs.find_map(|pair| unit_named(&pair[1]))
    })
}

/// A time step or a sample rate, as in `dt = 0.01`, that is not that of `slot`.
pub(super) fn other_step(name: &str, folder: &Path, slot: Option<f64>) -> Option<String> {
    let script = Script::open(name, folder);
    let lines = script.iter().flat_map(|script| script.text.lines().take(TITLE_LINES));
    let in_titles = lines.filter_map(|line| {
        let (name, value) = line.split_once(['=', ':'])?;
        let mut words = value.split(|c: char| !c.is_ascii_digit() && !".e-".contains(c));
        Some((name.trim_matches(['#', '%', ' ']), words.find_map(number)?))
    });
    let variables = variables::all(name, folder);
    let scalars = variables.iter().filter_map(|it| Some((last_name(&it.path), it.scalar?)));
    let is_slot = |step: f64| {
        let is_in = |unit: f64| slot.is_some_and(|it| (step * unit / it - 1.0).abs() <= SAME_SLOT);
        is_in(1.0) || is_in(1e-3)
    };
    let is_other = |&(name, value): &(&str, f64)| {
        let name = plain_name(name);
        (STEP_NAMES.contains(&name.trim_end_matches("ms")) && !is_slot(value))
            || (RATE_NAMES.contains(&name.as_str()) && !is_slot(1.0 / value))
    };
    in_titles.chain(scalars).find(is_other).map(|(name, value)| format!("{name} = {value}"))
}
