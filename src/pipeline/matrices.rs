//! From input to matrices.

use super::dataset::Dataset;
use super::groups;
use super::input::Input;
use super::options::MatrixOptions;
use super::report::Report;
use super::run::Run;
use super::source::Purpose;
use crate::error::{Result, refuse};
use crate::impute::{BuildTree, impute};
use crate::matrix::DistanceMatrix;
use crate::plan::{Distances, Origin, default_tree};

/// What [`build_matrices`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuiltMatrices {
    /// At least one matrix. A file of several, or [`Components::Each`](crate::Components::Each), gives more.
    pub matrices: Vec<DistanceMatrix>,
    /// Each matrix's variances, if they were asked for; otherwise empty.
    pub variances: Vec<DistanceMatrix>,
    /// What was done, and any warnings.
    pub report: Report,
}

/// Gives the distances of a matrix, an alignment, genotypes or a set of genes, as `starjoin matrix` does.
/// Separate groups of taxa are no error here.
///
/// # Errors
/// If the input is bad, the options conflict, the job does not fit in memory, or the monitor stops it.
pub fn build_matrices(input: Input<'_>, options: &MatrixOptions) -> Result<BuiltMatrices> {
    options.input.validate()?;
    refuse(&[(
        options.variances && options.impute.is_some(),
        "--impute gives distances that have no variances; use --variances-out without it",
    )])?;
    let ((matrices, variances), report) = Run::execute(&options.engine, |run| {
        let mut dataset = Dataset::open(input, &options.input, Purpose::default(), run)?;
        refuse(&[(
            options.variances && dataset.contents.origin == Origin::Matrix,
            "--variances-out needs an alignment or several genes; one matrix says nothing of its variances",
        )])?;
        let (mut matrices, mut variances) = (Vec::new(), Vec::new());
        while let Some(whole) =
            dataset.next(Distances { variances: options.variances, ..Distances::default() }, run)?
        {
            if matrices.is_empty() {
                run.report.components = whole.matrix.components().len();
            }
            groups::each(whole, options.input.components, run, |observed, run| {
                let mut group = observed.estimate;
                group.variances.take_if(|_| !options.variances);
                if let Some(method) = options.impute {
                    let build: BuildTree = |matrix, ctx| default_tree(matrix.into(), Origin::Matrix, ctx);
                    group.matrix =
                        run.timed("impute", |run| impute(group.matrix, method, build, &run.ctx))?;
                }
                run.hold(group.bytes(), "holding one more matrix")?;
                matrices.push(group.matrix);
                variances.extend(group.variances);
                Ok(())
            })?;
        }
        Ok((matrices, variances))
    })?;
    Ok(BuiltMatrices { matrices, variances, report })
}
