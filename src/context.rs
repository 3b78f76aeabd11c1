//! What every stage of a run shares: the SIMD level, the memory limit, and a way to reach the user.

use std::sync::{Arc, Mutex};

use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::simd::SimdLevel;
use crate::threads::lock;

/// Follows a run while it goes. Any thread may call any method.
pub trait Monitor: Send + Sync {
    /// `done` of `total` units of `phase` are finished. Phases are named for people, and may change.
    fn progress(&self, _phase: &str, _done: u64, _total: u64) {}

    /// Something may make the result poor, or the run long.
    fn warning(&self, _message: &str) {}

    /// A choice was made for the user, such as a model or a seed.
    fn note(&self, _message: &str) {}

    /// Polled often; `true` ends the run with [`ErrorKind::Interrupted`].
    fn should_stop(&self) -> bool {
        false
    }
}

struct Unwatched;

impl Monitor for Unwatched {}

/// Clones share their warnings and notes.
#[derive(Clone)]
pub struct Context {
    pub simd: SimdLevel,
    /// Bytes that the work under this context may hold at once.
    pub max_memory: u64,
    monitor: Arc<dyn Monitor>,
    muted: bool,
    warnings: Arc<Mutex<Vec<String>>>,
    notes: Arc<Mutex<Vec<String>>>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new(Arc::new(Unwatched))
    }
}

impl Context {
    pub fn new(monitor: Arc<dyn Monitor>) -> Self {
        Self {
            simd: SimdLevel::best(),
            max_memory: memory::available(),
            monitor,
            muted: false,
            warnings: Arc::default(),
            notes: Arc::default(),
        }
    }

    /// A context for inner work, such as one replicate: it can be stopped, but tells the user nothing.
    pub fn muted(&self) -> Self {
        Self { muted: true, warnings: Arc::default(), notes: Arc::default(), ..self.clone() }
    }

    /// A context for `job`, which needs `bytes` while `held` more stay allocated. It is refused if they do not fit.
    pub fn beside(&self, held: u64, bytes: u64, job: &str) -> Result<Self> {
        self.require_memory(held.saturating_add(bytes), job)?;
        Ok(Self { max_memory: self.max_memory - held, ..self.clone() })
    }

    pub fn warn(&self, message: impl Into<String>) {
        let message = message.into();
        if !self.muted {
            self.monitor.warning(&message);
        }
        lock(&self.warnings).push(message);
    }

    pub fn note(&self, message: impl Into<String>) {
        let message = message.into();
        if !self.muted {
            self.monitor.note(&message);
        }
        lock(&self.notes).push(message);
    }

    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    pub fn notes(&self) -> Vec<String> {
        lock(&self.notes).clone()
    }

    /// Reports progress, and fails if the user asked to stop. Long loops call it often.
    pub fn progress(&self, phase: &str, done: u64, total: u64) -> Result<()> {
        if !self.muted {
            self.monitor.progress(phase, done, total);
        }
        self.check_stop()
    }

    pub fn check_stop(&self) -> Result<()> {
        if self.monitor.should_stop() {
            Err(Error::new(ErrorKind::Interrupted, "interrupted"))
        } else {
            Ok(())
        }
    }

    /// Refuses `job` if its peak of `bytes` is past the limit. Call it before allocating.
    pub fn require_memory(&self, bytes: u64, job: &str) -> Result<()> {
        if bytes <= self.max_memory {
            return Ok(());
        }
        Err(Error::limit(format!(
            "{job} needs {} of memory, but the limit is {} (see --max-memory)",
            memory::describe(bytes),
            memory::describe(self.max_memory)
        )))
    }
}
