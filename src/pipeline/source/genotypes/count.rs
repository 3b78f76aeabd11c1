//! Streams the sites of some files through the counting kernels.

use rustc_hash::FxHashMap;

use super::panels::{empty_sums, sums_of};
use crate::context::Context;
use crate::distance::{DistanceOptions, PairSums};
use crate::error::{Error, Result};
use crate::genotypes::{Batch, Packer, Panel, Site, SiteFile};
use crate::pipeline::source::Purpose;
use crate::plan::{DEFAULT_DIVIDES, Origin, Plan, Request};
use crate::wording::named;

pub struct Counter {
    pub samples: Vec<String>,
    /// `None` while the work may be divided, which counts each part from the panels.
    pub sums: Option<PairSums>,
    /// For each sample, the sites at which it has a call.
    pub calls: Vec<u64>,
    /// All the panels, if the bootstrap or the parts will want them.
    pub kept: Option<Vec<Panel>>,
    distance: DistanceOptions,
    /// Whether the sums may take the place of panels that outgrow memory.
    may_sum: bool,
    kept_bytes: u64,
    packer: Packer,
    pub failing_filter: u64,
    pub not_snps: u64,
}

impl Counter {
    pub fn new(
        samples: Vec<String>,
        distance: DistanceOptions,
        purpose: Purpose,
        ctx: &Context,
    ) -> Result<Self> {
        let whole =
            Plan::choose(&Origin::Genotypes.into(), &Request::default())?.memory_needed(samples.len());
        let fits = whole <= ctx.max_memory;
        let may_divide = purpose.most_undivided.is_some_and(|most| samples.len() > most || !fits);
        let sums = (!may_divide).then(|| empty_sums(samples.len(), &distance, ctx)).transpose();
        Ok(Self {
            sums: sums.map_err(|error| error.followed_by(DEFAULT_DIVIDES))?,
            calls: vec![0; samples.len()],
            kept: (may_divide || purpose.replicates.is_some()).then(Vec::new),
            distance,
            may_sum: may_divide && fits && purpose.replicates.is_none(),
            kept_bytes: 0,
            packer: Packer::new(samples.len()),
            failing_filter: 0,
            not_snps: 0,
            samples,
        })
    }

    pub fn sites(&self) -> usize {
        self.packer.sites as usize
    }

    /// The file must have the same samples, in any order.
    pub fn add_file(&mut self, file: SiteFile, ctx: &Context) -> Result<()> {
        let SiteFile { name, samples, mut batches, .. } = file;
        let in_file = |error: Error| error.in_file(&name);
        let order =
            (samples != self.samples).then(|| self.order_in(&samples)).transpose().map_err(in_file)?;
        let mut next = batches.next();
        while let Some(batch) = next {
            let batch = batch.map_err(in_file)?;
            let (following, added) =
                rayon::join(|| batches.next(), || self.add_batch(batch, order.as_deref(), ctx));
            added.map_err(in_file)?;
            next = following;
            ctx.progress("counting sites", self.sites() as u64, 0)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, ctx: &Context) -> Result<()> {
        let rest = self.packer.rest();
        self.add_panels(rest, ctx)?;
        self.sums.as_mut().map_or(Ok(()), |sums| sums.flush(ctx))
    }

    fn order_in(&self, samples: &[String]) -> Result<Vec<usize>> {
        let mut places: FxHashMap<&String, usize> = samples.iter().zip(0..).collect();
        let order: Vec<Option<usize>> = self.samples.iter().map(|name| places.remove(name)).collect();
        let lacking = self.samples.iter().zip(&order).filter(|it| it.1.is_none()).map(|it| it.0);
        let strangers: Vec<&String> =
            lacking.chain(samples.iter().filter(|name| places.contains_key(name))).collect();
        if strangers.is_empty() {
            return Ok(order.into_iter().flatten().collect());
        }
        Err(Error::input(format!(
            "several files must have the same samples, and only this one or the first has {}; merge them first",
            named(strangers)
        )))
    }

    fn add_batch(&mut self, batch: Batch, order: Option<&[usize]>, ctx: &Context) -> Result<()> {
        let mut full = Vec::new();
        for site in batch()? {
            match site {
                Site::FailsFilter => self.failing_filter += 1,
                Site::NotSnp => self.not_snps += 1,
                Site::Used(mut columns) => {
                    order.inspect(|order| columns.iter_mut().for_each(|column| column.reorder(order)));
                    self.packer.add(columns, &mut full);
                }
            }
        }
        self.add_panels(full, &ctx.muted())
    }

    fn add_panels(&mut self, panels: Vec<Panel>, ctx: &Context) -> Result<()> {
        self.sums.as_mut().map_or(Ok(()), |sums| sums.add(&panels, ctx))?;
        panels.iter().for_each(|panel| panel.count_calls(&mut self.calls));
        let Some(kept) = &mut self.kept else { return Ok(()) };
        self.kept_bytes += panels.iter().map(Panel::bytes).sum::<u64>();
        kept.extend(panels);
        let (held, matrix) = (self.kept_bytes, PairSums::memory_needed(self.samples.len()));
        if self.sums.is_some() {
            return ctx.require_memory(held + matrix, "holding the sites for --bootstrap");
        }
        if self.may_sum && held > ctx.max_memory.saturating_sub(matrix) / 2 {
            self.sums = Some(sums_of(
                self.samples.len(),
                self.kept.take().into_iter().flatten(),
                &self.distance,
                ctx,
            )?);
            return Ok(());
        }
        ctx.require_memory(held, "holding the sites to divide the samples")
    }
}
