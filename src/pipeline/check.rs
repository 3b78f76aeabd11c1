//! What `starjoin check` says, for people and for scripts.

use std::fmt;

use serde::Serialize;

use super::diagnose::diagnose;
use super::input::Input;
use super::options::TreeOptions;
use super::report::Report;
use crate::diagnosis::Diagnosis;
use crate::error::Result;
use crate::steps::Step;

/// What the data hold and lack, and what [`build_trees`](crate::build_trees) would do with them.
///
/// It is displayed as `starjoin check` prints it, in words that may change between releases.
#[derive(Clone, Debug)]
pub struct Check {
    /// One for each matrix.
    diagnoses: Vec<Diagnosis>,
    /// The counts and warnings of reading the data.
    pub report: Report,
}

/// Looks at the data without building, as `starjoin check` does. Separate groups of taxa are no error here.
///
/// # Errors
/// If the input is bad, the options conflict, the job does not fit in memory, or the monitor stops it.
pub fn check(input: Input<'_>, options: &TreeOptions) -> Result<Check> {
    let (diagnoses, report) = diagnose(input, options)?;
    Ok(Check { diagnoses, report })
}

/// One object whatever the input, so that a script can always read `taxa`.
#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    first: &'a Diagnosis,
    #[serde(flatten)]
    genes: Option<&'a serde_json::Value>,
    /// The number of all taxa, if the diagnosis is of a sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    sample_of: Option<usize>,
    plan: &'a [Step],
    matrices: usize,
    later_matrices: &'a [Diagnosis],
}

impl Check {
    /// All the facts, as `starjoin check --json` writes them.
    pub fn to_json(&self) -> String {
        let Self { diagnoses, report } = self;
        let all = Json {
            first: &diagnoses[0],
            genes: report.genes.as_ref(),
            sample_of: report.sampled_taxa.map(|_| report.taxa),
            plan: &report.plan,
            matrices: diagnoses.len(),
            later_matrices: &diagnoses[1..],
        };
        // Only a map whose keys are not strings could fail.
        serde_json::to_string_pretty(&all).unwrap_or_default()
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { diagnoses, report } = self;
        if let Some(sample) = report.sampled_taxa {
            let taxa = report.taxa;
            writeln!(out, "== a sample of {sample} of the {taxa} taxa, as their matrix does not fit ==")?;
        }
        for (place, diagnosis) in (1..).zip(diagnoses) {
            if diagnoses.len() > 1 {
                writeln!(out, "== matrix {place} of {} ==", diagnoses.len())?;
            }
            writeln!(out, "{}", diagnosis.to_string().trim_end())?;
            if place == 1 {
                writeln!(out, "Plan:")?;
                report.plan.iter().try_for_each(|step| writeln!(out, "  {step}"))?;
            }
        }
        Ok(())
    }
}
