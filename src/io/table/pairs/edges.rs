//! The lines of a list, held until the taxa are counted, since only then is it known how full their matrix is.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::columns::Merge;
use super::taxa::Taxa;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::builder::{Layout, MatrixBuilder};
use crate::io::job::Job;
use crate::io::limits::out_of_memory;
use crate::matrix::{Pattern, pair_count};

/// A list of few taxa may have this many lines before its repeats are taken for a fault. A guess, not tuned.
const MIN_LINE_LIMIT: usize = 1 << 20;
/// Beyond that, each direction of a pair may come this often. A guess, not tuned.
const MAX_MEAN_REPEATS: usize = 4;
/// The least room that is added for lines at a time. A guess, not tuned.
const MIN_GROWTH: usize = 1024;
/// A best hit shorter than this share of the median one is a fragment. A guess, not tuned.
const FRAGMENT_SHARE: f32 = 0.5;
/// What merging holds for a pair, beside its edge: a [`Merged`], and its place in a table with room to grow.
const MERGING_BYTES: usize = 64;
/// A list with more pairs of taxa than this for each line is held sparsely. A fuller one is spared the sorting, for
/// a matrix of at most four times its lines' size.
const MAX_PAIRS_A_LINE: usize = 16;
/// A line's share of a sparse matrix at its peak: a key to sort by, and a column.
const SPARSE_BYTES: usize = 12;

pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub value: f32,
    pub line: u32,
}

/// Of the lines so far for one direction of a pair.
struct Merged {
    /// The best score, or the sum of the weights.
    weight: f64,
    weighted_sum: f64,
    length: f32,
}

pub struct Edges {
    merge: Merge,
    edges: Vec<Edge>,
    /// One for each edge, where lines are merged.
    merged: Vec<Merged>,
    places: FxHashMap<(u32, u32), usize>,
}

impl Edges {
    pub fn new(merge: Merge) -> Self {
        Self { merge, edges: Vec::new(), merged: Vec::new(), places: FxHashMap::default() }
    }

    /// `weight` is the line's score or weight, and `taxa` those so far.
    #[inline]
    pub fn add(&mut self, edge: Edge, [weight, length]: [f32; 2], taxa: &Taxa, ctx: &Context) -> Result<()> {
        if self.edges.len() == self.edges.capacity() {
            self.grow(taxa, ctx).map_err(|error| error.at_line(edge.line.into()))?;
        }
        if self.merge == Merge::MustAgree {
            self.edges.push(edge);
            return Ok(());
        }
        let is_mean = matches!(self.merge, Merge::Mean { .. });
        let place = match self.places.entry((edge.from, edge.to)) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                self.edges.push(Edge { value: f32::NAN, ..edge });
                self.merged.push(Merged { weight: 0.0, weighted_sum: 0.0, length });
                *entry.insert(self.edges.len() - 1)
            }
        };
        let (value, merged, weight) =
            (&mut self.edges[place].value, &mut self.merged[place], f64::from(weight));
        if edge.value.is_nan() {
            return Ok(());
        }
        if is_mean && weight > 0.0 {
            merged.weight += weight;
            merged.weighted_sum += weight * f64::from(edge.value);
            *value = (merged.weighted_sum / merged.weight) as f32;
        } else if !is_mean
            && (value.is_nan() || (weight, length, edge.value) > (merged.weight, merged.length, *value))
        {
            (*value, merged.weight, merged.length) = (edge.value, weight, length);
        }
        Ok(())
    }

    fn grow(&mut self, taxa: &Taxa, ctx: &Context) -> Result<()> {
        let (count, name_bytes, taxa) = (self.edges.len(), taxa.bytes, taxa.list.len());
        if count > (MAX_MEAN_REPEATS * taxa * taxa).max(MIN_LINE_LIMIT) {
            return Err(Error::limit(format!(
                "{count} lines for {taxa} taxa repeat their pairs; give each pair once"
            )));
        }
        let more = count / 4 + MIN_GROWTH;
        let line_bytes = size_of::<Edge>() + if self.merge == Merge::MustAgree { 0 } else { MERGING_BYTES };
        // A dense matrix takes two bytes and a bit for each direction of a pair.
        let matrix_bytes = (taxa * taxa * 17 / 8).min((count + more) * SPARSE_BYTES);
        let bytes = ((count + more) * line_bytes + matrix_bytes + name_bytes) as u64;
        ctx.require_memory(bytes, &format!("a list of {count} pairs of {taxa} taxa, or more,"))?;
        self.edges.try_reserve_exact(more).map_err(|_| out_of_memory())
    }

    /// The best hits that are far shorter than most.
    pub fn fragments(&self) -> Vec<&Edge> {
        let mut lengths: Vec<f32> =
            self.merged.iter().map(|it| it.length).filter(|&length| length > 0.0).collect();
        lengths.sort_unstable_by(f32::total_cmp);
        let least = lengths.get(lengths.len() / 2).map_or(0.0, |median| FRAGMENT_SHARE * median);
        let short = self
            .edges
            .iter()
            .zip(&self.merged)
            .filter(|(edge, it)| it.length < least && edge.from != edge.to);
        short.map(|(edge, _)| edge).collect()
    }

    /// An empty matrix with room for these lines.
    pub fn builder(&self, taxa: usize, job: &Job) -> Result<MatrixBuilder> {
        if pair_count(taxa) <= MAX_PAIRS_A_LINE * self.edges.len() {
            return MatrixBuilder::new(Layout::Square, taxa, &job.options, &job.ctx);
        }
        let pattern = Pattern::of(taxa, self.edges.iter().map(|edge| (edge.from, edge.to)));
        MatrixBuilder::sparse(pattern, taxa, &job.options, &job.ctx)
    }

    pub fn fill(self, builder: &mut MatrixBuilder, names: &[String]) -> Result<()> {
        let (taxa, mut repeats) = (names.len(), Vec::new());
        // A bit for each direction of a pair, and for each taxon with itself.
        let mut seen = vec![0_u8; (taxa + 2 * builder.pattern().places(taxa)).div_ceil(8)];
        for edge in &self.edges {
            let (from, to) = (edge.from as usize, edge.to as usize);
            let bit = match builder.pattern() {
                Pattern::All => from * taxa + to,
                listed => {
                    listed.place(from, to).map_or(from, |place| taxa + 2 * place + usize::from(from < to))
                }
            };
            if seen[bit / 8] >> (bit % 8) & 1 == 0 {
                seen[bit / 8] |= 1 << (bit % 8);
                builder.put(from, to, edge.value)?;
            } else if from != to {
                repeats.push((edge.from, edge.to));
            }
        }
        require_agreement(self.edges, repeats, names)
    }
}

/// A line may be repeated, but not contradicted.
fn require_agreement(mut edges: Vec<Edge>, mut repeats: Vec<(u32, u32)>, names: &[String]) -> Result<()> {
    repeats.sort_unstable();
    edges.retain(|edge| repeats.binary_search(&(edge.from, edge.to)).is_ok());
    edges.sort_unstable_by_key(|edge| (edge.from, edge.to, edge.line));
    let contradicts =
        |[a, b]: &[&Edge; 2]| (a.from, a.to) == (b.from, b.to) && a.value.to_bits() != b.value.to_bits();
    let Some([first, second]) = edges.windows(2).map(|two| [&two[0], &two[1]]).find(contradicts) else {
        return Ok(());
    };
    let message = format!(
        "its value for '{}' is {} here, but {} on line {}; keep one of these lines, or name other --columns",
        names[first.to as usize], second.value, first.value, first.line
    );
    Err(Error::input(message).at_line(second.line.into()).for_taxon(&names[first.from as usize]))
}
