//! A set of genes: alignments, matrices or trees, each with its own taxa.

use std::sync::Arc;

use super::{Files, Kind, Purpose, Resampler, Source, gene_families, gene_files, gene_trees, require_drawn};
use crate::bootstrap::{Fingerprint, Replicates};
use crate::combine::{self, Combine, CombineOptions, Gene, GeneData};
use crate::context::Context;
use crate::distance::Model;
use crate::error::{Result, refuse};
use crate::families;
use crate::genotypes::Heterozygotes;
use crate::matrix::Estimate;
use crate::pipeline::options::InputOptions;
use crate::pipeline::run::Run;
use crate::plan::{Contents, Distances, Origin};
use crate::refine::Observations;
use crate::steps::Step;
use crate::wording::counted;

/// Whatever no other kind claims: several files, trees, or one file with an option for genes.
pub(super) const KIND: Kind = Kind { claims: |_, _| true, open };

/// Fewer matrices or trees, drawn whole, give at most 35 different replicates.
const ENOUGH_TO_DRAW: usize = 5;

struct Genes {
    genes: Arc<[Gene]>,
    /// With the method as the user gave it.
    combining: CombineOptions,
    /// Never `Auto`. Replicates take the data's, whatever `auto` would say of them.
    method: Combine,
    options: InputOptions,
    /// What made `genes` from those that were read.
    preparation: Vec<Step>,
}

fn open(files: Files, options: &InputOptions, run: &mut Run) -> Result<Box<dyn Source>> {
    let (purpose, mut genes, count) = (files.purpose, Vec::new(), 1 + files.later.len() as u64);
    for (done, file) in (1..).zip(files.each()) {
        genes.extend(gene_files::read(file?, options, run)?);
        run.ctx.progress("reading genes", done, count)?;
    }
    from_genes(genes, purpose, options, run)
}

pub(super) fn from_genes(
    mut genes: Vec<Gene>,
    purpose: Purpose,
    options: &InputOptions,
    run: &mut Run,
) -> Result<Box<dyn Source>> {
    refuse(&[
        (purpose.block_size.is_some(), "--block-size applies to one alignment or to genotypes, not to genes"),
        (
            options.heterozygotes == Heterozygotes::Half,
            "--heterozygotes half applies to one alignment or to genotypes, not to genes",
        ),
    ])?;
    let has_matrix = genes.iter().any(Gene::is_matrix);
    options.require_relevant(has_matrix, genes.iter().any(Gene::is_alignment))?;
    if let Some(path) = &options.weights {
        combine::read_weights(options.open(path, &run.ctx)?, &run.ctx)?.apply(&mut genes, &run.ctx)?;
    }
    let combining = CombineOptions {
        method: options.combine.unwrap_or_default(),
        species_map: options.read_species_map(&run.ctx)?,
        distance: options.for_distances(run),
    };
    let method = combining.method.for_genes(&genes, combining.species_map.as_deref(), &run.ctx)?;
    let mut options = options.clone();
    // The reader of matrices has applied the limit, on their own scale.
    options.missing_above.take_if(|_| has_matrix);
    Ok(Box::new(Genes { genes: genes.into(), combining, method, options, preparation: Vec::new() }))
}

impl Genes {
    /// Each model that an alignment gets, in the order of the genes. Combining refuses one that does not suit.
    fn models(&self) -> Vec<Model> {
        let mut models = Vec::new();
        for gene in self.genes.iter() {
            if let GeneData::Alignment(alignment) = &gene.data
                && let Ok(model) = self.options.model.resolve(alignment.alphabet(), self.options.gamma)
                && !models.contains(&model)
            {
                models.push(model);
            }
        }
        models
    }

    /// Replaces the genes by those that the distances are to come from.
    fn prepare(&mut self, distances: Distances, run: &mut Run) -> Result<()> {
        let map = self.combining.species_map.clone();
        if distances.by_gene_trees && self.genes.iter().any(Gene::is_alignment) {
            combine::warn_of_absent_taxa(&self.genes, map.as_deref(), &run.ctx)?;
            let options = &self.combining.distance;
            let trees =
                run.timed("gene trees", |run| gene_trees::of_alignments(&self.genes, options, &run.ctx))?;
            self.adopt(trees, run)?;
        }
        let (copies, may_guess) = (self.options.copies, distances.by_gene_trees);
        if let Some(orthologs) =
            gene_families::orthologs(&self.genes, map.as_deref(), copies, may_guess, &run.ctx)?
        {
            self.adopt(orthologs, run)?;
        }
        let is_open = distances.by_gene_trees && self.combining.method == Combine::Auto;
        if is_open && self.method == Combine::Internode && Combine::is_worth_measuring(&self.genes) {
            (self.combining.method, self.method) = (Combine::Weighted, Combine::Weighted);
        }
        Ok(())
    }

    fn adopt(&mut self, (genes, step): (Vec<Gene>, Step), run: &Run) -> Result<()> {
        self.method =
            self.combining.method.for_genes(&genes, self.combining.species_map.as_deref(), &run.ctx)?;
        self.genes = genes.into();
        self.preparation.push(step);
        Ok(())
    }

    /// Whether a criterion may read the genes as they are: it would know nothing of species or of weights.
    fn are_plain(&self) -> bool {
        self.options.species_map.is_none() && self.options.weights.is_none()
    }

    fn observed(
        &self,
        Estimate { matrix, variances }: Estimate,
        genes: Arc<[Gene]>,
        distances: Distances,
    ) -> Observations {
        let variances = variances.filter(|_| distances.variances);
        let map = self.combining.species_map.as_deref().filter(|_| distances.by_gene_trees);
        let genes = map.map_or(genes.clone(), |map| families::by_species(&genes, map).into());
        Observations {
            estimate: Estimate { matrix: self.options.without_far_pairs(matrix), variances },
            genes,
        }
    }
}

impl Source for Genes {
    fn name(&self) -> &'static str {
        "genes"
    }

    fn contents(&self) -> Contents {
        let are_sequences = self.are_plain() && self.genes.iter().all(Gene::is_alignment);
        let are_trees = self.genes.iter().all(|gene| gene.tree().is_some());
        let has_matrix = self.genes.iter().any(Gene::is_matrix);
        let is_open = self.combining.method == Combine::Auto;
        let origin = match self.method {
            Combine::Internode if is_open && Combine::is_worth_measuring(&self.genes) => {
                Origin::OverlappingGeneTrees
            }
            Combine::Internode if is_open => Origin::CountedGeneTrees,
            Combine::Internode => Origin::Internode,
            _ if is_open && are_trees => Origin::GeneTrees,
            _ if is_open && are_sequences => Origin::GeneAlignments,
            _ => Origin::Genes,
        };
        Contents {
            has_gene_trees: are_trees || (self.genes.len() > 1 && !has_matrix),
            ..Contents::new(origin, if self.are_plain() { self.genes.clone() } else { Arc::default() })
        }
    }

    fn steps(&self, _: Distances) -> Vec<Step> {
        let models = self.models().into_iter().map(|model| model.step(self.options.gamma));
        self.preparation.iter().cloned().chain(models).chain([self.method.step()]).collect()
    }

    fn next(&mut self, distances: Distances, run: &mut Run) -> Result<Option<Observations>> {
        if run.report.matrices > 0 {
            return Ok(None);
        }
        self.prepare(distances, run)?;
        let combined =
            run.timed("combine", |run| combine::combine(&self.genes, &self.combining, &run.ctx))?;
        run.report.model = self.models().first().copied();
        run.report.genes = serde_json::to_value(&combined).ok();
        Ok(Some(self.observed(combined.estimate, self.genes.clone(), distances)))
    }

    fn require_replicates(&self, replicates: Replicates) -> Result<()> {
        require_drawn(replicates)?;
        refuse(&[(
            matches!(&self.genes[..], [only] if !only.is_alignment()),
            "--bootstrap has nothing to resample in one matrix or tree; give several genes",
        )])
    }

    fn resampler(&self, distances: Distances, ctx: &Context) -> Result<Resampler<'_>> {
        // Only now is it known what is drawn: alignments may have become trees, and families been cut.
        let drawn = self.genes.iter().filter(|gene| gene.weight != Some(0.0)).count();
        if drawn < ENOUGH_TO_DRAW && !self.genes.iter().any(Gene::is_alignment) {
            let drawn = counted(drawn, "gene");
            ctx.warn(format!("the bootstrap resamples only {drawn}, so its support values say little"));
        }
        let combining = CombineOptions { method: self.method, ..self.combining.clone() };
        let copies: u64 = self.genes.iter().map(|gene| gene_files::bytes(&gene.data)).sum();
        Ok(Resampler {
            bytes: copies + combine::memory_needed(&self.genes, &combining, ctx)?,
            draw: Box::new(move |rng, ctx| {
                let genes = combine::resample(&self.genes, 1, rng);
                Ok(self.observed(
                    combine::combine(&genes, &combining, ctx)?.estimate,
                    genes.into(),
                    distances,
                ))
            }),
        })
    }

    fn fingerprint(&self) -> Fingerprint {
        self.genes.iter().fold(Fingerprint::default(), |print, gene| {
            let print = print.text(&gene.weight.map(|weight| weight.to_string()).unwrap_or_default());
            match &gene.data {
                GeneData::Alignment(alignment) => print.alignment(alignment),
                GeneData::Matrix(matrix) => print.matrix(matrix),
                GeneData::Tree(tree) => print.tree(tree),
            }
        })
    }

    fn signature(&self) -> String {
        self.options.signature(&self.method.to_string())
    }
}
