//! From input to what it holds and lacks, and what `tree` would do with it.

use super::dataset::Dataset;
use super::input::Input;
use super::options::TreeOptions;
use super::planning;
use super::report::Report;
use super::run::Run;
use super::whole::Whole;
use crate::context::Context;
use crate::diagnosis::{self, Diagnosis};
use crate::error::Result;
use crate::matrix::{DistanceMatrix, StoredMatrix};
use crate::plan::{Distances, Divisible, Plan};

/// A diagnosis of each matrix that the input gives. The report has the plan for the first.
pub fn diagnose(input: Input<'_>, options: &TreeOptions) -> Result<(Vec<Diagnosis>, Report)> {
    options.validate(&input)?;
    let all = |run: &mut Run| {
        let (mut dataset, plan) = planning::open(input, options, run)?;
        let mut diagnoses = Vec::new();
        while let Some(whole) = whole_or_sample(&mut dataset, &plan, run)? {
            let diagnosis = diagnosis::diagnose(&whole.matrix, &dataset.source.findings(), &run.ctx)?;
            if diagnoses.is_empty() {
                run.report.components = diagnosis.components;
                if let Some(matrix) = largest_group(whole.matrix, &run.ctx) {
                    planning::require_criterion(&matrix, options)?;
                    run.report.plan = planning::steps(&dataset, &plan, &matrix, options);
                }
            }
            diagnoses.push(diagnosis.with_missing_calls(dataset.source.missing_calls()));
        }
        Ok(diagnoses)
    };
    Run::execute(&options.engine, all)
}

/// Where the work would be divided and the matrix does not fit, that of a sample stands in.
fn whole_or_sample(dataset: &mut Dataset<'_>, plan: &Plan, run: &mut Run) -> Result<Option<Whole>> {
    let is_too_large = |data: Divisible| data.bytes + data.bytes_of_matrix > dataset.contents.room;
    if plan.part_size.is_some() && dataset.contents.divisible.is_some_and(is_too_large) {
        return Ok(dataset.next_subsets(plan, run)?.map(|(_, sample)| StoredMatrix::from(sample).into()));
    }
    dataset.next(Distances { variances: false, ..plan.distances }, run)
}

/// The matrix of the first tree. One that does not fit has no plan, and its diagnosis says so.
fn largest_group(matrix: StoredMatrix, ctx: &Context) -> Option<DistanceMatrix> {
    match &matrix.components()[..] {
        [largest, _, ..] => matrix.select(largest, ctx).ok(),
        _ => matrix.into_dense(ctx).ok(),
    }
}
