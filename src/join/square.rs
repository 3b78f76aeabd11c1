//! The working distances, stored square so that every node's row is contiguous.

use rayon::prelude::*;

use super::units::{MISSING, Units};
use crate::error::Result;
use crate::matrix::pair_count;
use crate::memory::{Pages, SparePages};
use crate::simd::{LANES, PREFETCH_AHEAD, SimdLevel, kernel, prefetch};
use crate::threads::{ROWS_PER_TASK, both};

/// Rows converted or mirrored at a time: few enough that a column of them stays in the first cache. Not tuned.
const BAND: usize = 256;
/// A column misses the cache in every row, so this many take about ten microseconds.
const ROWS_PER_COLUMN_TASK: usize = 512;

/// The diagonal, and the padding that makes each row whole vectors, hold [`MISSING`].
pub struct Square {
    pages: Pages,
    size: usize,
    stride: usize,
}

impl Square {
    /// Frees `packed` as it goes, so that the two together never take more than the square alone.
    pub fn from_packed(
        mut packed: Vec<f32>,
        size: usize,
        units: Units,
        level: SimdLevel,
        spare: Option<&SparePages>,
    ) -> Result<Self> {
        // An odd number of cache lines a row spreads a column over all cache sets.
        let stride = (size.div_ceil(LANES) | 1) * LANES;
        let mut square = Self { pages: Pages::new(4 * size * stride, spare)?, size, stride };
        for start in (0..size).step_by(BAND).rev() {
            let band = square.cells_mut()[start * stride..].par_chunks_mut(stride).take(BAND);
            band.enumerate().with_min_len(ROWS_PER_TASK).for_each(|(offset, row)| {
                let i = start + offset;
                encode(level, &packed[pair_count(i)..][..i], units, row);
                row[i] = MISSING;
                row[size..].fill(MISSING);
            });
            packed.truncate(pair_count(start));
            packed.shrink_to_fit();
        }
        square.mirror();
        Ok(square)
    }

    fn mirror(&mut self) {
        let (size, stride) = (self.size, self.stride);
        for start in (0..size).step_by(BAND) {
            let end = (start + BAND).min(size);
            let (above, band) = self.cells_mut()[..end * stride].split_at_mut(start * stride);
            above.par_chunks_mut(LANES * stride).enumerate().with_min_len(ROWS_PER_TASK / LANES).for_each(
                |(block, rows)| {
                    for (offset, row) in rows.chunks_mut(stride).enumerate() {
                        let column = band[block * LANES + offset..].iter().step_by(stride);
                        row[start..end].iter_mut().zip(column).for_each(|(cell, &value)| *cell = value);
                    }
                },
            );
            for (i, j) in (start..end).flat_map(|i| (start..i).map(move |j| (i, j))) {
                band[(j - start) * stride + i] = band[(i - start) * stride + j];
            }
        }
    }

    #[inline(always)]
    fn cells_mut(&mut self) -> &mut [i32] {
        self.pages.values_mut()
    }

    /// The length of a row with its padding.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.size.next_multiple_of(LANES)
    }

    /// Every row, and the distance between their starts.
    #[inline(always)]
    pub fn cells(&self) -> (&[i32], usize) {
        (self.pages.values(), self.stride)
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[i32] {
        &self.cells().0[i * self.stride..][..self.width()]
    }

    /// Makes `values` row and column `i`, and blanks column `erased`. Rows that are not `live` are skipped.
    pub fn replace(&mut self, i: usize, values: &[i32], erased: Option<usize>, live: &[u32]) {
        let stride = self.stride;
        let cells = self.cells_mut();
        write_column(cells, stride, 0, live, [i, erased.unwrap_or(i)], values);
        cells[i * stride..][..values.len()].copy_from_slice(values);
    }

    /// Keeps only the rows and columns in `order`, in that order, in place.
    pub fn rearrange(&mut self, order: &[u32]) {
        let (old_size, stride) = (self.size, self.stride);
        self.size = order.len();
        let width = self.width();
        let mut wanted = vec![false; old_size];
        order.iter().for_each(|&old| wanted[old as usize] = true);
        let cells = &mut self.cells_mut()[..old_size * stride];
        let rows = cells.par_chunks_mut(stride).zip(&wanted).with_min_len(ROWS_PER_TASK);
        rows.filter(|(_, wanted)| **wanted).for_each_init(Vec::new, |old_row, (row, _)| {
            old_row.clear();
            old_row.extend_from_slice(&row[..old_size]);
            row.iter_mut().zip(order).for_each(|(cell, &old)| *cell = old_row[old as usize]);
            row[order.len()..width].fill(MISSING);
        });

        // Rows move along chains that start at a row nobody wants; what is then left are cycles.
        let mut placed = vec![false; order.len()];
        let mut displaced = vec![0; width];
        for start in (0..order.len()).filter(|&row| !wanted[row]).chain(0..order.len()) {
            if placed[start] {
                continue;
            }
            displaced.copy_from_slice(&cells[start * stride..][..width]);
            let mut row = start;
            while placed.get(row) == Some(&false) {
                placed[row] = true;
                match order[row] as usize {
                    source if source == start => cells[row * stride..][..width].copy_from_slice(&displaced),
                    source => cells.copy_within(source * stride..source * stride + width, row * stride),
                }
                row = order[row] as usize;
            }
        }
    }
}

/// Writes `values` down one column and blanks another, in those of `cells`' rows, from number `first`, that are `live`.
fn write_column(
    cells: &mut [i32],
    stride: usize,
    first: usize,
    live: &[u32],
    columns: [usize; 2],
    values: &[i32],
) {
    if live.len() >= 2 * ROWS_PER_COLUMN_TASK && rayon::current_num_threads() > 1 {
        let (upper, lower) = live.split_at(live.len() / 2);
        let middle = lower[0] as usize;
        let (above, below) = cells.split_at_mut((middle - first) * stride);
        let write = |cells, first, live| write_column(cells, stride, first, live, columns, values);
        both(true, || write(above, first, upper), || write(below, middle, lower));
        return;
    }
    let (start_of, [column, erased]) = (|row: u32| (row as usize - first) * stride, columns);
    for (index, &row) in live.iter().enumerate() {
        if let Some(&later) = live.get(index + PREFETCH_AHEAD) {
            prefetch(&cells[start_of(later) + column]);
            prefetch(&cells[start_of(later) + erased]);
        }
        cells[start_of(row) + erased] = MISSING;
        cells[start_of(row) + column] = values[row as usize];
    }
}

kernel!(
    /// `row[i]` is `values[i]` in whole units. O(r).
    fn encode(_lanes: impl Lanes, values: &[f32], units: Units, row: &mut [i32]) {
        for (cell, &value) in row.iter_mut().zip(values) {
            *cell = units.encode(value);
        }
    }
);
