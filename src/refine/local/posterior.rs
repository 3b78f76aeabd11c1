//! How likely each of a quartet's three pairings is, and its five branch lengths.
//!
//! The distances between subtrees have normal errors, and branch lengths an exponential prior. Given the inner
//! length e, the four stems follow by least squares, so the posterior of a pairing is one integral over e. Where a
//! pairing's own distance is missing, the data only say whether the other two pairings agree, and the integral
//! weighs that against the chance of so short a branch.
//!
//! ```text
//! posterior ∝ ∫ exp(-Σ (distance - path(e))² / (2 variance) - (e + Σ stems(e)) / prior mean) de
//! ```

use super::ln;
use super::subtree_distances::SubtreeDistance;
use crate::elementary::exp;
use crate::refine::PAIRS;

/// The weight, against the prior's, with which the present lengths stand in for a missing distance: enough
/// to make the fit unique, and too little to defend the present tree.
const STAND_IN_WEIGHT: f64 = 0.01;
/// The least weight as a share of the greatest, and the least length as a share of the prior's mean. Solving
/// for the stems squares the range of the weights, so anything less is lost to `f64`'s rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-9;
/// A stem that loses less than this share of the inner length sets no limit on it. A guard against dividing by 0.
const LEAST_SHARE_TAKEN: f64 = 1e-3;
/// Points of the midpoint rule. With 24 the log odds are within 0.05 of a sum over all five lengths, as a test checks.
const POINTS: usize = 24;
/// The integrand is dropped where its log is this far under its peak, which loses under 10⁻⁴ of the integral.
const TAIL_DEPTH: f64 = 10.0;

/// The five branches of a quartet: the inner one, and the stem of each subtree.
#[derive(Clone, Copy, Debug)]
pub struct Lengths {
    pub inner: f64,
    pub stems: [f64; 4],
}

/// One pairing of the four subtrees.
#[derive(Clone, Copy, Debug)]
pub struct Pairing {
    /// Up to a constant that the three pairings share.
    pub log_posterior: f64,
    /// Their posterior means.
    pub lengths: Lengths,
}

/// What six distances say about a quartet.
pub struct QuartetFit {
    star: Star,
    /// The fit with no inner branch.
    stems: [f64; 4],
    residuals: [f64; 6],
    prior_mean: f64,
}

/// How the least-squares fit of a pairing depends on its inner length e: each stem loses `taken` e, and
/// the log likelihood gains `slope` e - `curvature` e² / 2.
struct Response {
    taken: [f64; 4],
    slope: f64,
    curvature: f64,
}

impl QuartetFit {
    pub fn new(distances: &[Option<SubtreeDistance>; 6], present: Lengths, prior_mean: f64) -> Self {
        let (mut observed, mut weights) = ([0.0; 6], [0.0; 6]);
        for (pair, [a, b]) in PAIRS.into_iter().enumerate() {
            let path = present.stems[a] + present.stems[b] + if pair < 2 { 0.0 } else { present.inner };
            (observed[pair], weights[pair]) = distances[pair]
                .map_or((path, STAND_IN_WEIGHT / (prior_mean * prior_mean)), |between| {
                    (between.distance, 1.0 / between.variance)
                });
        }
        // A wider range of weights would be lost to rounding.
        let least = NEGLIGIBLE_SHARE * weights.into_iter().fold(0.0, f64::max);
        let star = Star::new(weights.map(|weight| weight.max(least)));
        let (stems, residuals) = star.fit(observed);
        Self { star, stems, residuals, prior_mean }
    }

    pub fn pairing(&self, pairing: usize) -> Pairing {
        let Response { taken, slope, curvature } = self.response(pairing);
        let prior_slope = (taken.iter().sum::<f64>() - 1.0) / self.prior_mean;
        // A stem may fall under zero by its standard error.
        let slack = |subtree: usize| self.star.inverse[subtree][subtree].sqrt().min(self.prior_mean);
        let (log_posterior, inner) =
            integrate(curvature, slope + prior_slope, self.longest_inner(taken, slack));
        Pairing { log_posterior, lengths: self.lengths(taken, inner) }
    }

    /// The lengths of the tree's own pairing without the prior, which would keep identical samples apart.
    /// `measured` says that the distances settle the inner length; otherwise it must leave the stems positive.
    pub fn least_squares(&self, measured: bool) -> Lengths {
        let Response { taken, slope, curvature } = self.response(0);
        let longest = if measured { f64::INFINITY } else { self.longest_inner(taken, |_| 0.0) };
        let Lengths { inner, stems } = self.lengths(taken, (slope / curvature).min(longest).max(0.0));
        let rounded =
            |length: f64| if length.abs() < NEGLIGIBLE_SHARE * self.prior_mean { 0.0 } else { length };
        Lengths { inner: rounded(inner), stems: stems.map(rounded) }
    }

    fn response(&self, pairing: usize) -> Response {
        let (taken, effect) = self.star.fit(std::array::from_fn(|pair| f64::from(pair / 2 != pairing)));
        let along =
            |other: [f64; 6]| (0..6).map(|pair| self.star.weights[pair] * effect[pair] * other[pair]).sum();
        Response { taken, slope: along(self.residuals), curvature: along(effect) }
    }

    /// The longest inner branch that takes no stem further under zero than its `slack`.
    fn longest_inner(&self, taken: [f64; 4], slack: impl Fn(usize) -> f64) -> f64 {
        let longest_inner = |subtree: usize| (self.stems[subtree].max(0.0) + slack(subtree)) / taken[subtree];
        (0..4)
            .filter(|&subtree| taken[subtree] > LEAST_SHARE_TAKEN)
            .map(longest_inner)
            .fold(f64::INFINITY, f64::min)
    }

    fn lengths(&self, taken: [f64; 4], inner: f64) -> Lengths {
        Lengths { inner, stems: std::array::from_fn(|subtree| self.stems[subtree] - inner * taken[subtree]) }
    }
}

/// Weighted least squares on a tree with four stems and no inner branch.
struct Star {
    weights: [f64; 6],
    inverse: [[f64; 4]; 4],
}

impl Star {
    fn new(weights: [f64; 6]) -> Self {
        let mut matrix = [[0.0; 4]; 4];
        for ([a, b], weight) in PAIRS.into_iter().zip(weights) {
            [(a, a), (a, b), (b, a), (b, b)].into_iter().for_each(|(i, j)| matrix[i][j] += weight);
        }
        // Gauss-Jordan in place; the matrix is positive definite, so it needs no pivoting.
        for pivot in 0..4 {
            let scale = 1.0 / std::mem::replace(&mut matrix[pivot][pivot], 1.0);
            let pivot_row = matrix[pivot].map(|value| value * scale);
            for row in &mut matrix {
                let factor = std::mem::take(&mut row[pivot]);
                row.iter_mut().zip(pivot_row).for_each(|(value, above)| *value -= factor * above);
            }
            matrix[pivot] = pivot_row;
        }
        Self { weights, inverse: matrix }
    }

    /// The stems, and the residuals.
    fn fit(&self, distances: [f64; 6]) -> ([f64; 4], [f64; 6]) {
        let mut sums = [0.0; 4];
        for (pair, ends) in PAIRS.into_iter().enumerate() {
            ends.into_iter().for_each(|subtree| sums[subtree] += self.weights[pair] * distances[pair]);
        }
        let stems = self.inverse.map(|row| row.iter().zip(sums).map(|(a, b)| a * b).sum::<f64>());
        (stems, std::array::from_fn(|pair| distances[pair] - stems[PAIRS[pair][0]] - stems[PAIRS[pair][1]]))
    }
}

/// The log of the integral of exp(slope e - curvature e² / 2) over e from 0 to `longest`, and the mean of e.
fn integrate(curvature: f64, slope: f64, longest: f64) -> (f64, f64) {
    let peak = (slope / curvature).clamp(0.0, longest);
    let gradient = slope - curvature * peak;
    let reach =
        2.0 * TAIL_DEPTH / (gradient.abs() + (gradient * gradient + 2.0 * TAIL_DEPTH * curvature).sqrt());
    let (low, high) = ((-reach).max(-peak), reach.min(longest - peak));
    let step = (high - low) / POINTS as f64;
    let (mut mass, mut moment) = (0.0, 0.0);
    for point in 0..POINTS {
        let offset = low + (point as f64 + 0.5) * step;
        let density = exp(offset * (gradient - 0.5 * curvature * offset));
        mass += density;
        moment += density * offset;
    }
    (peak * (slope - 0.5 * curvature * peak) + ln(mass * step), peak + moment / mass)
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRESENT: Lengths = Lengths { inner: 1.0, stems: [1.0; 4] };

    fn path(pair: usize, pairing: usize, Lengths { inner, stems }: Lengths) -> f64 {
        stems[PAIRS[pair][0]] + stems[PAIRS[pair][1]] + if pair / 2 == pairing { 0.0 } else { inner }
    }

    /// The sum of prior times likelihood over a grid of all five lengths.
    fn naive_log_posterior(distances: &[SubtreeDistance; 6], pairing: usize) -> f64 {
        const GRID: usize = 20;
        let density = |cell: usize| {
            let place = |axis: u32| (cell / GRID.pow(axis) % GRID) as f64 + 0.5;
            let stems = [0, 1, 2, 3].map(|axis| 1.5 + 0.15 * place(axis));
            let lengths = Lengths { inner: 0.08 * place(4), stems };
            let misfit = |pair: usize| {
                (distances[pair].distance - path(pair, pairing, lengths)).powi(2) / distances[pair].variance
            };
            (-0.5 * (0..6).map(misfit).sum::<f64>() - lengths.inner - stems.iter().sum::<f64>()).exp()
        };
        (0..GRID.pow(5)).map(density).sum::<f64>().ln()
    }

    #[test]
    fn the_odds_are_those_of_a_sum_over_all_five_lengths() {
        let distances = [(6.0, 0.04), (5.9, 0.09), (6.3, 0.05), (6.1, 0.1), (6.5, 0.06), (6.2, 0.03)]
            .map(|(distance, variance)| SubtreeDistance { distance, variance });
        let fit = QuartetFit::new(&distances.map(Some), PRESENT, 1.0);
        let gaps = [0, 1, 2]
            .map(|pairing| fit.pairing(pairing).log_posterior - naive_log_posterior(&distances, pairing));
        assert!((gaps[1] - gaps[0]).abs() < 0.05 && (gaps[2] - gaps[0]).abs() < 0.05, "{gaps:?}");
    }

    #[test]
    fn the_true_pairing_wins_whichever_distance_is_missing() {
        let truth = Lengths { inner: 0.5, stems: [1.0, 2.0, 0.7, 1.5] };
        for (pairing, missing) in (0..3).flat_map(|pairing| (0..6).map(move |missing| (pairing, missing))) {
            let between = |pair| {
                (pair != missing)
                    .then(|| SubtreeDistance { distance: path(pair, pairing, truth), variance: 1e-4 })
            };
            let fit = QuartetFit::new(&std::array::from_fn(between), PRESENT, 1.0);
            let score = |pairing: usize| fit.pairing(pairing % 3).log_posterior;
            assert!(score(pairing) > score(pairing + 1).max(score(pairing + 2)) + 2.0);
        }
    }
}
