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

pub use self::designer::Designer;
pub use self::outcome::Design;
