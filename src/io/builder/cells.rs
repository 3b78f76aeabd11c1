//! Packed storage in which the two directions of a pair meet.

use rayon::prelude::*;

use super::halves::Halves;
use super::{Band, ROUNDING};
use crate::error::{Error, Result};
use crate::matrix::pair_count;
use crate::simd::prefetch;
use crate::threads::CELLS_PER_TASK;

/// The cells that fill a cache line of 64 bytes.
const LINE_CELLS: usize = 16;
/// How far ahead of a scattered write its row is fetched. A guess, not tuned.
const PREFETCH_ROWS: usize = 12;

/// The pairs whose two directions differ.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conflicts {
    pub count: u64,
    pub worst_pair: (usize, usize),
    /// The smaller first.
    pub worst_values: [f32; 2],
    pub halves: Halves,
}

impl Conflicts {
    pub fn add(&mut self, other: Self) {
        let gap = |it: &Self| it.worst_values[1] - it.worst_values[0];
        let count = self.count + other.count;
        let halves = self.halves.joined(other.halves);
        *self = Self { count, halves, ..if gap(&other) > gap(self) { other } else { *self } };
    }
}

/// Whether a zero is data shows only at the end, since a half of zeros is padding. Until then a negative
/// cell is a value that faced a zero, and -0.0 is a zero that faced nothing.
///
/// Cells hold the complement of a value's bits. Fresh zeroed pages then read as missing, and cost nothing
/// until a row reaches them.
#[derive(Default)]
pub struct Cells {
    packed: Vec<u32>,
    pub between_values: Conflicts,
    pub with_zero: Conflicts,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.packed.len()
    }

    /// To the `places` of `taxa`.
    pub fn grow(&mut self, places: usize, taxa: usize) -> Result<()> {
        let refusal = || Error::limit(format!("the system has no memory for a matrix of {taxa} taxa"));
        if self.packed.is_empty() {
            self.packed = bytemuck::try_zeroed_vec(places).map_err(|()| refusal())?;
        } else {
            self.packed.try_reserve(places - self.packed.len()).map_err(|_| refusal())?;
            self.packed.resize(places, 0);
        }
        Ok(())
    }

    /// Takes a cleaned value of one direction.
    pub fn merge(&mut self, place: usize, (i, j): (usize, usize), new: f32) {
        let cell = &mut self.packed[place];
        let old = f32::from_bits(!*cell);
        let (low, high) = (old.min(new).abs(), old.max(new).abs());
        let conflict = || Conflicts {
            count: 1,
            worst_pair: (i.min(j), i.max(j)),
            worst_values: [low, high],
            halves: if i > j { Halves::of(new, old) } else { Halves::of(old, new) },
        };
        let merged = if old.is_nan() || new.is_nan() {
            if old.is_nan() { new } else { old }
        } else if low == high {
            high
        } else if low == 0.0 {
            self.with_zero.add(conflict());
            -high
        } else {
            if high - low > high * ROUNDING {
                self.between_values.add(conflict());
            }
            low.midpoint(high)
        };
        *cell = !merged.to_bits();
    }

    /// Takes the rows that follow those taken so far.
    pub fn add_band(&mut self, band: &Band) {
        if !band.layout.is_lower() {
            self.add_upper_half(band);
        }
        for (row, &start) in (band.first..).zip(&band.starts) {
            if band.layout.is_lower() {
                let cells = self.packed[pair_count(row)..][..row].iter_mut();
                cells.zip(&band.values[start..]).for_each(|(cell, value)| *cell = !value.to_bits());
            } else if band.layout.columns(row, band.taxa).start == 0 {
                self.merge_row(row, &band.values[start..][..row]);
            }
        }
    }

    fn add_upper_half(&mut self, band: &Band) {
        let origin =
            |(row, &start): (usize, &usize)| start.wrapping_sub(band.layout.columns(row, band.taxa).start);
        let origins: Vec<usize> = (band.first..).zip(&band.starts).map(origin).collect();
        for column in band.first + 1..band.taxa {
            let ahead =
                self.packed.get(pair_count(column + PREFETCH_ROWS) + band.first..).unwrap_or_default();
            ahead.iter().take(origins.len() + LINE_CELLS - 1).step_by(LINE_CELLS).for_each(prefetch);
            let cells = &mut self.packed[pair_count(column)..][band.first..column];
            for (cell, origin) in cells.iter_mut().zip(&origins) {
                *cell = !band.values[origin.wrapping_add(column)].to_bits();
            }
        }
    }

    fn merge_row(&mut self, row: usize, values: &[f32]) {
        let cells = &mut self.packed[pair_count(row)..][..row];
        if cells.iter().zip(values).fold(0, |differing, (cell, value)| differing | !cell ^ value.to_bits())
            == 0
        {
            // Each zero has faced a zero, so it loses its sign.
            cells.iter_mut().for_each(|cell| *cell |= 1 << 31);
        } else {
            for (column, &value) in values.iter().enumerate() {
                self.merge(pair_count(row) + column, (row, column), value);
            }
        }
    }

    /// The values, with `resolve` applied to each cell.
    pub fn into_values(mut self, resolve: impl Fn(f32) -> f32 + Sync) -> Vec<f32> {
        let resolve_all = |cells: &mut [u32]| {
            cells.iter_mut().for_each(|cell| *cell = resolve(f32::from_bits(!*cell)).to_bits());
        };
        self.packed.shrink_to_fit();
        self.packed.par_chunks_mut(CELLS_PER_TASK).for_each(resolve_all);
        bytemuck::cast_vec(self.packed)
    }
}
