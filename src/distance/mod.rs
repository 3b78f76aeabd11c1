//! From an alignment to distances and variances.
