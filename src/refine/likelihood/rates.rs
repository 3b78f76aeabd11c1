//! A rate for each site, out of a few.

use std::array::from_fn;

use rayon::prelude::*;

use super::patterns::Patterns;
use super::pruning::Pruning;
use super::shard::Row;
use super::sites::{LONGEST, SHORTEST, SiteRates, Sites};
use crate::context::Context;
use crate::elementary::exp;
use crate::error::Result;
use crate::simd::LANES;
use crate::tree::Topology;

pub const RATES: usize = 12;
/// The rates go from `SLOWEST` to 8.8 times the mean, which spans nuclear and mitochondrial genes.
const SLOWEST: f64 = 0.05;
const RATIO: f64 = 1.6;
/// Rounds of expectation and maximisation for the share of each rate in a locus. Stopping early keeps it smooth.
const PRIOR_ROUNDS: usize = 8;

impl SiteRates {
    /// Gives each pattern the rate nearest to its posterior mean, under a prior fitted to its locus.
    /// The mean rate of a residue is then made 1, and `topology` is scaled to match.
    pub fn estimate(
        loci: &[Patterns],
        sites: &Sites,
        topology: &mut Topology,
        ctx: &Context,
    ) -> Result<Self> {
        let mut grid = [SLOWEST; RATES];
        (1..RATES).for_each(|rate| grid[rate] = grid[rate - 1] * RATIO);
        let likelihoods = likelihoods(loci, sites, topology, &grid, ctx)?;
        let of_locus =
            |(patterns, likelihoods): (&Patterns, Vec<_>)| categorise(patterns, &likelihoods, &grid);
        let categories: Vec<Vec<u8>> = loci.par_iter().zip(likelihoods).map(of_locus).collect();

        let (mut residues, mut sum) = (0.0, 0.0);
        for (patterns, categories) in loci.iter().zip(&categories) {
            for (count, &category) in patterns.residue_counts().zip(categories) {
                (residues, sum) = (residues + count, sum + count * grid[usize::from(category)]);
            }
        }
        let mean = if residues > 0.0 { sum / residues } else { 1.0 };
        for [a, b] in topology.descent() {
            topology.set_length(a, b, (topology.length(a, b) * mean).clamp(SHORTEST, LONGEST));
        }
        Ok(Self { rates: Row(from_fn(|lane| (grid[lane.min(RATES - 1)] / mean) as f32)), categories })
    }
}

/// By locus, pattern and rate, with each pattern's largest as 1.
fn likelihoods(
    loci: &[Patterns],
    sites: &Sites,
    topology: &Topology,
    grid: &[f64; RATES],
    ctx: &Context,
) -> Result<Vec<Vec<[f32; RATES]>>> {
    let pruning = Pruning::new(sites, topology);
    let of_shard = |shard: usize| {
        let at_rate =
            |&rate: &f64| ctx.check_stop().map(|()| pruning.by_pattern(shard, &Row([rate as f32; LANES])));
        let logs: Vec<_> = grid.par_iter().map(at_rate).collect::<Result<_>>()?;
        let of_pattern = |place: usize| {
            let logs: [f64; RATES] = from_fn(|rate| logs[rate][place / LANES][place % LANES]);
            let largest = logs.into_iter().fold(f64::MIN, f64::max);
            logs.map(|log| exp(log - largest) as f32)
        };
        Ok((0..logs[0].len() * LANES).map(of_pattern).collect())
    };
    let by_shard: Vec<Vec<_>> =
        (0..sites.shards.len()).into_par_iter().map(of_shard).collect::<Result<_>>()?;
    let mut by_locus: Vec<_> =
        loci.iter().map(|patterns| vec![[0.0; RATES]; patterns.weights.len()]).collect();
    for (shard, found) in sites.shards.iter().zip(by_shard) {
        for (block, found) in shard.blocks.iter().zip(found.chunks(LANES)) {
            block
                .patterns
                .iter()
                .zip(found)
                .for_each(|(&pattern, &found)| by_locus[shard.locus][pattern as usize] = found);
        }
    }
    Ok(by_locus)
}

fn categorise(patterns: &Patterns, likelihoods: &[[f32; RATES]], grid: &[f64; RATES]) -> Vec<u8> {
    let posterior = |prior: &[f64; RATES], likelihoods: &[f32; RATES]| {
        let joint: [f64; RATES] = from_fn(|rate| prior[rate] * f64::from(likelihoods[rate]));
        let scale = 1.0 / joint.iter().sum::<f64>();
        joint.map(|chance| chance * scale)
    };
    // An exponential distribution, on a grid whose cells widen with the rate.
    let first = grid.map(|rate| rate * exp(-rate));
    let mut prior = first;
    for _ in 0..PRIOR_ROUNDS {
        let mut counts = first;
        for (likelihoods, &weight) in likelihoods.iter().zip(&patterns.weights) {
            let posterior = posterior(&prior, likelihoods);
            (0..RATES).for_each(|rate| counts[rate] += f64::from(weight) * posterior[rate]);
        }
        prior = counts;
    }
    let category = |likelihoods| {
        let mean: f64 =
            posterior(&prior, likelihoods).iter().zip(grid).map(|(chance, rate)| chance * rate).sum();
        grid[..RATES - 1].iter().filter(|&rate| rate * RATIO.sqrt() < mean).count() as u8
    };
    likelihoods.iter().map(category).collect()
}
