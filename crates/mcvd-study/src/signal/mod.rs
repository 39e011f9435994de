//! The signal in the user's hands: bits to counts, and counts to messages, in any number.

// Each module uses only those above it.
mod words;

mod mat;
mod records;
mod rows;

mod link;

mod messages;
mod rows_file;
mod sender;
mod survey;

mod reception;
mod recorder;

pub use link::OneLink;
pub use messages::RandomMessages;
pub use reception::Reception;
pub use recorder::Recorder;
pub use rows::RowWriter;
pub use sender::Sender;
pub(crate) use survey::figure_of_random_words;
pub use words::Words;
