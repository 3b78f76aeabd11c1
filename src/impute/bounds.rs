//! The least upper bounds that triangles and quartets put on a missing distance.
//!
//! Floats that are not negative have the order of their bits, so integer minima and maxima serve.

use super::table::{MISSING, Table};
use crate::simd::{LANES, kernel, vectors};

/// How many of its nearest taxa each end of a pair considers in [`nearby_additive`].
const NEIGHBOURS: usize = 64;
/// How many of those it uses. Both are empirical, and fixed, since STC's trees are.
const WITNESSES: usize = 4;

/// The least of the floats whose bits are `lanes`, or 0 if that is negative.
#[inline(always)]
fn least(lanes: [i32; LANES]) -> f32 {
    f32::from_bits(lanes.into_iter().fold(i32::MAX, i32::min).max(0).cast_unsigned())
}

kernel!(
    /// For each `j`, the least over k of max(D(i,k), D(j,k)). O(n) a pair.
    pub fn ultrametric(lanes: impl Lanes, table: &Table, i: usize, others: &[usize]) -> Vec<f32> {
        let mut bounds = Vec::with_capacity(others.len());
        for &j in others {
            let mut best = lanes.splat_float(MISSING).to_bits();
            for (from_i, from_j) in vectors(table.row(i)).iter().zip(vectors(table.row(j))) {
                best = best.min(lanes.load_floats(from_i).max(lanes.load_floats(from_j)).to_bits());
            }
            bounds.push(least(best.to_array()));
        }
        bounds
    }
);

kernel!(
    /// For each `j`, the least over k and l of max(D(i,k) + D(j,l), D(i,l) + D(j,k)) - D(k,l). O(n²) a
    /// pair. Row k serves all of `others` while it is in the cache.
    pub fn additive(lanes: impl Lanes, table: &Table, i: usize, others: &[usize]) -> Vec<f32> {
        let mut bests = vec![lanes.splat_float(MISSING).to_bits(); others.len()];
        let mut negated = table.row(i).to_vec();
        for (k, &i_to_k) in table.row(i).iter().enumerate() {
            if i_to_k == MISSING || others.iter().all(|&j| table.row(j)[k] == MISSING) {
                continue;
            }
            let negated = &mut negated[..k.next_multiple_of(LANES)];
            for (cell, &k_to_l) in negated.iter_mut().zip(table.row(k)) {
                *cell = if k_to_l == MISSING { MISSING } else { -k_to_l };
            }
            for (&j, kept) in others.iter().zip(&mut bests) {
                let j_to_k = table.row(j)[k];
                if j_to_k == MISSING {
                    continue;
                }
                let (i_to_k, j_to_k, mut best) =
                    (lanes.splat_float(i_to_k), lanes.splat_float(j_to_k), *kept);
                let to_l = vectors(table.row(i)).iter().zip(vectors(table.row(j)));
                for ((i_to_l, j_to_l), minus_k_to_l) in to_l.zip(vectors(negated)) {
                    let larger = (i_to_k + lanes.load_floats(j_to_l)).max(j_to_k + lanes.load_floats(i_to_l));
                    best = best.min((larger + lanes.load_floats(minus_k_to_l)).to_bits());
                }
                *kept = best;
            }
        }
        bests.into_iter().map(|best| least(best.to_array())).collect()
    }
);

/// The taxa nearest to `i`, nearest first.
pub fn nearest(table: &Table, i: usize) -> Vec<u32> {
    let known = table.row(i).iter().zip(0..).filter(|&(&value, _)| value != MISSING);
    let mut keys: Vec<(u32, u32)> = known.map(|(value, k)| (value.to_bits(), k)).collect();
    if keys.len() > NEIGHBOURS {
        keys.select_nth_unstable(NEIGHBOURS);
        keys.truncate(NEIGHBOURS);
    }
    keys.sort_unstable();
    keys.iter().map(|&(_, k)| k).collect()
}

/// The bound of [`additive`], with k and l only among the nearest taxa that `i` and `j` share. O(1).
pub fn nearby_additive(table: &Table, nearest: &[Vec<u32>], i: usize, j: usize) -> f32 {
    let (from_i, from_j) = (table.row(i), table.row(j));
    let (mut witnesses, mut found, mut best) = ([0; 2 * WITNESSES], 0, MISSING);
    for (end, from_other) in [(i, from_j), (j, from_i)] {
        for k in
            nearest[end].iter().map(|&k| k as usize).filter(|&k| from_other[k] != MISSING).take(WITNESSES)
        {
            for &l in &witnesses[..found] {
                let k_to_l = table.row(l)[k];
                if k_to_l != MISSING {
                    best = best.min((from_i[k] + from_j[l]).max(from_i[l] + from_j[k]) - k_to_l);
                }
            }
            witnesses[found] = k;
            found += 1;
        }
    }
    best.max(0.0).abs()
}
