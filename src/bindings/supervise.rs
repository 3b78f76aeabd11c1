//! Running a job on another thread, while the interpreter's own goes on hearing interrupts and giving warnings.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use crate::context::Monitor;
use crate::error::{Error, Result};

/// Short enough that an interrupt seems to act at once.
const INTERVAL: Duration = Duration::from_millis(50);

pub enum Failure<E> {
    Job(Error),
    /// What `attend` stopped the job with.
    Interpreter(E),
    /// The job panicked; this says so.
    Crash(&'static str),
}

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

/// Calls `attend` on this thread with each warning, and often with none. If it fails, the job is stopped.
pub fn supervise<T: Send, E>(
    job: impl FnOnce(Arc<dyn Monitor>) -> Result<T> + Send,
    mut attend: impl FnMut(Option<&str>) -> std::result::Result<(), E>,
) -> std::result::Result<T, Failure<E>> {
    let (events, inbox) = mpsc::channel();
    let farewell = Farewell(events.clone());
    let relay = Arc::new(Relay { events, stop: AtomicBool::new(false) });
    thread::scope(|scope| {
        let worker = thread::Builder::new().spawn_scoped(scope, || {
            let _farewell = farewell;
            job(relay.clone())
        });
        let worker = worker.map_err(|error| Failure::Job(error.into()))?;
        let mut attended = Ok(());
        while attended.is_ok() {
            attended = match inbox.recv_timeout(INTERVAL) {
                Ok(Event::Warning(text)) => attend(Some(&text)),
                Err(RecvTimeoutError::Timeout) => attend(None),
                _ => break,
            };
        }
        relay.stop.store(attended.is_err(), Ordering::Relaxed);
        let outcome = worker.join();
        attended.map_err(Failure::Interpreter)?;
        let crash = Failure::Crash("starjoin met a fault of its own; the details are on standard error");
        outcome.map_err(|_| crash)?.map_err(Failure::Job)
    })
}
