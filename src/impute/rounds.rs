//! Filling a table in rounds, each of which reads only the round before.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::bounds;
use super::table::{MISSING, Table};
use crate::context::Context;
use crate::error::Result;
use crate::simd::SimdLevel;

/// Pairs of one row that share a pass over the table.
const BATCH: usize = 16;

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
            Self::NearbyAdditive => 2e3,
            // The first round fills nearly everything, and skips each k that an end does not know.
            Self::Additive if quartets * known.powi(5) > 10.0 => quartets * known * known,
            Self::Additive => quartets,
        };
        let terms_a_second =
            if matches!(level, SimdLevel::Scalar(_) | SimdLevel::Portable(_)) { 2e9 } else { 6e9 };
        table.gaps() as f64 * terms / terms_a_second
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
    rows().with_max_len(16).map(bound_row).collect()
}

/// Warns if `seconds` of one thread's work will last an hour or more on the threads at hand.
pub fn warn_if_slow(job: &str, seconds: f64, faster: &str, ctx: &Context) {
    let hours = seconds / rayon::current_num_threads() as f64 / 3600.0;
    if hours >= 1.0 {
        let time = if hours < 72.0 {
            format!("{:.0} hours", hours.max(2.0))
        } else {
            format!("{:.0} days", hours / 24.0)
        };
        ctx.warn(format!("{job} may take about {time}; {faster}"));
    }
}
