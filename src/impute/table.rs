//! Distances as a full square, for the methods that read whole rows.

use rayon::prelude::*;

use crate::matrix::{BitMatrix, DistanceMatrix, name_ranks, pair_count, to_bits};
use crate::simd::LANES;

/// Stands for a missing distance, so that sums and maxima with one are missing too.
pub const MISSING: f32 = f32::INFINITY;

/// Rows gathered together, so that reading down a packed column uses whole cache lines.
const BLOCK: usize = 16;

/// Taxa are in name order, so a tie that goes to the lower index goes by name. The diagonal, and the
/// padding that makes each row whole vectors, are [`MISSING`].
pub struct Table {
    names: Vec<String>,
    stride: usize,
    cells: Vec<f32>,
    given: BitMatrix,
    given_pairs: usize,
    largest: f32,
}

impl Table {
    /// The peak bytes of `matrix`, its table, and one round of filling.
    pub fn memory_needed(matrix: &DistanceMatrix) -> u64 {
        let (taxa, padded) = (matrix.taxa() as u64, matrix.taxa().next_multiple_of(LANES) as u64);
        let values = pair_count(matrix.taxa()) as u64 + taxa * padded + matrix.missing_pairs() as u64;
        4 * values + taxa * (taxa / 8 + 512)
    }

    /// Copies `matrix`. O(n²).
    pub fn new(matrix: &DistanceMatrix) -> Self {
        let (taxa, ranks) = (matrix.taxa(), name_ranks(matrix.names()));
        let stride = taxa.next_multiple_of(LANES).max(LANES);
        let mut cells = vec![0.0; taxa * stride];
        let mut by_rank: Vec<&mut [f32]> = cells.chunks_mut(stride).collect();
        let mut rows: Vec<&mut [f32]> =
            ranks.iter().map(|&rank| std::mem::take(&mut by_rank[rank])).collect();
        rows.par_chunks_mut(BLOCK).enumerate().for_each(|(block, rows)| {
            rows.iter_mut().for_each(|row| row.fill(MISSING));
            for (j, &rank) in ranks.iter().enumerate() {
                for (row, i) in rows.iter_mut().zip(block * BLOCK..).filter(|&(_, i)| i != j) {
                    // `abs` clears the sign of -0, as the kernels order values by their bits.
                    row[rank] = matrix.value(i, j).abs().min(MISSING);
                }
            }
        });

        let mut given = BitMatrix::new(taxa);
        given.par_rows_mut().zip(cells.par_chunks(stride)).for_each(|(words, row)| {
            words
                .iter_mut()
                .zip(to_bits(row, |&value| value != MISSING))
                .for_each(|(word, bits)| *word = bits);
        });
        let mut names = matrix.names().to_vec();
        names.sort_unstable();
        let largest = matrix.lower_triangle().iter().copied().fold(0.0, f32::max).abs();
        Self { names, stride, cells, given, given_pairs: pair_count(taxa) - matrix.missing_pairs(), largest }
    }

    /// The number of taxa.
    pub fn taxa(&self) -> usize {
        self.names.len()
    }

    /// In byte order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The largest distance of the input.
    pub fn largest(&self) -> f32 {
        self.largest
    }

    /// Taxon `i`'s distances, with the padding.
    #[inline]
    pub fn row(&self, i: usize) -> &[f32] {
        &self.cells[i * self.stride..][..self.stride]
    }

    /// The distance, known or filled, or else [`MISSING`].
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        f64::from(self.cells[i * self.stride + j])
    }

    pub(super) fn set(&mut self, i: usize, j: usize, value: f32) {
        self.cells[i * self.stride + j] = value;
        self.cells[j * self.stride + i] = value;
    }

    /// Whether the input had this distance.
    #[inline]
    pub fn is_given(&self, i: usize, j: usize) -> bool {
        self.given.get(i, j)
    }

    /// How many of taxon `i`'s distances the input had.
    pub fn given_count(&self, i: usize) -> usize {
        self.given.ones_in_row(i)
    }

    /// How many distances the input had.
    pub fn given_pairs(&self) -> usize {
        self.given_pairs
    }

    /// How many distances the input lacked, filled since or not.
    pub fn gaps(&self) -> usize {
        pair_count(self.taxa()) - self.given_pairs
    }

    /// The share of the distances that the input lacked.
    pub fn gap_share(&self) -> f64 {
        self.gaps() as f64 / pair_count(self.taxa()).max(1) as f64
    }

    /// The taxa before `i` whose distance to it is still missing.
    pub(super) fn missing_before(&self, i: usize) -> Vec<usize> {
        self.row(i)[..i].iter().zip(0..).filter(|&(&value, _)| value == MISSING).map(|(_, j)| j).collect()
    }
}
