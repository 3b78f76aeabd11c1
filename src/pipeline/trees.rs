//! From input to trees.

use super::builder::Builder;
use super::dataset::Dataset;
use super::input::Input;
use super::options::{Backend, Method, TreeOptions};
use super::report::{BootstrapReport, Report};
use super::run::Run;
use super::{groups, shaping, support};
use crate::error::{Result, refuse};
use crate::matrix::{DistanceMatrix, Estimate, matrix_bytes};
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
    /// The first matrix, if it was to be kept.
    pub(crate) observed: Option<DistanceMatrix>,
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
    refuse(&[(
        input.variances.is_some() && options.bootstrap.is_some(),
        "--variances describes one matrix, not its replicates; leave out --variances or --bootstrap",
    )])?;
    let ((trees, observed), report) = Run::execute(&options.engine, |run| {
        let mut dataset = Dataset::open(input, &options.input, options.weighs_distances(), run)?;
        if let Some(replicates) = options.bootstrap {
            support::require_replicates(&dataset.data, replicates, &run.ctx)?;
        }
        if options.engine.backend == Backend::Gpu && matches!(options.method, Method::Stc | Method::Mw) {
            run.ctx.warn("stc and mw run on the CPU; --backend gpu only counts an alignment's differences");
        }
        let (mut trees, mut observed) = (Vec::new(), None);
        while let Some(estimate) = dataset.next(run)? {
            if options.keeps_matrix && trees.is_empty() {
                run.hold(matrix_bytes(estimate.matrix.taxa()), "keeping the matrix for --html")?;
                observed = Some(estimate.matrix.clone());
            }
            let outgroup = shaping::outgroup(&options.outgroup, estimate.matrix.names())?;
            for group in groups::split(estimate, options.input.components, run)? {
                trees.push(build_tree(group, &outgroup, &mut dataset, options, run)?);
            }
        }
        if options.keeps_matrix && trees.len() > 1 {
            run.ctx.warn(format!("--html shows only the first of {} trees", trees.len()));
        }
        (run.report.method, run.report.refine) = (run.report.trees[0].method, run.report.trees[0].refine);
        Ok((trees, observed))
    })?;
    Ok(BuiltTrees { trees, report, observed })
}

fn build_tree(
    estimate: Estimate,
    outgroup: &[String],
    dataset: &mut Dataset<'_>,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<Tree> {
    let builder = Builder::new(&estimate, dataset.origin(), options, run);
    let prepare = |wanted| support::prepare(wanted, dataset, &estimate, &builder, &run.ctx);
    let bootstrap = options.for_bootstrap().map(prepare).transpose()?;
    let built = run.timed("build", |run| builder.build(estimate, &run.ctx));
    let (tree, report) = built.map_err(|error| run.locate(error))?;
    run.report.trees.push(report);
    let mut tree = shaping::shape(tree, outgroup, options, &run.ctx)?;
    if let Some(bootstrap) = bootstrap {
        run.report.seed = bootstrap.seed();
        let counted =
            run.timed("bootstrap", |run| support::count(bootstrap, &tree, dataset, &builder, options, run))?;
        counted.label(&mut tree);
        run.report.bootstrap =
            Some(BootstrapReport { replicates: counted.replicates, fallen_apart: counted.fallen_apart });
    }
    Ok(tree)
}
