//! Rearranging a tree to fit the data better.

mod balanced;
mod criterion;
pub mod likelihood;
mod local;
mod objective;
mod quartets;
mod sequences;
mod site_models;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use criterion::Criterion;
pub use local::{Weighting, refit};
pub use objective::Needs;
pub use quartets::BranchQuartets;
pub use site_models::SiteModels;

use crate::choice::choice;
use crate::combine::Gene;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, Estimate};
use crate::steps::Step;
use crate::tree::Tree;

/// The most nodes that a subtree crosses in one move. A bound on the time, not a tuned value.
const SPR_RADIUS: usize = 12;

/// The pairs among four subtrees. Pairs 2p and 2p + 1 are the two sides of pairing p; pairing 0 is the tree's own.
const PAIRS: [[usize; 2]; 6] = [[0, 1], [2, 3], [0, 2], [1, 3], [0, 3], [1, 2]];

/// Fewer taxa have only one tree.
pub const LEAST_TAXA_REFINED: usize = 4;

choice! {
    /// How far to rearrange a tree after it is built.
    #[derive(Default)]
    pub enum Refine {
        /// Keep the tree as it was built.
        #[default]
        None = "none",
        /// Exchange subtrees across single branches.
        Nni = "nni",
        /// Also move subtrees across several branches.
        Spr = "spr",
    }
}

impl Refine {
    fn radius(self) -> usize {
        if self == Self::Spr { SPR_RADIUS } else { 1 }
    }
}

/// What a tree is fitted to: the data's, or one replicate's.
#[derive(Clone, Debug)]
pub struct Observations {
    pub estimate: Estimate,
    /// The genes that the distances came from, if any. They may hold more taxa.
    pub genes: Arc<[Gene]>,
}

impl From<Estimate> for Observations {
    fn from(estimate: Estimate) -> Self {
        Self { estimate, genes: Arc::default() }
    }
}

impl From<DistanceMatrix> for Observations {
    fn from(matrix: DistanceMatrix) -> Self {
        Estimate::from(matrix).into()
    }
}

/// One search: its moves, and what they must improve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refinement {
    /// Never `None`.
    pub moves: Refine,
    /// Never `Auto`.
    pub criterion: Criterion,
    /// Of variances, under the local criterion.
    pub weighting: Weighting,
    /// Under the likelihood criterion.
    pub models: SiteModels,
    /// Under the quartet criterion: whether a move must gain clearly, and not just at all.
    pub is_cautious: bool,
    /// Whether to label each branch with its local support.
    pub supports: bool,
}

pub struct Refined {
    pub tree: Tree,
    pub fit: Option<Fit>,
    /// With local support from quartets, each inner branch.
    pub branches: Vec<BranchQuartets>,
}

/// How likely the sequences are on a tree.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Fit {
    pub model: String,
    pub log_likelihood: f64,
}

impl From<Tree> for Refined {
    fn from(tree: Tree) -> Self {
        Self { tree, fit: None, branches: Vec::new() }
    }
}

impl Refinement {
    pub fn new(moves: Refine, criterion: Criterion) -> Self {
        Self {
            moves,
            criterion,
            weighting: Weighting::default(),
            models: SiteModels::default(),
            is_cautious: false,
            supports: false,
        }
    }

    /// The search that runs on `matrix`: where its gaps rule out this criterion, the local one stands in.
    pub fn suited_to(self, matrix: &DistanceMatrix) -> Self {
        let is_ruled_out = self.criterion.needs() == Needs::AllDistances && matrix.missing_pairs() > 0;
        if is_ruled_out { Self { criterion: Criterion::Local, ..self } } else { self }
    }

    /// Rearranges `start`, whose leaves are the observed taxa, and refits its branch lengths. The search must be
    /// [suited to](Self::suited_to) the matrix.
    pub fn run(self, start: &Tree, observed: &Observations, ctx: &Context) -> Result<Refined> {
        self.criterion.objective().improve(start, observed, &self, ctx)
    }

    pub fn step(self) -> Step {
        let moves = match self.moves {
            Refine::Spr => "subtree pruning and regrafting",
            _ => "nearest-neighbour interchanges",
        };
        let (criterion, papers) = self.criterion.objective().wording(&self);
        let choice = format!("{} ({})", self.moves, self.criterion);
        Step::new("refinement", choice, format!("It was refined by {moves} {criterion}"), &papers)
    }

    pub fn support_step(self) -> Option<Step> {
        let (origin, papers) = self.criterion.objective().support_wording().filter(|_| self.supports)?;
        Some(Step::new("support", "local", format!("Local support comes from {origin}"), &papers))
    }
}
