//! Maximum-likelihood distances between proteins, under LG or WAG.
//!
//! With n(a,b) sites that pair two amino acids, the distance is the root of t L'(t) = Σ n(a,b) t P'(t)ₐᵦ / P(t)ₐᵦ.
//! Those terms are tabulated at fixed times, so a pair costs its sites, and a dot product for each of about ten
//! halvings. The root is interpolated, to about one part in 10,000.

use super::band::{Band, fill_bands};
use super::counter::{CountJob, MAX_TASK_PROTEINS, count_proteins};
use super::missing::Missing;
use super::options::DistanceOptions;
use super::residue_pairs::{CELLS, ResiduePairs, STATES, cell, count_residue_pairs};
use crate::alignment::Alignment;
use crate::context::Context;
use crate::elementary::{exp, exp_m1, ln};
use crate::error::Result;
use crate::matrix::Estimate;
use crate::simd::{LANES, kernel, vectors};
use crate::substitution::ProteinModel;

/// The tabulated times are `EVEN_BELOW` (rᵏ - 1). Below that time the terms are close to straight lines.
const TIMES: usize = 256;
const EVEN_BELOW: f64 = 0.02;
/// Past this a pair is saturated. Without gamma, under 1% of the signal of any amino acid is left there.
const LARGEST_DISTANCE: f64 = 20.0;

/// Outside these gamma shapes, rounding swamps the chance of a rare change. Above, rates are equal to within the
/// error of the root; below, a pair is saturated by one difference in 100,000 sites.
const SHAPES: [f64; 2] = [1e-7, 1e6];

struct Table {
    times: Vec<f64>,
    /// t P' / P, by time and cell.
    scores: Vec<[f32; CELLS]>,
    /// The variance of an estimate from one site: 1 / Σ πₐ P'ₐᵦ² / Pₐᵦ.
    spreads: Vec<f64>,
}

impl Table {
    fn new(model: ProteinModel, gamma: Option<f64>) -> Self {
        let matrix = model.matrix();
        let gamma = gamma.filter(|&shape| shape <= SHAPES[1]).map(|shape| shape.max(SHAPES[0]));
        let step = ln(1.0 + LARGEST_DISTANCE / EVEN_BELOW) / (TIMES - 1) as f64;
        let times: Vec<f64> = (0..TIMES).map(|index| EVEN_BELOW * exp_m1(step * index as f64)).collect();
        // At time 0, t P' / P is 0 for an amino acid that stays, and 1 for a change.
        let (mut scores, mut spreads) = (vec![[1.0; CELLS]; TIMES], vec![0.0; TIMES]);
        (0..STATES).for_each(|state| scores[0][cell(state, state)] = 0.0);
        for (index, &time) in times.iter().enumerate().skip(1) {
            // exp(λt) and its derivative; over a gamma of shape a, the first is (1 - λt / a)^-a.
            let decays = matrix.eigenvalues.map(|value| {
                let base = gamma.map_or(1.0, |shape| 1.0 - value * time / shape);
                let decay = exp(gamma.map_or(value * time, |shape| -shape * ln(base)));
                [decay, value * decay / base]
            });
            let mut information = 0.0;
            for (a, b) in (0..STATES).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                let [chance, slope] = [0, 1].map(|order| {
                    let term =
                        |k: usize| matrix.eigenvectors[a][k] * matrix.eigenvectors[b][k] * decays[k][order];
                    (0..STATES).map(term).sum::<f64>()
                });
                scores[index][cell(a, b)] = (time * slope / chance) as f32;
                let both_ways = if a == b { 1.0 } else { 2.0 };
                information +=
                    both_ways * matrix.frequencies[a] * matrix.frequencies[b] * slope * slope / chance;
            }
            spreads[index] = 1.0 / information;
        }
        Self { times, scores, spreads }
    }
}

kernel!(
    /// The distance, and the variance of one site there. `None` if the likelihood still rises at the last time.
    fn solve(lanes: impl Lanes, table: &Table, counts: &[f32; CELLS]) -> Option<[f64; 2]> {
        // Each end of the bracket is a time's index and the score there. The first two rounds score the ends.
        let mut ends = [(0, 0.0), (TIMES - 1, 0.0)];
        for round in 0.. {
            let index = if round < 2 { ends[round].0 } else { (ends[0].0 + ends[1].0) / 2 };
            let mut sums = lanes.splat_float(0.0);
            for (counts, scores) in vectors(counts).iter().zip(vectors(&table.scores[index])) {
                sums = sums + lanes.load_floats(counts) * lanes.load_floats(scores);
            }
            let score: f32 = sums.to_array().iter().sum();
            match round {
                0 if score == 0.0 => return Some([0.0, 0.0]),
                1 if score >= 0.0 => return None,
                _ => ends[usize::from(score < 0.0)] = (index, f64::from(score)),
            }
            if ends[1].0 - ends[0].0 == 1 {
                break;
            }
        }
        let [(low, above), (high, below)] = ends;
        let share = above / (above - below);
        Some([&table.times, &table.spreads].map(|values| values[low] + share * (values[high] - values[low])))
    }
);

pub(super) fn most_likely(
    alignment: &Alignment,
    model: ProteinModel,
    options: &DistanceOptions,
    ctx: &Context,
) -> Result<(Estimate, Missing)> {
    let table = Table::new(model, options.gamma);
    let mut states = [STATES as u8; 256];
    (0..)
        .zip(alignment.alphabet().residues())
        .for_each(|(state, &letter)| states[usize::from(letter)] = state);
    let sequence =
        |taxon| alignment.letters(taxon).into_iter().map(|letter| states[usize::from(letter)]).collect();
    let sequences: Vec<Vec<u8>> = (0..alignment.taxa()).map(sequence).collect();

    let write = |band: &mut Band<'_, '_>, [row, column]: [usize; 2], counts: &ResiduePairs| {
        let shared = counts.iter().fold(0, |sum: u32, &count| sum.wrapping_add(count));
        let solved = (shared >= options.least_shared())
            .then(|| solve(ctx.simd, &table, &std::array::from_fn(|cell| counts[cell] as i32 as f32)));
        match solved {
            None if shared == 0 => band.missing.no_overlap += 1,
            None => band.missing.short_overlap += 1,
            Some(None) => band.missing.saturated += 1,
            Some(Some(_)) => {}
        }
        let ([value, spread], (distances, variances)) =
            (solved.flatten().unwrap_or([f64::NAN; 2]), &mut band.rows[row]);
        distances[column] = value as f32;
        if let Some(variance) = variances.get_mut(column) {
            // As for the other models, identical sequences get the variance of half a difference.
            let least = 0.5 / f64::from(shared);
            *variance = (if spread < least { least } else { spread } / f64::from(shared)) as f32;
        }
    };
    if let Some(counter) = &options.accelerator
        && counter.takes(&CountJob::of_proteins(alignment.taxa(), alignment.sites()))?
    {
        let [height, width] = MAX_TASK_PROTEINS;
        return fill_bands(alignment.names(), height / LANES, options, ctx, |band| {
            let own = band.first..band.first + band.rows.len();
            for (group, columns) in sequences[..own.end].chunks(width).enumerate() {
                let counts = count_proteins(counter.as_ref(), &sequences[own.clone()], columns)?;
                for (pair, counts) in counts.iter().enumerate() {
                    let [row, column] = [pair / columns.len(), group * width + pair % columns.len()];
                    if column < own.start + row {
                        write(band, [row, column], counts);
                    }
                }
                ctx.check_stop()?;
            }
            Ok(())
        });
    }
    fill_bands(alignment.names(), 1, options, ctx, |band| {
        for (row, taxon) in (band.first..band.first + band.rows.len()).enumerate() {
            for (column, other) in sequences[..taxon].iter().enumerate() {
                write(band, [row, column], &count_residue_pairs(&sequences[taxon], other));
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::alignment::Alphabet;
    use crate::distance::{Model, estimate};
    use crate::simulate;

    /// The best of a fine grid of times. A gamma is a sum over its density.
    fn naive_distance(model: ProteinModel, gamma: Option<f64>, pairs: &[[usize; 2]], near: f64) -> f64 {
        let rates: Vec<[f64; 2]> = gamma.map_or(vec![[1.0, 1.0]], |shape| {
            let rates = (-60..16).map(|step| (f64::from(step) / 5.0).exp());
            rates.map(|rate| [rate, rate.powf(shape) * (-shape * rate).exp()]).collect()
        });
        let log_likelihood = |time: f64| {
            let each: Vec<_> = rates
                .iter()
                .map(|&[rate, weight]| (weight, model.matrix().transitions(rate * time)))
                .collect();
            let chance =
                |&[a, b]: &[usize; 2]| each.iter().map(|(weight, to)| weight * to[a][b]).sum::<f64>();
            pairs.iter().map(chance).map(f64::ln).sum::<f64>()
        };
        let scored = (-10..=10)
            .map(|step| near * (1.0 + f64::from(step) * 4e-4))
            .map(|time| (log_likelihood(time), time));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    }

    #[test]
    fn the_distance_has_the_highest_likelihood() {
        let mut rng = simulate::rng(5);
        for (changed, model, gamma) in [
            (0.01, Model::Lg, None),
            (0.3, Model::Wag, None),
            (0.7, Model::Lg, None),
            (0.5, Model::Lg, Some(1.5)),
        ] {
            let mut pair = |_| {
                let state = rng.random_range(0..STATES);
                [state, if rng.random_bool(changed) { rng.random_range(0..STATES) } else { state }]
            };
            let pairs: Vec<[usize; 2]> = (0..400).map(&mut pair).collect();
            let letters = |row: usize| pairs.iter().map(move |pair| Alphabet::Protein.residues()[pair[row]]);
            let rows = [0, 1].map(|row| letters(row).chain([b"-A"[row]]).collect::<Vec<u8>>());
            let alignment = Alignment::from_rows(simulate::taxon_names(2), &rows).unwrap();
            let options = DistanceOptions { model, gamma, ..DistanceOptions::default() };
            let found = estimate(&alignment, &options, &Context::default()).unwrap().0.matrix.value(0, 1);
            let best = naive_distance(model.empirical().unwrap(), gamma, &pairs, found.into());
            assert!((best / f64::from(found) - 1.0).abs() < 5e-4, "{model} {found} {best}");
        }
    }
}
