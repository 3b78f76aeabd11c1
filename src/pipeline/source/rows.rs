//! The rows of one alignment, with all that turns them into distances.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::alignment::Alignment;
use crate::combine::{self, Gene, GeneData};
use crate::context::Context;
use crate::distance::{self, DistanceOptions, Missing};
use crate::divide::Subsets;
use crate::error::Result;
use crate::matrix::Estimate;
use crate::pipeline::options::InputOptions;
use crate::refine::Observations;

pub(super) struct Rows {
    /// The alignment, or the genes that its gaps show.
    genes: Arc<[Gene]>,
    /// Of several genes. Every subset takes those of the whole, so that its distances are on one scale.
    rates: Vec<f32>,
    distance: DistanceOptions,
    options: InputOptions,
    block_size: usize,
}

impl Rows {
    pub fn new(
        genes: Arc<[Gene]>,
        distance: DistanceOptions,
        options: InputOptions,
        block_size: usize,
        ctx: &Context,
    ) -> Result<Self> {
        let rates = if genes.len() > 1 { combine::gene_rates(&genes, &distance, ctx)? } else { Vec::new() };
        Ok(Self { genes, rates, distance, options, block_size })
    }

    /// Of all the rows. Also returns why pairs are missing, before `--missing-above`.
    pub fn observe_all(&self, ctx: &Context) -> Result<(Observations, Missing)> {
        self.observed(self.genes.clone(), ctx)
    }

    fn alignments(&self) -> impl Iterator<Item = &Alignment> {
        self.genes.iter().filter_map(Gene::alignment)
    }

    fn observed(&self, genes: Arc<[Gene]>, ctx: &Context) -> Result<(Observations, Missing)> {
        let (Estimate { matrix, variances }, missing) = match &genes[..] {
            [Gene { data: GeneData::Alignment(whole), .. }] => {
                distance::estimate(whole, &self.distance, ctx)?
            }
            _ => combine::rated_distances(&genes, &self.rates, &self.distance, ctx)?,
        };
        let estimate = Estimate { matrix: self.options.without_far_pairs(matrix), variances };
        Ok((Observations { estimate, genes }, missing))
    }
}

impl Subsets for Rows {
    fn names(&self) -> &[String] {
        self.alignments().next().map_or(&[], Alignment::names)
    }

    fn coverage(&self) -> Vec<usize> {
        let sites = |row: usize| self.alignments().map(|gene| gene.residues(row)).sum();
        (0..self.names().len()).into_par_iter().map(sites).collect()
    }

    fn observe(&self, rows: &[usize], ctx: &Context) -> Result<Observations> {
        Ok(self.observed(self.genes.iter().filter_map(|gene| gene.with_rows(rows)).collect(), ctx)?.0)
    }

    fn bytes(&self) -> u64 {
        self.alignments().map(Alignment::bytes).sum()
    }

    fn resampled(&self, rng: &mut ChaCha8Rng, ctx: &Context) -> Result<Box<dyn Subsets>> {
        let genes = combine::resample(&self.genes, self.block_size, rng).into();
        Ok(Box::new(Self::new(genes, self.distance.clone(), self.options.clone(), self.block_size, ctx)?))
    }
}
