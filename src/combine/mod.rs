//! From genes to one matrix and its variances.
