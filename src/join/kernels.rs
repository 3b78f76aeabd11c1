//! O(r) passes over rows that several parts of a step share.

use super::score::SharedSum;
use super::units::MISSING;
use crate::simd::{Ints, LANES, Lanes, kernel, vectors};

/// The slots that a mask's `bits` pick in vector number `vector` of a row.
#[inline(always)]
pub fn lanes_on(mut bits: u16, vector: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(vector * LANES + lane)
    })
}

/// An exact 64-bit sum in 32-bit lanes, for up to 65,536 vectors.
#[derive(Clone, Copy)]
pub struct WideSum<L: Lanes> {
    wrapped: Ints<L>,
    high_halves: Ints<L>,
}

impl<L: Lanes> WideSum<L> {
    #[inline(always)]
    pub fn new(lanes: L) -> Self {
        Self { wrapped: lanes.splat(0), high_halves: lanes.splat(0) }
    }

    #[inline(always)]
    pub fn add(&mut self, values: Ints<L>) {
        self.wrapped = self.wrapped + values;
        self.high_halves = self.high_halves + (values >> 16);
    }

    #[inline(always)]
    pub fn total(self) -> i64 {
        let mut low_halves = 0_i64;
        for (wrapped, high) in self.wrapped.to_array().into_iter().zip(self.high_halves.to_array()) {
            low_halves = low_halves.wrapping_add(i64::from(wrapped.wrapping_sub(high << 16) as u32));
        }
        (self.high_halves.sum() << 16) + low_halves
    }
}

kernel!(
    /// The sum of `a[i] + b[i]` where both are known, and the number of such `i`. O(r).
    pub fn shared_sum(lanes: impl Lanes, a: &[i32], b: &[i32]) -> SharedSum {
        let (missing, one) = (lanes.splat(MISSING), lanes.splat(1));
        let (mut sum, mut count) = (WideSum::new(lanes), lanes.splat(0));
        for (a, b) in vectors(a).iter().zip(vectors(b)) {
            let (a, b) = (lanes.load(a), lanes.load(b));
            let both = a.min(b).exceeds(missing);
            sum.add(both.keep(a + b));
            count = count + both.keep(one);
        }
        SharedSum { sum: sum.total(), count: count.sum() as i32 }
    }
);

kernel!(
    /// The sum of `values[i]` where it and `other[i]` are both known, and the number of such `i`. O(r).
    pub fn sum_where_known(lanes: impl Lanes, values: &[i32], other: &[i32]) -> SharedSum {
        let (missing, one) = (lanes.splat(MISSING), lanes.splat(1));
        let (mut sum, mut count) = (WideSum::new(lanes), lanes.splat(0));
        for (values, other) in vectors(values).iter().zip(vectors(other)) {
            let values = lanes.load(values);
            let both = values.min(lanes.load(other)).exceeds(missing);
            sum.add(both.keep(values));
            count = count + both.keep(one);
        }
        SharedSum { sum: sum.total(), count: count.sum() as i32 }
    }
);

kernel!(
    /// Sets bit i where `row[i]` is known, in O(r). Words past the row are left alone.
    pub fn mark_known(lanes: impl Lanes, row: &[i32], words: &mut [u32]) {
        for (word, halves) in words.iter_mut().zip(vectors(row).chunks(2)) {
            *word = 0;
            for (half, values) in halves.iter().enumerate() {
                *word |= u32::from(lanes.load(values).exceeds(lanes.splat(MISSING)).bits()) << (LANES * half);
            }
        }
    }
);

/// How many bits two rows of a [`BitMatrix`](crate::matrix::BitMatrix) have in common.
#[inline(always)]
pub fn common_bits<L: Lanes>(lanes: L, a: &[u32], b: &[u32]) -> i32 {
    let mut count = lanes.splat(0);
    for (a, b) in vectors(a).iter().zip(vectors(b)) {
        count = count + (lanes.load_words(a) & lanes.load_words(b)).count_ones();
    }
    count.to_array().into_iter().fold(0, i32::wrapping_add)
}
