//! How well replicate trees support the branches of a tree.

use rustc_hash::FxHashMap;

use super::labels::{label_branches, percent, warn_of_fallen};
use super::read::{SavedTree, read_replicates};
use super::reference::{Reference, Score, SupportKind};
use super::schedule::Schedule;
use crate::context::Context;
use crate::error::Result;
use crate::io::InputFile;
use crate::tree::{Split, Tree};
use crate::wording::counted;

/// The support for `tree` among the trees in `sources`: replicate files, shards, or any Newick or NEXUS.
pub fn support(
    tree: &Tree,
    sources: impl IntoIterator<Item = Result<InputFile>>,
    kind: SupportKind,
    ctx: &Context,
) -> Result<Support> {
    let reference = Reference::new(tree, kind)?;
    let mut support = Support::none(&reference);
    let workers = rayon::current_num_threads();
    Schedule { workers, open: 2 * workers }.run(
        |submit| read_replicates(sources, ctx, submit),
        |replicate: SavedTree| {
            reference.score(&replicate.tree, replicate.fell_apart).map_err(|error| replicate.locate(error))
        },
        |score| {
            support.add(&score);
            Ok(())
        },
    )?;
    support.report(ctx);
    Ok(support)
}

/// Sums of whole numbers, so that the order and grouping of replicates cannot change a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Support {
    /// Those that fell apart included.
    pub replicates: u64,
    pub fallen_apart: u64,
    branch_of: FxHashMap<Split, usize>,
    full_points: Vec<u32>,
    points: Vec<u64>,
}

impl Support {
    pub(super) fn none(reference: &Reference<'_>) -> Self {
        let (branch_of, full_points) = (reference.branch_of.clone(), reference.full_points.clone());
        Self { replicates: 0, fallen_apart: 0, branch_of, points: vec![0; full_points.len()], full_points }
    }

    pub(super) fn add(&mut self, score: &Score) {
        self.replicates += 1;
        self.fallen_apart += u64::from(score.fell_apart);
        self.points.iter_mut().zip(&score.points).for_each(|(sum, &points)| *sum += u64::from(points));
    }

    /// Replaces the inner labels by percent support. `tree` may be the tree counted for, rooted anywhere.
    pub fn label(&self, tree: &mut Tree) {
        label_branches(tree, |split| {
            let &branch = self.branch_of.get(&split).filter(|_| self.replicates > 0)?;
            Some(percent(self.points[branch], self.replicates * u64::from(self.full_points[branch])))
        });
    }

    pub(super) fn report(&self, ctx: &Context) {
        if self.replicates == 0 {
            ctx.warn("this shard has no replicate, as there are more shards than replicates");
        } else {
            ctx.note(format!("support from {}", counted(self.replicates, "replicate")));
        }
        warn_of_fallen(self.fallen_apart, self.replicates, ctx);
    }
}
