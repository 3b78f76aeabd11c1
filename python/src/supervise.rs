//! Running a job on another thread, while Python's own goes on hearing Ctrl-C and giving warnings.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use starjoin::Monitor;
use starjoin::internals::thread_pool;

use crate::errors::raise;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

enum Event {
    Warning(String),
    Finished,
}

struct Relay {
    events: Sender<Event>,
    stop: AtomicBool,
}

impl Monitor for Relay {
    fn warning(&self, message: &str) {
        // Nobody listens once the job has been told to stop.
        let _ = self.events.send(Event::Warning(message.to_owned()));
    }

    fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

/// Announces the job's end, even by a panic.
struct Farewell(Sender<Event>);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.send(Event::Finished);
    }
}

/// Runs `job` without the GIL. An exception from a signal handler or from `warn` stops it.
pub fn supervise<T: Send>(
    warn: &Bound<'_, PyAny>,
    job: impl FnOnce(Arc<dyn Monitor>) -> starjoin::Result<T> + Send,
) -> PyResult<T> {
    let (events, mut inbox) = mpsc::channel();
    let farewell = Farewell(events.clone());
    let relay = Arc::new(Relay { events, stop: AtomicBool::new(false) });
    let py = warn.py();
    thread::scope(|scope| {
        let worker = thread::Builder::new().spawn_scoped(scope, || {
            let _farewell = farewell;
            job(relay.clone())
        })?;
        let followed = loop {
            match next(py, &mut inbox) {
                Ok(Some(Event::Warning(text))) => match warn.call1((text,)) {
                    Ok(_) => {}
                    Err(error) => break Err(error),
                },
                Ok(_) => break Ok(()),
                Err(error) => break Err(error),
            }
        };
        relay.stop.store(followed.is_err(), Ordering::Relaxed);
        let outcome = py.detach(|| worker.join());
        followed?;
        outcome.map_err(|_| crashed())?.map_err(raise)
    })
}

/// Runs a job that cannot be stopped without the GIL. After Ctrl-C it finishes unheard.
pub fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce() -> starjoin::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (result, mut inbox) = mpsc::channel();
    // The global pool's threads would be gone in a forked child.
    let pool = thread_pool(None).map_err(raise)?;
    thread::Builder::new().spawn(move || result.send(pool.install(job)))?;
    next(py, &mut inbox)?.ok_or_else(crashed)?.map_err(raise)
}

/// The next message, or `None` once no more can come.
fn next<T: Send>(py: Python<'_>, inbox: &mut Receiver<T>) -> PyResult<Option<T>> {
    loop {
        py.check_signals()?;
        let inbox = &mut *inbox;
        match py.detach(move || inbox.recv_timeout(SIGNAL_INTERVAL)) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return Ok(received.ok()),
        }
    }
}

fn crashed() -> PyErr {
    PyRuntimeError::new_err("starjoin met a fault of its own; the details are on standard error")
}
