//! The pruned scan of an incomplete matrix.
//!
//! Only pairs whose bound has come near the shortlist are *tracked*, with an exact R* and |S| that cost
//! O(1) a step. Every other pair is ruled out by a bound on its row, which holds until the next visit
//! because each node's term stays under a ceiling; a node that breaks its ceiling is visited at once.

use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::bounds::Bounds;
use super::changes::{Changes, SHARED_CHANGE};
use super::{CELLS_PER_TASK, DenseScan, PairScan};
use crate::join::joiner::Joiner;
use crate::join::kernels::{shared_sum, vectors, vectors_mut};
use crate::join::nodes::Nodes;
use crate::join::score::{Candidate, SharedSum, Shortlist};
use crate::join::units::{LIMIT, MISSING};
use crate::matrix::{BitMatrix, ones, pair_count};
use crate::simd::{LANES, kernel};

/// The ceiling of a slot that takes no part.
const ABSENT: i32 = i32::MIN;
/// The bound of a row with no untracked pair.
const EXHAUSTED: i32 = -3 * LIMIT;
/// The room between a term and its ceiling, as a share of the rows' spread.
const HEADROOM: f64 = 0.03;
/// A tracked pair costs about this many of the dense scan's.
const TRACKING_COST: usize = 10;
/// So few tracked pairs are never a reason to give up.
const ALWAYS_TRACKED: usize = 4096;

#[derive(Clone, Copy)]
struct Tracked {
    slots: [u32; 2],
    distance: i32,
    count: i32,
    sum: i64,
}

impl Tracked {
    #[inline(always)]
    fn offer(&self, nodes: &Nodes, shortlist: &mut Shortlist) {
        let (count, distance) = (i64::from(self.count), i64::from(self.distance));
        if self.sum + 2 * distance >= (i64::from(shortlist.entry_score()) + distance) * count && count > 0 {
            let names = self.slots.map(|slot| nodes.names()[slot as usize]);
            shortlist.offer(Candidate::new(
                names,
                self.distance,
                SharedSum { sum: self.sum, count: self.count },
            ));
        }
    }
}

pub struct PrunedScan {
    bounds: Bounds,
    headroom: i32,
    /// By slot, at least the term. It only falls between visits to the node's row.
    ceilings: Vec<i32>,
    /// By slot, the largest `ceilings[y] - D(x,y)` over untracked pairs at the last visit.
    row_bounds: Vec<i32>,
    tracked: Vec<Tracked>,
    is_tracked: BitMatrix,
    changes: Changes,
    yields_to_dense: bool,
    spare_memory: u64,
}

impl PrunedScan {
    pub fn new(joiner: &Joiner<'_>, yields_to_dense: bool, spare_memory: u64) -> Self {
        let mut scan = Self {
            bounds: Bounds::new(joiner.nodes()),
            headroom: 0,
            ceilings: Vec::new(),
            row_bounds: Vec::new(),
            tracked: Vec::new(),
            is_tracked: BitMatrix::new(0),
            changes: Changes::default(),
            yields_to_dense,
            spare_memory,
        };
        scan.visit_all_rows(joiner);
        scan
    }

    fn visit_all_rows(&mut self, joiner: &Joiner<'_>) {
        let nodes = joiner.nodes();
        self.is_tracked = BitMatrix::new(nodes.width());
        self.tracked.iter().for_each(|pair| mark(&mut self.is_tracked, pair.slots, true));
        self.headroom = (HEADROOM * self.bounds.spread(nodes)) as i32;
        let ceiling = |(slot, awake)| if awake { self.ceiling(slot) } else { ABSENT };
        self.ceilings = joiner.awake().into_iter().enumerate().map(ceiling).collect();
        let bound = |x: usize| match self.ceilings[x] {
            ABSENT => EXHAUSTED,
            _ => visit_row(
                nodes.level,
                nodes.row(x),
                &self.ceilings,
                self.is_tracked.row(x),
                i32::MAX,
                &mut Vec::new(),
            ),
        };
        self.row_bounds = (0..nodes.width()).into_par_iter().with_min_len(256).map(bound).collect();
    }

    fn ceiling(&self, slot: usize) -> i32 {
        (self.bounds.terms[slot] + self.headroom).min(2 * LIMIT)
    }

    fn take_in_join(&mut self, joiner: &Joiner<'_>, shortlist: &mut Shortlist) {
        let (nodes, join) = (joiner.nodes(), joiner.last_join());
        self.changes.set(nodes.level, join);
        let Changes { views, sums } = &self.changes;
        let gone = [join.slot as u32, join.freed as u32];
        let mut index = 0;
        while let Some(pair) = self.tracked.get_mut(index) {
            if gone.contains(&pair.slots[0]) | gone.contains(&pair.slots[1]) {
                mark(&mut self.is_tracked, self.tracked.swap_remove(index).slots, false);
                continue;
            }
            let [a, b] = pair.slots.map(|slot| slot as usize);
            let (view_a, view_b) = (views[a] as usize % 4, views[b] as usize % 4);
            pair.sum += i64::from(sums[view_b][a]) + i64::from(sums[view_a][b]);
            pair.count += SHARED_CHANGE[view_a][view_b];
            pair.offer(nodes, shortlist);
            index += 1;
        }
        self.bounds.update(nodes, join);
        self.ceilings[join.freed] = ABSENT;
        for slot in joiner.newcomers() {
            (self.ceilings[slot], self.row_bounds[slot]) = (self.ceiling(slot), -EXHAUSTED);
        }
    }

    /// Tracks the most promising pairs of row `x`, at most `most`, and renews its bound.
    fn visit(&mut self, nodes: &Nodes, x: usize, most: usize, shortlist: &mut Shortlist) {
        // Reaching a little below the shortlist spares a visit at each of the next steps.
        let bar = shortlist.entry_score().saturating_sub(self.bounds.terms[x]).saturating_sub(self.headroom);
        let mut found = Vec::new();
        self.row_bounds[x] =
            visit_row(nodes.level, nodes.row(x), &self.ceilings, self.is_tracked.row(x), bar, &mut found);
        if found.len() > most {
            self.row_bounds[x] = found.select_nth_unstable_by(most, |a, b| b.cmp(a)).1.0;
            found.truncate(most);
        }
        let track = |&(_, y): &(i32, u32)| {
            let SharedSum { sum, count } = shared_sum(nodes.level, nodes.row(x), nodes.row(y as usize));
            Tracked { slots: [x as u32, y], distance: nodes.row(x)[y as usize], count, sum }
        };
        let (first, pairs_per_task) = (self.tracked.len(), CELLS_PER_TASK / nodes.width() + 1);
        if found.len() >= 2 * pairs_per_task {
            self.tracked.par_extend(found.par_iter().with_min_len(pairs_per_task).map(track));
        } else {
            self.tracked.extend(found.iter().map(track));
        }
        for pair in &self.tracked[first..] {
            mark(&mut self.is_tracked, pair.slots, true);
            pair.offer(nodes, shortlist);
        }
    }

    fn should_give_up(&self, nodes: &Nodes) -> bool {
        let dense_is_faster = self.tracked.len() * TRACKING_COST > pair_count(nodes.count());
        let dense_fits = DenseScan::memory_needed(nodes.width()) <= self.spare_memory;
        // A vector that grows may briefly take twice its size.
        let out_of_memory =
            (2 * size_of_val(&self.tracked[..])) as u64 > self.spare_memory + 1024 * nodes.count() as u64;
        self.tracked.len() > ALWAYS_TRACKED
            && (out_of_memory || (self.yields_to_dense && dense_is_faster && dense_fits))
    }
}

fn mark(is_tracked: &mut BitMatrix, [a, b]: [u32; 2], on: bool) {
    is_tracked.set(a as usize, b as usize, on);
    is_tracked.set(b as usize, a as usize, on);
}

impl PairScan for PrunedScan {
    fn shortlist(&mut self, joiner: &Joiner<'_>, joined: bool) -> Option<Shortlist> {
        let nodes = joiner.nodes();
        let mut shortlist = Shortlist::new(joiner.wanted());
        if joined {
            self.take_in_join(joiner, &mut shortlist);
        }
        let (terms, entry) = (&self.bounds.terms, shortlist.entry_score());
        let due =
            review_rows(nodes.level, terms, self.headroom, entry, &mut self.ceilings, &mut self.row_bounds);
        // Best first and a few pairs at a time, so that the bar is high before many pairs are tracked.
        let mut due: BinaryHeap<_> =
            due.into_iter().map(|x| (terms[x] + self.row_bounds[x], x, 2 * LANES)).collect();
        while let Some((_, x, most)) = due.pop().filter(|&(bound, ..)| bound >= shortlist.entry_score()) {
            self.visit(nodes, x, most, &mut shortlist);
            if self.row_bounds[x] != EXHAUSTED {
                due.push((self.bounds.terms[x] + self.row_bounds[x], x, 2 * most));
            }
            if self.should_give_up(nodes) {
                return None;
            }
        }
        Some(shortlist)
    }

    fn rearrange(&mut self, joiner: &Joiner<'_>, order: &[u32]) {
        let mut new_slots = vec![0; self.ceilings.len()];
        order.iter().zip(0..).for_each(|(&old, new)| new_slots[old as usize] = new);
        self.tracked.iter_mut().for_each(|pair| pair.slots = pair.slots.map(|old| new_slots[old as usize]));
        self.bounds.rearrange(joiner.nodes(), order);
        self.visit_all_rows(joiner);
    }
}

kernel! {
    /// Lowers the ceilings after the terms, renews those that were broken, and returns the rows to visit.
    fn review_rows(lanes, terms: &[i32], headroom: i32, entry: i32, ceilings: &mut [i32], row_bounds: &mut [i32]) -> Vec<usize> {
        let mut due = Vec::new();
        let rows = vectors(terms).iter().zip(vectors_mut(ceilings)).zip(vectors_mut(row_bounds));
        for (index, ((terms, ceilings), row_bounds)) in rows.enumerate() {
            let (terms, old) = (lanes.load(terms), lanes.load(ceilings));
            let (awake, fresh) = (old.exceeds(lanes.splat(ABSENT)), (terms + lanes.splat(headroom)).min(lanes.splat(2 * LIMIT)));
            let broken = awake & terms.exceeds(old);
            let bounds = broken.select(lanes.splat(-EXHAUSTED), lanes.load(row_bounds));
            (*ceilings, *row_bounds) = (broken.select(fresh, old.min(fresh)).to_array(), bounds.to_array());
            let reach = (terms + bounds).exceeds(lanes.splat(entry.saturating_sub(1))) & bounds.exceeds(lanes.splat(EXHAUSTED));
            let found = (awake & reach).bits();
            if found != 0 {
                due.extend(ones([u32::from(found)]).map(|lane| index * LANES + lane));
            }
        }
        due
    }
}

kernel! {
    /// Lists the untracked partners whose `ceiling - D` reaches `bar`, and returns the largest of the rest.
    fn visit_row(lanes, row: &[i32], ceilings: &[i32], tracked: &[u32], bar: i32, found: &mut Vec<(i32, u32)>) -> i32 {
        let (exhausted, below_bar) = (lanes.splat(EXHAUSTED), lanes.splat(bar.saturating_sub(1).max(EXHAUSTED)));
        let mut largest = exhausted;
        for (index, (distances, ceilings)) in vectors(row).iter().zip(vectors(ceilings)).enumerate() {
            let (distances, ceilings) = (lanes.load(distances), lanes.load(ceilings));
            let untracked = lanes.mask(!(tracked[index / 2] >> (index % 2 * LANES)) as u16);
            let open = untracked & distances.min(ceilings).exceeds(lanes.splat(MISSING));
            let mut bounds = open.select(ceilings - distances, exhausted);
            let reach = bounds.exceeds(below_bar);
            if reach.bits() != 0 {
                let values = bounds.to_array();
                found.extend(ones([u32::from(reach.bits())]).map(|lane| (values[lane], (index * LANES + lane) as u32)));
                bounds = reach.select(exhausted, bounds);
            }
            largest = largest.max(bounds);
        }
        largest.largest()
    }
}
