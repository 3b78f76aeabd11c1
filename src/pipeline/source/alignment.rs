//! One alignment.

use std::sync::Arc;

use super::rows::Rows;
use super::sequences::{robust, without_absent_taxa};
use super::{Files, Kind, Resampler, Source, gene_files, genes, genotypes, require_blocks, require_drawn};
use crate::alignment::{Alignment, Alphabet};
use crate::bootstrap::{Fingerprint, Replicates};
use crate::combine::{self, Gene, GeneData};
use crate::context::Context;
use crate::distance::{self, DistanceOptions, Model};
use crate::divide::Subsets;
use crate::error::{Result, refuse};
use crate::genotypes::{Heterozygotes, is_snp_only, sites_of_alignment};
use crate::io::{self, InputKind};
use crate::matrix::matrix_bytes;
use crate::pipeline::options::InputOptions;
use crate::pipeline::run::Run;
use crate::plan::{Contents, Distances, Divisible, Origin};
use crate::refine::Observations;
use crate::steps::Step;
use crate::wording::listed;

pub(super) const KIND: Kind = Kind { claims, open };

struct Sequences {
    /// The alignment, as one gene.
    whole: Arc<[Gene]>,
    /// The same, or the genes that its gaps show.
    genes: Arc<[Gene]>,
    model: Model,
    block_size: usize,
    distance: DistanceOptions,
    options: InputOptions,
}

fn claims(files: &Files, options: &InputOptions) -> bool {
    files.holds == InputKind::Alignment && files.later.is_empty() && !options.cuts_or_weighs()
}

fn open(files: Files, options: &InputOptions, run: &mut Run) -> Result<Box<dyn Source>> {
    options.require_relevant(false, true)?;
    let (name, purpose) = (files.first.name().to_owned(), files.purpose);
    let alignment = io::alignment::read(options.decoded(files.first, &run.ctx)?, options.format, &run.ctx)?;
    if is_read_as_genotypes(&alignment, purpose.adapts_to_snps, options, &run.ctx)? {
        let sites = sites_of_alignment(&alignment, &name, options.heterozygotes);
        drop(alignment);
        return genotypes::from_sites([Ok(sites)].into_iter(), purpose, options, run);
    }
    if options.species_map.is_some() {
        let gene = gene_files::held(name, GeneData::Alignment(alignment), run)?;
        return genes::from_genes(vec![gene], purpose, options, run);
    }
    let alignment = without_absent_taxa(alignment, &run.ctx).map_err(|error| error.in_file(&name))?;
    let model = options.model.resolve(alignment.alphabet(), options.gamma)?;
    let whole = Arc::from([Gene { name, weight: None, data: GeneData::Alignment(alignment) }]);
    let (genes, distance) = (Arc::clone(&whole), options.for_distances(run));
    Ok(Box::new(Sequences {
        whole,
        genes,
        model,
        block_size: purpose.block_size.unwrap_or(1),
        distance,
        options: options.clone(),
    }))
}

/// A model of substitution takes SNPs for a sample of all sites, and so finds them saturated.
fn is_read_as_genotypes(
    alignment: &Alignment,
    adapts: bool,
    options: &InputOptions,
    ctx: &Context,
) -> Result<bool> {
    if options.heterozygotes == Heterozygotes::Half {
        refuse(&[(
            alignment.alphabet() != Alphabet::Dna,
            "--heterozygotes half applies to DNA, not protein",
        )])?;
        return Ok(true);
    }
    let is_open =
        options.gamma.is_none() && (options.model == Model::Auto || adapts && options.model.is_uncorrected());
    let is_snp_only = is_open && is_snp_only(alignment);
    if is_snp_only && adapts {
        ctx.note("no site is constant, or hardly any, so these are taken for SNPs, whose distances need no correction");
    } else if is_snp_only {
        ctx.warn(
            "no site is constant, or hardly any, and a model of substitution overstates the distances of SNPs; \
             use --model p, and --heterozygotes half for IUPAC letters",
        );
    }
    Ok(is_snp_only && adapts)
}

impl Sequences {
    fn alignment(&self) -> &Alignment {
        self.whole[0].alignment().expect("it was made from an alignment")
    }

    fn is_robust(&self, distances: Distances) -> bool {
        distances.robust && self.options.model == Model::Auto
    }

    fn distance(&self, distances: Distances) -> DistanceOptions {
        let plain =
            DistanceOptions { model: self.model, variances: distances.variances, ..self.distance.clone() };
        if self.is_robust(distances) { robust(plain, self.alignment().alphabet()) } else { plain }
    }

    fn rows(&self, genes: Arc<[Gene]>, distances: Distances, ctx: &Context) -> Result<Rows> {
        Rows::new(genes, self.distance(distances), self.options.clone(), self.block_size, ctx)
    }

    /// Finds the genes, and says how distances are made.
    fn prepare(&mut self, distances: Distances, run: &mut Run) -> Result<Rows> {
        let distance = self.distance(distances);
        run.report.model = Some(distance.model);
        if let Some(genes) = distance.caps.then(|| combine::find_genes(self.alignment())).flatten() {
            run.hold(self.alignment().bytes(), "cutting the alignment into genes")?;
            let (count, sites) = (genes.len(), listed(genes.iter().map(|gene| &gene.name)));
            run.ctx.note(format!("the gaps show {count} genes, each scaled by its rate: sites {sites}"));
            // A replicate draws within each gene.
            let shortest = genes.iter().filter_map(Gene::alignment).map(Alignment::sites).min();
            require_blocks(shortest.unwrap_or(0), self.block_size)?;
            self.genes = genes.into();
        }
        distance::note_model(self.alignment(), &distance, &run.ctx)?;
        self.rows(self.genes.clone(), distances, &run.ctx)
    }
}

impl Source for Sequences {
    fn name(&self) -> &'static str {
        "alignment"
    }

    fn contents(&self) -> Contents {
        // Its genes, if the gaps show any, are a second copy.
        let (taxa, bytes) = (self.alignment().taxa(), 2 * self.alignment().bytes());
        let divisible = Some(Divisible { taxa, bytes, bytes_of_matrix: matrix_bytes(taxa) });
        Contents { divisible, ..Contents::new(Origin::Alignment, self.whole.clone()) }
    }

    fn steps(&self, distances: Distances) -> Vec<Step> {
        let mut model = self.distance(distances).model.step(self.options.gamma);
        if self.is_robust(distances) {
            model.sentence += ", with saturated pairs at the largest distance that their sites can measure";
        }
        let count = self.genes.len();
        let sentence =
            format!("Each was divided by the mean rate of its sites, in {count} genes found from the gaps");
        let scaling = (count > 1).then(|| Step::new("genes", format!("{count} from gaps"), sentence, &[]));
        [model].into_iter().chain(scaling).collect()
    }

    fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Observations>> {
        if run.report.matrices > 0 {
            return Ok(None);
        }
        let (observed, missing) =
            run.timed("distances", |run| self.prepare(distances, run)?.observe_all(&run.ctx))?;
        distance::note_missing(missing, &self.distance, &run.ctx);
        Ok(Some(observed))
    }

    fn subsets(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Box<dyn Subsets>>> {
        Ok(Some(Box::new(run.timed("distances", |run| self.prepare(distances, run))?)))
    }

    fn require_replicates(&self, replicates: Replicates) -> Result<()> {
        require_drawn(replicates)?;
        require_blocks(self.alignment().sites(), self.block_size)
    }

    fn drawn_units(&self) -> Option<String> {
        (self.block_size > 1).then(|| format!("blocks of {} sites", self.block_size))
    }

    fn resampler(&self, distances: Distances, _: &Context) -> Result<Resampler<'_>> {
        Ok(Resampler {
            draw: Box::new(move |rng, ctx| {
                let genes = combine::resample(&self.genes, self.block_size, rng);
                Ok(self.rows(genes.into(), distances, ctx)?.observe_all(ctx)?.0)
            }),
            bytes: distance::memory_needed(self.alignment(), distances.variances),
        })
    }

    fn fingerprint(&self) -> Fingerprint {
        Fingerprint::default().alignment(self.alignment())
    }

    fn signature(&self) -> String {
        self.options.signature(&self.drawn_units().unwrap_or_default())
    }
}
