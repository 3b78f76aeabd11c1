//! What a matrix holds and lacks.
