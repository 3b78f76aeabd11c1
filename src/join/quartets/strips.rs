//! Counting the cells against a pair, by reading only the strips that the [`Peaks`] do not clear.
//!
//! The matrix is symmetric, so the cell (i,j) can be read in either row. It is read in the row of the node whose
//! centred distance to the pair is lower. A few close relatives then fill their own rows, and spoil no others.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::FAR;
use super::peaks::{Band, Peaks, SPAN};
use crate::join::kernels::lanes_on;
use crate::join::nodes::Nodes;
use crate::join::units::{LIMIT, MISSING};
use crate::simd::{Ints, LANES, Lanes, Mask, PREFETCH_AHEAD, kernel, prefetch, vectors, vectors_mut};
use crate::threads::{CELLS_PER_STEP_TASK, both, map_in_tasks};

/// The key of a missing distance: above every other, and small enough for two to be added.
const ABSENT: i32 = LIMIT / 8 * 21;

/// One node's part in the terms of a pair.
struct Side {
    /// By slot. The cell (i,j) is against the pair if D(i,j) exceeds the sum of the two sides' values.
    values: Vec<i32>,
    /// `values` less the centres, rounded down to even numbers on one side and odd on the other, so that none tie.
    keys: Vec<i32>,
    /// The least key of each strip.
    least: Vec<i32>,
}

/// How many cells are against the pair, (x,y) itself included.
pub fn count_against(peaks: &Peaks, nodes: &Nodes, [x, y]: [usize; 2], tolerance: i32) -> i64 {
    // Splitting D(x,y) as the two branches would makes the sides alike, so that they suspect the same strips.
    let distance = nodes.row(x)[y];
    let to_x = ((distance + peaks.centres[x] - peaks.centres[y]) / 2).clamp(distance.min(0), distance.max(0));
    let side = |slot, slack, parity| side(nodes.level, nodes.row(slot), slot, slack, parity, &peaks.centres);
    let sides =
        both(nodes.is_worth_sharing(), || side(x, -to_x, 0), || side(y, tolerance - distance + to_x, 1))
            .into();
    // Bands differ widely in their work, so each thread takes the next when it is free.
    let next = AtomicUsize::new(0);
    let count = |(): &()| {
        let (mut rows, mut strips, mut against) = (vec![0; nodes.width() + LANES], Vec::new(), 0);
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(band) = peaks.bands.get(index) else { return against };
            let found = suspect_rows(nodes.level, band, index, &sides, &mut rows);
            let found = suspect_strips(nodes.level, band, index, &sides, &rows[..found], &mut strips);
            against += count_strips(nodes.level, nodes, index, &sides, &strips[..found]);
        }
    };
    let threads =
        if nodes.is_worth_sharing() { rayon::current_num_threads().min(peaks.bands.len()) } else { 1 };
    map_in_tasks(&vec![(); threads], CELLS_PER_STEP_TASK, &count).into_iter().sum()
}

kernel!(
    /// D(x,i) + `slack`, its key, and the least key of each strip. O(r).
    fn side(
        lanes: impl Lanes,
        row: &[i32],
        own_slot: usize,
        slack: i32,
        parity: i32,
        centres: &[i32],
    ) -> Side {
        let least = vec![ABSENT; row.len().div_ceil(SPAN) * LANES];
        let mut side = Side { values: row.to_vec(), keys: vec![0; row.len()], least };
        side.values[own_slot] = 0;
        let outputs =
            vectors_mut(&mut side.values).iter_mut().zip(vectors_mut(&mut side.keys)).zip(&mut side.least);
        let parity = lanes.splat(parity);
        for (((values, keys), least), centres) in outputs.zip(vectors(centres)) {
            let distances = lanes.load(values);
            let (known, shifted) = (distances.exceeds(lanes.splat(MISSING)), distances + lanes.splat(slack));
            let rounded = (shifted - lanes.load(centres) - parity) & lanes.splat(!1) | parity;
            let rounded = known.select(rounded, lanes.splat(ABSENT));
            (*values, *keys) = (known.select(shifted, lanes.splat(FAR)).to_array(), rounded.to_array());
            *least = -(lanes.splat(0) - rounded).largest();
        }
        side
    }
);

/// Whether cells with these `peaks` can be against the pair, given their row's `keys` and their columns' `least`.
/// A row reads only the columns whose keys are above its own.
#[inline(always)]
fn suspect<L: Lanes>(peaks: Ints<L>, keys: [Ints<L>; 2], least: [Ints<L>; 2]) -> Mask<L> {
    peaks.exceeds((keys[0] + keys[0].max(least[1])).min(keys[1] + keys[1].max(least[0])))
}

/// Writes `first` plus the place of each of `bits` from `list[length]` on, and returns the new length. It writes
/// a few entries whether they are wanted or not, since a loop that stopped in time would mispredict its end.
#[inline(always)]
fn append_bits(list: &mut [u32], length: usize, first: u32, bits: u16) -> usize {
    const AT_ONCE: usize = 4;
    let (mut left, end) = (u32::from(bits), length + bits.count_ones() as usize);
    for entries in list[length..][..LANES].as_chunks_mut::<AT_ONCE>().0 {
        for entry in entries {
            *entry = first.wrapping_add(left.trailing_zeros());
            left &= left.wrapping_sub(1);
        }
        if left == 0 {
            break;
        }
    }
    end
}

kernel!(
    /// Lists the rows whose span in band number `index` is [`suspect`], and returns their number. r/256 vectors, and
    /// one for each suspect block.
    fn suspect_rows(
        lanes: impl Lanes,
        band: &Band,
        index: usize,
        sides: &[Side; 2],
        rows: &mut [u32],
    ) -> usize {
        let least_of = |side: &Side| vectors(&side.least)[index].into_iter().fold(ABSENT, i32::min);
        let least = [lanes.splat(least_of(&sides[0])), lanes.splat(least_of(&sides[1]))];
        let (spans, keys) = (vectors(&band.spans), [vectors(&sides[0].keys), vectors(&sides[1].keys)]);
        let least_keys = vectors(&sides[0].least).iter().zip(vectors(&sides[1].least));
        let mut found = 0;
        for (vector, (peaks, (of_x, of_y))) in vectors(&band.blocks).iter().zip(least_keys).enumerate() {
            let blocks = suspect(lanes.load(peaks), [lanes.load(of_x), lanes.load(of_y)], least).bits();
            for block in lanes_on(blocks, vector) {
                let keys = [lanes.load(&keys[0][block]), lanes.load(&keys[1][block])];
                let bits = suspect(lanes.load(&spans[block]), keys, least).bits();
                found = append_bits(rows, found, (block * LANES) as u32, bits);
            }
        }
        found
    }
);

kernel!(
    /// Lists the [`suspect`] strips of `rows`, each as 16 times its row plus its place in the span, and returns
    /// their number. A cache line a row.
    fn suspect_strips(
        lanes: impl Lanes,
        band: &Band,
        index: usize,
        sides: &[Side; 2],
        rows: &[u32],
        strips: &mut Vec<u32>,
    ) -> usize {
        let least =
            [lanes.load(&vectors(&sides[0].least)[index]), lanes.load(&vectors(&sides[1].least)[index])];
        let mut found = 0;
        rows.iter().take(PREFETCH_AHEAD).for_each(|&row| prefetch(&band.strips[row as usize]));
        for (place, &row) in rows.iter().enumerate() {
            if let Some(&later) = rows.get(place + PREFETCH_AHEAD) {
                prefetch(&band.strips[later as usize]);
            }
            if strips.len() < found + LANES {
                strips.resize(2 * found + rows.len() + LANES, 0);
            }
            let keys = [lanes.splat(sides[0].keys[row as usize]), lanes.splat(sides[1].keys[row as usize])];
            let bits = suspect(lanes.load(&band.strips[row as usize].0), keys, least).bits();
            found = append_bits(strips, found, row * LANES as u32, bits);
        }
        found
    }
);

kernel!(
    /// How many of the cells that `strips` must read have D(i,j) above the sum of the values. A cache line a strip.
    fn count_strips(
        lanes: impl Lanes,
        nodes: &Nodes,
        index: usize,
        sides: &[Side; 2],
        strips: &[u32],
    ) -> i64 {
        let (cells, stride) = nodes.square().cells();
        let place_of = |strip: u32| (strip as usize / LANES, index * LANES + strip as usize % LANES);
        let cells_of = |(row, vector): (usize, usize)| &vectors(cells)[row * (stride / LANES) + vector];
        strips.iter().take(PREFETCH_AHEAD).for_each(|&strip| prefetch(cells_of(place_of(strip))));
        let mut against = lanes.splat(0);
        for (place, &strip) in strips.iter().enumerate() {
            if let Some(&later) = strips.get(place + PREFETCH_AHEAD) {
                prefetch(cells_of(place_of(later)));
            }
            let (row, vector) = place_of(strip);
            let distances = lanes.load(cells_of((row, vector)));
            for (own, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                let is_read_here =
                    lanes.load(&vectors(&other.keys)[vector]).exceeds(lanes.splat(own.keys[row]));
                let allowed = lanes.splat(own.values[row]) + lanes.load(&vectors(&other.values)[vector]);
                against = against + (is_read_here & distances.exceeds(allowed)).keep(lanes.splat(1));
            }
        }
        against.sum()
    }
);
