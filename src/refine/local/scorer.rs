//! The fit of the quartet around each branch, with the scale of the noise estimated from the data.

use super::imputation::Imputer;
use super::posterior::{Lengths, QuartetFit};
use super::subtree_distances::{SubtreeDistance, SubtreeMeans, Weighting};
use super::{MEDIAN_OF_SQUARED_NORMAL, median};
use crate::matrix::{DistanceMatrix, Estimate};
use crate::refine::PAIRS;
use crate::tree::Topology;

/// Branches from which the scale of the noise is estimated. Their median errs by about 7%.
const MOST_BRANCHES: usize = 1000;
/// The scale of the noise where no quartet has all its distances: that of about 1,000 sites.
const USUAL_NOISE: f64 = 2e-3;
/// The scale for exact distances, which still have the rounding of `f32`.
const LEAST_NOISE: f64 = 1e-8;
/// The share of the prior's mean that comes from the quartet's own branches; an even split, not tuned. It keeps
/// the prior from outweighing the data where branches are far longer than elsewhere.
const LOCAL_SHARE: f64 = 0.5;
/// The mean branch length of a tree that has no lengths, as a share of the largest distance. A rough guess,
/// which the first pass replaces.
const GUESSED_LENGTH: f64 = 0.1;
/// A mean branch length under this is 0: it is far below any `f32`, and its fourth power is still a normal `f64`.
const LEAST_MEAN_LENGTH: f64 = 1e-60;
/// Three sums within this many mean branch lengths are a tie: well over rounding, and well under noise.
const TIED_SUMS: f64 = 1e-3;

pub struct QuartetScorer<'a> {
    matrix: &'a DistanceMatrix,
    means: SubtreeMeans<'a>,
    imputer: Option<Imputer<'a>>,
    mean_length: f64,
    /// Turns the relative variances of `means` into true ones.
    noise: f64,
}

impl<'a> QuartetScorer<'a> {
    /// `None` if all known distances are zero.
    pub fn new(topology: &Topology, estimate: &'a Estimate, weighting: Weighting) -> Option<Self> {
        let matrix = &estimate.matrix;
        let largest =
            || f64::from(matrix.lower_triangle().iter().fold(0.0, |largest, value| value.abs().max(largest)));
        let mean_length = mean_length(topology)
            .or_else(|| Some(GUESSED_LENGTH * largest()).filter(|&length| length > 0.0))?;
        let means = SubtreeMeans::new(topology, estimate, weighting);
        Some(Self { matrix, means, imputer: None, mean_length, noise: USUAL_NOISE })
    }

    /// On a tree, the two larger sums S₂ and S₃ of a quartet are equal, so their difference is noise. With
    /// relative variances V, the scale is the median over branches of (S₃ - S₂)² / (V₃ + V₂), over 0.455.
    pub fn estimate_noise(&mut self, topology: &Topology) {
        self.mean_length = mean_length(topology).unwrap_or(self.mean_length);
        let branches = topology.inner_branches().step_by(topology.leaves().div_ceil(MOST_BRANCHES));
        let misfits = branches.filter_map(|branch| {
            let mut sums = [(0.0, 0.0); 3];
            for (pair, between) in self.means.around(topology, branch, self.mean_length).iter().enumerate() {
                sums[pair / 2].0 += between.as_ref()?.distance;
                sums[pair / 2].1 += between.as_ref()?.variance;
            }
            sums.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Identical samples agree exactly, however noisy the rest is.
            let apart = sums[0].0 < sums[2].0 - TIED_SUMS * self.mean_length;
            apart.then(|| (sums[2].0 - sums[1].0).powi(2) / (sums[2].1 + sums[1].1))
        });
        if let Some(misfit) = median(misfits) {
            self.noise = (misfit / MEDIAN_OF_SQUARED_NORMAL).max(LEAST_NOISE);
        }
    }

    /// From now on, two subtrees with no known distance get an [`Imputer`]'s, if the data allow one.
    pub fn calibrate_imputation(&mut self, topology: &Topology) {
        self.imputer = Imputer::calibrate(topology, self.matrix, self.mean_length);
    }

    /// Also says whether all six distances come from known ones.
    pub fn fit(&mut self, topology: &Topology, branch: [usize; 2]) -> (QuartetFit, bool) {
        let known = self.means.around(topology, branch, self.mean_length);
        let distances = std::array::from_fn(|pair| match known[pair] {
            Some(between) => Some(SubtreeDistance { variance: self.noise * between.variance, ..between }),
            None => {
                let [(a, a_depth), (b, b_depth)] =
                    PAIRS[pair].map(|subtree| self.means.nearest_leaf(subtree));
                let between = self.imputer.as_mut()?.estimate(a, b)?;
                Some(SubtreeDistance { distance: between.distance - a_depth - b_depth, ..between })
            }
        });
        let roots = topology.around(branch);
        let stems = std::array::from_fn(|subtree| topology.length(branch[subtree / 2], roots[subtree]));
        let inner = topology.length(branch[0], branch[1]);
        let local_mean = (inner + stems.iter().sum::<f64>()).max(0.0) / 5.0;
        let prior_mean = self.mean_length + LOCAL_SHARE * (local_mean - self.mean_length);
        (QuartetFit::new(&distances, Lengths { inner, stems }, prior_mean), known.iter().all(Option::is_some))
    }
}

fn mean_length(topology: &Topology) -> Option<f64> {
    Some(topology.mean_length()).filter(|&mean| mean > LEAST_MEAN_LENGTH)
}
