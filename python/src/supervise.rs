//! Running a job without the GIL, while Python goes on hearing Ctrl-C and giving warnings.

use std::sync::Arc;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use starjoin::Monitor;
use starjoin::internals::bindings::{self, Failure};

use crate::errors::raise;

/// An exception from a signal handler or from `warn` stops the job.
pub fn supervise<T: Send>(
    warn: &Bound<'_, PyAny>,
    job: impl FnOnce(Arc<dyn Monitor>) -> starjoin::Result<T> + Send,
) -> PyResult<T> {
    let (py, warn) = (warn.py(), warn.as_unbound());
    let attend = |warning: Option<&str>| {
        Python::attach(|py| {
            py.check_signals()?;
            warning.map_or(Ok(()), |text| warn.call1(py, (text,)).map(drop))
        })
    };
    py.detach(|| bindings::supervise(job, attend)).map_err(|failure| match failure {
        Failure::Job(error) => raise(error),
        Failure::Interpreter(error) => error,
        Failure::Crash(message) => PyRuntimeError::new_err(message),
    })
}
