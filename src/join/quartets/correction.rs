//! Correcting a kept count after a join, in O(r): only cells in three rows and three columns changed.

use super::Tally;
use crate::join::kernels::vectors;
use crate::join::nodes::{Join, Nodes};
use crate::join::units::MISSING;
use crate::simd::kernel;

pub fn apply(nodes: &Nodes, join: &Join, [x, y]: [usize; 2], tolerance: i32, tally: &mut Tally) {
    let slack = tolerance - nodes.row(x)[y];
    let [first, second] = &join.old_rows;
    // A column of cells for (x,y) is a row of cells for (y,x).
    for (x, y) in [(x, y), (y, x)] {
        let mut add = |sign: i64, cells: i64, against: i64| {
            tally.cells += sign * cells;
            tally.against += sign * against;
        };
        for (sign, row) in [(-1, first), (-1, second), (1, &join.new_row)] {
            if row[x] != MISSING {
                let Tally { cells, against } = tally_row(nodes.level, row, row[x] + slack, nodes.row(y));
                add(sign, cells, against);
                // The row of y has no entry for y itself.
                add(sign, i64::from(row[y] != MISSING), i64::from(row[y] > row[x] + slack));
            }
        }
        // The old rows have no entry for each other.
        if first[x].min(second[y]) != MISSING {
            add(-1, 1, i64::from(join.between > first[x] + second[y] + slack));
        }
    }
}

kernel! {
    /// Tallies the cells j of `row`, which are against the pair where `row[j] > offset + to_y[j]`.
    fn tally_row(lanes, row: &[i32], offset: i32, to_y: &[i32]) -> Tally {
        let (mut cells, mut against, one) = (lanes.splat(0), lanes.splat(0), lanes.splat(1));
        for (distances, to_y) in vectors(row).iter().zip(vectors(to_y)) {
            let (distances, to_y) = (lanes.load(distances), lanes.load(to_y));
            let known = distances.min(to_y).exceeds(lanes.splat(MISSING));
            cells = cells + known.keep(one);
            against = against + (known & distances.exceeds(to_y + lanes.splat(offset))).keep(one);
        }
        Tally { cells: cells.sum(), against: against.sum() }
    }
}
