//! `mcvd._native`, the compiled part of the Python package.
//!
//! The package checks and converts its arguments, so settings arrive here as text, and arrays as
//! their bytes. `python/mcvd/_native.pyi` states the types. Anything slow releases the GIL.

mod error;
mod output;
mod remarks;
mod settings;
mod watch;

mod code;
mod link;

mod cluster;
mod describe;
mod design;
mod logic;
mod plot;
mod receiver;
mod signal;
mod studies;
mod trace;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `mcvd` command, and gives its exit status. `connect` serves `--scheduler`.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, connect: Py<PyAny>) -> u8 {
    let connect = |address: &str, quiet| cluster::connected(&connect, address, quiet);
    py.detach(|| mcvd_cli::run_with(arguments, &connect))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::cluster::perform;
    #[pymodule_export]
    use crate::code::{Code, read_bits};
    #[pymodule_export]
    use crate::command;
    #[pymodule_export]
    use crate::describe::{channel, code_sheet, codes_of_rate, families, isi, particles};
    #[pymodule_export]
    use crate::design::design;
    #[pymodule_export]
    use crate::link::Link;
    #[pymodule_export]
    use crate::logic::logic;
    #[pymodule_export]
    use crate::output::{Output, save_text};
    #[pymodule_export]
    use crate::plot::{check_figure_file, plot, save_figure};
    #[pymodule_export]
    use crate::receiver::ber_with;
    #[pymodule_export]
    use crate::remarks::Remarks;
    #[pymodule_export]
    use crate::settings::Settings;
    #[pymodule_export]
    use crate::signal::Signal;
    #[pymodule_export]
    use crate::studies::{ber, information, paper, run};
    #[pymodule_export]
    use crate::trace::trace;
    #[pymodule_export]
    use crate::watch::Watch;

    #[pymodule_export]
    const VERSION: &str = mcvd::VERSION;
}
