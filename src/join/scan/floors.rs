//! A floor for each node, such that a pair with a known distance has |S| >= the lower of its two floors.
//!
//! Degrees vouch for |S| >= k(x) + k(y) - r. That says nothing of a half-empty matrix, where |S| is counted instead.

use rayon::prelude::*;

use crate::join::accelerator::Accelerator;
use crate::join::kernels::common_bits;
use crate::join::nodes::{Join, Nodes};
use crate::join::units::MISSING;
use crate::simd::kernel;

/// Counting pays for a pair whose floor would be this many times what is known of its |S|, and this share of its
/// |S|. It is done if it pays for this share of the pairs: with scattered gaps, from about 35% missing.
const WORTHWHILE_GAIN: f64 = 1.3;
const TIGHT_SHARE: f64 = 0.7;
const WORTHWHILE_PAIRS: f64 = 0.25;
/// The nodes whose pairs decide that. A guess, not tuned.
const SAMPLED_NODES: usize = 48;
/// Rows counted together, so that each other row is fetched once for all of them.
const BLOCK: usize = 16;

/// What the degrees and floors of two nodes say of their |S|, when `count` nodes are left.
#[inline(always)]
pub fn least_shared(count: i32, degrees: [i32; 2], floors: [i32; 2]) -> i32 {
    degrees[0].wrapping_add(degrees[1]).wrapping_sub(count).max(floors[0].min(floors[1])).max(0)
}

/// Measures `floors` afresh if a sample says that it pays, in up to r³/1024 vector operations.
pub fn raise(nodes: &Nodes, floors: &mut [i32], device: Option<&dyn Accelerator>) {
    let mut slots: Vec<usize> = nodes.live().iter().map(|&slot| slot as usize).collect();
    slots.sort_by_key(|&slot| nodes.degrees()[slot]);
    let sample: Vec<usize> = slots.iter().copied().step_by(slots.len() / SAMPLED_NODES + 1).collect();
    if would_pay(nodes.level, nodes, &sample, floors) {
        let measured = device.and_then(|device| device.least_overlaps(nodes, &slots));
        let measured = measured.unwrap_or_else(|| least_overlaps(nodes, &slots, slots.len()));
        slots.iter().zip(measured).for_each(|(&slot, floor)| floors[slot] = floor);
    }
}

/// For each of the first `wanted` of `slots`, its least |S| with a later one that it knows, or else its degree.
pub fn least_overlaps(nodes: &Nodes, slots: &[usize], wanted: usize) -> Vec<i32> {
    let block = |first: usize| least_of_block(nodes.level, nodes, &slots[first..]);
    let blocks: Vec<_> = (0..wanted).into_par_iter().step_by(BLOCK).map(block).collect();
    blocks.as_flattened()[..wanted].to_vec()
}

/// A join takes 1 from |S(a,b)| at most, and only if both knew both joined nodes. The new node knows all that its
/// children did.
pub fn update(nodes: &Nodes, join: &Join, floors: &mut [i32]) {
    floors[join.slot] = floors[join.slot].min(floors[join.freed]) - 1;
    lower(nodes.level, join, floors);
}

kernel!(
    /// Whether floors would gain enough on the pairs of `sample`, which is in rising order of degree.
    fn would_pay(lanes: impl Lanes, nodes: &Nodes, sample: &[usize], floors: &[i32]) -> bool {
        let (count, mut pairs, mut gaining) = (nodes.count() as i32, 0, 0);
        for (place, &x) in sample.iter().enumerate() {
            let (own, mut overlaps) = (nodes.known_words(x), Vec::new());
            for &y in sample[place + 1..].iter().filter(|&&y| nodes.row(x)[y] != MISSING) {
                let vouched =
                    least_shared(count, [x, y].map(|slot| nodes.degrees()[slot]), [floors[x], floors[y]]);
                overlaps.push((common_bits(lanes, &own, nodes.known().row(y)), vouched));
            }
            let floor = f64::from(overlaps.iter().map(|overlap| overlap.0).min().unwrap_or(0));
            let gains = |&&(shared, vouched): &&(i32, i32)| {
                floor > (WORTHWHILE_GAIN * f64::from(vouched)).max(TIGHT_SHARE * f64::from(shared))
            };
            (pairs, gaining) = (pairs + overlaps.len(), gaining + overlaps.iter().filter(gains).count());
        }
        gaining as f64 > WORTHWHILE_PAIRS * pairs as f64
    }
);

kernel!(
    /// For the first [`BLOCK`] of `slots`, which are in rising order of degree, the least |S| with a later one:
    /// popcount(known(x) & known(y)), at r/512 vectors for each pair that degrees cannot vouch for.
    fn least_of_block(lanes: impl Lanes, nodes: &Nodes, slots: &[usize]) -> [i32; BLOCK] {
        let (known, degrees, count) = (nodes.known(), nodes.degrees(), nodes.count() as i32);
        let block: Vec<(i32, Vec<u32>)> =
            slots.iter().take(BLOCK).map(|&x| (degrees[x], nodes.known_words(x))).collect();
        let mut floors = std::array::from_fn(|place| block.get(place).map_or(0, |own| own.0));
        for (earlier, &y) in slots.iter().enumerate() {
            for (floor, (degree, own)) in floors.iter_mut().zip(&block).take(earlier) {
                if degree + degrees[y] - count < *floor && own[y / 32] >> (y % 32) & 1 == 1 {
                    *floor = common_bits(lanes, own, known.row(y)).min(*floor);
                }
            }
        }
        floors
    }
);

kernel!(
    /// Takes 1 from the floor of each node that knew both joined nodes. O(r).
    fn lower(_lanes: impl Lanes, join: &Join, floors: &mut [i32]) {
        for (floor, (&first, &second)) in
            floors.iter_mut().zip(join.old_rows[0].iter().zip(&join.old_rows[1]))
        {
            *floor = floor.wrapping_sub(i32::from(first.min(second) != MISSING));
        }
    }
);
