//! Counting the cells against a pair without looking at most of them.
//!
//! With a centre m for each node, a tile of 16 by 16 cells keeps the largest D(i,j) - m(i) - m(j). A cell
//! can be against (x,y) only if that exceeds D(x,i) - m(i) + D(y,j) - m(j) - D(x,y), whatever m is.

use rayon::prelude::*;

use crate::join::kernels::vectors;
use crate::join::nodes::{Join, Nodes};
use crate::join::scan::CELLS_PER_TASK;
use crate::join::units::{LIMIT, MISSING};
use crate::matrix::ones;
use crate::simd::{LANES, kernel, prefetch};

/// The peak of a tile with no known distance.
const EMPTY: i32 = -3 * LIMIT;
/// Stands for a missing D(x,i) or D(y,j): so far that no cell is against.
const FAR: i32 = 3 * LIMIT;

pub struct Tiles {
    centres: Vec<i32>,
    /// Rows of `stride` tiles.
    peaks: Vec<i32>,
    stride: usize,
}

/// One node's part in the terms of a pair.
struct Side {
    /// By slot. The cell (i,j) is against the pair if D(i,j) exceeds the sum of the two sides' values.
    values: Vec<i32>,
    /// `values` less the centres.
    centred: Vec<i32>,
    /// The least of `centred` in each vector.
    least: Vec<i32>,
}

/// Sixteen cells in one cache line. The matrix is symmetric, so a piece of a column is read as one of a row.
#[derive(Clone, Copy)]
struct Strip {
    row: u32,
    vector: u32,
}

/// The cells that the tiles could not clear.
pub struct Suspects {
    sides: [Side; 2],
    /// By the side that the strip's row belongs to.
    strips: [Vec<Strip>; 2],
    /// Whether the cell (x,y), which C* leaves out, is against the pair.
    own_cell: bool,
}

impl Tiles {
    pub fn new(nodes: &Nodes) -> Self {
        let (centres, side) = (nodes.means(), nodes.width() / LANES);
        let stride = side.next_multiple_of(LANES);
        let mut peaks = vec![EMPTY; side * stride];
        peaks.par_chunks_mut(stride).enumerate().with_min_len(16).for_each(|(block, peaks)| {
            let slots: Vec<usize> =
                (block * LANES..(block + 1) * LANES).filter(|&slot| nodes.is_live()[slot]).collect();
            raise_peaks(nodes.level, nodes, &slots, &centres, peaks);
        });
        Self { centres, peaks, stride }
    }

    pub fn update(&mut self, nodes: &Nodes, join: &Join) {
        // The new row is about the old one less its branch, so this centre seldom raises a peak.
        self.centres[join.slot] = (self.centres[join.slot] - join.lengths[0] as i32).clamp(-LIMIT, LIMIT);
        let block = join.slot / LANES;
        let row = &mut self.peaks[block * self.stride..][..nodes.width() / LANES];
        let before = row.to_vec();
        raise_peaks(nodes.level, nodes, &[join.slot], &self.centres, row);
        for (other, before) in before.into_iter().enumerate() {
            let peak = self.peaks[block * self.stride + other];
            if peak != before {
                self.peaks[other * self.stride + block] = peak;
            }
        }
    }

    pub fn suspects(&self, nodes: &Nodes, [x, y]: [usize; 2], tolerance: i32) -> Suspects {
        let distance = nodes.row(x)[y];
        // Splitting the slack keeps both sides within the same range.
        let slack = tolerance - distance;
        let sides = [(x, slack / 2), (y, slack - slack / 2)]
            .map(|(slot, slack)| side(nodes.level, nodes.row(slot), slot, slack, self));
        let strips = find_strips(nodes.level, self, &sides);
        Suspects { sides, strips, own_cell: distance > slack }
    }
}

impl Suspects {
    pub fn count_against(&self, nodes: &Nodes) -> i64 {
        let strips_per_task = CELLS_PER_TASK / LANES / 4;
        let count = |(strips, rows, columns): (&[Strip], &Side, &Side)| {
            let count =
                |strips: &[Strip]| count_strips(nodes.level, nodes, strips, &rows.values, &columns.values);
            if strips.len() > 2 * strips_per_task {
                strips.par_chunks(strips_per_task).map(count).sum()
            } else {
                count(strips)
            }
        };
        let ([x, y], [of_x, of_y]) = (&self.sides, &self.strips);
        count((of_x, x, y)) + count((of_y, y, x)) - i64::from(self.own_cell)
    }
}

kernel! {
    /// Takes the rows of `slots` into their row of tiles.
    fn raise_peaks(lanes, nodes: &Nodes, slots: &[usize], centres: &[i32], peaks: &mut [i32]) {
        let rows: Vec<_> = slots.iter().map(|&slot| (vectors(nodes.row(slot)), centres[slot])).collect();
        for (index, (peak, column_centres)) in peaks.iter_mut().zip(vectors(centres)).enumerate() {
            let mut largest = lanes.splat(*peak);
            for &(row, centre) in &rows {
                let distances = lanes.load(&row[index]);
                let centred = distances - lanes.splat(centre) - lanes.load(column_centres);
                largest = distances.exceeds(lanes.splat(MISSING)).select(largest.max(centred), largest);
            }
            *peak = largest.largest();
        }
    }
}

kernel! {
    fn side(lanes, row: &[i32], own_slot: usize, slack: i32, tiles: &Tiles) -> Side {
        // Above every centred value, and small enough for two to be added.
        let absent = LIMIT / 8 * 21;
        let mut side = Side { values: row.to_vec(), centred: vec![0; row.len()], least: vec![absent; tiles.stride] };
        side.values[own_slot] = 0;
        let outputs = side.values.as_chunks_mut().0.iter_mut().zip(side.centred.as_chunks_mut().0).zip(&mut side.least);
        for (((values, centred), least), centres) in outputs.zip(vectors(&tiles.centres)) {
            let distances = lanes.load(values);
            let (known, shifted) = (distances.exceeds(lanes.splat(MISSING)), distances + lanes.splat(slack));
            let shifted_centred = known.select(shifted - lanes.load(centres), lanes.splat(absent));
            (*values, *centred) = (known.select(shifted, lanes.splat(FAR)).to_array(), shifted_centred.to_array());
            *least = -(lanes.splat(0) - shifted_centred).largest();
        }
        side
    }
}

kernel! {
    /// Covers each suspect tile by rows or by columns, whichever takes fewer strips. O(r²/4096) plus the strips.
    fn find_strips(lanes, tiles: &Tiles, sides: &[Side; 2]) -> [Vec<Strip>; 2] {
        let [x, y] = sides;
        let mut strips = [Vec::new(), Vec::new()];
        for (block, peaks) in tiles.peaks.chunks(tiles.stride).enumerate() {
            let (least_x, of_x) = (lanes.splat(x.least[block]), lanes.load(&vectors(&x.centred)[block]));
            for (index, (peaks, least_y)) in vectors(peaks).iter().zip(vectors(&y.least)).enumerate() {
                let suspect = lanes.load(peaks).exceeds(least_x + lanes.load(least_y)).bits();
                if suspect == 0 {
                    continue;
                }
                for lane in ones([u32::from(suspect)]) {
                    let (other, peak) = (index * LANES + lane, lanes.splat(peaks[lane]));
                    let Some(of_y) = vectors(&y.centred).get(other) else { break };
                    let rows = peak.exceeds(of_x + lanes.splat(least_y[lane])).bits();
                    let columns = peak.exceeds(least_x + lanes.load(of_y)).bits();
                    let (side, bits, first, vector) =
                        if rows.count_ones() <= columns.count_ones() { (0, rows, block, other) } else { (1, columns, other, block) };
                    for lane in ones([u32::from(bits)]) {
                        strips[side].push(Strip { row: (first * LANES + lane) as u32, vector: vector as u32 });
                    }
                }
            }
        }
        strips
    }
}

kernel! {
    fn count_strips(lanes, nodes: &Nodes, strips: &[Strip], by_row: &[i32], by_column: &[i32]) -> i64 {
        const AHEAD: usize = 32;
        let (cells, stride) = nodes.square().cells();
        let (cells, by_column) = (vectors(cells), vectors(by_column));
        let cells_of = |strip: &Strip| &cells[strip.row as usize * (stride / LANES) + strip.vector as usize];
        let mut against = lanes.splat(0);
        for (index, strip) in strips.iter().enumerate() {
            if let Some(later) = strips.get(index + AHEAD) {
                prefetch(cells_of(later));
            }
            let offset = by_row[strip.row as usize];
            if offset != FAR {
                let allowed = lanes.splat(offset) + lanes.load(&by_column[strip.vector as usize]);
                against = against + lanes.load(cells_of(strip)).exceeds(allowed).keep(lanes.splat(1));
            }
        }
        against.sum()
    }
}
