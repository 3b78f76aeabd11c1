//! Rearranging a tree to fit the distances better.

mod auto;
mod balanced;
mod local;
mod topology;

pub use auto::{Origin, Recipe, build_auto, recipe};

use self::topology::Topology;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::DistanceMatrix;
use crate::tree::Tree;

/// The most nodes that a subtree crosses in one move.
const SPR_RADIUS: usize = 12;

/// How far to rearrange a tree after it is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Refine {
    /// Keep the tree as it was built.
    #[default]
    None,
    /// Exchange subtrees across single branches.
    Nni,
    /// Also move subtrees across several branches.
    Spr,
}

/// Rearranges `tree`, whose leaves are the taxa of `matrix`, and refits its branch lengths.
///
/// A complete matrix without variances gets balanced minimum evolution. Anything else gets its
/// extension in [`local`].
pub fn refine(
    tree: &Tree,
    matrix: &DistanceMatrix,
    variances: Option<&DistanceMatrix>,
    moves: Refine,
    ctx: &Context,
) -> Result<Tree> {
    let radius = match moves {
        Refine::None => return Ok(tree.clone()),
        _ if matrix.taxa() < 4 => return Ok(tree.clone()),
        Refine::Nni => 1,
        Refine::Spr => SPR_RADIUS,
    };
    let mut topology = Topology::new(tree, matrix.names())?;
    if variances.is_none() && matrix.missing_pairs() == 0 {
        balanced::shorten(&mut topology, matrix, radius, ctx)?;
    } else {
        local::improve(&mut topology, matrix, variances, radius, ctx)?;
    }
    Ok(topology.to_tree(matrix.names()))
}
