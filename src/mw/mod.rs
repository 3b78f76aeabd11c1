//! MW* (Makarenkov & Lapointe 2004), whose equation numbers are used here.

mod addition;
mod growing;
#[cfg(test)]
mod tests;
mod weights;

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use self::weights::Weighted;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::impute::{Rule, Table, fill, warn_if_slow};
use crate::matrix::{DistanceMatrix, pair_count, require_connected};
use crate::threads::lock;
use crate::tree::{Edge, Tree};

/// Up to this many taxa, every known pair is a start pair unless the user says otherwise.
const EXHAUSTIVE_TAXA: usize = 100;
/// The number of start pairs beyond that. Both are round bounds on the time, and fixed, since MW*'s trees are.
const DEFAULT_START_PAIRS: usize = 100;
/// A growing tree and its sums, rounded up.
const BYTES_A_TAXON_A_THREAD: u64 = 256;

/// The MW* tree: the best fit from `start_pairs` starts, where `usize::MAX` is all.
pub fn build(matrix: &DistanceMatrix, start_pairs: Option<usize>, ctx: &Context) -> Result<Tree> {
    if start_pairs == Some(0) {
        return Err(Error::usage("--start-pairs must be at least 1, or all"));
    }
    let taxa = matrix.taxa();
    let per_thread = BYTES_A_TAXON_A_THREAD * taxa as u64 * rayon::current_num_threads() as u64;
    let memory = Table::memory_needed(matrix) + 8 * pair_count(taxa) as u64 + per_thread;
    ctx.require_memory(memory, &format!("MW* on {taxa} taxa"))?;
    require_connected(matrix)?;

    let mut table = Table::new(matrix);
    let default = if taxa <= EXHAUSTIVE_TAXA { usize::MAX } else { DEFAULT_START_PAIRS };
    let count = start_pairs.unwrap_or(default).min(table.given_pairs());
    if start_pairs.is_none() && count < table.given_pairs() {
        ctx.note(format!("MW* starts from the {count} best-connected pairs; --start-pairs changes that"));
    }
    let rule = imputation_rule(taxa, table.gap_share());
    let (filling, adding) = (rule.seconds(&table, ctx.simd), count as f64 * seconds_a_start(taxa));
    let faster = if adding > filling && count > 1 {
        "fewer --start-pairs would shorten it, and --method auto is far faster"
    } else {
        "--method auto is far faster"
    };
    warn_if_slow(&format!("MW* on {taxa} taxa"), filling + adding, faster, ctx);

    fill(&mut table, rule, ctx)?;
    let weighted = Weighted::new(&table);
    Ok(Tree::from_edges(table.names(), &best_tree(&weighted, &best_connected(&weighted, count), ctx)?))
}

/// The paper's step A: its thresholds up to 24 taxa, then whichever rule has more bounds to choose from.
fn imputation_rule(taxa: usize, missing: f64) -> Rule {
    let additive = match taxa {
        ..=8 => missing < 0.2,
        9..=16 => missing < 0.3,
        17..=24 => missing < 0.4,
        _ => taxa as f64 > 3.0 + 2.0 / (1.0 - missing).powi(3),
    };
    if additive { Rule::Additive } else { Rule::Ultrametric }
}

/// A fit to measured times, in which few of the tied taxa have to be tried at each step.
fn seconds_a_start(taxa: usize) -> f64 {
    const SECONDS: f64 = 4e-9;
    const POWER: f64 = 2.5;
    SECONDS * (taxa as f64).powf(POWER)
}

/// The `count` known pairs with the most weight at their ends; then the closest, then by name.
fn best_connected(weighted: &Weighted, count: usize) -> Vec<[u32; 2]> {
    let table = weighted.table;
    let mut pairs = Vec::with_capacity(table.given_pairs());
    for j in 0..table.taxa() {
        pairs.extend((0..j).filter(|&i| table.is_given(j, i)).map(|i| [i as u32, j as u32]));
    }
    let rank = |pair: &[u32; 2]| {
        let [i, j] = pair.map(|taxon| taxon as usize);
        (Reverse(weighted.totals[i] + weighted.totals[j]), table.row(j)[i].to_bits(), *pair)
    };
    if count < pairs.len() {
        pairs.select_nth_unstable_by_key(count, rank);
        pairs.truncate(count);
    }
    pairs.sort_unstable_by_key(rank);
    pairs
}

/// The tree of least error; of equals, the one from the earliest start. A start is dropped only when it
/// cannot be that one, so the order in which threads finish changes nothing.
fn best_tree(weighted: &Weighted, starts: &[[u32; 2]], ctx: &Context) -> Result<Vec<Edge>> {
    let best = Mutex::new(((u128::MAX, usize::MAX), Vec::new()));
    let done = AtomicU64::new(0);
    starts.par_iter().enumerate().with_max_len(1).try_for_each(|(index, start)| {
        let to_beat = lock(&best).0;
        let start = start.map(|taxon| taxon as usize);
        if let Some(fit) = addition::grow(weighted, start, |error| (error, index) > to_beat, ctx)? {
            let mut best = lock(&best);
            if (fit.error, index) < best.0 {
                *best = ((fit.error, index), fit.edges);
            }
        }
        ctx.progress("start pairs", done.fetch_add(1, Ordering::Relaxed) + 1, starts.len() as u64)
    })?;
    Ok(std::mem::take(&mut lock(&best).1))
}
