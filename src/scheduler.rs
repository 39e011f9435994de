//! `--scheduler`. Dask is a Python library, so the Python package lends the command its way there.

use mcvd::cluster::Executor;

use crate::failure::{Failure, Result};

/// Reaches the scheduler at an address. The switch is `--quiet`.
pub type Connect<'a> = &'a dyn Fn(&str, bool) -> Result<Box<dyn Executor>>;

pub fn without_dask(_: &str, _: bool) -> Result<Box<dyn Executor>> {
    Err(Failure::Input(
        "--scheduler needs Dask, which this build of mcvd cannot use; use the mcvd command of the \
         Python package mcvd[dask] (in the source folder: pip install '.[dask]')"
            .to_owned(),
    ))
}
