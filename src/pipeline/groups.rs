//! `--components`: the connected groups of a matrix.

use super::options::Components;
use super::run::Run;
use crate::error::Result;
use crate::matrix::{Estimate, components, describe_components};

/// The parts of `estimate` to work on. Under [`Components::Error`] it is passed on unexamined, as every
/// builder checks that it is connected.
pub fn split(estimate: Estimate, wanted: Components, run: &mut Run) -> Result<Vec<Estimate>> {
    if wanted == Components::Error {
        return Ok(vec![estimate]);
    }
    let mut groups = components(&estimate.matrix);
    if run.report.matrices == 1 {
        run.report.components = groups.len();
    }
    if groups.len() == 1 {
        return Ok(vec![estimate]);
    }
    let (count, names) = (groups.len(), estimate.matrix.names());
    if wanted == Components::Largest {
        let dropped = describe_components(names, &groups.split_off(1));
        let (kept, taxa) = (groups[0].len(), names.len());
        run.ctx.warn(format!(
            "kept the largest of {count} groups, {kept} of {taxa} taxa, and left out:\n{dropped}"
        ));
    } else {
        run.ctx
            .note(format!("known distances leave {count} groups:\n{}", describe_components(names, &groups)));
    }
    run.ctx.require_memory(2 * estimate.bytes(), "splitting the matrix into its groups")?;
    Ok(groups.iter().map(|group| estimate.select(group)).collect())
}
