//! Counting on another device.
#![cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "for the GPU"))]

use std::fmt::Debug;
use std::ops::Range;

use rayon::prelude::*;

use super::counts::{Block, PAIRS, SitePatterns, Tile, count_tile};
use super::residue_pairs::{CELLS, ResiduePairs, STATES, count_residue_pairs};
use crate::alignment::{SITES_PER_WORD, Words};
use crate::error::Result;
use crate::matrix::pair_count;
use crate::simd::{LANES, SimdLevel};

/// The most blocks of 16 taxa on each side of a task. Its counts then take at most 18 MB.
pub const MAX_TASK_BLOCKS: usize = 32;

/// The most words of 32 sites in a task. Each side then takes at most 13 MB.
pub const MAX_TASK_WORDS: usize = 1024;

/// The most rows and columns in a [`ResidueTask`]. Its counts then take 15 MB.
pub const MAX_TASK_PROTEINS: [usize; 2] = [64, 256];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    /// Those of genotypes too.
    Sites,
    Alleles,
    ResiduePairs,
}

/// The size of some counting, by which a device takes or leaves it.
#[derive(Clone, Copy, Debug)]
pub struct CountJob {
    pub counted: Counted,
    /// Those of [`SitePatterns::operations`], or the sites of pairs of proteins.
    pub operations: f64,
    /// The least share of those that the CPU makes, as it skips empty words.
    pub share_on_cpu: f64,
    /// To and from the device.
    pub bytes: f64,
    pub tasks: f64,
}

impl CountJob {
    /// Every pair of `blocks`.
    pub(super) fn of_blocks(patterns: SitePatterns, blocks: &[&[Words]]) -> Self {
        let (planes, counts) = (patterns.planes(), patterns.counts() as f64);
        let (words, pairs) = (blocks[0].len() / planes, (pair_count(blocks.len() + 1) * PAIRS) as f64);
        let presence = blocks.iter().flat_map(|block| block.iter().step_by(planes)).flatten();
        let occupied = presence.filter(|&&sites| sites != 0).count() as f64;
        let (groups, parts) = (blocks.len().div_ceil(MAX_TASK_BLOCKS), words.div_ceil(task_words(patterns)));
        let sent = (groups + 1) * blocks.len() * size_of_val(blocks[0]);
        Self {
            counted: if matches!(patterns, SitePatterns::Alleles { .. }) {
                Counted::Alleles
            } else {
                Counted::Sites
            },
            operations: pairs * (words * patterns.operations()) as f64,
            share_on_cpu: (occupied / (blocks.len() * LANES * words).max(1) as f64).powi(2),
            bytes: sent as f64 + 4.0 * counts * pairs * parts as f64,
            tasks: (pair_count(groups + 1) * parts) as f64,
        }
    }

    pub(super) fn of_proteins(taxa: usize, sites: usize) -> Self {
        let ([rows, columns], pairs) = (MAX_TASK_PROTEINS, pair_count(taxa) as f64);
        let (tasks, parts) = ((pairs / (rows * columns) as f64).ceil(), sites.div_ceil(TASK_SITES) as f64);
        Self {
            counted: Counted::ResiduePairs,
            operations: pairs * sites as f64,
            share_on_cpu: 1.0,
            bytes: tasks * ((rows + columns) * sites) as f64
                + pairs * parts * size_of::<ResiduePairs>() as f64,
            tasks: tasks * parts,
        }
    }
}

const TASK_SITES: usize = MAX_TASK_WORDS * SITES_PER_WORD;

/// Alleles with more planes than a protein's take fewer words.
fn task_words(patterns: SitePatterns) -> usize {
    MAX_TASK_WORDS.min(MAX_TASK_WORDS * SitePatterns::AminoAcids.planes() / patterns.planes())
}

/// Every pair of a row taxon and a column taxon, over some sites: small enough for one dispatch.
///
/// Taxon `t` of either side has word `w` of plane `p` at `[(t / 16 * words + w) * planes + p][t % 16]`.
#[derive(Clone, Copy, Debug)]
pub struct CountTask<'a> {
    pub patterns: SitePatterns,
    pub words: usize,
    pub rows: &'a [Words],
    pub columns: &'a [Words],
}

impl CountTask<'_> {
    fn block_length(&self) -> usize {
        self.words * self.patterns.planes()
    }

    pub fn row_blocks(&self) -> usize {
        self.rows.len() / self.block_length()
    }

    pub fn column_blocks(&self) -> usize {
        self.columns.len() / self.block_length()
    }

    /// The number of tiles in the result.
    pub fn tiles(&self) -> usize {
        self.row_blocks() * self.column_blocks() * self.patterns.counts()
    }
}

/// Every pair of a row protein and a column protein. Each is `sites` states long, a multiple of 4.
#[derive(Clone, Copy, Debug)]
pub struct ResidueTask<'a> {
    pub sites: usize,
    pub rows: &'a [u8],
    pub columns: &'a [u8],
}

/// Gives the same exact counts as [`CpuCounter`]. Several threads may call it at once.
pub trait PairCounter: Debug + Send + Sync {
    /// Whether `job` should come here, and not stay with the CPU's kernels.
    fn takes(&self, job: &CountJob) -> Result<bool>;

    /// Overwrites the `task.tiles()` tiles of `counts`. Count `c` of row block `r` against column block `k`
    /// is tile `(r * task.column_blocks() + k) * task.patterns.counts() + c`.
    fn count(&self, task: &CountTask<'_>, counts: &mut [Tile]) -> Result<()>;

    /// Overwrites the counts of every pair, row by row.
    fn count_residues(&self, task: &ResidueTask<'_>, counts: &mut [ResiduePairs]) -> Result<()>;
}

/// The twin of the shaders: the kernels that run when there is no accelerator, behind the same trait.
#[derive(Clone, Copy, Debug)]
pub struct CpuCounter(pub SimdLevel);

impl PairCounter for CpuCounter {
    fn takes(&self, _: &CountJob) -> Result<bool> {
        Ok(true)
    }

    fn count(&self, task: &CountTask<'_>, counts: &mut [Tile]) -> Result<()> {
        let [rows, columns] = [task.rows, task.columns].map(|side| {
            let blocks = side.par_chunks(task.block_length());
            blocks.map(|block| Block::new(block, task.patterns)).collect::<Vec<_>>()
        });
        counts[..task.tiles()].par_chunks_mut(task.patterns.counts()).enumerate().for_each(
            |(pair, counts)| {
                let (row, column) = (&rows[pair / columns.len()], &columns[pair % columns.len()]);
                count_tile(self.0, task.patterns, row, column, counts);
            },
        );
        Ok(())
    }

    fn count_residues(&self, task: &ResidueTask<'_>, counts: &mut [ResiduePairs]) -> Result<()> {
        let rows =
            counts.par_chunks_mut(task.columns.len() / task.sites).zip(task.rows.par_chunks(task.sites));
        rows.for_each(|(counts, row)| {
            let columns = counts.iter_mut().zip(task.columns.chunks(task.sites));
            columns.for_each(|(counts, column)| *counts = count_residue_pairs(row, column));
        });
        Ok(())
    }
}

/// Counts `rows` against `columns` over all their sites, in as many tasks as that takes.
pub(super) fn count_blocks(
    counter: &dyn PairCounter,
    patterns: SitePatterns,
    rows: &[&[Words]],
    columns: &[&[Words]],
) -> Result<Vec<Tile>> {
    let (length, step) = (rows[0].len(), task_words(patterns) * patterns.planes());
    sum_parts(rows.len() * columns.len() * patterns.counts(), length, step, |part, counts| {
        let [rows, columns] = [rows, columns]
            .map(|side| side.iter().map(|block| &block[part.clone()]).collect::<Vec<_>>().concat());
        let words = part.len() / patterns.planes();
        counter.count(&CountTask { patterns, words, rows: &rows, columns: &columns }, counts)
    })
}

/// The same for proteins, of which there are at most [`MAX_TASK_PROTEINS`].
pub(super) fn count_proteins(
    counter: &dyn PairCounter,
    rows: &[Vec<u8>],
    columns: &[Vec<u8>],
) -> Result<Vec<ResiduePairs>> {
    sum_parts::<CELLS>(rows.len() * columns.len(), rows[0].len(), TASK_SITES, |part, counts| {
        let sites = part.len().next_multiple_of(4);
        let [rows, columns] = [rows, columns].map(|side| {
            let mut states = vec![STATES as u8; side.len() * sites];
            for (padded, protein) in states.chunks_mut(sites).zip(side) {
                padded[..part.len()].copy_from_slice(&protein[part.clone()]);
            }
            states
        });
        counter.count_residues(&ResidueTask { sites, rows: &rows, columns: &columns }, counts)
    })
}

/// Adds up what `count` writes to `entries` arrays for each `step` of `length`.
fn sum_parts<const N: usize>(
    entries: usize,
    length: usize,
    step: usize,
    count: impl Fn(Range<usize>, &mut [[u32; N]]) -> Result<()>,
) -> Result<Vec<[u32; N]>> {
    let (mut totals, mut counts) = (vec![[0; N]; entries], Vec::new());
    for part in (0..length).step_by(step).map(|start| start..length.min(start + step)) {
        if part.start == 0 {
            count(part, &mut totals)?;
        } else {
            counts.resize(entries, [0; N]);
            count(part, &mut counts)?;
            totals
                .as_flattened_mut()
                .iter_mut()
                .zip(counts.as_flattened())
                .for_each(|(sum, more)| *sum += more);
        }
    }
    Ok(totals)
}
