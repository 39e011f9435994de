//! What work runs under: a monitor, a clock, threads and checkpoints.

// Each module uses only those above it.
pub(crate) mod checkpoint;
pub(crate) mod relay;

pub(crate) mod monitor;

pub(crate) mod control;
