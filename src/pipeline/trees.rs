//! From input to trees.

use super::builder::Builder;
use super::dataset::Dataset;
use super::input::Input;
use super::options::{TreeOptions, refuse};
use super::report::Report;
use super::run::Run;
use super::{groups, shaping};
use crate::error::Result;
use crate::refine::Refine;
use crate::tree::Tree;

/// What [`build_trees`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuiltTrees {
    /// At least one tree. A file of several matrices, or [`Components::Each`](crate::Components::Each),
    /// gives more.
    pub trees: Vec<Tree>,
    /// What was done, and any warnings.
    pub report: Report,
}

/// Builds a tree from a matrix, an alignment or a set of genes, as `starjoin tree` does.
///
/// # Errors
/// If the input is bad, the options conflict, the job does not fit in memory, or the monitor stops it.
pub fn build_trees(input: Input<'_>, options: &TreeOptions) -> Result<BuiltTrees> {
    options.validate()?;
    refuse(&[(
        input.variances.is_some()
            && !options.weighs_distances()
            && options.refine.unwrap_or_default() == Refine::None,
        "--variances has no effect on this --method; use --method mvr, or add --refine",
    )])?;
    let (trees, report) = Run::execute(&options.engine, |run| {
        let mut dataset = Dataset::open(input, &options.input, run)?;
        dataset.distance.variances = options.weighs_distances();
        let mut trees = Vec::new();
        while let Some(estimate) = dataset.next(run)? {
            let outgroup = shaping::outgroup(&options.outgroup, estimate.matrix.names())?;
            for group in groups::split(estimate, options.input.components, run)? {
                let builder = Builder::new(&group, dataset.origin, options);
                let built = run.timed("build", |run| builder.build(group, &run.ctx));
                let (tree, report) = built.map_err(|error| run.locate(error))?;
                run.report.trees.push(report);
                trees.push(shaping::shape(tree, &outgroup, options, &run.ctx)?);
            }
        }
        run.report.method = run.report.trees[0].method.clone();
        run.report.refine = run.report.trees[0].refine.clone();
        Ok(trees)
    })?;
    Ok(BuiltTrees { trees, report })
}
