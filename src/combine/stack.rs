//! Genes' tables laid over each other: sums down each pair of taxa, and sums within each gene.

use std::ops::Range;

use rayon::prelude::*;

use super::table::{Pair, Table};
use crate::matrix::pair_count;

/// Less work than this is not worth handing to another thread. A guess, not tuned.
const PAIRS_PER_TASK: usize = 1 << 12;
/// Every task that sums down pairs looks into every gene, so there are only enough to even out the load.
const TASKS_PER_THREAD: usize = 2;

pub struct Stack {
    pub tables: Vec<Table>,
    pub taxa: usize,
    /// Where each gene starts in a list that has an entry for every row of every gene, and where it ends.
    pub starts: Vec<usize>,
    /// The number of genes that hold the average pair.
    depth: f64,
}

impl Stack {
    pub fn new(tables: Vec<Table>, taxa: usize) -> Self {
        let mut starts = vec![0];
        for (gene, table) in tables.iter().enumerate() {
            starts.push(starts[gene] + table.taxa.len());
        }
        let held: usize = tables.iter().map(|table| table.distances.len()).sum();
        Self { tables, taxa, starts, depth: held as f64 / pair_count(taxa).max(1) as f64 }
    }

    pub fn genes(&self) -> usize {
        self.tables.len()
    }

    /// The number of rows in all tables.
    pub fn rows(&self) -> usize {
        self.starts[self.genes()]
    }

    /// One gene's part of a list that has an entry for every row.
    pub fn of_gene<'a, T>(&self, gene: usize, list: &'a [T]) -> &'a [T] {
        &list[self.starts[gene]..self.starts[gene + 1]]
    }

    /// Into how many tasks a pass over the genes' distances for so many pairs may be split.
    pub fn tasks_for(&self, pairs: usize) -> usize {
        (pairs as f64 * self.depth) as usize / PAIRS_PER_TASK + 1
    }

    /// For the pairs of `taxa` with all earlier ones, adds `term(gene)(pair)` for every gene that knows the pair.
    pub fn add_to<const N: usize, T: Fn(Pair) -> [f64; N]>(
        &self,
        taxa: Range<usize>,
        mut sums: &mut [[f64; N]],
        term: impl Fn(usize) -> T + Sync,
    ) {
        let most_tasks = self.tasks_for(sums.len()).min(TASKS_PER_THREAD * rayon::current_num_threads());
        let (pairs_per_task, mut start, mut tasks) =
            (sums.len().div_ceil(most_tasks), taxa.start, Vec::new());
        for end in taxa.start + 1..=taxa.end {
            let pairs = pair_count(end) - pair_count(start);
            if pairs >= pairs_per_task || end == taxa.end {
                tasks.push((start..end, sums.split_off_mut(..pairs).unwrap_or_default()));
                start = end;
            }
        }
        // Gene by gene, since a gene's rows lie together in memory.
        tasks.into_par_iter().for_each(|(taxa, sums)| {
            for (gene, table) in self.tables.iter().enumerate() {
                add_rows(table, &taxa, sums, term(gene));
            }
        });
    }

    pub fn map_genes<T: Send>(&self, work: impl Fn(usize, &Table) -> T + Sync) -> Vec<T> {
        let genes_per_task = self.genes().div_ceil(self.tasks_for(pair_count(self.taxa)));
        let tables = self.tables.par_iter().enumerate().with_min_len(genes_per_task.max(1));
        tables.map(|(gene, table)| work(gene, table)).collect()
    }
}

/// Not inlined, which tells the compiler that `sums` overlaps nothing that `term` reads.
#[inline(never)]
fn add_rows<const N: usize>(
    table: &Table,
    taxa: &Range<usize>,
    sums: &mut [[f64; N]],
    term: impl Fn(Pair) -> [f64; N],
) {
    let first_pair = pair_count(taxa.start);
    for row in table.rows_of(taxa) {
        table.visit_row(row, |pair| {
            sums[pair.combined - first_pair].iter_mut().zip(term(pair)).for_each(|(sum, term)| *sum += term);
        });
    }
}
