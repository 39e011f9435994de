//! The search for a code, its thresholds and its decoder.

// Each module uses only those above it.
mod word;

mod rules;
mod tail;

mod quick_link;
mod start;

mod confusion;
mod problem;
mod readings;

mod evaluator;
mod moves;

mod anneal;

mod search;

mod fitting;
mod range;
mod rivals;

mod outcome;
mod specification;
mod worst;

mod context;

mod choice;
mod comparison;

mod soft;
mod stages;

mod designer;

fn knob(name: &str, default: f64) -> f64 {
    static K: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let k = K.get_or_init(|| std::env::vars().filter_map(|(n, v)| Some((n.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect());
    k.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}

pub use self::designer::Designer;
pub use self::outcome::Design;
