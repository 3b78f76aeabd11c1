//! From an alignment or genotypes to distances and their variances.
//!
//! Popcount kernels give exact counts for each pair, a tile of 16 by 16 pairs at a time, on the CPU or
//! through a [`PairCounter`]. One piece of CPU code turns counts into distances, so backends cannot differ.

mod band;
mod counter;
mod counts;
mod empirical;
mod estimate;
mod formula;
mod genotypes;
mod logdet;
mod missing;
mod model;
mod options;
mod pooled;
mod residue_pairs;
#[cfg(test)]
mod tests;

pub use counter::PairCounter;
pub use counts::SitePatterns;
pub use estimate::{estimate, memory_needed, note_missing, note_model};
pub use genotypes::PairSums;
pub use missing::Missing;
pub use model::Model;
pub use options::{DEFAULT_MIN_OVERLAP, DistanceOptions};
pub use pooled::estimate_pooled;
#[cfg(any(feature = "gpu", feature = "internals"))]
#[allow(unused_imports, reason = "the GPU backend and the tests each use a part")]
pub use {
    counter::{
        CountJob, CountTask, Counted, CpuCounter, MAX_TASK_BLOCKS, MAX_TASK_PROTEINS, MAX_TASK_WORDS,
        ResidueTask,
    },
    counts::Tile,
    residue_pairs::{CELLS, ResiduePairs, STATES},
};
