//! Thread pools and locks.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result, refuse};

/// A pool for each run keeps `--threads` to that run, and works in a caller that has forked.
/// `None` is one thread a core.
pub fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    refuse(&[(
        threads.is_some_and(|threads| !(1..=4096).contains(&threads)),
        "--threads must be from 1 to 4096",
    )])?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| Error::limit(format!("cannot start the threads ({error}); lower --threads")))
}

/// Ignores poison: the panic that caused it is already on its way to the caller.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
