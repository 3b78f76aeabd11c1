//! Shortest triplet clustering.
