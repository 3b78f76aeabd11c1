//! Shrunken shifts of the branches of each gene's own tree.
//!
//! A branch that is too long in one gene spoils all its distances across that branch. The pairs that
//! other genes know too reveal the error, and taking it out also mends the pairs that only this gene
//! knows. SDM's offsets do so for the leaves' branches, and overfit for want of a prior. This minimises
//!
//! ```text
//! sum of w_p(i,j) (E_p(i,j) - E(i,j))²  +  sum of shift² / its prior variance
//! ```
//!
//! where E_p(i,j) is the scaled distance less the shifts along its path, and E the weighted mean.

use rayon::prelude::*;

use super::conjugate::{self, Stop, System};
use super::gene_tree::{Crossings, GeneTree, Paths};
use super::stack::Stack;
use super::sweep::{beside_means, scaled_terms, weighted};
use super::table::Pair;
use crate::context::Context;
use crate::error::Result;
use crate::threads::try_collect;

/// The shifts are estimates, and gain nothing from many digits. Not tuned.
const TOLERANCE: f64 = 1e-3;
/// A backstop, not tuned.
const MAX_STEPS: usize = 100;

/// A shift's prior variance is that of its branch's length, times this, over the number of pairs across
/// the branch. Those pairs are not independent: taken as such, they would erase any deep branch that one
/// gene's tree lacks. This and the floor on the number of pairs were tuned on simulated genes.
const FREEDOM: f64 = 60.0;
const FEWEST_PAIRS: f64 = 20.0;

/// The variance of a branch's length is `variance_per_length * (length + added_length)`.
pub struct Prior {
    pub variance_per_length: f64,
    pub added_length: f64,
}

/// The least-squares problem. Its unknowns are the shifts of all nodes, gene after gene.
pub struct Shifts<'a> {
    stack: &'a Stack,
    weights: &'a [Vec<f64>],
    trees: Vec<GeneTree>,
    /// The inverse of each shift's prior variance.
    precisions: Vec<f64>,
    diagonal: Vec<f64>,
    /// The direction of steepest descent from no shifts.
    downhill: Vec<f64>,
}

impl<'a> Shifts<'a> {
    pub fn new(
        stack: &'a Stack,
        scales: &[f64],
        weights: &'a [Vec<f64>],
        prior: impl Fn(usize) -> Prior,
        ctx: &Context,
    ) -> Result<Self> {
        let trees = try_collect(stack.tables.par_iter().map(|table| GeneTree::new(table, ctx)))?;
        let zeros = trees.iter().map(|tree| [(); 3].map(|()| tree.crossings())).collect();
        let scaled = |gene: usize| scaled_terms(&weights[gene], scales[gene]);
        let sums = beside_means(stack, scaled, zeros, |gene, [pairs, stiffness, downhill], part| {
            let (weights, scale) = (&weights[gene][..], scales[gene]);
            pairs.add(&part, |_, _| 1.0);
            stiffness.add(&part, |pair, mean| weights[pair.own] * (1.0 - weights[pair.own] / mean.weight));
            downhill.add(&part, |pair, mean| weights[pair.own] * (scale * pair.distance - mean.value));
        });
        let (mut precisions, mut diagonal, mut downhill) = (Vec::new(), Vec::new(), Vec::new());
        for (gene, sums) in sums.into_iter().enumerate() {
            let Prior { variance_per_length, added_length } = prior(gene);
            let [pairs, stiffness, slopes] = sums.map(Crossings::by_branch);
            for ((length, pairs), stiffness) in trees[gene].lengths.iter().zip(pairs).zip(stiffness) {
                let variance = variance_per_length * (scales[gene] * length + added_length);
                let precision = pairs.max(FEWEST_PAIRS) / (FREEDOM * variance);
                precisions.push(precision);
                diagonal.push(precision + stiffness.max(0.0));
            }
            downhill.extend(slopes);
        }
        Ok(Self { stack, weights, trees, precisions, diagonal, downhill })
    }

    /// For each gene, the best shifts along its paths.
    pub fn solve(&self, ctx: &Context) -> Result<Vec<Paths<'_>>> {
        let mut residual = self.downhill.clone();
        let descent = self.precondition(&mut residual)?;
        let stop =
            Stop { threshold: TOLERANCE * TOLERANCE * conjugate::dot(&residual, &descent), steps: MAX_STEPS };
        let mut shifts = vec![0.0; residual.len()];
        conjugate::solve(self, &mut shifts, residual, stop, ctx)?;
        Ok(self.paths(&shifts))
    }

    fn paths(&self, mut shifts: &[f64]) -> Vec<Paths<'_>> {
        let trees = self.trees.iter();
        trees.map(|tree| tree.paths(shifts.split_off(..tree.lengths.len()).unwrap_or_default())).collect()
    }
}

impl System for Shifts<'_> {
    fn multiply(&self, shifts: &[f64]) -> Vec<f64> {
        let paths = self.paths(shifts);
        let of_gene = |gene: usize| (&self.weights[gene][..], paths[gene].lengths());
        let terms = |gene: usize| {
            let (weights, path) = of_gene(gene);
            move |pair: Pair| weighted(weights[pair.own], path(pair))
        };
        let zeros = self.trees.iter().map(GeneTree::crossings).collect();
        let sums = beside_means(self.stack, terms, zeros, |gene, sums, part| {
            let (weights, path) = of_gene(gene);
            sums.add(&part, |pair, mean| weights[pair.own] * (path(pair) - mean.value));
        });
        let misfits = sums.into_iter().flat_map(Crossings::by_branch);
        misfits
            .zip(shifts)
            .zip(&self.precisions)
            .map(|((sum, shift), precision)| sum + shift * precision)
            .collect()
    }

    fn precondition(&self, residual: &mut [f64]) -> Result<Vec<f64>> {
        Ok(residual.iter().zip(&self.diagonal).map(|(value, entry)| value / entry).collect())
    }
}
