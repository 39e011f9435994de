//! Both ends of a cluster. Python only carries the tasks and the replies, as bytes.

use mcvd::cluster::{self, Executor, News};
use mcvd_cli::Failure;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::Result;

/// A Python function that does what [`Executor::exchange`] asks.
#[derive(FromPyObject)]
pub struct Exchange(Py<PyAny>);

impl Exchange {
    pub fn executor(&self) -> &dyn Executor {
        self
    }
}

impl Executor for Exchange {
    fn exchange(
        &self,
        tasks: Vec<(u64, Vec<u8>)>,
        unwanted: Vec<u64>,
    ) -> std::result::Result<News, String> {
        Python::attach(|py| {
            let news = self.0.call1(py, (tasks, unwanted)).and_then(|news| news.extract(py));
            let (threads, replies) = news.map_err(|error| error.value(py).to_string())?;
            Ok(News { threads, replies })
        })
    }
}

/// Has `connect` reach a scheduler for the command. A `ValueError` blames the input.
pub fn connected(
    connect: &Py<PyAny>,
    address: &str,
    quiet: bool,
) -> std::result::Result<Box<dyn Executor>, Failure> {
    Python::attach(|py| match connect.call1(py, (address, quiet)) {
        Ok(exchange) => Ok(Box::new(Exchange(exchange)) as _),
        Err(error) => {
            let message = error.value(py).to_string();
            Err(match error.is_instance_of::<PyValueError>(py) {
                true => Failure::Input(message),
                false => mcvd_study::Error::Cluster(message).into(),
            })
        }
    })
}

/// The reply to a task, on a worker. `is_unwanted` is asked now and then, and ends it early.
#[pyfunction]
pub fn perform(py: Python, task: &[u8], is_unwanted: Py<PyAny>) -> Result<Vec<u8>> {
    // Finishing a task is never wrong, so a question that fails counts as a no.
    let ask = |py: Python| is_unwanted.bind(py).call0()?.is_truthy();
    Ok(py.detach(|| cluster::perform(task, &|| Python::attach(ask).unwrap_or(false)))?)
}
