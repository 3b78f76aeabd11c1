//! What a matrix holds and lacks, and what to do about it.

mod advice;
mod facts;
mod text;

pub use facts::{Diagnosis, MissingCalls, diagnose};
