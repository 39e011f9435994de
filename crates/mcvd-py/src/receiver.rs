//! `ber` with a receiver that is written in Python.

use std::sync::{Arc, OnceLock};

use mcvd::CustomReceiver;
use mcvd_study::Results;
use pyo3::prelude::*;

use crate::code::Code;
use crate::error::Result;
use crate::link::{Link, float_bytes};
use crate::output::Output;
use crate::settings::Settings;
use crate::studies::BerRequest;
use crate::watch::Watch;

struct Callback {
    /// From a link and the bytes of its counts to message bits, or to none once the run must end.
    receive: Py<PyAny>,
    context: usize,
    watch: Watch,
    failure: OnceLock<PyErr>,
}

struct Receiver(Arc<Callback>, mcvd::Link);

impl CustomReceiver for Receiver {
    fn receive(&self, counts: &[f64], messages: &mut [u8]) {
        let Self(callback, link) = self;
        let decided = Python::attach(|py| {
            let arguments = (Link(link.clone()), float_bytes(py, counts)?);
            callback.receive.call1(py, arguments)?.extract::<Vec<u8>>(py)
        });
        match decided {
            Ok(bits) if bits.len() == messages.len() => return messages.copy_from_slice(&bits),
            Ok(_) => {}
            Err(error) => drop(callback.failure.set(error)),
        }
        // The point then gets no row, so this batch is never counted.
        callback.watch.interrupt();
    }

    fn context(&self) -> usize {
        self.0.context
    }
}

/// `receiver` holds its name, its function and its context.
#[pyfunction]
pub fn ber_with(
    py: Python,
    receiver: (String, Py<PyAny>, usize),
    codes: Vec<Code>,
    settings: &Settings,
    request: BerRequest,
    watch: &Watch,
) -> Result<Output> {
    let (name, receive, context) = receiver;
    let failure = OnceLock::new();
    let callback = Arc::new(Callback { receive, context, watch: watch.clone(), failure });
    let output = py.detach(|| {
        let study = request.study(codes, settings)?;
        let receiver_for = |link: &mcvd::Link| Receiver(callback.clone(), link.clone());
        request.answer(
            &study,
            |solver| solver.run_with_receiver(&name, receiver_for, watch.start(1)),
            |points| {
                Ok(Results::with_receiver(&study, &name, receiver_for, watch.start(points.len()))?)
            },
        )
    });
    callback.failure.get().map_or(output, |error| Err(error.clone_ref(py).into()))
}
