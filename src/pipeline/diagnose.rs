//! From input to what it holds and lacks.

use super::dataset::Dataset;
use super::input::Input;
use super::load::Data;
use super::options::{EngineOptions, InputOptions};
use super::report::Report;
use super::run::Run;
use crate::check::{self, Diagnosis};
use crate::error::Result;
use crate::io::Findings;

/// A diagnosis of each matrix that the input gives.
pub fn diagnose(
    input: Input<'_>,
    options: &InputOptions,
    engine: &EngineOptions,
) -> Result<(Vec<Diagnosis>, Report)> {
    options.validate()?;
    let all = |run: &mut Run| {
        let mut dataset = Dataset::open(input, options, false, run)?;
        let mut diagnoses = Vec::new();
        while let Some(estimate) = dataset.next(run)? {
            let findings = match &dataset.data {
                Data::Matrices(matrices) => matrices.findings(),
                _ => &Findings::default(),
            };
            diagnoses.push(check::diagnose(&estimate.matrix, findings, &run.ctx)?);
        }
        Ok(diagnoses)
    };
    Run::execute(engine, all)
}
