//! The six distances among the four subtrees around an inner branch, from the known distances alone.
//!
//! ```text
//! distance(A,B) = Σ w(a,b) · (D(a,b) - depth(a) - depth(b)) / Σ w(a,b)
//! w(a,b)        = weight(a) · weight(b) / ρ(a,b)^p
//! variance(A,B) ∝ Brownian variance of A · Brownian variance of B · (mean of ρ under w)^q
//! ```
//!
//! The sums run over the known pairs of sampled leaves. ρ is a pair's relative variance: its variance over its
//! distance, relative to the median of that ratio between close taxa. Without variances it is 1.

use super::median;
use super::sample::Sample;
use crate::matrix::{DistanceMatrix, Estimate};
use crate::refine::PAIRS;
use crate::tree::Topology;

/// Leaves taken from each subtree; the second size serves where the first finds no known pair. The time grows
/// as their square. They, and the next two, are empirical: `benches/accuracy.py` checks a change.
const SAMPLE_SIZES: [usize; 2] = [16, 64];
/// Added to every branch, in mean branch lengths: a branch that looks empty still adds noise.
const BRANCH_PADDING: f64 = 0.6;
/// Added to both sides of ρ, in mean branch lengths, so that it is defined for identical samples.
const OFFSET: f64 = 0.2;
/// ρ is held within this factor of 1, so that its fourth power leaves every weight a normal number.
const MOST_RELATIVE_VARIANCE: f64 = 1e6;

/// The powers p and q.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weighting {
    /// p = q = 1.
    #[default]
    InverseVariance,
    /// p = 4 and q = 2, empirical on simulated fragments. A fragment has much the same error in all its
    /// distances, which averaging does not remove.
    AgainstFragments,
}

impl Weighting {
    /// ρ^q. Its square, against fragments, is ρ^p.
    fn inflation(self, relative_variance: f64) -> f64 {
        match self {
            Self::InverseVariance => relative_variance,
            Self::AgainstFragments => relative_variance * relative_variance,
        }
    }

    /// ρ^p.
    fn penalty(self, relative_variance: f64) -> f64 {
        self.inflation(self.inflation(relative_variance))
    }
}

/// The distance between the roots of two subtrees.
#[derive(Clone, Copy, Debug)]
pub struct SubtreeDistance {
    pub distance: f64,
    /// From [`SubtreeMeans`], only in proportion to the variance.
    pub variance: f64,
}

/// Averages distances between subtrees, and keeps its buffers from one branch to the next.
pub struct SubtreeMeans<'a> {
    matrix: &'a DistanceMatrix,
    /// With the median ratio of variance to distance between close taxa.
    variances: Option<(&'a DistanceMatrix, f64)>,
    weighting: Weighting,
    samples: [Sample; 4],
    /// The sum of w for each sampled leaf of the two subtrees.
    margins: [Vec<f64>; 2],
}

impl<'a> SubtreeMeans<'a> {
    pub fn new(
        topology: &Topology,
        Estimate { matrix, variances }: &'a Estimate,
        weighting: Weighting,
    ) -> Self {
        let variances = variances.as_ref().and_then(|variances| {
            let close = topology.rows().windows(3).flat_map(|rows| [[rows[0], rows[2]], [rows[1], rows[2]]]);
            let ratios = close.map(|[a, b]| f64::from(variances.value(a, b)) / f64::from(matrix.value(a, b)));
            Some((variances, median(ratios.filter(|&ratio| ratio > 0.0))?))
        });
        Self { matrix, variances, weighting, samples: Default::default(), margins: Default::default() }
    }

    /// The distance for each of [`PAIRS`] that has a known one among its sampled leaves.
    pub fn around(
        &mut self,
        topology: &Topology,
        branch: [usize; 2],
        mean_length: f64,
    ) -> [Option<SubtreeDistance>; 6] {
        let roots = topology.around(branch);
        let mut distances = [None; 6];
        for size in SAMPLE_SIZES {
            for (subtree, sample) in self.samples.iter_mut().enumerate() {
                sample.draw(
                    topology,
                    branch[subtree / 2],
                    roots[subtree],
                    size,
                    BRANCH_PADDING * mean_length,
                );
            }
            let mut could_gain = false;
            for (found, pair) in distances.iter_mut().zip(PAIRS).filter(|(found, _)| found.is_none()) {
                *found = self.between(topology.rows(), pair, mean_length);
                could_gain |=
                    found.is_none() && pair.iter().any(|&subtree| self.samples[subtree].is_partial());
            }
            if !could_gain {
                break;
            }
        }
        distances
    }

    /// The nearest leaf of a subtree of the last quartet, and its depth.
    pub fn nearest_leaf(&self, subtree: usize) -> (usize, f64) {
        let member = self.samples[subtree].members[0];
        (member.leaf, member.depth)
    }

    fn between(&mut self, rows: &[usize], pair: [usize; 2], mean_length: f64) -> Option<SubtreeDistance> {
        let members = pair.map(|subtree| &self.samples[subtree].members);
        for (margin, members) in self.margins.iter_mut().zip(members) {
            margin.clear();
            margin.resize(members.len(), 0.0);
        }
        let (mut total, mut distances, mut relative_variances) = (0.0, 0.0, 0.0);
        for (i, a) in members[0].iter().enumerate() {
            for (j, b) in members[1].iter().enumerate() {
                let distance = f64::from(self.matrix.value(rows[a.leaf], rows[b.leaf]));
                if distance.is_nan() {
                    continue;
                }
                let (mut weight, mut relative_variance) = (a.weight * b.weight, 1.0);
                if let Some((variances, usual_ratio)) = self.variances {
                    let variance = f64::from(variances.value(rows[a.leaf], rows[b.leaf]));
                    let size = distance.max(0.0) / mean_length + OFFSET;
                    if variance >= 0.0 {
                        relative_variance = ((variance / (usual_ratio * mean_length) + OFFSET) / size)
                            .clamp(1.0 / MOST_RELATIVE_VARIANCE, MOST_RELATIVE_VARIANCE);
                    }
                    weight /= self.weighting.penalty(relative_variance);
                }
                total += weight;
                distances += weight * (distance - a.depth - b.depth);
                relative_variances += weight * relative_variance;
                self.margins[0][i] += weight;
                self.margins[1][j] += weight;
            }
        }
        (total > 0.0).then(|| {
            let [first, second] = [0, 1].map(|side| {
                let weights = self.margins[side].iter().map(|weight| weight / total);
                self.samples[pair[side]].brownian_variance(weights)
            });
            let variance = first * second * self.weighting.inflation(relative_variances / total);
            SubtreeDistance { distance: distances / total, variance }
        })
    }
}
