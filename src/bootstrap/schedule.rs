//! Runs jobs side by side, and hands over their results in order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use crate::error::{Error, Result};
use crate::threads::{lock, thread_pool};

/// Takes the next job. It waits while too many are open.
pub type Submit<'a, Job> = &'a mut dyn FnMut(Job) -> Result<()>;

#[derive(Clone, Copy)]
pub struct Schedule {
    /// Jobs that run at once. They divide the current pool's threads among them.
    pub workers: usize,
    /// Jobs submitted but not handed over. Beyond `workers`, it lets the others pass a slow one.
    pub open: usize,
}

impl Schedule {
    /// Calls `work` on each job that `feed` submits, and `finish` on each result, on this thread.
    ///
    /// Each worker has a pool of its own. In a shared one, a thread waiting inside a job would start
    /// another, and neither memory nor the wait for the first would be bounded.
    pub fn run<Job: Send, Done: Send>(
        self,
        feed: impl FnOnce(Submit<Job>) -> Result<()>,
        work: impl Fn(Job) -> Result<Done> + Sync,
        mut finish: impl FnMut(Done) -> Result<()>,
    ) -> Result<()> {
        let threads = rayon::current_num_threads().max(self.workers);
        let pool = |worker: usize| thread_pool(Some((threads + worker) / self.workers));
        let pools = (0..self.workers).map(pool).collect::<Result<Vec<_>>>()?;
        let (jobs, queue) = channel::<(Job, Sender<Result<Done>>)>();
        let (queue, abandoned) = (Mutex::new(queue), AtomicBool::new(false));
        let next_job = || lock(&queue).recv().ok();
        let serve = || {
            while let Some((job, reply)) = next_job().filter(|_| !abandoned.load(Ordering::Relaxed)) {
                // Nobody listens once an earlier job has failed.
                let _ = reply.send(work(job));
            }
        };
        std::thread::scope(|scope| {
            // Owned here, so that the workers end however this thread leaves the scope.
            let jobs = jobs;
            for pool in &pools {
                std::thread::Builder::new().spawn_scoped(scope, || pool.install(serve))?;
            }
            let mut open: VecDeque<Receiver<Result<Done>>> = VecDeque::new();
            let lost = || Error::limit("a worker thread ended early");
            let mut collect = |reply: Receiver<Result<Done>>| finish(reply.recv().map_err(|_| lost())??);
            let outcome = feed(&mut |job| {
                let (sender, reply) = channel();
                jobs.send((job, sender)).map_err(|_| lost())?;
                open.push_back(reply);
                let excess = (open.len() + 1).saturating_sub(self.open);
                open.drain(..excess).try_for_each(&mut collect)
            })
            .and_then(|()| open.into_iter().try_for_each(collect));
            abandoned.store(true, Ordering::Relaxed);
            outcome
        })
    }
}
