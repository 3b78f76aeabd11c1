//! For each node a term g such that Q*(x,y) <= g(x) + g(y) - D(x,y). The proof is in `docs/architecture.md`.

use rayon::prelude::*;

use crate::join::kernels::common_bits;
use crate::join::nodes::{Join, Nodes};
use crate::join::units::{LIMIT, MISSING, nearest, or_zero, to_float};
use crate::matrix::ones;
use crate::simd::kernel;

/// Squares are summed in steps of 2^20, rounded up, so that the sums are exact and fit.
const SQUARE_STEP: f64 = (1 << 20) as f64;
/// Overlaps are counted, at r²/512 a node, once degrees alone vouch for less than this share of a row.
const VOUCHED_SHARE: f64 = 0.55;

/// The vectors are by slot.
pub struct Bounds {
    pub terms: Vec<i32>,
    squares: Vec<i64>,
    /// At most the |S| of any pair of this node whose distance is known.
    overlaps: Vec<i32>,
}

impl Bounds {
    pub fn new(nodes: &Nodes) -> Self {
        let of_row =
            |slot| if nodes.is_live()[slot] { sum_of_squares(nodes.level, nodes.row(slot)) } else { 0 };
        let squares = (0..nodes.width()).into_par_iter().with_min_len(256).map(of_row).collect();
        let mut bounds = Self { terms: Vec::new(), squares, overlaps: Vec::new() };
        bounds.measure(nodes);
        bounds
    }

    pub fn rearrange(&mut self, nodes: &Nodes, order: &[u32]) {
        self.squares = nodes.rearranged(&self.squares, order, 0);
        self.measure(nodes);
    }

    fn measure(&mut self, nodes: &Nodes) {
        let least_degree = least_degree(nodes.level, nodes.degrees());
        let of_row = |slot| if nodes.is_live()[slot] { least_overlap(nodes, slot, least_degree) } else { 0 };
        self.overlaps = (0..nodes.width()).into_par_iter().with_min_len(64).map(of_row).collect();
        self.terms.resize(nodes.width(), 0);
        compute_terms(nodes.level, nodes, least_degree, self);
    }

    pub fn update(&mut self, nodes: &Nodes, join: &Join) {
        let least_degree = least_degree(nodes.level, nodes.degrees());
        let inherited = self.overlaps[join.slot].min(self.overlaps[join.freed]) - 1;
        take_in_join(nodes.level, join, &mut self.squares, &mut self.overlaps);
        self.squares[join.slot] = sum_of_squares(nodes.level, &join.new_row);
        self.overlaps[join.slot] = inherited.max(least_overlap(nodes, join.slot, least_degree));
        compute_terms(nodes.level, nodes, least_degree, self);
    }

    /// The mean standard deviation of a row: the scale on which the terms move.
    pub fn spread(&self, nodes: &Nodes) -> f64 {
        let deviation = |&slot: &u32| {
            let slot = slot as usize;
            moments(nodes.sums()[slot], self.squares[slot], f64::from(nodes.degrees()[slot])).1
        };
        nodes.live().iter().map(deviation).sum::<f64>() / nodes.count() as f64
    }
}

fn least_overlap(nodes: &Nodes, slot: usize, least_degree: i32) -> i32 {
    let degree = nodes.degrees()[slot];
    let vouched = |other_degree: i32| degree + other_degree - nodes.count() as i32;
    let enough = (VOUCHED_SHARE * f64::from(degree)) as i32;
    if vouched(least_degree) >= enough {
        return vouched(least_degree);
    }
    let words = nodes.known_words(slot);
    let doubtful = ones(words.iter().copied()).filter(|&other| vouched(nodes.degrees()[other]) < enough);
    let doubtful: Vec<u32> = doubtful.map(|other| other as u32).collect();
    let mut least = enough;
    common_bits(nodes.level, nodes.known(), &doubtful, &words, &mut |_, overlap| least = least.min(overlap));
    least
}

/// At least `distance² / SQUARE_STEP`, and 0 for a missing one.
#[inline(always)]
fn square(distance: i32) -> i64 {
    let distance = i64::from(or_zero(distance));
    distance.wrapping_mul(distance).wrapping_add(SQUARE_STEP as i64 - 1) >> 20
}

/// A row's mean, and at least its standard deviation. The added step covers the rounding of the subtraction.
#[inline(always)]
fn moments(sum: i64, squares: i64, count: f64) -> (f64, f64) {
    let share = 1.0 / count;
    let mean = to_float(sum) * share;
    (mean, ((squares as f64 * share + 1.0) * SQUARE_STEP - mean * mean).sqrt())
}

kernel! {
    fn least_degree(_lanes, degrees: &[i32]) -> i32 {
        // Only free slots have degree 0.
        degrees.iter().fold(i32::MAX, |least, &degree| least.min(if degree == 0 { i32::MAX } else { degree }))
    }
}

kernel! {
    fn sum_of_squares(_lanes, row: &[i32]) -> i64 {
        row.iter().fold(0, |sum: i64, &distance| sum.wrapping_add(square(distance)))
    }
}

kernel! {
    fn take_in_join(_lanes, join: &Join, squares: &mut [i64], overlaps: &mut [i32]) {
        let rows = join.old_rows[0].iter().zip(&join.old_rows[1]).zip(&join.new_row);
        for ((squares, overlap), ((&first, &second), &new)) in squares.iter_mut().zip(overlaps).zip(rows) {
            *squares = squares.wrapping_add(square(new)).wrapping_sub(square(first)).wrapping_sub(square(second));
            *overlap = overlap.wrapping_sub(i32::from(first.min(second) != MISSING));
        }
    }
}

kernel! {
    /// Any t of a row's k values sum to at most t (mean + deviation sqrt((k - t) / t)), and t is |S| + 1.
    fn compute_terms(_lanes, nodes: &Nodes, least_degree: i32, bounds: &mut Bounds) {
        let vouched = least_degree - nodes.count() as i32;
        let rows = nodes.sums().iter().zip(nodes.degrees()).zip(bounds.squares.iter().zip(&bounds.overlaps));
        for (term, ((&sum, &degree), (&squares, &overlap))) in bounds.terms.iter_mut().zip(rows) {
            let shared = overlap.max(degree.wrapping_add(vouched)).max(1);
            let (left_out, shared) = (f64::from(degree.wrapping_sub(shared).wrapping_sub(1).max(0)), f64::from(shared));
            let (mean, deviation) = moments(sum, squares, f64::from(degree.max(1)));
            let average = mean + deviation * (left_out / (shared + 1.0)).sqrt();
            let bound = if average > 0.0 { average + average / shared } else { average };
            let cap = f64::from(2 * LIMIT);
            *term = nearest(if bound + 1.0 < cap { bound + 1.0 } else { cap }) as i32;
        }
    }
}
