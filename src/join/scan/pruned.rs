//! The pruned scan of an incomplete matrix.
//!
//! Only pairs whose bound has come near the shortlist are *tracked*, with an exact R* and |S|.
//! Every other pair is ruled out by a bound on a row, which holds until the next visit
//! because each node stays under its ceilings; a node that breaks one is visited at once.

use std::collections::BinaryHeap;

use super::ceilings::{ABSENT, Ceilings};
use super::tracked::Tracked;
use super::visit::{Bars, EXHAUSTED, UNBOUNDED, Visit, visit};
use super::{DenseScan, PairScan};
use crate::join::joiner::Joiner;
use crate::join::kernels::lanes_on;
use crate::join::nodes::Nodes;
use crate::join::score::Shortlist;
use crate::join::{JoinOptions, Scan};
use crate::matrix::pair_count;
use crate::simd::{kernel, vectors, vectors_mut};
use crate::threads::{both, map_in_tasks};

/// A visit reaches this far below the shortlist, in the rows' spread, which spares one at each of the next steps.
/// Chosen on supermatrices and half-empty matrices.
const COUNTING_REACH: f64 = 0.25;
const TRACKING_REACH: f64 = 0.15;
/// A tracked pair costs about this many of the dense scan's, and more while those fit in a cache. Rough measurements.
const TRACKING_COST: [usize; 2] = [4, 12];
/// The dense scan of this many nodes takes 3 MB.
const NODES_IN_CACHE: usize = 600;
/// So few tracked pairs are never a reason to give up. A guess, not tuned.
const ALWAYS_TRACKED: usize = 4096;
/// Of the bytes that the driver reserves for each taxon, those meant for tracked pairs.
const TRACKED_BYTES_PER_NODE: u64 = 1024;
/// Pairs tracked at a row's first visit in a step; each later one doubles it. A guess, not tuned.
const FIRST_BATCH: usize = 32;
/// Rows visited side by side, against one bar. Each round of a step doubles it, up to the second. Guesses, not tuned.
const ROWS_PER_ROUND: [usize; 2] = [16, 256];

pub struct PrunedScan {
    pub(super) ceilings: Ceilings,
    /// By slot, at least Q* less the row's mean, for the untracked pairs with nodes of no later date.
    pub(super) row_bounds: Vec<i32>,
    pub(super) tracked: Tracked,
    yields_to_dense: bool,
    spare_memory: u64,
}

impl PrunedScan {
    pub fn new(joiner: &Joiner<'_>, options: &JoinOptions, spare_memory: u64) -> Self {
        let nodes = joiner.nodes();
        Self {
            ceilings: Ceilings::new(joiner, options.accelerator.clone()),
            row_bounds: vec![UNBOUNDED; nodes.width()],
            tracked: Tracked::new(nodes),
            yields_to_dense: options.scan == Scan::Auto,
            spare_memory,
        }
    }

    fn take_in_join(&mut self, joiner: &Joiner<'_>) -> Shortlist {
        let (nodes, join) = (joiner.nodes(), joiner.last_join());
        let review = || self.ceilings.update(nodes, join, joiner.newcomers());
        both(nodes.is_worth_sharing(), review, || self.tracked.update(nodes, join, joiner.wanted())).1
    }

    /// The most that a pair of row `x` can score.
    fn reach(&self, x: usize) -> i32 {
        self.ceilings.present.means[x] + self.row_bounds[x]
    }

    /// Finds the most promising pairs of row `x`, at most `most`.
    fn visit(&self, nodes: &Nodes, x: usize, most: usize, entry: i32) -> Visit {
        let bar = |reach: f64| {
            entry
                .saturating_sub(self.ceilings.present.means[x])
                .saturating_sub((reach * self.ceilings.spread) as i32)
        };
        let bars = Bars { to_count: bar(COUNTING_REACH), to_track: bar(TRACKING_REACH) };
        let mut visit = visit(nodes.level, nodes, &self.ceilings, x, self.tracked.marks(x), bars);
        if visit.found.len() > most {
            visit.rest = visit.found.select_nth_unstable_by(most, |a, b| b.cmp(a)).1.0;
            visit.found.truncate(most);
            visit.found.shrink_to_fit();
        }
        visit
    }

    fn should_give_up(&self, nodes: &Nodes) -> bool {
        let cost = TRACKING_COST[usize::from(nodes.count() <= NODES_IN_CACHE)];
        let dense_is_faster = self.tracked.len() * cost > pair_count(nodes.count());
        let dense_fits = DenseScan::fits(nodes.width(), self.spare_memory);
        // A vector that grows may briefly take twice its size.
        let out_of_memory = (2 * Tracked::BYTES_PER_PAIR * self.tracked.len()) as u64
            > self.spare_memory + TRACKED_BYTES_PER_NODE * nodes.count() as u64;
        self.tracked.len() > ALWAYS_TRACKED
            && (out_of_memory || (self.yields_to_dense && dense_is_faster && dense_fits))
    }
}

impl PairScan for PrunedScan {
    fn shortlist(&mut self, joiner: &Joiner<'_>, joined: bool) -> Option<Shortlist> {
        let nodes = joiner.nodes();
        let mut shortlist = if joined { self.take_in_join(joiner) } else { Shortlist::new(joiner.wanted()) };
        let due = rows_due(nodes.level, &self.ceilings, shortlist.entry_score(), &mut self.row_bounds);
        // Best first and a few pairs at a time, so that the bar is high before many pairs are tracked.
        let mut due: BinaryHeap<_> = due.into_iter().map(|x| (self.reach(x), x, FIRST_BATCH)).collect();
        let mut rows_per_round = if shortlist.entry_score() == i32::MIN { 1 } else { ROWS_PER_ROUND[0] };
        loop {
            let entry = shortlist.entry_score();
            let reaching = std::iter::from_fn(|| due.pop().filter(|&(reach, ..)| reach >= entry));
            let rows: Vec<(i32, usize, usize)> = reaching.take(rows_per_round).collect();
            if rows.is_empty() {
                return Some(shortlist);
            }
            let visits =
                map_in_tasks(&rows, nodes.width(), &|&(_, x, most)| self.visit(nodes, x, most, entry));
            let mut pairs = Vec::new();
            for ((_, x, most), Visit { found, rest }) in rows.into_iter().zip(visits) {
                pairs.extend(found.into_iter().map(|(_, y)| [x as u32, y]));
                self.row_bounds[x] = rest;
                if rest != EXHAUSTED {
                    due.push((self.reach(x), x, 2 * most));
                }
            }
            self.tracked.add(nodes, pairs, &mut shortlist);
            if self.should_give_up(nodes) {
                return None;
            }
            rows_per_round = ROWS_PER_ROUND[1].min(2 * rows_per_round);
        }
    }

    fn rearrange(&mut self, nodes: &Nodes, order: &[u32]) {
        self.tracked.rearrange(nodes, order);
        self.ceilings.rearrange(nodes, order);
        self.row_bounds = nodes.rearranged(&self.row_bounds, order, EXHAUSTED);
    }
}

kernel!(
    /// Drops the bounds of the rows that were renewed today, and returns those with mean + bound >= `entry`. O(r).
    fn rows_due(lanes: impl Lanes, ceilings: &Ceilings, entry: i32, row_bounds: &mut [i32]) -> Vec<usize> {
        let mut due = Vec::new();
        let rows = vectors(&ceilings.present.means)
            .iter()
            .zip(vectors(&ceilings.dates))
            .zip(vectors_mut(row_bounds));
        for (index, ((means, dates), row_bounds)) in rows.enumerate() {
            let dates = lanes.load(dates);
            let bounds = dates
                .equals(lanes.splat(ceilings.today))
                .select(lanes.splat(UNBOUNDED), lanes.load(row_bounds));
            *row_bounds = bounds.to_array();
            let reach = (lanes.load(means) + bounds).exceeds(lanes.splat(entry.saturating_sub(1)));
            let found =
                (reach & bounds.exceeds(lanes.splat(EXHAUSTED)) & lanes.splat(ABSENT).exceeds(dates)).bits();
            if found != 0 {
                due.extend(lanes_on(found, index));
            }
        }
        due
    }
);
