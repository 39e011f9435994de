//! Sweeps, result tables, figures and reports for mcvd.
