//! What a search needs of memory.

use super::Locus;
use super::patterns::Columns;
use super::pieces::{LARGE_PIECE_LEAVES, PIECE_LEAVES};
use super::rates::RATES;
use super::shard::BLOCKS_PER_SHARD;
use super::walk::MAX_DEPTH;
use crate::simd::LANES;

/// Below this, an estimate that takes every column as distinct is close enough.
const WORTH_COUNTING: u64 = 1 << 29;
/// The partial likelihoods that a move borrows, beside those along its walk.
const BORROWED: usize = 12;
/// For finding the distinct columns.
const BYTES_PER_SITE: usize = 20;
/// For a pattern's entry in the table of columns, its place in a block, and its likelihood at each rate, twice.
const BYTES_PER_PATTERN: usize = 96 + 8 * RATES;
/// For a taxon's nodes in the trees, and for its lists in each shard.
const BYTES_PER_TAXON: usize = 1024;
const BYTES_PER_LIST: usize = 64;

pub struct Needs {
    shared: u64,
    /// For each piece that is worked on at once.
    worker: u64,
    /// For one of the large pieces.
    large_worker: u64,
}

impl Needs {
    /// `patterns` has the number of distinct columns of each locus, or more.
    pub fn new(taxa: usize, loci: &[Locus], patterns: impl Iterator<Item = usize>) -> Self {
        let (mut shared, mut partial) = (taxa * BYTES_PER_TAXON, 0);
        for (Locus { alignment, .. }, patterns) in loci.iter().zip(patterns) {
            let padded = patterns + LANES * RATES.min(patterns);
            let shards = padded.div_ceil(LANES * BLOCKS_PER_SHARD);
            partial +=
                padded * alignment.alphabet().residues().len() * size_of::<f32>() + shards * BYTES_PER_LIST;
            shared += alignment.sites() * BYTES_PER_SITE + patterns * BYTES_PER_PATTERN;
            shared += alignment.taxa() * (patterns + padded) + taxa * (1 + shards) * BYTES_PER_LIST;
        }
        let at_cuts = 2 * (taxa / (PIECE_LEAVES - 1));
        let [worker, large_worker] = [3 * PIECE_LEAVES, 2 * LARGE_PIECE_LEAVES]
            .map(|leaves| ((2 * taxa.min(leaves) + taxa.min(MAX_DEPTH) + BORROWED) * partial) as u64);
        Self { shared: (shared + at_cuts * partial) as u64, worker, large_worker }
    }

    pub fn least(&self) -> u64 {
        self.shared + self.large_worker
    }

    /// How many pieces can be worked on at once within `bytes`.
    pub fn workers(&self, bytes: u64) -> usize {
        let fitting = bytes.saturating_sub(self.shared) / self.worker.max(1);
        fitting.clamp(1, rayon::current_num_threads() as u64) as usize
    }
}

/// An upper estimate for [`search`](super::search), which uses fewer threads where more would not fit.
/// If it is large, it costs a pass over the alignments, to count their distinct columns.
pub fn memory_needed(taxa: usize, loci: &[Locus]) -> u64 {
    let rough = Needs::new(taxa, loci, loci.iter().map(|locus| locus.alignment.sites())).least();
    if rough < WORTH_COUNTING {
        return rough;
    }
    let distinct =
        |locus: &Locus| Columns::new(locus.alignment, &Vec::from_iter(0..locus.rows.len())).weights.len();
    Needs::new(taxa, loci, loci.iter().map(distinct)).least()
}
