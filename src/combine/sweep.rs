//! The genes' weighted means, a band of taxa at a time.
//!
//! The solvers set every distance of every gene beside the mean of its pair, many times over. A band's means are
//! used while they and its distances are still in a cache, and no pass needs memory for all pairs.

use std::ops::Range;

use rayon::prelude::*;

use super::entries::Packer;
use super::stack::Stack;
use super::table::{Pair, Table};
use crate::matrix::{Estimate, pair_count};

/// A band ends with the taxon that takes it past this many pairs, whose sums then take 1 MB. Tests use tiny bands.
const PAIRS_PER_BAND: usize = if cfg!(test) { 50 } else { 1 << 16 };

#[derive(Clone, Copy)]
pub struct Mean {
    pub weight: f64,
    /// NaN where no gene knows the pair.
    pub value: f64,
}

/// From the terms of [`weighted`].
impl From<[f64; 2]> for Mean {
    #[inline(always)]
    fn from([weight, sum]: [f64; 2]) -> Self {
        Self { weight, value: sum / weight }
    }
}

/// The terms whose sums give a [`Mean`].
#[inline(always)]
pub fn weighted(weight: f64, value: f64) -> [f64; 2] {
    [weight, weight * value]
}

/// [`weighted`], for the scaled distances of a gene that has a weight for each.
pub fn scaled_terms(weights: &[f64], scale: f64) -> impl Fn(Pair) -> [f64; 2] {
    move |pair| weighted(weights[pair.own], scale * pair.distance)
}

/// The sums of the pairs of some taxa with all earlier ones.
pub struct Sweep<'a, const N: usize> {
    stack: &'a Stack,
    taxa: Range<usize>,
    pub sums: Vec<[f64; N]>,
}

impl<'a, const N: usize> Sweep<'a, N> {
    pub fn new(stack: &'a Stack) -> Self {
        Self { stack, taxa: 0..0, sums: Vec::new() }
    }

    /// Moves to the next band, if there is one, and sums `term(gene)(pair)` over the genes that know each pair.
    pub fn advance<T: Fn(Pair) -> [f64; N]>(&mut self, term: impl Fn(usize) -> T + Sync) -> bool {
        let (start, taxa) = (self.taxa.end, self.stack.taxa);
        let pairs_before = |end: usize| pair_count(end) - pair_count(start);
        let end = (start..taxa).find(|&end| pairs_before(end) >= PAIRS_PER_BAND).unwrap_or(taxa);
        self.taxa = start..end;
        self.sums.clear();
        self.sums.resize(pairs_before(end), [0.0; N]);
        self.stack.add_to(start..end, &mut self.sums, term);
        start < end
    }
}

impl Sweep<'_, 2> {
    /// Gives `work` each gene's number, its state, and its part of the band.
    pub fn each_gene<S: Send>(&self, states: &mut [S], work: impl Fn(usize, &mut S, Part<'_>) + Sync) {
        let first_pair = pair_count(self.taxa.start);
        let tasks = self.stack.tasks_for(self.sums.len());
        let genes = states.par_iter_mut().zip(&self.stack.tables).enumerate();
        genes.with_min_len(self.stack.genes().div_ceil(tasks)).for_each(|(gene, (state, table))| {
            work(gene, state, Part { table, rows: table.rows_of(&self.taxa), sums: &self.sums, first_pair });
        });
    }
}

/// The rows that one gene has in a band.
pub struct Part<'a> {
    table: &'a Table,
    pub rows: Range<usize>,
    sums: &'a [[f64; 2]],
    first_pair: usize,
}

impl Part<'_> {
    /// As [`Table::visit_row`], with each pair's mean.
    #[inline(always)]
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(Pair, Mean)) {
        let (sums, first_pair) = (self.sums, self.first_pair);
        self.table.visit_row(row, |pair| visit(pair, sums[pair.combined - first_pair].into()));
    }

    #[inline(always)]
    pub fn visit(&self, mut visit: impl FnMut(Pair, Mean)) {
        for row in self.rows.clone() {
            self.visit_row(row, &mut visit);
        }
    }
}

/// Runs [`Sweep::each_gene`] on every band of the means of `term`, and returns the states.
pub fn beside_means<S: Send, T: Fn(Pair) -> [f64; 2]>(
    stack: &Stack,
    term: impl Fn(usize) -> T + Sync,
    mut states: Vec<S>,
    work: impl Fn(usize, &mut S, Part<'_>) + Sync,
) -> Vec<S> {
    let mut sweep = Sweep::new(stack);
    while sweep.advance(&term) {
        sweep.each_gene(&mut states, &work);
    }
    states
}

/// The matrix and variances that `finish` makes of the sums of `term`.
pub fn estimate<const N: usize, T: Fn(Pair) -> [f64; N]>(
    stack: &Stack,
    names: &[String],
    term: impl Fn(usize) -> T + Sync,
    finish: impl Fn([f64; N]) -> [f64; 2],
) -> Estimate {
    let (mut sweep, mut packer) = (Sweep::new(stack), Packer::new(names));
    while sweep.advance(&term) {
        packer.extend(sweep.sums.iter().map(|&sums| finish(sums)));
    }
    packer.finish()
}

/// The most bytes that a band takes: three sums a pair, in a vector that may have doubled.
pub fn memory_needed(taxa: usize) -> u64 {
    2 * 24 * pair_count(taxa).min(PAIRS_PER_BAND + taxa) as u64
}
