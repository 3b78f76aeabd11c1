//! From replicates' distances to their trees, as many at once as memory allows.

use super::schedule::Schedule;
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::refine::Observations;
use crate::tree::Tree;

/// Replicates under way for each worker, so that one slow replicate leaves none idle. Guesses: a given replicate
/// holds its matrix while it waits, and a drawn one only its number.
const OPEN_DRAWN: usize = 4;
const OPEN_GIVEN: usize = 2;

/// Replicates are not shared out in smaller batches than this, as each batch has round trips of its own. A guess.
const SMALLEST_SHARE: usize = 8;

/// Gives a tree for each of some replicates with the same taxa, unrooted and with its negative lengths.
/// [`ErrorKind::Disconnected`] marks a replicate that fell apart; any other error ends the run.
pub type Build<'a, Data> = &'a (dyn Fn(Vec<Data>, &Context) -> Result<Vec<Result<Tree>>> + Sync);

/// What one replicate's tree is built from.
pub trait Replicate {
    fn taxa(&self) -> usize;
}

impl Replicate for Observations {
    fn taxa(&self) -> usize {
        self.estimate.matrix.taxa()
    }
}

pub struct Replicator<'a, Data> {
    pub build: Build<'a, Data>,
    /// The most replicates that `build` takes at once: 1, or more on a GPU.
    pub batch: usize,
    /// The most batches at once, if not one a thread.
    pub most_workers: Option<usize>,
    /// One replicate's peak memory, from resampling to its tree.
    pub bytes_each: u64,
}

impl<Data: Replicate> Replicator<'_, Data> {
    /// The schedule and batch size for `pending` replicates, or for given ones, whose number is not known.
    pub(super) fn schedule(&self, pending: Option<u64>, ctx: &Context) -> Result<(Schedule, usize)> {
        ctx.require_memory(self.bytes_each, "one bootstrap replicate")?;
        let capped = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let fits = capped(ctx.max_memory / self.bytes_each.max(1));
        let room = pending.map_or(fits, capped).min(fits).max(1);
        let workers = rayon::current_num_threads().min(self.most_workers.unwrap_or(usize::MAX));
        let share = room.div_ceil(workers).min(fits / workers).max(SMALLEST_SHARE);
        let batch = self.batch.clamp(1, share.min(room));
        let workers = workers.min(room.div_ceil(batch)).min(fits / batch).max(1);
        let open =
            if pending.is_some() { OPEN_DRAWN * workers } else { (room / batch).min(OPEN_GIVEN * workers) };
        Ok((Schedule { workers, open }, batch))
    }

    /// `None` for each replicate that fell apart, or that lost one of the `taxa` altogether.
    pub(super) fn trees(
        &self,
        estimates: impl Iterator<Item = Result<Data>>,
        taxa: usize,
        ctx: &Context,
    ) -> Result<Vec<Option<Tree>>> {
        let (mut whole, mut is_whole) = (Vec::new(), Vec::new());
        for estimate in estimates {
            let estimate = unless_apart(estimate)?.filter(|data| data.taxa() >= taxa);
            is_whole.push(estimate.is_some());
            whole.extend(estimate);
        }
        let count = whole.len();
        let trees = if count == 0 { Vec::new() } else { (self.build)(whole, ctx)? };
        assert_eq!(trees.len(), count);
        let mut trees = trees.into_iter();
        let tree = |is_whole: bool| {
            let tree = if is_whole { trees.next().map(unless_apart).transpose()?.flatten() } else { None };
            Ok(tree.as_ref().map(without_ties))
        };
        is_whole.into_iter().map(tree).collect()
    }
}

fn unless_apart<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Disconnected => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Collapses the inner branches whose length is 0 but for rounding. Ties go by name, so identical
/// sequences would else be resolved the same way in every replicate, and get 100% from no evidence.
fn without_ties(tree: &Tree) -> Tree {
    let depths = tree.depths(|node| tree.length(node).abs());
    let rounding = depths.into_iter().fold(0.0, f64::max) * f64::from(f32::EPSILON);
    tree.collapsed(|node| tree.nodes()[node].length.is_some_and(|length| length.abs() <= rounding))
}
