//! From a tile's counts to its distances and variances.
//!
//! Each step is a plain loop over the tile's 256 pairs, which the compiler vectorises at each SIMD level.

use super::counts::{PAIRS, Tile};
use super::{DistanceOptions, Model, logdet};
use crate::alignment::Alignment;
use crate::elementary::{exp_m1, ln};
use crate::simd::kernel;

/// A logarithm's argument below this is 0 but for rounding.
const SMALLEST_ARGUMENT: f64 = 1e-12;

/// Between unrelated sequences of n sites, the standard deviation of a logarithm's argument is this over √n:
/// (4/3) √(3/4 · 1/4) under JC69, and much the same for proteins. A smaller argument is noise.
const ARGUMENT_NOISE: f64 = 0.58;

/// Only a small gamma shape gives more, for a pair that is saturated in all but name.
const LARGEST_DISTANCE: f64 = 1e6;

/// Any difference is then past [`LARGEST_DISTANCE`]. A far smaller shape would cancel the cap on `exp_m1`.
const SMALLEST_SHAPE: f64 = 1e-100;

/// Well within `f32`.
const LARGEST_VARIANCE: f64 = 1e30;

/// The most kinds of difference that a model tells apart.
const KINDS: usize = 3;

/// A distance as a function of the shares p of each kind of difference.
pub(super) enum Formula {
    /// d = p.
    Uncorrected,
    /// d = p times the shared sites.
    Count,
    /// d = sum of -weight ln(w) over the terms; with gamma shape a, -ln(w) becomes a (w^(-1/a) - 1).
    Logarithms {
        terms: Vec<Term>,
        gamma: Option<f64>,
        caps: bool,
    },
    /// d = -ln(1 - p - p² / 5).
    Kimura {
        caps: bool,
    },
    LogDet,
}

/// w = 1 - sum of rate * p over the kinds.
pub(super) struct Term {
    weight: f64,
    rates: [f64; KINDS],
}

impl Formula {
    /// `model` must have been resolved for this alignment, and be none of the empirical ones.
    pub fn new(model: Model, options: &DistanceOptions, alignment: &Alignment) -> Self {
        let (gamma, caps) = (options.gamma.map(|shape| shape.max(SMALLEST_SHAPE)), options.caps);
        // Where a base never occurs, neither do the differences that would be divided by its frequency.
        let ratio = |above: f64, below: f64| if below > 0.0 { above / below } else { 0.0 };
        let terms = match model {
            Model::P => return Self::Uncorrected,
            Model::Count => return Self::Count,
            Model::Kimura | Model::Lg | Model::Wag => return Self::Kimura { caps },
            Model::Logdet => return Self::LogDet,
            Model::Poisson => vec![(1.0, [1.0, 0.0, 0.0])],
            Model::Jc69 => vec![(0.75, [4.0 / 3.0, 0.0, 0.0])],
            Model::K2p | Model::Auto => vec![(0.5, [2.0, 1.0, 0.0]), (0.25, [0.0, 2.0, 0.0])],
            Model::F84 => {
                let [a, g, c, t] = base_frequencies(alignment);
                let within = ratio(a * g, a + g) + ratio(c * t, c + t);
                let (products, across) = (a * g + c * t, (a + g) * (c + t));
                vec![
                    (
                        2.0 * within,
                        [ratio(0.5, within), ratio(within - products, 2.0 * within * across), 0.0],
                    ),
                    (2.0 * (products + across - within), [0.0, ratio(0.5, across), 0.0]),
                ]
            }
            Model::Tn93 => {
                let [a, g, c, t] = base_frequencies(alignment);
                let (purines, pyrimidines) = (a + g, c + t);
                let (ag, ct) = (ratio(2.0 * a * g, purines), ratio(2.0 * c * t, pyrimidines));
                let across = 2.0 * purines * pyrimidines;
                vec![
                    (ag, [ratio(1.0, ag), 0.0, ratio(0.5, purines)]),
                    (ct, [0.0, ratio(1.0, ct), ratio(0.5, pyrimidines)]),
                    (across - ag * pyrimidines - ct * purines, [0.0, 0.0, ratio(1.0, across)]),
                ]
            }
        };
        let terms =
            terms.into_iter().filter(|term| term.0 != 0.0).map(|(weight, rates)| Term { weight, rates });
        Self::Logarithms { terms: terms.collect(), gamma, caps }
    }
}

/// The shares of A, G, C and T in the whole alignment.
fn base_frequencies(alignment: &Alignment) -> [f64; 4] {
    let ones = |word: u32| u64::from(word.count_ones());
    let [mut all, mut low, mut high, mut both] = [0; 4];
    for planes in alignment.blocks().flat_map(|block| block.as_chunks::<3>().0) {
        for ((&present, &low_bits), &high_bits) in planes[0].iter().zip(&planes[1]).zip(&planes[2]) {
            all += ones(present);
            low += ones(low_bits);
            high += ones(high_bits);
            both += ones(low_bits & high_bits);
        }
    }
    [all + both - low - high, low - both, high - both, both].map(|count| count as f64 / all.max(1) as f64)
}

/// A tile's results, NaN where missing, and the room to work them out.
#[repr(align(64))]
pub(super) struct Evaluated {
    pub distances: [f32; PAIRS],
    pub variances: [f32; PAIRS],
    pub is_capped: [bool; PAIRS],
    /// One over the shared sites.
    per_site: [f64; PAIRS],
    shares: [[f64; PAIRS]; KINDS],
    distance: [f64; PAIRS],
    /// The distance's derivative by each share.
    slopes: [[f64; PAIRS]; KINDS],
    /// The variance times the shared sites.
    spread: [f64; PAIRS],
    argument: [f64; PAIRS],
    value: [f64; PAIRS],
}

impl Evaluated {
    pub fn boxed() -> Box<Self> {
        let zeros = [0.0; PAIRS];
        Box::new(Self {
            distances: [0.0; PAIRS],
            variances: [0.0; PAIRS],
            is_capped: [false; PAIRS],
            per_site: zeros,
            shares: [zeros; KINDS],
            distance: zeros,
            slopes: [zeros; KINDS],
            spread: zeros,
            argument: zeros,
            value: zeros,
        })
    }

    /// Sets `value` to -ln(`argument`). With `caps`, an argument is first raised to its own noise.
    #[inline(always)]
    fn take_logarithms(&mut self, caps: bool) {
        if caps {
            for pair in 0..PAIRS {
                let noise = ARGUMENT_NOISE * f64::from((self.per_site[pair] as f32).sqrt());
                let is_noise = self.argument[pair] < noise;
                self.is_capped[pair] = is_noise;
                self.argument[pair] = if is_noise { noise } else { self.argument[pair] };
            }
        }
        for pair in 0..PAIRS {
            self.value[pair] = minus_ln(self.argument[pair]);
        }
    }

    #[inline(always)]
    fn add_term(&mut self, &Term { weight, rates }: &Term, gamma: Option<f64>, caps: bool, variances: bool) {
        for pair in 0..PAIRS {
            let [first, second, third] = &self.shares;
            self.argument[pair] =
                1.0 - rates[0] * first[pair] - rates[1] * second[pair] - rates[2] * third[pair];
        }
        self.take_logarithms(caps);
        if let Some(shape) = gamma {
            for pair in 0..PAIRS {
                let growth = exp_m1(self.value[pair] * (1.0 / shape));
                self.value[pair] = shape * growth;
                // The derivative is w^(-1/a) / w, where without gamma it is 1 / w.
                self.argument[pair] /= growth + 1.0;
            }
        }
        for pair in 0..PAIRS {
            self.distance[pair] += weight * self.value[pair];
        }
        if variances {
            for pair in 0..PAIRS {
                let slope = weight / self.argument[pair];
                for (slopes, rate) in self.slopes.iter_mut().zip(rates) {
                    slopes[pair] += rate * slope;
                }
            }
        }
    }

    /// The delta method: the variance, over sites, of the slope of each site's kind.
    #[inline(always)]
    fn spread_from_slopes(&mut self) {
        for pair in 0..PAIRS {
            let (mut mean, mut mean_square) = (0.0, 0.0);
            for kind in 0..KINDS {
                let weighted = self.slopes[kind][pair] * self.shares[kind][pair];
                mean += weighted;
                mean_square += weighted * self.slopes[kind][pair];
            }
            self.spread[pair] = mean_square - mean * mean;
        }
    }
}

#[inline(always)]
fn minus_ln(argument: f64) -> f64 {
    let value = 0.0 - ln(argument);
    if argument > SMALLEST_ARGUMENT { value } else { f64::NAN }
}

kernel!(
    /// Fills `out`, which must only ever see one formula, and returns whether any pair is missing or capped. The
    /// formulas are those of [`Formula`]; a pair costs a division, and a logarithm for each term.
    pub(super) fn evaluate(
        _lanes: impl Lanes,
        formula: &Formula,
        counts: &[Tile],
        min_overlap: u32,
        variances: bool,
        out: &mut Evaluated,
    ) -> bool {
        let shared = &counts[0];
        for (per_site, &sites) in out.per_site.iter_mut().zip(shared) {
            *per_site = 1.0 / f64::from(sites as i32);
        }
        for (shares, counts) in out.shares.iter_mut().zip(&counts[1..]) {
            for pair in 0..PAIRS {
                shares[pair] = f64::from(counts[pair] as i32) * out.per_site[pair];
            }
        }
        match formula {
            Formula::Uncorrected => (out.distance, out.slopes[0]) = (out.shares[0], [1.0; PAIRS]),
            Formula::Count => {
                (out.distance, out.slopes[0]) = (counts[1].map(f64::from), shared.map(f64::from))
            }
            Formula::Logarithms { terms, gamma, caps } => {
                out.distance.fill(0.0);
                if variances {
                    out.slopes.as_flattened_mut().fill(0.0);
                }
                for term in terms {
                    out.add_term(term, *gamma, *caps, variances);
                }
            }
            Formula::Kimura { caps } => {
                for pair in 0..PAIRS {
                    let p = out.shares[0][pair];
                    out.argument[pair] = 1.0 - p - 0.2 * p * p;
                }
                out.take_logarithms(*caps);
                for pair in 0..PAIRS {
                    out.distance[pair] = out.value[pair];
                    out.slopes[0][pair] = (1.0 + 0.4 * out.shares[0][pair]) / out.argument[pair];
                }
            }
            Formula::LogDet =>
            {
                #[allow(clippy::needless_range_loop, reason = "the index is within each tile")]
                for pair in 0..PAIRS {
                    let table = std::array::from_fn(|a| std::array::from_fn(|b| counts[1 + 4 * a + b][pair]));
                    (out.distance[pair], out.spread[pair]) = logdet::distance_and_spread(&table, variances);
                }
            }
        }

        let is_count = matches!(formula, Formula::Count);
        let largest = if is_count { f64::INFINITY } else { LARGEST_DISTANCE };
        let mut any_lacking = false;
        for (pair, &sites) in shared.iter().enumerate() {
            let distance = out.distance[pair];
            let known = (sites >= min_overlap) & (distance <= largest);
            let distance = if distance > 0.0 { distance as f32 } else { 0.0 };
            out.distances[pair] = if known { distance } else { f32::NAN };
            any_lacking |= !known | out.is_capped[pair];
        }
        if variances {
            if !matches!(formula, Formula::LogDet) {
                out.spread_from_slopes();
            }
            for pair in 0..PAIRS {
                // Identical sequences are not known to be at 0: they get the variance of half a difference.
                let per_site = out.per_site[pair];
                let least = if is_count { 0.5 / per_site } else { 0.5 * per_site };
                let variance = (out.spread[pair].max(least) * per_site).min(LARGEST_VARIANCE);
                out.variances[pair] = if out.distances[pair].is_nan() { f32::NAN } else { variance as f32 };
            }
        }
        any_lacking
    }
);
