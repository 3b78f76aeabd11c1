//! The entries of the combined matrix and of its variances, from sums over the genes.

use crate::matrix::{DistanceMatrix, Estimate, pair_count};

/// The terms of the supermatrix (Criscuolo & Gascuel 2008, equation 19) and of its variance (their last equation).
#[inline(always)]
pub fn supermatrix_terms(weight: f64, scaled: f64, deformed: f64) -> [f64; 3] {
    [weight, weight * deformed, weight * scaled * scaled]
}

/// A distance and its variance, from the sums of [`supermatrix_terms`].
pub fn supermatrix_entry([weight, sum, squares]: [f64; 3]) -> [f64; 2] {
    [sum / weight, squares / weight / weight]
}

/// Collects each pair's distance and variance, in packed order.
pub struct Packer<'a> {
    names: &'a [String],
    packed: (Vec<f32>, Vec<f32>),
}

impl<'a> Packer<'a> {
    pub fn new(names: &'a [String]) -> Self {
        let room = || Vec::with_capacity(pair_count(names.len()));
        Self { names, packed: (room(), room()) }
    }

    /// Offsets can take a distance below 0, where it is cut off.
    pub fn extend(&mut self, pairs: impl Iterator<Item = [f64; 2]>) {
        let narrow = |value: f64| (value as f32).clamp(0.0, f32::MAX);
        self.packed.extend(pairs.map(|[distance, variance]| (narrow(distance), narrow(variance))));
    }

    pub fn finish(self) -> Estimate {
        let matrix = |packed| DistanceMatrix::from_packed(self.names.to_vec(), packed);
        Estimate { matrix: matrix(self.packed.0), variances: Some(matrix(self.packed.1)) }
    }
}
