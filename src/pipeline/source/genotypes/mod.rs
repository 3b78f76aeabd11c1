//! Genotypes, allele profiles, or the SNPs of an alignment.

mod count;
mod panels;
mod wording;

use std::sync::Arc;

use self::count::Counter;
use self::panels::{Panels, sums_of};
use super::{Files, Kind, Purpose, Resampler, Source, require_drawn};
use crate::bootstrap::{Fingerprint, Replicates};
use crate::combine::{self, Combine, CombineOptions, Gene, GeneData, SpeciesMap};
use crate::context::Context;
use crate::diagnosis::MissingCalls;
use crate::distance::{DEFAULT_MIN_OVERLAP, DistanceOptions, Missing, Model, PairSums};
use crate::divide::Subsets;
use crate::error::{Error, Result, refuse};
use crate::genotypes::{Heterozygotes, Panel, SiteFile, SiteKind};
use crate::io::{self, InputFile, InputKind};
use crate::matrix::{DistanceMatrix, Estimate};
use crate::pipeline::options::InputOptions;
use crate::pipeline::run::Run;
use crate::plan::{Contents, Distances, Divisible, Origin};
use crate::refine::Observations;
use crate::steps::Step;
use crate::wording::{counted, listed};

pub(super) const KIND: Kind = Kind { claims, open };

struct Genotypes {
    kind: SiteKind,
    held: Panels,
    /// For each sample.
    calls: Vec<u64>,
    /// If they were counted as the sites were read, and until they become the matrix.
    sums: Option<PairSums>,
    populations: Option<Arc<SpeciesMap>>,
}

fn claims(files: &Files, _: &InputOptions) -> bool {
    files.holds == InputKind::Genotypes
}

fn open(mut files: Files, options: &InputOptions, run: &mut Run) -> Result<Box<dyn Source>> {
    files.later.retain(|file| {
        !file
            .path()
            .and_then(std::path::Path::extension)
            .is_some_and(|it| io::genotypes::COMPANIONS.iter().any(|own| it == *own))
    });
    let (purpose, reading, ctx) = (files.purpose, options.for_reading(), run.ctx.clone());
    let open = |file: Result<InputFile>| io::genotypes::open(file?, &reading, options.heterozygotes, &ctx);
    from_sites(files.each().map(open), purpose, options, run)
}

/// There is at least one file.
pub(super) fn from_sites(
    mut files: impl Iterator<Item = Result<SiteFile>>,
    purpose: Purpose,
    options: &InputOptions,
    run: &mut Run,
) -> Result<Box<dyn Source>> {
    options.require_relevant(false, true)?;
    let model = if options.model == Model::Auto { Model::P } else { options.model };
    refuse(&[
        (
            !model.is_uncorrected() || options.gamma.is_some(),
            "genotypes and half differences take --model p or count, and no --gamma",
        ),
        (options.cuts_or_weighs(), "--combine, --partitions and --weights apply to genes, not genotypes"),
    ])?;
    purpose.replicates.map_or(Ok(()), require_drawn)?;
    let populations = options.read_species_map(&run.ctx)?;

    let first = files.next().ok_or_else(|| Error::usage("there is no input; name a file"))??;
    let (kind, name) = (first.kind, first.name.clone());
    let distance = DistanceOptions { model, ..options.for_distances(run) };
    let most_undivided = purpose.most_undivided.filter(|_| populations.is_none());
    let mut counter = Counter::new(
        first.samples.clone(),
        distance.clone(),
        Purpose { most_undivided, ..purpose },
        &run.ctx,
    )?;
    for file in [Ok(first)].into_iter().chain(files) {
        let file = file?;
        if file.kind != kind {
            return Err(Error::input("genotypes and allele profiles cannot be mixed").in_file(file.name));
        }
        counter.add_file(file, &run.ctx)?;
    }
    counter.finish(&run.ctx)?;
    let (sites, summary) = (counter.sites(), wording::summary(kind, &counter));
    if counter.calls.iter().all(|&calls| calls == 0) {
        return Err(Error::input(format!("no sample has a call: {summary}")).in_file(name));
    }
    run.ctx
        .note(format!("{summary}; model {model}, {}", wording::measure(kind, model, options.heterozygotes)));
    let Counter { samples, sums, calls, kept, .. } = counter;
    let absent: Vec<&String> = samples.iter().zip(&calls).filter(|it| *it.1 == 0).map(|it| it.0).collect();
    if !absent.is_empty() {
        run.ctx.warn(format!(
            "dropped {} without any call: {}",
            counted(absent.len(), "sample"),
            listed(absent)
        ));
    }

    // With √n sites in each of √n blocks, both the blocks and their number grow with the data.
    let block_size = purpose.block_size.unwrap_or(if kind == SiteKind::Locus { 1 } else { sites.isqrt() });
    if purpose.replicates.is_some() {
        run.ctx.note(format!("the bootstrap draws {}", wording::blocks(kind, sites, block_size)));
    }
    // A scheme of 7 loci must not be all gaps.
    let min_overlap = options.min_overlap.unwrap_or(DEFAULT_MIN_OVERLAP.min(sites / 2));
    let held = Panels {
        samples: samples.into(),
        panels: kept.unwrap_or_default().into(),
        sites,
        block_size,
        distance: DistanceOptions { min_overlap, ..distance },
        options: options.clone(),
    };
    Ok(Box::new(Genotypes { kind, held, calls, sums, populations }))
}

impl Genotypes {
    fn observed(
        &self,
        sums: PairSums,
        distances: Distances,
        ctx: &Context,
    ) -> Result<(Observations, Missing)> {
        let options = DistanceOptions { variances: distances.variances, ..self.held.distance.clone() };
        let (mut estimate, missing) = sums.finish(&self.held.samples, &options);
        if self.calls.contains(&0) {
            estimate =
                estimate.select(&(0..self.calls.len()).filter(|&it| self.calls[it] > 0).collect::<Vec<_>>());
        }
        let Estimate { matrix, variances } = estimate;
        let matrix = self.by_population(self.held.options.without_far_pairs(matrix), ctx)?;
        let variances = variances.map(|variances| self.by_population(variances, &ctx.muted())).transpose()?;
        Ok((Estimate { matrix, variances }.into(), missing))
    }

    /// Under a species map, the mean of the known values between the samples of each two populations.
    fn by_population(&self, matrix: DistanceMatrix, ctx: &Context) -> Result<DistanceMatrix> {
        let Some(map) = &self.populations else { return Ok(matrix) };
        let gene = Gene { name: "the genotypes".to_owned(), weight: None, data: GeneData::Matrix(matrix) };
        let options = CombineOptions {
            method: Combine::Mean,
            species_map: Some(map.clone()),
            ..CombineOptions::default()
        };
        let quiet = ctx.muted();
        let means = combine::combine(&[gene], &options, &quiet)?.estimate.matrix;
        quiet.warnings().into_iter().for_each(|warning| ctx.warn(warning));
        Ok(means)
    }
}

impl Source for Genotypes {
    fn name(&self) -> &'static str {
        match self.kind {
            SiteKind::Variant => "genotypes",
            SiteKind::Base => "alignment",
            SiteKind::Locus => "profiles",
        }
    }

    fn contents(&self) -> Contents {
        let (taxa, bytes) = (self.held.samples.len(), self.held.bytes());
        let size = Divisible { taxa, bytes, bytes_of_matrix: PairSums::memory_needed(taxa) };
        Contents { divisible: self.sums.is_none().then_some(size), ..Origin::Genotypes.into() }
    }

    fn steps(&self, _: Distances) -> Vec<Step> {
        let model = self.held.distance.model;
        let measure = wording::measure(self.kind, model, self.held.options.heterozygotes);
        let distances =
            Step::new("distances", model, format!("Distances were, with pairwise deletion, {measure}"), &[]);
        let means = "Those between populations were the means over their samples";
        let populations = self.populations.as_ref().map(|_| Step::new("populations", "mean", means, &[]));
        [distances].into_iter().chain(populations).collect()
    }

    fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Observations>> {
        if run.report.matrices > 0 {
            return Ok(None);
        }
        let Panels { samples, panels, distance, .. } = &self.held;
        let count = |run: &mut Run| sums_of(samples.len(), &panels[..], distance, &run.ctx);
        let sums = self.sums.take().map_or_else(|| run.timed("distances", count), Ok)?;
        run.hold(self.held.bytes(), "holding the sites")?;
        run.report.model = Some(self.held.distance.model);
        let (observed, missing) = run.timed("distances", |run| self.observed(sums, distances, &run.ctx))?;
        let (all, kept) = (self.held.samples.len(), self.calls.iter().filter(|&&calls| calls > 0).count());
        let dropped = (crate::matrix::pair_count(all) - crate::matrix::pair_count(kept)) as u64;
        let missing = Missing { no_overlap: missing.no_overlap - dropped, ..missing };
        missing.describe(self.held.distance.min_overlap).into_iter().for_each(|causes| run.ctx.note(causes));
        Ok(Some(observed))
    }

    fn subsets(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Box<dyn Subsets>>> {
        run.report.model = Some(self.held.distance.model);
        let distance = DistanceOptions { variances: distances.variances, ..self.held.distance.clone() };
        Ok(self.sums.is_none().then(|| Box::new(Panels { distance, ..self.held.clone() }) as _))
    }

    fn missing_calls(&self) -> Vec<MissingCalls> {
        let sites = self.held.sites as u64;
        let of = |(name, calls): (&String, &u64)| MissingCalls {
            name: name.clone(),
            missing: sites - calls,
            sites,
        };
        self.held.samples.iter().zip(&self.calls).map(of).collect()
    }

    fn require_replicates(&self, replicates: Replicates) -> Result<()> {
        require_drawn(replicates)?;
        super::require_blocks(self.held.sites, self.held.block_size)
    }

    fn drawn_units(&self) -> Option<String> {
        Some(wording::blocks(self.kind, self.held.sites, self.held.block_size))
    }

    fn resampler(&self, distances: Distances, _: &Context) -> Result<Resampler<'_>> {
        let samples = self.held.samples.len();
        Ok(Resampler {
            draw: Box::new(move |rng, ctx| {
                let sums = sums_of(samples, self.held.drawn(rng, ctx), &self.held.distance, ctx)?;
                Ok(self.observed(sums, distances, ctx)?.0)
            }),
            // The sums and their selection, a count for each site, and a panel that is drawn twice over.
            bytes: 2 * PairSums::memory_needed(samples)
                + 4 * self.held.sites as u64
                + 2 * self.held.panels.iter().map(Panel::bytes).max().unwrap_or(0),
        })
    }

    fn fingerprint(&self) -> Fingerprint {
        self.held.panels.iter().fold(Fingerprint::default(), Fingerprint::panel)
    }

    fn signature(&self) -> String {
        let is_skipped = self.held.options.heterozygotes == Heterozygotes::Skip;
        self.held
            .options
            .signature(&format!("{} {} {is_skipped}", self.held.distance.min_overlap, self.held.block_size))
    }
}
