//! The dense scan: R* and |S| kept for every pair, updated and scanned in one O(r²) pass a step.

use rayon::prelude::*;

use super::PairScan;
use super::changes::{Changes, SHARED_CHANGE};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::join::joiner::Joiner;
use crate::join::kernels::{lanes_on, shared_sum};
use crate::join::nodes::Nodes;
use crate::join::score::{Candidate, SharedSum, Shortlist};
use crate::join::units::MISSING;
use crate::matrix::pair_count;
use crate::simd::{LANES, kernel, vectors};
use crate::threads::{CELLS_PER_TASK, ROWS_PER_TASK};

/// |S| has 16 bits, here and on a GPU, where names have too.
pub const MOST_DENSE_NODES: usize = 1 << 16;
/// Covers the `f32` rounding of a test of Q*: eight operations on values under 2^32 cost 2^8 units each at most.
pub(super) const MARGIN: f32 = 2048.0;
/// Rows filled together, so that each other row is fetched once for all of them. A guess, not tuned.
const FILL_BLOCK: usize = 16;

/// Sixteen pairs. A sum is `(upper >> 16) * 2^32 + lower`, and `upper`'s low half is the count.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Cells {
    lower: [i32; LANES],
    upper: [i32; LANES],
}

fn get(row: &[Cells], slot: usize) -> SharedSum {
    let (lower, upper) = (row[slot / LANES].lower[slot % LANES], row[slot / LANES].upper[slot % LANES]);
    SharedSum { sum: (i64::from(upper >> 16) << 32) + i64::from(lower), count: upper & 0xffff }
}

fn set(row: &mut [Cells], slot: usize, shared: SharedSum) {
    let lower = shared.sum as i32;
    row[slot / LANES].lower[slot % LANES] = lower;
    row[slot / LANES].upper[slot % LANES] = ((shared.sum - i64::from(lower)) >> 16) as i32 | shared.count;
}

pub struct DenseScan {
    /// Each slot's pairs with the slots before it.
    rows: Vec<Vec<Cells>>,
    changes: Changes,
    guess: i32,
}

impl DenseScan {
    /// Eight bytes a pair, and a smaller copy while rearranging.
    pub fn memory_needed(nodes: usize) -> u64 {
        13 * pair_count(nodes) as u64
    }

    /// Whether it takes this many nodes, in `bytes` of memory.
    pub(super) fn fits(nodes: usize, bytes: u64) -> bool {
        nodes <= MOST_DENSE_NODES && Self::memory_needed(nodes) <= bytes
    }

    pub fn new(nodes: &Nodes, ctx: &Context) -> Result<Self> {
        if nodes.count() > MOST_DENSE_NODES {
            return Err(Error::limit(format!(
                "the dense scan takes at most {MOST_DENSE_NODES} taxa, not {}",
                nodes.count()
            )));
        }
        let mut rows = empty_rows(nodes);
        rows.par_chunks_mut(FILL_BLOCK).enumerate().try_for_each(|(block, rows)| {
            let first = block * FILL_BLOCK;
            for y in nodes.live().iter().map(|&y| y as usize).take_while(|&y| y < first + FILL_BLOCK) {
                for (x, row) in (first..).zip(rows.iter_mut()) {
                    if y < x && nodes.is_live()[x] && nodes.row(x)[y] != MISSING {
                        set(row, y, shared_sum(nodes.level, nodes.row(x), nodes.row(y)));
                    }
                }
            }
            ctx.check_stop()
        })?;
        Ok(Self { rows, changes: Changes::default(), guess: i32::MIN })
    }
}

fn empty_rows(nodes: &Nodes) -> Vec<Vec<Cells>> {
    let vectors = |slot: usize| if nodes.is_live()[slot] { slot.div_ceil(LANES) } else { 0 };
    (0..nodes.width()).map(|slot| vec![Cells::default(); vectors(slot)]).collect()
}

impl PairScan for DenseScan {
    fn shortlist(&mut self, joiner: &Joiner<'_>, joined: bool) -> Option<Shortlist> {
        let (nodes, level) = (joiner.nodes(), joiner.nodes().level);
        let new = joined.then(|| joiner.last_join().slot);
        if joined {
            self.changes.set(level, joiner.last_join());
        }
        let changes = joined.then_some(&self.changes);
        let mut with_new = vec![SharedSum::default(); nodes.width()];
        let empty = || Shortlist::with_guess(joiner.wanted(), self.guess);
        let rows = self
            .rows
            .par_iter_mut()
            .zip(&mut with_new)
            .enumerate()
            .with_min_len(CELLS_PER_TASK / 4 / nodes.width() + 1);
        let scan = |mut shortlist: Shortlist,
                    (x, (row, with_new)): (usize, (&mut Vec<Cells>, &mut SharedSum))| {
            if nodes.is_live()[x] && Some(x) != new {
                if let Some(new) = new.filter(|&new| nodes.row(new)[x] != MISSING) {
                    *with_new = shared_sum(level, nodes.row(x), nodes.row(new));
                    if new < x {
                        set(row, new, *with_new);
                    }
                }
                update_and_scan(level, nodes, x, row, changes, &mut shortlist);
            }
            shortlist
        };
        let mut shortlist = rows.fold(empty, scan).reduce(empty, Shortlist::merged);
        if let Some(new) = new {
            (0..new).for_each(|y| set(&mut self.rows[new], y, with_new[y]));
            update_and_scan(level, nodes, new, &mut self.rows[new], None, &mut shortlist);
        }
        if !shortlist.is_sure(self.guess) {
            self.guess = i32::MIN;
            return self.shortlist(joiner, false);
        }
        self.guess = shortlist.next_guess();
        Some(shortlist)
    }

    fn rearrange(&mut self, nodes: &Nodes, order: &[u32]) {
        let mut rows = empty_rows(nodes);
        rows.par_iter_mut().zip(order).enumerate().with_min_len(ROWS_PER_TASK).for_each(
            |(x, (row, &old_x))| {
                for (y, &old_y) in order[..x].iter().enumerate() {
                    set(row, y, get(&self.rows[old_x.max(old_y) as usize], old_x.min(old_y) as usize));
                }
            },
        );
        self.rows = rows;
    }
}

kernel!(
    /// Applies `changes` to the pairs of `x` with earlier slots, and offers those whose Q* may reach the entry. O(x).
    /// Cells of pairs whose distance is missing hold nothing of use: such a pair stays so until a join replaces it.
    fn update_and_scan(
        lanes: impl Lanes,
        nodes: &Nodes,
        x: usize,
        row: &mut [Cells],
        changes: Option<&Changes>,
        shortlist: &mut Shortlist,
    ) {
        let (zero, halves) = (lanes.splat(0), lanes.splat(0xffff));
        let changes = changes.filter(|changes| changes.views[x] != 0).map(|changes| {
            let view = changes.views[x] as usize;
            (
                vectors(&changes.views),
                vectors(&changes.sums[view]),
                changes.sums.each_ref().map(|sums| sums[x]),
                SHARED_CHANGE[view],
            )
        });
        // Q* >= entry exactly when sum >= entry |S| + (|S| - 2) D.
        let mut entry = lanes.splat_float(shortlist.entry_score() as f32 - MARGIN);
        for (index, (cells, distances)) in row.iter_mut().zip(vectors(nodes.row(x))).enumerate() {
            let (mut lower, mut upper) = (lanes.load(&cells.lower), lanes.load(&cells.upper));
            if let Some((views, their_sums, own_sums, shared_change)) = changes {
                let (views, mut own, mut count) = (lanes.load(&views[index]), zero, zero);
                for view in 1..4 {
                    let matches = views.equals(lanes.splat(view as i32));
                    own = matches.select(lanes.splat(own_sums[view]), own);
                    count = matches.select(lanes.splat(shared_change[view]), count);
                }
                upper = upper + count;
                for change in [own, lanes.load(&their_sums[index])] {
                    let sum = lower + change;
                    // Adding a negative change lowers the sum unless it borrows; a positive one only if it carries.
                    let carry = lanes.splat(1 << 16);
                    upper = upper + lower.exceeds(sum).keep(carry) - zero.exceeds(change).keep(carry);
                    lower = sum;
                }
                (cells.lower, cells.upper) = (lower.to_array(), upper.to_array());
            }
            let (count, distances) = (upper & halves, lanes.load(distances));
            let sum = (upper - count).to_floats() * lanes.splat_float(65536.0) + lower.to_floats();
            let needed =
                entry * count.to_floats() + (count - lanes.splat(2)).to_floats() * distances.to_floats();
            let promising =
                (sum.at_least(needed) & distances.exceeds(lanes.splat(MISSING)) & count.exceeds(zero)).bits();
            if promising != 0 {
                offer(nodes, x, index * LANES, cells, promising, shortlist);
                entry = lanes.splat_float(shortlist.entry_score() as f32 - MARGIN);
            }
        }
    }
);

#[inline(never)]
fn offer(nodes: &Nodes, x: usize, first: usize, cells: &Cells, lanes: u16, shortlist: &mut Shortlist) {
    let (names, row) = (nodes.names(), nodes.row(x));
    for lane in lanes_on(lanes, 0).take_while(|lane| first + lane < x) {
        let shared = get(std::slice::from_ref(cells), lane);
        shortlist.offer(Candidate::new([names[x], names[first + lane]], row[first + lane], shared));
    }
}
