//! The molecules and the noise that the taps of `mcvd trace` bring with them.

use mcvd::Link;

use crate::error::Result;
use crate::reader::{Numbers, plain_name};

/// The column that marks the taps of `mcvd trace`, and the version that it holds.
pub(crate) const TRACE_FORMAT_NAME: &str = "trace_format";
pub(crate) const TRACE_FORMAT: u64 = 1;

/// What a link sends and adds where its settings do not say.
#[derive(Clone, Copy)]
pub(in crate::input) struct Signal {
    pub molecules: f64,
    pub noise_variance: f64,
}

impl Default for Signal {
    fn default() -> Self {
        Self { molecules: Link::DEFAULT_MOLECULES as f64, noise_variance: 0.0 }
    }
}

/// Only a trace's own columns count: elsewhere `molecules` may be the particles that were followed.
pub(super) fn signal_of(table: &Numbers) -> Result<Signal> {
    let field = |name: &str| {
        let column = table.column_named(&[&plain_name(name)])?;
        let values = column.map(|column| table.column(column)).transpose()?.unwrap_or_default();
        match values.iter().position(|value| *value != values[0]) {
            Some(row) => Err(table.refuse_row(row, format!("{name} differs from the first row's"))),
            None => Ok(values.first().copied()),
        }
    };
    match field(TRACE_FORMAT_NAME)? {
        None => return Ok(Signal::default()),
        Some(format) if format == TRACE_FORMAT as f64 => {}
        Some(format) => {
            return Err(table.refuse(format!(
                "its {TRACE_FORMAT_NAME} is {format}, and this version reads {TRACE_FORMAT}; update \
                 mcvd, or run trace again"
            )));
        }
    }
    match (field("molecules")?, field("noise_variance")?) {
        (Some(molecules), Some(noise_variance)) if molecules >= 1.0 && molecules.fract() == 0.0 => {
            Ok(Signal { molecules, noise_variance })
        }
        _ => Err(table.refuse(format!(
            "a trace's taps need whole molecules and a noise_variance; run trace again, or delete \
             the column {TRACE_FORMAT_NAME} to use the taps alone"
        ))),
    }
}
