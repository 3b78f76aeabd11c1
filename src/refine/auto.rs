//! What `--method auto` does: the recipe measured to be the most accurate for each kind of input.

use super::{Criterion, Doubt, Refine, rearrange, refine};
use crate::context::Context;
use crate::error::Result;
use crate::join::{JoinMethod, JoinOptions, Joined, join, memory_needed};
use crate::matrix::Estimate;
use crate::tree::Tree;

/// Raise it with any change to the trees that a recipe gives, so that a resumed bootstrap cannot mix the two.
pub const RECIPE_REVISION: u32 = 1;

/// Where the distances come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A file or an array, with variances only if the user gave some.
    Matrix,
    /// One alignment. Pass its variances: they mark the pairs that share few sites.
    Alignment,
    /// A supermatrix of several genes, with its variances.
    Genes,
    /// Mean numbers of branches in gene trees.
    Internode,
}

/// A method, and the rearrangements that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub method: JoinMethod,
    pub refine: Refine,
    origin: Origin,
}

/// `moves` replaces the recipe's own.
pub fn recipe(estimate: &Estimate, origin: Origin, moves: Option<Refine>) -> Recipe {
    let method = match origin {
        Origin::Matrix | Origin::Genes if estimate.variances.is_some() => JoinMethod::Mvr,
        _ => JoinMethod::Bionj,
    };
    Recipe { method, refine: moves.unwrap_or(Refine::Spr), origin }
}

impl Recipe {
    /// All that follows the join.
    pub fn finish(&self, joined: &Tree, estimate: &Estimate, ctx: &Context) -> Result<Tree> {
        let Estimate { matrix, variances } = estimate;
        let doubt = match self.origin {
            // Counts of branches lack the noise of sequences, which the local criterion is made for.
            Origin::Internode => return refine(joined, matrix, None, self.refine, ctx),
            Origin::Alignment => Doubt::FRAGMENTS,
            Origin::Matrix | Origin::Genes => Doubt::PLAIN,
        };
        rearrange(joined, matrix, variances.as_ref(), self.refine, Criterion::Local(doubt), ctx)
    }
}

/// Builds the tree of the [`recipe`], whose method replaces that of `options`.
pub fn build_auto(
    estimate: Estimate,
    origin: Origin,
    moves: Option<Refine>,
    options: &JoinOptions,
    ctx: &Context,
) -> Result<Joined> {
    let recipe = recipe(&estimate, origin, moves);
    let options = JoinOptions { method: recipe.method, ..options.clone() };
    if recipe.refine == Refine::None {
        return join(estimate.matrix, estimate.variances.as_ref(), &options, ctx);
    }
    let joined = join_a_copy(&estimate, &options, ctx)?;
    Ok(Joined { tree: recipe.finish(&joined.tree, &estimate, ctx)?, ..joined })
}

/// Joining uses a matrix up, and refinement needs it afterwards.
pub fn join_a_copy(estimate: &Estimate, options: &JoinOptions, ctx: &Context) -> Result<Joined> {
    let taxa = estimate.matrix.taxa();
    let job = format!("joining and refining {taxa} taxa (--refine none needs less)");
    let beside = ctx.beside(estimate.bytes(), memory_needed(taxa, options.method), &job)?;
    join(estimate.matrix.clone(), estimate.variances.as_ref(), options, &beside)
}
