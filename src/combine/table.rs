//! One gene's distances, between the taxa of the whole set.

use std::borrow::Cow;
use std::ops::Range;

use super::GeneData;
use super::paths::{Measure, leaf_distances};
use super::taxa::Member;
use crate::context::Context;
use crate::distance::{DistanceOptions, Missing, estimate};
use crate::error::{Error, Result};
use crate::matrix::{packed_index, pair_count};

/// Larger values would overflow once they are squared for a variance.
const LARGEST_DISTANCE: f32 = 1e18;

pub struct Table {
    /// In rising order.
    pub taxa: Vec<u32>,
    /// A packed lower triangle over `taxa`, with NaN for missing.
    pub distances: Vec<f32>,
    /// The sampling variances of an alignment, if they were asked for.
    pub variances: Option<Vec<f32>>,
    pub weight: f64,
    pub missing: Missing,
}

/// A known distance of a table.
#[derive(Clone, Copy)]
pub struct Pair {
    /// The two rows of the table, the later one first.
    pub rows: [usize; 2],
    /// Its place in the table.
    pub own: usize,
    /// Its place in the combined matrix.
    pub combined: usize,
    pub distance: f64,
}

impl Table {
    /// Trees are measured by `measure`, and alignments by `options`.
    pub fn new(member: &Member, measure: Measure, options: &DistanceOptions, ctx: &Context) -> Result<Self> {
        let in_gene = |error: Error| error.in_file(&member.gene.name);
        let (mut variances, mut missing) = (None, Missing::default());
        let distances = match &member.gene.data {
            GeneData::Matrix(matrix) => by_taxon(matrix.lower_triangle().into(), &member.rows),
            GeneData::Tree(tree) => by_taxon(leaf_distances(tree, measure).into(), &member.rows),
            GeneData::Alignment(_) if member.rows.is_empty() => Vec::new(),
            GeneData::Alignment(alignment) => {
                let (rows, places): (Vec<usize>, Vec<usize>) = member.rows.iter().copied().unzip();
                let (estimate, causes) =
                    estimate(&alignment.select(&rows), options, &ctx.muted()).map_err(in_gene)?;
                let rows: Vec<(usize, usize)> = places.into_iter().enumerate().collect();
                variances =
                    estimate.variances.map(|variances| by_taxon(variances.into_parts().1.into(), &rows));
                missing = causes;
                by_taxon(estimate.matrix.into_parts().1.into(), &rows)
            }
        };
        if distances.iter().fold(false, |any, &distance| any | (distance > LARGEST_DISTANCE)) {
            let message = format!("a distance is above {LARGEST_DISTANCE:e}; give the gene in larger units");
            return Err(in_gene(Error::input(message)));
        }
        Ok(Self { taxa: member.taxa.clone(), distances, variances, weight: member.weight, missing })
    }

    /// The rows that hold any of `taxa`.
    pub fn rows_of(&self, taxa: &Range<usize>) -> Range<usize> {
        let rows_before = |end: usize| self.taxa.partition_point(|&taxon| (taxon as usize) < end);
        rows_before(taxa.start)..rows_before(taxa.end)
    }

    /// Visits the known distances from `row` to the rows before it.
    #[inline(always)]
    pub fn visit_row(&self, row: usize, mut visit: impl FnMut(Pair)) {
        let (own, combined) = (pair_count(row), pair_count(self.taxa[row] as usize));
        for (column, (&distance, &taxon)) in self.distances[own..][..row].iter().zip(&self.taxa).enumerate() {
            if !distance.is_nan() {
                visit(Pair {
                    rows: [row, column],
                    own: own + column,
                    combined: combined + taxon as usize,
                    distance: distance.into(),
                });
            }
        }
    }

    #[inline(always)]
    pub fn visit(&self, mut visit: impl FnMut(Pair)) {
        for row in 1..self.taxa.len() {
            self.visit_row(row, &mut visit);
        }
    }
}

/// Reorders a packed triangle by `rows`, which pairs each old row with its new one, in rising order of
/// the new. Where several rows are one species, a value is the mean of their known values.
fn by_taxon(packed: Cow<'_, [f32]>, rows: &[(usize, usize)]) -> Vec<f32> {
    let species: Vec<&[(usize, usize)]> = rows.chunk_by(|a, b| a.1 == b.1).collect();
    let in_order = rows.iter().enumerate().all(|(place, row)| row.0 == place);
    if in_order && species.len() == rows.len() && packed.len() == pair_count(rows.len()) {
        return packed.into_owned();
    }
    let packed = &packed[..];
    let mut values = Vec::with_capacity(pair_count(species.len()));
    for (place, own) in species.iter().enumerate() {
        if species.len() == rows.len() {
            values.extend(rows[..place].iter().map(|other| packed[packed_index(own[0].0, other.0)]));
            continue;
        }
        values.extend(species[..place].iter().map(|others| {
            let across = own.iter().flat_map(|a| others.iter().map(|b| packed[packed_index(a.0, b.0)]));
            let known = across.filter(|value| !value.is_nan());
            let (sum, count) =
                known.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
            (sum / count) as f32
        }));
    }
    values
}
