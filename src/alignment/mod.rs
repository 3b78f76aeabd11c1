//! Aligned sequences.
