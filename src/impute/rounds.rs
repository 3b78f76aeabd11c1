//! Filling a table in rounds, each of which reads only the round before.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::bounds;
use super::table::{MISSING, Table};
use crate::context::Context;
use crate::error::Result;
use crate::simd::SimdLevel;
use crate::wording::counted;

/// Pairs of one row that share a pass over the table, and rows that a thread takes at once. A round number.
const BATCH: usize = 16;

/// Rough figures, for the warning about a long run alone: the terms of one nearby bound, the known quartets from
/// which a pair is all but sure of a bound, and the terms that a thread does a second without and with AVX2.
const NEARBY_TERMS: f64 = 2e3;
const AMPLE_QUARTETS: f64 = 10.0;
const TERMS_A_SECOND: [f64; 2] = [2e9, 6e9];
/// Beyond this the warning counts days.
const MOST_HOURS: f64 = 72.0;

/// Which bound a missing distance takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// From every triangle.
    Ultrametric,
    /// From every quartet.
    Additive,
    /// Additive, from a few taxa close to the pair.
    NearbyAdditive,
}

impl Rule {
    /// About how long one thread takes to fill `table`.
    pub fn seconds(self, table: &Table, level: SimdLevel) -> f64 {
        let (taxa, known) = (table.taxa() as f64, 1.0 - table.gap_share());
        let quartets = taxa * taxa / 2.0;
        let terms = match self {
            Self::Ultrametric => 2.0 * taxa,
            Self::NearbyAdditive => NEARBY_TERMS,
            // The first round fills nearly everything, and skips each k that an end does not know.
            Self::Additive if quartets * known.powi(5) > AMPLE_QUARTETS => quartets * known * known,
            Self::Additive => quartets,
        };
        let is_wide = !matches!(level, SimdLevel::Scalar(_) | SimdLevel::Portable(_));
        table.gaps() as f64 * terms / TERMS_A_SECOND[usize::from(is_wide)]
    }
}

/// Fills until a round changes nothing, and returns how many pairs are still missing.
pub fn fill(table: &mut Table, rule: Rule, ctx: &Context) -> Result<usize> {
    let mut left: usize = (0..table.taxa()).into_par_iter().map(|i| table.missing_before(i).len()).sum();
    while left > 0 {
        let before = left;
        for (i, bounds) in round(table, rule, left, ctx)?.into_iter().enumerate() {
            for (j, bound) in table.missing_before(i).into_iter().zip(bounds) {
                if bound != MISSING {
                    table.set(i, j, bound.min(table.largest()));
                    left -= 1;
                }
            }
        }
        if left == before {
            break;
        }
    }
    Ok(left)
}

/// For each row, a bound for each missing cell before the diagonal.
fn round(table: &Table, rule: Rule, pairs: usize, ctx: &Context) -> Result<Vec<Vec<f32>>> {
    let rows = || (0..table.taxa()).into_par_iter();
    let nearest: Vec<Vec<u32>> = match rule {
        Rule::NearbyAdditive => rows().map(|i| bounds::nearest(table, i)).collect(),
        _ => Vec::new(),
    };
    let done = AtomicU64::new(0);
    let bound_row = |i: usize| {
        let missing = table.missing_before(i);
        let mut row = Vec::with_capacity(missing.len());
        for others in missing.chunks(BATCH) {
            ctx.check_stop()?;
            match rule {
                Rule::Ultrametric => row.extend(bounds::ultrametric(ctx.simd, table, i, others)),
                Rule::Additive => row.extend(bounds::additive(ctx.simd, table, i, others)),
                Rule::NearbyAdditive => {
                    row.extend(others.iter().map(|&j| bounds::nearby_additive(table, &nearest, i, j)));
                }
            }
        }
        let count = row.len() as u64;
        ctx.progress("imputing", done.fetch_add(count, Ordering::Relaxed) + count, pairs as u64)?;
        Ok(row)
    };
    rows().with_max_len(BATCH).map(bound_row).collect()
}

/// Warns if `seconds` of one thread's work will last an hour or more on the threads at hand.
pub fn warn_if_slow(job: &str, seconds: f64, faster: &str, ctx: &Context) {
    let hours = seconds / rayon::current_num_threads() as f64 / 3600.0;
    if hours >= 1.0 {
        let (time, unit) = if hours < MOST_HOURS { (hours, "hour") } else { (hours / 24.0, "day") };
        ctx.warn(format!("{job} may take about {}; {faster}", counted(time.round() as u64, unit)));
    }
}
