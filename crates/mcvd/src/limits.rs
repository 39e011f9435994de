//! The largest inputs that the library takes. Past one, the answer is a quick refusal.

/// Slots in a word of a codebook, or of a code that numbers its words: `ckm`, `rlim` and `isi-mtg`.
pub const CODE_LENGTH: usize = 4096;

/// Slots in a word of any other code.
pub const LONG_CODE_LENGTH: usize = 65_536;

/// Words in a codebook that is listed or searched.
pub const LISTED_WORDS: usize = 1 << 20;

/// A code that is given by a matrix decodes to a nearest word if it has at most this many message
/// bits, or at most this many checks on up to [`CODE_LENGTH`] slots.
pub const LINEAR_BITS: usize = 20;

/// Ones in a parity-check matrix.
pub const CHECK_ONES: usize = 1 << 26;

/// Inputs that a bit of a convolutional code depends on.
pub const CONSTRAINT_LENGTH: usize = 9;

/// Rounds of the iterative receiver.
pub const ITERATIONS: usize = 10_000;

/// Taps of a channel.
pub const TAPS: usize = 100_000;

/// Slots that [`Link::transmit`](crate::Link::transmit) sends at once.
pub const TRANSMITTED_SLOTS: usize = 1 << 28;

/// Molecules released for a 1, before and after the budget.
pub const MOLECULES: u64 = 1_000_000_000;

/// Inputs of a circuit: message bits for an encoder, and slots of a word for a decoder.
pub const LOGIC_INPUTS: usize = 16;

/// Bits in the truth table of a circuit: its outputs times 2 to the power of its inputs.
pub const LOGIC_TABLE_BITS: usize = 1 << 23;

/// Threads of one run.
pub const THREADS: usize = 1024;

/// Slots that a [`Tracer`](crate::Tracer) decodes from one recording.
pub const TRACED_SLOTS: usize = 1_000_000;
