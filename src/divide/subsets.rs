//! The data that are divided, and the order in which their taxa enter the tree.

use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::bootstrap::Replicate;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::refine::Observations;

/// Data that give the distances of any few of their taxa, without those of the rest.
pub trait Subsets: Send + Sync {
    fn names(&self) -> &[String];

    /// For each taxon, how much is known of it, such as its number of sites. Taxa with 0 are left out.
    fn coverage(&self) -> Vec<usize>;

    /// With the taxa in the order of `rows`. A pair's distance hardly depends on the other rows.
    fn observe(&self, rows: &[usize], ctx: &Context) -> Result<Observations>;

    /// The memory that the data take.
    fn bytes(&self) -> u64;

    /// A bootstrap replicate.
    fn resampled(&self, _rng: &mut ChaCha8Rng, _ctx: &Context) -> Result<Box<dyn Subsets>> {
        Err(Error::usage("these data have no sites to resample"))
    }
}

/// Taxa are numbered by their rank, which follows from their names and coverage, so nothing depends on the order
/// of the rows. The ranks are part of the format of `--parts`.
pub struct Ranked {
    pub subsets: Box<dyn Subsets>,
    /// For each taxon.
    pub rows: Vec<usize>,
    pub(super) coverage: Vec<f32>,
}

impl Ranked {
    pub fn new(subsets: Box<dyn Subsets>) -> Self {
        let (names, coverage) = (subsets.names(), subsets.coverage());
        let mut ranked: Vec<(f64, usize)> = (0..names.len())
            .filter(|&row| coverage[row] > 0)
            .map(|row| (lateness(&names[row], coverage[row]), row))
            .collect();
        ranked.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then_with(|| names[a.1].cmp(&names[b.1])));
        let (rows, coverage) = ranked.into_iter().map(|(_, row)| (row, coverage[row] as f32)).unzip();
        Self { subsets, rows, coverage }
    }
}

impl Replicate for Ranked {
    fn taxa(&self) -> usize {
        self.subsets.names().len()
    }
}

/// Orders the taxa at random, with a strong preference for the well covered: a sequence of half the length enters
/// a sample 16 times as rarely. Taking only the best would leave poorly sequenced clades out of every sample.
fn lateness(name: &str, coverage: usize) -> f64 {
    let squared = coverage as f64 * coverage as f64;
    xxh3_64(name.as_bytes()) as f64 / (squared * squared)
}
