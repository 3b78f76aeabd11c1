//! `--components`: the connected groups of a matrix.

use super::options::Components;
use super::run::Run;
use super::whole::Whole;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{StoredMatrix, describe_components, require_one_group};
use crate::refine::Observations;
use crate::wording::counted;

/// The groups, largest first, that may give their own warnings and notes: as many as a summary lists.
const GROUPS_HEARD: usize = 10;

/// Every builder checks that its matrix is connected, but a sparse one might not fit in full to be checked.
pub fn require_buildable(whole: &Whole, wanted: Components, run: &Run) -> Result<()> {
    if wanted != Components::Error || matches!(whole.matrix, StoredMatrix::Dense(_)) {
        return Ok(());
    }
    require_one_group(whole.matrix.names(), &whole.matrix.components()).map_err(|error| run.locate(error))
}

/// Gives `work` each part of `whole` that is `wanted`. Under [`Components::Error`] that is all of it, unexamined.
pub fn each(
    whole: Whole,
    wanted: Components,
    run: &mut Run,
    mut work: impl FnMut(Observations, &mut Run) -> Result<()>,
) -> Result<()> {
    let mut groups = if wanted == Components::Error { Vec::new() } else { whole.matrix.components() };
    if groups.len() <= 1 {
        return work(whole.into_observations(&run.ctx)?, run);
    }
    let (count, names) = (groups.len(), whole.matrix.names());
    if run.report.matrices == 1 {
        run.report.components = count;
    }
    let beside = run.ctx.beside(whole.bytes(), 0, "splitting the matrix into its groups")?;
    groups.truncate(announce(names, &groups, wanted, "largest", &run.ctx));
    if let StoredMatrix::Sparse(_) = whole.matrix {
        // Its groups' matrices may together be far larger than it is.
        return in_turn(groups.iter().map(|group| whole.select(group, &beside)), run, work);
    }
    run.ctx.require_memory(2 * whole.bytes(), "splitting the matrix into its groups")?;
    let parts: Vec<_> = groups.iter().map(|group| whole.select(group, &beside)).collect();
    drop(whole);
    in_turn(parts.into_iter(), run, work)
}

/// Tells the user of several `groups`, and returns how many of them are `wanted`. `first` is a word for the first.
pub fn announce(
    names: &[String],
    groups: &[Vec<usize>],
    wanted: Components,
    first: &str,
    ctx: &Context,
) -> usize {
    let count = groups.len();
    if wanted != Components::Largest {
        ctx.note(format!("known distances leave {count} groups:\n{}", describe_components(names, groups)));
        return count;
    }
    let (kept, taxa, dropped) = (groups[0].len(), names.len(), describe_components(names, &groups[1..]));
    ctx.warn(format!("kept the {first} of {count} groups, {kept} of {taxa} taxa, and left out:\n{dropped}"));
    1
}

/// Thousands of small groups would each warn of the same, so one warning stands for all but the first few.
fn in_turn(
    mut parts: impl ExactSizeIterator<Item = Result<Observations>>,
    run: &mut Run,
    mut work: impl FnMut(Observations, &mut Run) -> Result<()>,
) -> Result<()> {
    let count = parts.len() as u64;
    parts.by_ref().take(GROUPS_HEARD).try_for_each(|part| work(part?, run))?;
    let mut heard = run.ctx.clone();
    run.ctx = heard.muted();
    for (part, done) in parts.zip(GROUPS_HEARD as u64..) {
        heard.progress("smaller groups", done, count)?;
        work(part?, run)?;
    }
    heard.max_memory = run.ctx.max_memory;
    let unheard = std::mem::replace(&mut run.ctx, heard).warnings();
    if let Some(first) = unheard.first() {
        let more = counted(unheard.len(), "warning");
        run.ctx.warn(format!("the groups after the first {GROUPS_HEARD} gave {more}, such as: {first}"));
    }
    Ok(())
}
