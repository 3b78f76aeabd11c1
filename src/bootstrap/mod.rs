//! Resampling, and the scheduling of replicates.
