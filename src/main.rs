//! The `mcvd` command.

fn main() {}
