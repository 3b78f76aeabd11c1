//! The quartet criterion: the hybrid-weighted quartet score of gene trees (Zhang and Mirarab 2022).
//!
//! A tree scores the weights of the genes' quartets that it shares. A gene's quartet ab|cd weighs
//!
//! ```text
//! (1 - product of (1 - support) over its inner path) * exp(-(path from a to b + path from c to d))
//! ```
//!
//! [`scales`] reads supports and lengths, [`walk`] lays out each gene, [`kernel`] weighs the three pairings of
//! four sets of taxa, [`poll`] sums them over the genes, and [`search`] and [`posterior`] use those sums.

mod kernel;
mod poll;
mod posterior;
mod scales;
mod search;
mod sides;
#[cfg(test)]
mod tests;
mod walk;

pub use posterior::BranchQuartets;

use self::poll::{Poll, Votes};
use self::sides::Sides;
use super::objective::{Needs, Objective, Wording};
use super::{Observations, Refined, Refinement, local};
use crate::context::Context;
use crate::error::Result;
use crate::steps::papers;
use crate::tree::{Topology, Tree};

/// The standard errors by which a cautious move must gain. One gene alone gains exactly 1, so it never overrules
/// the distances. On the S100 benchmark 0.7 and 1.5 both miss more branches.
const CLEAR_GAIN: f64 = 1.0;

/// The least length of a branch that the genes favour, as a share of the mean length. Distances may give it
/// none, and a bootstrap would then take it for a tie.
const LEAST_LENGTH: f64 = 1e-3;

pub struct GeneQuartets;

impl Objective for GeneQuartets {
    fn needs(&self) -> Needs {
        Needs::GeneTrees
    }

    fn wording(&self, refinement: &Refinement) -> Wording {
        let mut words = "under the weighted quartet score of the gene trees".to_owned();
        if refinement.is_cautious {
            words += ", wherever the gain stood out from the genes' disagreement";
        }
        (words, vec![papers::WEIGHTED_QUARTETS])
    }

    fn support_wording(&self) -> Option<Wording> {
        let words = "the weighted quartets around each branch, as local posterior probabilities";
        Some((words.to_owned(), vec![papers::LOCAL_POSTERIOR, papers::WEIGHTED_QUARTETS]))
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
        let leaves: Vec<&str> = topology.rows().iter().map(|&row| names[row].as_str()).collect();
        let mut poll = Poll::new(walk::walks(&observed.genes, &leaves, ctx)?);
        let margin = if refinement.is_cautious { CLEAR_GAIN } else { 0.0 };
        if search::climb(&mut topology, &mut poll, refinement.moves.radius(), margin, ctx)? {
            local::refit(&mut topology, &observed.estimate, refinement.weighting, ctx)?;
        }

        let sides = Sides::new(&topology);
        let inner: Vec<[usize; 2]> = topology.inner_branches().collect();
        let around: Vec<_> = inner.iter().map(|&branch| sides.around(&topology, branch)).collect();
        let votes = poll.votes(&around, &sides, ctx)?;
        warn_of_uninformed(&votes, ctx);
        lengthen_favoured(&mut topology, &inner, &votes);
        let describe = |(&branch, votes): (&[usize; 2], &Votes)| {
            BranchQuartets::new(sides.names_around(&topology, branch, &leaves), votes)
        };
        let branches: Vec<_> =
            inner.iter().zip(&votes).filter(|_| refinement.supports).map(describe).collect();
        let supports: Vec<_> = branches.iter().map(|branch| branch.posterior).collect();
        Ok(Refined { branches, ..topology.to_supported_tree(names, &supports).into() })
    }
}

fn warn_of_uninformed(votes: &[Votes], ctx: &Context) {
    let uninformed = votes.iter().filter(|votes| votes.genes == 0).count();
    if uninformed > 0 {
        ctx.warn(format!(
            "no gene has a resolved quartet around {uninformed} of the {} inner branches, so they rest on distances \
             alone; --local-support leaves them without a label",
            votes.len()
        ));
    }
}

fn lengthen_favoured(topology: &mut Topology, inner: &[[usize; 2]], votes: &[Votes]) {
    let total: f64 = topology.branches().map(|[a, b]| topology.length(a, b).abs()).sum();
    let least = LEAST_LENGTH * total / (topology.nodes() - 1) as f64;
    for (&[a, b], Votes { weights: [own, second, third], .. }) in inner.iter().zip(votes) {
        if own > second && own > third {
            topology.set_length(a, b, topology.length(a, b).max(least));
        }
    }
}
