//! From replicate trees to support and consensus.

use super::files::{self, File};
use super::input::{Input, Place};
use super::options::EngineOptions;
use super::run::Run;
use crate::bootstrap::{self, SupportKind};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::tree::Tree;

/// What [`build_support`] and [`build_consensus`] give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SupportedTree {
    /// Its inner labels are percent support.
    pub tree: Tree,
    /// What may make the support poor. The wording may change between releases.
    pub warnings: Vec<String>,
}

/// Labels the branches of `tree` with their support among `replicates`, as `starjoin support` does. Those are
/// files of trees: from [`TreeOptions::replicate_trees`](crate::TreeOptions::replicate_trees), or any Newick or NEXUS.
///
/// ```
/// use starjoin::{EngineOptions, Input, SupportKind, Tree};
///
/// let tree = Tree::from_newick("((a,b),c,d);")?;
/// let replicates = Input::from_contents([("replicates", "((a,b),c,d);\n((a,c),b,d);")]);
/// let supported = starjoin::build_support(tree, replicates, SupportKind::Felsenstein, &EngineOptions::default())?;
/// assert_eq!(supported.tree.to_newick(), "((a,b)50,c,d);");
/// # Ok::<(), starjoin::Error>(())
/// ```
///
/// # Errors
/// If a file is bad, a replicate has other leaves, or the monitor stops it.
pub fn build_support(
    mut tree: Tree,
    replicates: Input<'_>,
    kind: SupportKind,
    engine: &EngineOptions,
) -> Result<SupportedTree> {
    summarise(replicates, engine, |files, ctx| {
        bootstrap::support(&tree, files.into_iter().map(File::open), kind, ctx)?.label(&mut tree);
        Ok(tree)
    })
}

/// Builds the majority-rule consensus of files of trees, as `starjoin consensus` does.
///
/// # Errors
/// If a file is bad, the trees' leaves differ, the job does not fit in memory, or the monitor stops it.
pub fn build_consensus(trees: Input<'_>, engine: &EngineOptions) -> Result<SupportedTree> {
    summarise(trees, engine, |files, ctx| bootstrap::consensus(files.into_iter().map(File::open), ctx))
}

fn summarise(
    trees: Input<'_>,
    engine: &EngineOptions,
    summary: impl FnOnce(Vec<File>, &Context) -> Result<Tree> + Send,
) -> Result<SupportedTree> {
    let Input { data: Place::Files(given), variances: None } = trees else {
        return Err(Error::usage("support and consensus take files of trees, not distances"));
    };
    let (tree, report) = Run::execute(&engine.on_cpu(), |run| summary(files::expand(given)?, &run.ctx))?;
    Ok(SupportedTree { tree, warnings: report.warnings })
}
