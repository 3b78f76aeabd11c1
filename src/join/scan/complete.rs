//! The scan of a complete matrix, where Q* is u(x) + u(y) - D(x,y) with u = R / (r - 2).
//!
//! Each row covers the slots before it. Pruning keeps an upper bound on each row's best u(y) - D(x,y),
//! raised every step by the largest rise of any u, and scans only the rows that could hold the best pair.

use rayon::prelude::*;

use super::PairScan;
use crate::join::joiner::Joiner;
use crate::join::kernels::lanes_on;
use crate::join::nodes::Nodes;
use crate::join::score::{Candidate, SharedSum, Shortlist};
use crate::join::units::{LIMIT, MISSING, nearest, to_float};
use crate::simd::{LANES, kernel, vectors};
use crate::threads::CELLS_PER_TASK;

/// The whole part of u in a slot that takes no part.
const ABSENT: i32 = i32::MIN;
/// Beyond any u(y) - D(x,y), as |u| is at most 1.5 `LIMIT`.
const UNBOUNDED: i32 = 3 * LIMIT;

pub struct CompleteScan {
    prunes: bool,
    terms: Terms,
    /// By slot, at least the largest `wholes[y] - D(x,y)` over earlier slots y.
    row_bounds: Vec<i32>,
}

/// By slot, u = whole + remainder / (r - 2).
struct Terms {
    wholes: Vec<i32>,
    remainders: Vec<i32>,
}

impl CompleteScan {
    pub fn new(joiner: &Joiner<'_>, prunes: bool) -> Self {
        let nodes = joiner.nodes();
        let taking_part = if prunes { joiner.awake() } else { nodes.is_live().to_vec() };
        let wholes = taking_part.into_iter().map(|takes_part| if takes_part { 0 } else { ABSENT }).collect();
        let terms = Terms { wholes, remainders: vec![0; nodes.width()] };
        Self { prunes, terms, row_bounds: vec![UNBOUNDED; nodes.width()] }
    }

    fn take_in_join(&mut self, joiner: &Joiner<'_>) {
        let (nodes, join) = (joiner.nodes(), joiner.last_join());
        self.terms.wholes[join.slot] = ABSENT;
        self.terms.wholes[join.freed] = ABSENT;
        let mut rise = update_terms(nodes.level, nodes, &mut self.terms);
        for slot in joiner.newcomers() {
            let (whole, remainder) = divide(nodes.sums()[slot], nodes.count());
            (self.terms.wholes[slot], self.terms.remainders[slot]) = (whole, remainder);
            raise_bounds(
                nodes.level,
                std::mem::take(&mut rise),
                nodes.row(slot),
                slot,
                whole,
                &mut self.row_bounds,
            );
            self.row_bounds[slot] = UNBOUNDED;
        }
    }
}

impl PairScan for CompleteScan {
    fn shortlist(&mut self, joiner: &Joiner<'_>, joined: bool) -> Option<Shortlist> {
        let nodes = joiner.nodes();
        if joined {
            self.take_in_join(joiner);
        } else {
            update_terms(nodes.level, nodes, &mut self.terms);
        }
        if !self.prunes {
            self.row_bounds.fill(UNBOUNDED);
        }
        let (terms, bounds) = (&self.terms, &mut self.row_bounds);
        // The two remainders add less than 2 to a score.
        let scan = |best: &mut Shortlist, x: usize, bound: &mut i32| {
            if terms.wholes[x] + *bound + 1 >= best.entry_score() {
                *bound = row_maximum(nodes.level, nodes, x, terms);
                if *bound > -UNBOUNDED && terms.wholes[x] + *bound + 1 >= best.entry_score() {
                    best.offer(best_in_row(nodes.level, nodes, x, terms, *bound));
                }
            }
        };

        // The new row and the likeliest old one set a bar that rules most others out.
        let mut best = Shortlist::new(1);
        if joined {
            let x = joiner.last_join().slot;
            scan(&mut best, x, &mut bounds[x]);
        }
        let highest = highest_bound(nodes.level, &terms.wholes, bounds);
        if let Some(&x) = rows_reaching(nodes.level, &terms.wholes, bounds, highest).first() {
            scan(&mut best, x, &mut bounds[x]);
        }
        let rows = rows_reaching(nodes.level, &terms.wholes, bounds, best.entry_score().saturating_sub(1));
        let mut rows: Vec<(usize, i32)> = rows.into_iter().map(|x| (x, bounds[x])).collect();
        let scan_all = |rows: &mut [(usize, i32)]| {
            let mut best = best.clone();
            rows.iter_mut().for_each(|(x, bound)| scan(&mut best, *x, bound));
            best
        };
        let rows_per_task = 8 * CELLS_PER_TASK / nodes.width() + 1;
        let best = if rows.len() > 2 * rows_per_task {
            rows.par_chunks_mut(rows_per_task).map(scan_all).reduce(|| Shortlist::new(1), Shortlist::merged)
        } else {
            scan_all(&mut rows)
        };
        rows.into_iter().for_each(|(x, bound)| bounds[x] = bound);
        Some(best)
    }

    fn rearrange(&mut self, nodes: &Nodes, order: &[u32]) {
        self.terms.wholes = nodes.rearranged(&self.terms.wholes, order, ABSENT);
        self.terms.remainders = nodes.rearranged(&self.terms.remainders, order, 0);
        self.row_bounds = nodes.rearranged(&self.row_bounds, order, 0);
    }
}

/// `sum / (nodes - 2)`, rounded down, and the remainder. Every step is exact in f64.
#[inline(always)]
fn divide(sum: i64, nodes: usize) -> (i32, i32) {
    let (sum, divisor) = (to_float(sum), nodes as f64 - 2.0);
    let whole = nearest(sum * (1.0 / divisor));
    let remainder = nearest(sum - to_float(whole) * divisor) as i32;
    let borrow = remainder >> 31;
    ((whole as i32).wrapping_add(borrow), remainder.wrapping_add(borrow & divisor as i32))
}

kernel!(
    /// Sets each u to R / (r - 2), and returns the largest rise of a whole part. O(r).
    fn update_terms(_lanes: impl Lanes, nodes: &Nodes, terms: &mut Terms) -> i32 {
        let (count, mut rise) = (nodes.count(), -UNBOUNDED);
        for ((whole, remainder), &sum) in terms.wholes.iter_mut().zip(&mut terms.remainders).zip(nodes.sums())
        {
            let (new, absent) = (divide(sum, count), *whole == ABSENT);
            rise = rise.max(if absent { -UNBOUNDED } else { new.0.wrapping_sub(*whole) });
            (*whole, *remainder) = (if absent { ABSENT } else { new.0 }, new.1);
        }
        rise
    }
);

kernel!(
    /// Adds `rise` to every bound, then raises those of the rows after `slot` to `whole` - D(row, slot). O(r).
    fn raise_bounds(_lanes: impl Lanes, rise: i32, row: &[i32], slot: usize, whole: i32, bounds: &mut [i32]) {
        for bound in bounds.iter_mut() {
            *bound = bound.saturating_add(rise).clamp(-UNBOUNDED, UNBOUNDED);
        }
        for (bound, &distance) in bounds[slot..].iter_mut().zip(&row[slot..]) {
            *bound = whole.wrapping_sub(distance.max(-LIMIT)).max(*bound);
        }
    }
);

kernel!(
    /// The largest `wholes[x] + bounds[x]`. O(r).
    fn highest_bound(lanes: impl Lanes, wholes: &[i32], bounds: &[i32]) -> i32 {
        let mut highest = lanes.splat(ABSENT);
        for (wholes, bounds) in vectors(wholes).iter().zip(vectors(bounds)) {
            let wholes = lanes.load(wholes);
            highest =
                wholes.exceeds(lanes.splat(ABSENT)).select(highest.max(wholes + lanes.load(bounds)), highest);
        }
        highest.largest()
    }
);

kernel!(
    /// The rows with `wholes[x] + bounds[x] >= score`. O(r).
    fn rows_reaching(lanes: impl Lanes, wholes: &[i32], bounds: &[i32], score: i32) -> Vec<usize> {
        let mut rows = Vec::new();
        for (index, (wholes, bounds)) in vectors(wholes).iter().zip(vectors(bounds)).enumerate() {
            let wholes = lanes.load(wholes);
            let reach = (wholes + lanes.load(bounds)).exceeds(lanes.splat(score.saturating_sub(1)));
            let found = (reach & wholes.exceeds(lanes.splat(ABSENT))).bits();
            if found != 0 {
                rows.extend(lanes_on(found, index));
            }
        }
        rows
    }
);

kernel!(
    /// The largest `wholes[y] - D(x,y)`, over the vectors that hold the slots before `x`. O(x).
    fn row_maximum(lanes: impl Lanes, nodes: &Nodes, x: usize, terms: &Terms) -> i32 {
        let mut largest = lanes.splat(-UNBOUNDED);
        for (distances, wholes) in
            vectors(nodes.row(x))[..x.div_ceil(LANES)].iter().zip(vectors(&terms.wholes))
        {
            let (distances, wholes) = (lanes.load(distances), lanes.load(wholes));
            largest = distances
                .min(wholes)
                .exceeds(lanes.splat(MISSING))
                .select(largest.max(wholes - distances), largest);
        }
        largest.largest()
    }
);

kernel!(
    /// Of the partners with `wholes[y] - D(x,y) = maximum`, the one with the largest remainder, then the first name. O(x).
    fn best_in_row(lanes: impl Lanes, nodes: &Nodes, x: usize, terms: &Terms, maximum: i32) -> Candidate {
        let (mut best_remainders, mut best_names) = (lanes.splat(-1), lanes.splat(0));
        let columns =
            vectors(&terms.wholes).iter().zip(vectors(&terms.remainders)).zip(vectors(nodes.names()));
        for (distances, ((wholes, remainders), names)) in
            vectors(nodes.row(x))[..x.div_ceil(LANES)].iter().zip(columns)
        {
            let (distances, wholes) = (lanes.load(distances), lanes.load(wholes));
            let reach = distances.min(wholes).exceeds(lanes.splat(MISSING))
                & (wholes - distances).equals(lanes.splat(maximum));
            if reach.bits() != 0 {
                let (remainders, names) = (lanes.load(remainders), lanes.load_words(names));
                let earlier = remainders.equals(best_remainders) & best_names.exceeds(names);
                let better = reach & (remainders.exceeds(best_remainders) | earlier);
                (best_remainders, best_names) =
                    (better.select(remainders, best_remainders), better.select(names, best_names));
            }
        }
        let tied = best_remainders.equals(lanes.splat(best_remainders.largest()));
        let name = -tied.select(lanes.splat(0) - best_names, lanes.splat(i32::MIN)).largest() as u32;
        let y = nodes.slot_of(name);
        let distance = nodes.row(x)[y];
        let sum = nodes.sums()[x] + nodes.sums()[y] - 2 * i64::from(distance);
        Candidate::new([nodes.names()[x], name], distance, SharedSum { sum, count: nodes.count() as i32 - 2 })
    }
);
