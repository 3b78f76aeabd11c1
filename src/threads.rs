//! Thread pools and locks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::Yield;
use rayon::iter::ParallelIterator;

use crate::error::{Error, Result, refuse};

/// Cells of a matrix that a piece of work must cover to be worth handing to another thread. It is some tens of
/// microseconds of vector work, which outweighs waking the thread; an estimate, not tuned.
pub const CELLS_PER_TASK: usize = 1 << 17;

/// The same within a step of a build, whose threads are awake.
pub const CELLS_PER_STEP_TASK: usize = 1 << 13;

/// The same for passes over a whole matrix that are split by rows. A guess, not tuned.
pub const ROWS_PER_TASK: usize = 128;

/// How long a thread with nothing to do stays awake within a step. Rayon's own threads sleep after some tens of
/// microseconds, and take as long to wake as most parts of a step take to run. It outlasts those parts; not tuned.
const PATIENCE: Duration = Duration::from_micros(300);

/// More threads than any machine has are a typing error.
const MOST_THREADS: usize = 4096;

/// A pool for each run keeps `--threads` to that run, and works in a caller that has forked.
/// `None` is one thread a core.
pub fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    refuse(&[(
        threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)),
        &format!("--threads must be from 1 to {MOST_THREADS}"),
    )])?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| Error::limit(format!("cannot start the threads ({error}); lower --threads")))
}

/// Runs two short pieces of work, side by side if they are `worth_sharing`.
pub fn both<A: Send, B: Send>(
    worth_sharing: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !worth_sharing || rayon::current_num_threads() == 1 {
        return (a(), b());
    }
    let done = AtomicBool::new(false);
    rayon::join(|| (a(), help_until(&done)).0, || (b(), done.store(true, Ordering::Relaxed)).0)
}

/// Runs `work` with a second thread kept awake for its pieces, if they are `worth_sharing`.
pub fn with_helper<T: Send>(worth_sharing: bool, work: impl FnOnce() -> T + Send) -> T {
    if !worth_sharing || rayon::current_num_threads() == 1 {
        return work();
    }
    let done = AtomicBool::new(false);
    rayon::join(|| (work(), done.store(true, Ordering::Relaxed)).0, || help_until(&done)).0
}

/// Runs the pool's jobs until `done` is set, or none has come for a while.
fn help_until(done: &AtomicBool) {
    let mut idle_since = None;
    while !done.load(Ordering::Relaxed) {
        if rayon::yield_now() == Some(Yield::Executed) {
            idle_since = None;
        } else if idle_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            return;
        }
        std::hint::spin_loop();
    }
}

/// Maps `items` that each cover `cells_each` cells, on several threads if there are enough of them.
pub fn map_in_tasks<T: Sync, U: Send>(
    items: &[T],
    cells_each: usize,
    map: &(impl Fn(&T) -> U + Sync),
) -> Vec<U> {
    if items.len() < 2 * CELLS_PER_STEP_TASK.div_ceil(cells_each) || rayon::current_num_threads() == 1 {
        return items.iter().map(map).collect();
    }
    let (first, second) = items.split_at(items.len() / 2);
    let (mut first, second) =
        both(true, || map_in_tasks(first, cells_each, map), || map_in_tasks(second, cells_each, map));
    first.extend(second);
    first
}

/// Fails with the first item's error on any number of threads, where rayon would give the one that came soonest.
pub fn try_collect<T: Send>(results: impl ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// Ignores poison: the panic that caused it is already on its way to the caller.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
