//! The pruned scan's bounds, laid open for the test that recounts them at every step.

use super::ceilings::ABSENT;
use super::visit::{WIDEST, allowances, bounds, vouched};
use super::{DenseScan, MOST_DENSE_NODES, PrunedScan};
use crate::join::{Nodes, SharedSum};
use crate::simd::LANES;

/// How many pairs each kind of bound had to answer for.
#[derive(Debug, Default)]
pub struct Checked {
    pub by_rows: usize,
    pub by_floors: usize,
    pub by_strips: usize,
}

#[test]
fn pruning_never_yields_to_a_dense_scan_that_would_refuse() {
    assert!(DenseScan::fits(MOST_DENSE_NODES, u64::MAX));
    assert!(!DenseScan::fits(MOST_DENSE_NODES + 1, u64::MAX) && !DenseScan::fits(100, 1000));
}

impl PrunedScan {
    /// Checks that a pair is asleep, tracked or under the bound of its later row, given its `recount`. If `in_full`,
    /// also checks each stage of a visit.
    pub fn assert_bounds(
        &self,
        nodes: &Nodes,
        (pair, recount): ([usize; 2], SharedSum),
        in_full: bool,
        checked: &mut Checked,
    ) {
        let ([x, y], ceilings) = (pair, &self.ceilings);
        if ceilings.dates[x].max(ceilings.dates[y]) == ABSENT {
            return;
        }
        let (distance, count) = (i64::from(nodes.row(x)[y]), i64::from(recount.count));
        let covers = |x: usize, bound: i64| {
            recount.sum + 2 * distance <= (i64::from(ceilings.present.means[x]) + bound + distance) * count
        };
        if self.tracked.marks(x)[y / 32] >> (y % 32) & 1 == 0 {
            let in_row = |x: usize, y: usize| {
                ceilings.dates[x] >= ceilings.dates[y] && covers(x, self.row_bounds[x].into())
            };
            assert!(in_row(x, y) || in_row(y, x));
            checked.by_rows += 1;
        }
        assert!(ceilings.floors[x].min(ceilings.floors[y]) <= recount.count);
        if !in_full {
            return;
        }
        for [x, y] in [[x, y], [y, x]] {
            let (strip, lane) = (y / LANES, y % LANES);
            let least = vouched(nodes, ceilings, x, strip);
            assert!(least[lane] <= recount.count);
            let by_degrees = nodes.degrees()[x] + nodes.degrees()[y] - nodes.count() as i32;
            checked.by_floors += usize::from(least[lane] > by_degrees.max(0));
            for shared in [least, [recount.count; LANES]] {
                assert!(covers(x, bounds(nodes, ceilings, x, strip, &shared)[lane].into()));
            }
            let allowance = allowances(nodes.level, nodes, ceilings, x).as_flattened()[strip];
            if allowance < WIDEST {
                assert!(covers(x, i64::from(ceilings.means[y]) - distance + i64::from(allowance)));
                checked.by_strips += 1;
            }
        }
    }
}
