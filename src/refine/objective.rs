//! What each criterion must provide.

use super::{Observations, Refined, Refinement};
use crate::combine::Gene;
use crate::context::Context;
use crate::error::Result;
use crate::steps::Paper;
use crate::tree::Tree;

/// The data without which a criterion cannot score a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    Distances,
    AllDistances,
    /// Genes that are all alignments, and no distances.
    Sequences,
    /// Genes that are all trees, and distances for the lengths.
    GeneTrees,
}

/// Words for a methods section, and the papers to cite.
pub(super) type Wording = (String, Vec<Paper>);

/// The search under one criterion.
pub(super) trait Objective {
    fn needs(&self) -> Needs;

    /// Beside the observations. A criterion of distances needs less than joining them did.
    fn memory_needed(&self, _genes: &[Gene]) -> u64 {
        0
    }

    /// What follows "It was refined by (its moves)".
    fn wording(&self, refinement: &Refinement) -> Wording;

    /// What follows "Local support comes from", if it gives any.
    fn support_wording(&self) -> Option<Wording> {
        None
    }

    /// `start` has four leaves or more.
    fn improve(
        &self,
        start: &Tree,
        observed: &Observations,
        refinement: &Refinement,
        ctx: &Context,
    ) -> Result<Refined>;
}
