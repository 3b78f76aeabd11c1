//! Choosing among the shortlisted pairs: by N* (equation 9), then |C*| (8), M* (10) and the sum (11).
//!
//! For a pair (x,y), the cell (i,j) has the term D(x,i) + D(y,j) - D(x,y) - D(i,j), and is *against*
//! the pair if that is negative. The best pairs barely change between steps, so counts are kept and corrected.

pub(super) mod cells;
mod counter;
mod peaks;
mod rows;
mod strips;

use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::time::Instant;

use rustc_hash::FxHashMap;

pub use self::counter::QuartetCounter;
use self::peaks::Peaks;
pub(super) use self::peaks::SPAN;
use self::rows::ChangedRows;
use super::nodes::{Join, Nodes};
use super::score::Candidate;
use super::units::LIMIT;
use crate::threads::map_in_tasks;

/// Stands for a missing D(x,i) or D(y,j): so far that no cell is against.
const FAR: i32 = 3 * LIMIT;

/// A count is kept for this many steps after its pair leaves the shortlist. A guess, not tuned.
const STEPS_KEPT: u32 = 2;

/// With fewer nodes, looking at every cell is quicker than ruling most out. Measured on bootstrap replicates.
pub const SMALLEST_PEAKED: usize = 450;

/// A pair's |C*|, and how many of those cells are against it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct QuartetCount {
    pub cells: i64,
    pub against: i64,
}

impl QuartetCount {
    /// The greater is the better: by N* as an exact fraction, then by |C*|.
    fn compare(self, other: Self) -> Ordering {
        let cross = |a: Self, b: Self| i128::from(a.against) * i128::from(b.cells);
        cross(other, self).cmp(&cross(self, other)).then(self.cells.cmp(&other.cells))
    }

    /// The least |C*| that gives a pair with `against` cells against it a higher N* than this, if any does.
    fn cells_to_beat(self, against: i64) -> Option<i64> {
        let even = (i128::from(against) * i128::from(self.cells)).checked_div(i128::from(self.against))?;
        i64::try_from(even + 1).ok()
    }
}

struct Kept {
    count: QuartetCount,
    idle_steps: u32,
}

pub struct Quartets {
    tolerance: i32,
    kept: FxHashMap<[u32; 2], Kept>,
    peaks: Option<Peaks>,
    pub(super) device: Option<Box<dyn QuartetCounter>>,
    /// Tests lower it, to reach the peaks with small matrices.
    pub(super) smallest_peaked: usize,
}

impl Quartets {
    pub fn new(tolerance: i32) -> Self {
        Self {
            tolerance,
            kept: FxHashMap::default(),
            peaks: None,
            device: None,
            smallest_peaked: SMALLEST_PEAKED,
        }
    }

    pub fn forget_slots(&mut self) {
        self.peaks = None;
        self.device.iter_mut().for_each(|device| device.forget_slots());
    }

    /// The names of the pair to join. Full ties go to the earlier in `shortlist`.
    pub fn choose(&mut self, nodes: &Nodes, shortlist: &[Candidate]) -> [u32; 2] {
        let pairs = without_twin_pairs(nodes, shortlist);
        if let [only] = pairs[..] {
            return only;
        }
        let counts = match self.counts(nodes, &pairs) {
            ControlFlow::Break(winner) => return winner,
            ControlFlow::Continue(counts) => counts,
        };
        let best = counts.iter().copied().max_by(|a, b| a.compare(*b)).unwrap_or_default();
        let mut tied: Vec<[u32; 2]> =
            pairs.into_iter().zip(counts).filter(|(_, count)| *count == best).map(|(pair, _)| pair).collect();
        keep_greatest(&mut tied, |pair| cells::entries_filled(nodes, slots(nodes, pair)));
        keep_greatest(&mut tied, |pair| cells::sum_of_terms(nodes, slots(nodes, pair)));
        tied[0]
    }

    /// The count of each of `pairs`, or else a pair that is the best whatever its exact |C*|. Most pairs win at the
    /// step at which they are first counted, so that spares most of the popcounts.
    fn counts(&mut self, nodes: &Nodes, pairs: &[[u32; 2]]) -> ControlFlow<[u32; 2], Vec<QuartetCount>> {
        let mut fresh = Vec::new();
        for &pair in pairs {
            match self.kept.get_mut(&pair) {
                Some(kept) => kept.idle_steps = 0,
                None => fresh.push(pair),
            }
        }
        let mut fresh: Vec<(i64, [u32; 2])> =
            self.count_against(nodes, &fresh).into_iter().zip(fresh).collect();
        fresh.sort_unstable();
        if let Some((&(against, likeliest), others)) = fresh.split_first() {
            others.iter().for_each(|&(against, pair)| self.keep(nodes, pair, against));
            let rivals = pairs.iter().filter_map(|pair| self.kept.get(pair)).map(|kept| kept.count);
            let needed = rivals.max_by(|a, b| a.compare(*b)).and_then(|rival| rival.cells_to_beat(against));
            if needed.is_some_and(|needed| cells::surely_reach(nodes, slots(nodes, likeliest), needed)) {
                return ControlFlow::Break(likeliest);
            }
            self.keep(nodes, likeliest, against);
        }
        ControlFlow::Continue(pairs.iter().map(|pair| self.kept[pair].count).collect())
    }

    #[cfg(test)]
    pub(super) fn count(&mut self, nodes: &Nodes, pair: [u32; 2]) -> QuartetCount {
        self.counts(nodes, &[pair]).continue_value().unwrap()[0]
    }

    /// The cells against each of `pairs`, from the device if it takes them.
    fn count_against(&mut self, nodes: &Nodes, pairs: &[[u32; 2]]) -> Vec<i64> {
        let pairs: Vec<[usize; 2]> = pairs.iter().map(|&pair| slots(nodes, pair)).collect();
        let mut device = self.device.take_if(|_| !pairs.is_empty());
        let from_device =
            device.as_mut().and_then(|device| device.count_against(nodes, &pairs, self.tolerance));
        self.peaks.take_if(|_| from_device.is_some());
        let mut counts = from_device.unwrap_or_else(|| {
            let timed = device.as_mut().map(|device| (device, Instant::now()));
            let counts = pairs.iter().map(|&pair| self.against_on_cpu(nodes, pair)).collect();
            if let Some((device, start)) = timed {
                device.cpu_took(nodes, pairs.len(), start.elapsed());
            }
            counts
        });
        self.device = self.device.take().or(device);
        // C* leaves out the cell (x,y), whose term is -2 D(x,y).
        for (count, &[x, y]) in counts.iter_mut().zip(&pairs) {
            *count -= i64::from(2 * nodes.row(x)[y] > self.tolerance);
        }
        counts
    }

    /// How many cells are against a pair of slots, (x,y) itself included.
    pub fn against_on_cpu(&mut self, nodes: &Nodes, pair: [usize; 2]) -> i64 {
        if nodes.width() < self.smallest_peaked {
            rows::count_against(nodes.level, nodes, pair, self.tolerance)
        } else {
            let peaks = self.peaks.get_or_insert_with(|| Peaks::new(nodes));
            strips::count_against(peaks, nodes, pair, self.tolerance)
        }
    }

    fn keep(&mut self, nodes: &Nodes, pair: [u32; 2], against: i64) {
        let count = QuartetCount { cells: cells::count(nodes, slots(nodes, pair)), against };
        self.kept.insert(pair, Kept { count, idle_steps: 0 });
    }

    /// Takes in a join that `nodes` has already made.
    pub fn update(&mut self, nodes: &Nodes, join: &Join) {
        if nodes.is_complete() {
            *self = Self::new(self.tolerance);
            return;
        }
        if let Some(peaks) = &mut self.peaks {
            peaks.update(nodes, join);
        }
        self.device.iter_mut().for_each(|device| device.follow(join));
        self.kept.retain(|pair, kept| {
            kept.idle_steps <= STEPS_KEPT && !pair.iter().any(|name| join.old_names.contains(name))
        });
        let (changed, pairs) = (ChangedRows::new(nodes, join), self.kept.keys().collect::<Vec<_>>());
        let change = |pair: &&[u32; 2]| changed.change(nodes, slots(nodes, **pair), self.tolerance);
        let changes = map_in_tasks(&pairs, 2 * nodes.width(), &change);
        for (kept, change) in self.kept.values_mut().zip(changes) {
            kept.count.cells += change.cells;
            kept.count.against += change.against;
            kept.idle_steps += 1;
        }
    }
}

fn slots(nodes: &Nodes, pair: [u32; 2]) -> [usize; 2] {
    pair.map(|name| nodes.slot_of(name))
}

/// Drops pairs that mirror the one before them: they tie with it on every criterion, and lose by name.
fn without_twin_pairs(nodes: &Nodes, shortlist: &[Candidate]) -> Vec<[u32; 2]> {
    let mut distinct = shortlist.to_vec();
    distinct.dedup_by(|later, earlier| {
        let ([a, b], [x, y]) =
            (later.names.map(|name| nodes.slot_of(name)), earlier.names.map(|name| nodes.slot_of(name)));
        let mirrors = |x, y| nodes.are_twins(a, x) && nodes.are_twins(b, y);
        later.compare_scores(earlier).is_eq() && (mirrors(x, y) || mirrors(y, x))
    });
    distinct.into_iter().map(|candidate| candidate.names).collect()
}

fn keep_greatest<T: Ord + Copy>(pairs: &mut Vec<[u32; 2]>, criterion: impl Fn([u32; 2]) -> T) {
    if pairs.len() > 1 {
        let values: Vec<T> = pairs.iter().map(|&pair| criterion(pair)).collect();
        let (greatest, mut values) = (values.iter().copied().max(), values.into_iter());
        pairs.retain(|_| values.next() == greatest);
    }
}
