//! The search for a code, its thresholds and its decoder.

// Each module uses only those above it.
mod word;

mod rules;
mod tail;

mod scene;
mod start;

mod confusion;
mod problem;
mod readings;

mod judge;
mod moves;

mod anneal;

mod search;

mod fitting;
mod range;
mod rivals;

mod order;
mod outcome;
mod worst;

mod workshop;

mod choice;
mod comparison;

mod course;

mod designer;

pub use self::designer::Designer;
pub use self::outcome::Design;
