//! The parameters of GTR, and a first guess at them from close pairs of sequences.

use std::array::from_fn;

use super::patterns::Patterns;
use crate::elementary::exp;
use crate::substitution::RateMatrix;

/// The pairs of bases, the later one first.
const PAIRS: [[usize; 2]; 6] = [[1, 0], [2, 0], [2, 1], [3, 0], [3, 1], [3, 2]];
/// Two sequences that differ at this share of their sites count a quarter as much as a very close pair, since
/// their changes begin to hide each other.
const CLOSE_PAIR: f64 = 0.15;
/// Imagined residues of each base, and changes of each kind, so that a short locus has no rate of 0.
pub const PRIOR_COUNT: f64 = 2.0;
/// No base is taken to be rarer than this, which keeps the eigenvectors within the digits of `f32`.
const LEAST_FREQUENCY: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
pub struct Gtr {
    /// For each of [`PAIRS`].
    pub exchangeabilities: [f64; 6],
    pub frequencies: [f64; 4],
}

impl Gtr {
    /// From the bases' counts, and from the differences between leaves that are next to each other in the tree.
    pub fn guess(patterns: &Patterns) -> Self {
        let sequences: Vec<&Vec<u8>> = patterns.codes.iter().filter(|codes| !codes.is_empty()).collect();
        let (mut bases, mut changes) = ([PRIOR_COUNT; 4], [0.0; 6]);
        for (index, first) in sequences.iter().enumerate() {
            let second = sequences[(index + 1) % sequences.len()];
            // The last row and column are for gaps.
            let mut counts = [[0_u32; 5]; 5];
            for ((&a, &b), &weight) in first.iter().zip(second).zip(&patterns.weights) {
                counts[usize::from(a.min(4))][usize::from(b.min(4))] += weight;
            }
            let differing = PAIRS.map(|[a, b]| f64::from(counts[a][b] + counts[b][a]));
            let (same, different) =
                ((0..4).map(|base| counts[base][base]).sum::<u32>(), differing.iter().sum::<f64>());
            let distance = different / (different + f64::from(same)).max(1.0) / CLOSE_PAIR;
            let closeness = 1.0 / (1.0 + distance * distance);
            (0..6).for_each(|pair| changes[pair] += closeness * closeness * differing[pair]);
            (0..4).for_each(|base| bases[base] += f64::from(counts[base].iter().sum::<u32>()));
        }
        let total: f64 = bases.iter().sum();
        let frequencies = bases.map(|count| (count / total).max(LEAST_FREQUENCY));
        let chances = PAIRS.map(|[a, b]| 16.0 * frequencies[a] * frequencies[b]);
        Self { exchangeabilities: from_fn(|pair| changes[pair] / chances[pair] + PRIOR_COUNT), frequencies }
    }

    pub fn matrix(&self) -> RateMatrix<4> {
        RateMatrix::new(|a, b| self.exchangeabilities[a * (a - 1) / 2 + b], self.frequencies)
    }

    /// With `steps` added to the logarithms of the rates.
    pub(super) fn shifted(&self, steps: [f64; 6]) -> Self {
        Self { exchangeabilities: from_fn(|pair| self.exchangeabilities[pair] * exp(steps[pair])), ..*self }
    }

    /// The share of all substitutions that each pair has.
    pub(super) fn shares(&self) -> [f64; 6] {
        let flow = |pair: usize| {
            self.exchangeabilities[pair]
                * PAIRS[pair].map(|base| self.frequencies[base]).iter().product::<f64>()
        };
        let total: f64 = (0..6).map(flow).sum();
        from_fn(|pair| flow(pair) / total)
    }
}
