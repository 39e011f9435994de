//! How long work learns that it is no longer wanted.

/// Asked every few milliseconds of work, or more often. `None` means that the work must be dropped.
pub(crate) type Proceed<'a> = &'a dyn Fn() -> Option<()>;

/// For work that nothing interrupts.
pub(crate) fn to_the_end<T>(work: impl FnOnce(Proceed) -> Option<T>) -> T {
    work(&|| Some(())).expect("nothing halts the work")
}
