//! What `--method auto` does: the recipe measured to be the most accurate for each kind of input.

use super::{Refine, refine};
use crate::context::Context;
use crate::error::Result;
use crate::join::{JoinMethod, JoinOptions, Joined, join, memory_needed};
use crate::matrix::{Estimate, pair_count};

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
}

pub fn recipe(estimate: &Estimate, origin: Origin) -> Recipe {
    let method = match origin {
        Origin::Matrix | Origin::Genes if estimate.variances.is_some() => JoinMethod::Mvr,
        _ => JoinMethod::Bionj,
    };
    Recipe { method, refine: Refine::Spr }
}

/// Builds the tree of the [`recipe`], whose method replaces that of `options`. `moves` replaces its moves.
pub fn build_auto(
    estimate: Estimate,
    origin: Origin,
    moves: Option<Refine>,
    options: &JoinOptions,
    ctx: &Context,
) -> Result<Joined> {
    let recipe = recipe(&estimate, origin);
    let options = JoinOptions { method: recipe.method, ..options.clone() };
    let Estimate { matrix, variances } = estimate;
    let variances = variances.filter(|_| origin != Origin::Internode);
    let for_joining = variances.as_ref().filter(|_| recipe.method == JoinMethod::Mvr);
    let moves = moves.unwrap_or(recipe.refine);
    if moves == Refine::None {
        return join(matrix, for_joining, &options, ctx);
    }

    let taxa = matrix.taxa();
    let kept = pair_count(taxa) as u64 * if variances.is_some() { 8 } else { 4 };
    let job = format!("joining and refining {taxa} taxa (--refine none needs less)");
    ctx.require_memory(memory_needed(taxa, recipe.method).saturating_add(kept), &job)?;
    let mut joining = ctx.clone();
    joining.max_memory -= kept;
    let joined = join(matrix.clone(), for_joining, &options, &joining)?;
    Ok(Joined { tree: refine(&joined.tree, &matrix, variances.as_ref(), moves, ctx)?, ..joined })
}
