//! The likelihood criterion: from a plan's genes to the loci of the search.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::likelihood::{self, Fitted, Locus, Settings};
use super::objective::{Needs, Objective, Wording};
use super::{Fit, Observations, Refined, Refinement};
use crate::alignment::Alignment;
use crate::combine::Gene;
use crate::context::Context;
use crate::error::Result;
use crate::steps::papers;
use crate::tree::Tree;

pub struct Likelihood;

impl Objective for Likelihood {
    fn needs(&self) -> Needs {
        Needs::Sequences
    }

    fn memory_needed(&self, genes: &[Gene]) -> u64 {
        let alignments = || genes.iter().filter_map(Gene::alignment);
        let names: FxHashSet<&str> = alignments().flat_map(Alignment::names).map(String::as_str).collect();
        let names: Vec<String> = names.into_iter().map(str::to_owned).collect();
        likelihood::memory_needed(names.len(), &loci(&matched(genes, &names)))
    }

    fn wording(&self, refinement: &Refinement) -> Wording {
        let models = refinement.models;
        (format!("under maximum likelihood, with {models} and a rate for each site"), models.papers())
    }

    fn support_wording(&self) -> Option<Wording> {
        let sentence = "the likelihoods of the three pairings around each branch (aBayes), lowered by the chance \
                        that a subtree further off belongs on its other side";
        Some((sentence.to_owned(), vec![papers::ABAYES]))
    }

    fn improve(
        &self,
        start: &Tree,
        observed: &Observations,
        refinement: &Refinement,
        ctx: &Context,
    ) -> Result<Refined> {
        let names: Vec<String> = start.leaf_names().into_iter().map(str::to_owned).collect();
        let protein = refinement.models.protein.unwrap_or_default();
        let settings = Settings { moves: refinement.moves, protein, supports: refinement.supports };
        let Fitted { tree, log_likelihood, model } =
            likelihood::search(start, &names, &loci(&matched(&observed.genes, &names)), settings, ctx)?;
        Ok(Refined { fit: Some(Fit { model, log_likelihood }), ..tree.into() })
    }
}

/// Each alignment that has some of `names`, without its other rows, and the name of each row.
fn matched<'a>(genes: &'a [Gene], names: &[String]) -> Vec<(Cow<'a, Alignment>, Vec<usize>)> {
    let taxon_of: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
    let kept = |alignment: &'a Alignment| {
        let taxon = |(row, name): (usize, &String)| Some((row, *taxon_of.get(name.as_str())?));
        let (rows, taxa): (Vec<usize>, Vec<usize>) =
            alignment.names().iter().enumerate().filter_map(taxon).unzip();
        let has_residues = rows.iter().any(|&row| alignment.residues(row) > 0);
        let is_whole = rows.len() == alignment.taxa();
        has_residues.then(|| {
            (if is_whole { Cow::Borrowed(alignment) } else { Cow::Owned(alignment.select(&rows)) }, taxa)
        })
    };
    genes.iter().filter_map(Gene::alignment).filter_map(kept).collect()
}

fn loci<'a>(matched: &'a [(Cow<'_, Alignment>, Vec<usize>)]) -> Vec<Locus<'a>> {
    matched.iter().map(|(alignment, rows)| Locus { alignment, rows }).collect()
}
