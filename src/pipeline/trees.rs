//! From input to trees.

use super::dataset::Dataset;
use super::input::Input;
use super::options::{Backend, TreeOptions};
use super::report::{Report, TreeReport};
use super::run::Run;
use super::{divided, groups, planning, shaping, support};
use crate::draw::{self, Page};
use crate::error::Result;
use crate::matrix::{DistanceMatrix, matrix_bytes};
use crate::plan::Plan;
use crate::refine::Observations;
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
    /// If [`TreeOptions::html`] asked for it: an offline page with the first tree, the missing distances, the
    /// fit and the citations.
    pub html: Option<String>,
}

/// Builds a tree from a matrix, an alignment, genotypes or a set of genes, as `starjoin tree` does.
///
/// # Errors
/// If the input is bad, the options conflict, the job does not fit in memory, or the monitor stops it.
pub fn build_trees(input: Input<'_>, options: &TreeOptions) -> Result<BuiltTrees> {
    options.validate(&input)?;
    let ((trees, html), report) = Run::execute(&options.engine, |run| {
        let (mut dataset, plan) = planning::open(input, options, run)?;
        if options.engine.backend == Backend::Gpu && plan.method.joining().is_none() {
            let method = plan.method;
            run.ctx.warn(format!(
                "{method} runs on the CPU; --backend gpu only counts an alignment's differences"
            ));
        }
        let (trees, kept) = if plan.part_size.is_some() || options.backbone.is_some() {
            (divided::build_trees(&mut dataset, &plan, options, run)?, None)
        } else {
            let built = build_undivided(&mut dataset, &plan, options, run);
            built.map_err(|error| planning::with_hint_of_dividing(error, &dataset.contents, options))?
        };
        if options.html && trees.len() > 1 {
            run.ctx.warn(format!("--html shows only the first of {} trees", trees.len()));
        }
        let html = options.html.then(|| {
            let (warnings, steps) = (&run.ctx.warnings(), &run.report.plan);
            draw::html(&Page {
                tree: &trees[0],
                matrix: kept.as_ref(),
                warnings,
                command: &options.command,
                steps,
            })
        });
        Ok((trees, html))
    })?;
    Ok(BuiltTrees { trees, report, html })
}

/// Also returns the first matrix, if it is to be kept.
fn build_undivided(
    dataset: &mut Dataset<'_>,
    plan: &Plan,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<(Vec<Tree>, Option<DistanceMatrix>)> {
    let (mut trees, mut kept) = (Vec::new(), None);
    while let Some(whole) = dataset.next(plan.distances, run)? {
        let outgroup = shaping::outgroup(&options.outgroup, whole.matrix.names())?;
        groups::require_buildable(&whole, options.input.components, run)?;
        if options.html && trees.is_empty() {
            let before = run.ctx.clone();
            run.hold(matrix_bytes(whole.matrix.taxa()), "keeping the matrix for --html")?;
            kept = Some(whole.matrix.clone().into_dense(&before)?);
        }
        groups::each(whole, options.input.components, run, |observed, run| {
            trees.push(build_tree(observed, &outgroup, dataset, plan, options, run)?);
            Ok(())
        })?;
    }
    Ok((trees, kept))
}

fn build_tree(
    observed: Observations,
    outgroup: &[String],
    dataset: &mut Dataset<'_>,
    plan: &Plan,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<Tree> {
    let matrix = &observed.estimate.matrix;
    planning::require_criterion(matrix, options)?;
    if run.report.trees.is_empty() {
        run.report.plan = planning::steps(dataset, plan, matrix, options);
    }
    let prepare = |wanted| support::prepare(wanted, &*dataset.source, matrix, plan, &run.ctx);
    let bootstrap = options.for_bootstrap().map(prepare).transpose()?;
    let built = run.timed("build", |run| plan.run(observed, &options.for_joining(run), &run.ctx));
    let built = built.map_err(|error| run.locate(error))?;
    run.report.add_tree(TreeReport::new(plan, &built));
    let mut tree = shaping::shape(built.tree, outgroup, options, &run.ctx)?;
    if let Some(bootstrap) = bootstrap {
        support::label(&mut tree, bootstrap, None, dataset, plan, options, run)?;
    }
    Ok(tree)
}
