//! The local criterion: each branch's three pairings are scored from the known distances near it, so it copes
//! with missing entries and variances. A pass is O(n), and no table of pairs is kept.
//!
//! [`sample`] picks the leaves that stand for a subtree, [`subtree_distances`] averages their distances,
//! [`imputation`] estimates those that are missing, and [`posterior`] turns all six into odds and lengths.

mod imputation;
mod posterior;
mod sample;
mod scorer;
mod search;
mod subtree_distances;

pub use subtree_distances::Weighting;

use self::scorer::QuartetScorer;
use self::search::Search;
use super::objective::{Needs, Objective, Wording};
use super::{Observations, Refined, Refinement};
use crate::context::Context;
use crate::elementary;
use crate::error::Result;
use crate::matrix::Estimate;
use crate::tree::{Topology, Tree};

/// Each pass estimates the noise anew, on a better tree. A bound on the time, not a tuned value.
const PASSES: usize = 4;
/// Sweeps of least squares over the final tree. Two give an additive matrix back to 10⁻³, as a test checks.
const REFITS: usize = 2;

/// The median of chi-square with one degree of freedom. It turns a median of squared errors into a variance.
const MEDIAN_OF_SQUARED_NORMAL: f64 = 0.455;

pub struct LocalQuartets;

impl Objective for LocalQuartets {
    fn needs(&self) -> Needs {
        Needs::Distances
    }

    fn wording(&self, _: &Refinement) -> Wording {
        let words = "under starjoin's local criterion, which takes the most probable of the three pairings \
                     around each branch, given the known distances among the nearest leaves";
        (words.to_owned(), Vec::new())
    }

    fn support_wording(&self) -> Option<Wording> {
        Some(("the posterior odds of the three pairings around each branch".to_owned(), Vec::new()))
    }

    fn improve(
        &self,
        start: &Tree,
        observed: &Observations,
        refinement: &Refinement,
        ctx: &Context,
    ) -> Result<Refined> {
        let names = observed.estimate.matrix.names();
        let mut topology = Topology::new(start, names)?;
        let Some(scorer) = QuartetScorer::new(&topology, &observed.estimate, refinement.weighting) else {
            return Ok(topology.to_tree(names).into());
        };
        let mut search = Search::new(&mut topology, scorer);
        rearrange(&mut search, refinement.moves.radius(), ctx)?;
        let supports = if refinement.supports { search.supports(ctx)? } else { Vec::new() };
        Ok(topology.to_supported_tree(names, &supports).into())
    }
}

/// Fits the lengths of a tree that another criterion has rearranged.
pub fn refit(
    topology: &mut Topology,
    estimate: &Estimate,
    weighting: Weighting,
    ctx: &Context,
) -> Result<()> {
    let Some(mut scorer) = QuartetScorer::new(topology, estimate, weighting) else { return Ok(()) };
    scorer.estimate_noise(topology);
    scorer.calibrate_imputation(topology);
    let mut search = Search::new(topology, scorer);
    (0..REFITS).try_for_each(|_| search.refit(ctx))
}

/// Makes moves across up to `radius` nodes, and refits the lengths.
fn rearrange(search: &mut Search<'_>, radius: usize, ctx: &Context) -> Result<()> {
    for pass in 0..PASSES {
        ctx.progress("refining", pass as u64, PASSES as u64)?;
        search.scorer.estimate_noise(search.topology);
        if pass == 0 {
            search.sweep_until_stable(1, ctx)?;
            continue;
        }
        search.scorer.calibrate_imputation(search.topology);
        if !search.sweep_until_stable(radius, ctx)? {
            break;
        }
    }
    (0..REFITS).try_for_each(|_| search.refit(ctx))?;
    ctx.progress("refining", PASSES as u64, PASSES as u64)
}

/// The median of the finite values.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Our logarithm, for any number: platforms agree on those of 0, infinity and NaN.
fn ln(x: f64) -> f64 {
    if x > 0.0 && x.is_finite() { elementary::precise_ln(x.max(f64::MIN_POSITIVE)) } else { x.ln() }
}
