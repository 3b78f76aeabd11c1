//! A tree for each alignment of a set of genes.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::sequences::robust;
use crate::alignment::Alignment;
use crate::combine::{Gene, GeneData};
use crate::context::Context;
use crate::distance::{DistanceOptions, Model, estimate};
use crate::error::Result;
use crate::join::JoinOptions;
use crate::matrix::components;
use crate::plan::{Contents, Origin, Plan, Request};
use crate::refine::{Criterion, Observations};
use crate::steps::Step;
use crate::threads::try_collect;
use crate::tree::Tree;
use crate::wording::{counted, named};

struct GeneTree {
    tree: Tree,
    criterion: Option<Criterion>,
    steps: Vec<Step>,
    /// Why it got less than the default's search.
    shortfall: Option<String>,
}

/// Replaces each alignment by the default's tree for it, with local support.
pub fn of_alignments(genes: &[Gene], options: &DistanceOptions, ctx: &Context) -> Result<(Vec<Gene>, Step)> {
    let done = AtomicU64::new(0);
    let build = |gene: &Gene| {
        let has_residues = |alignment: &&Alignment| alignment.absent_taxa().len() < alignment.taxa();
        let built = gene.alignment().filter(has_residues).map(|it| tree_of(it, options, &ctx.muted()));
        ctx.progress("building gene trees", done.fetch_add(1, Ordering::Relaxed) + 1, genes.len() as u64)?;
        built.transpose().map_err(|error| error.in_file(&gene.name))
    };
    // A gene's plan may take all the memory, or its tree would depend on the threads; so large genes take turns.
    let share = ctx.max_memory / rayon::current_num_threads() as u64;
    let fits = |gene| Criterion::Likelihood.memory_needed(std::slice::from_ref(gene)) <= share;
    let at_least =
        if genes.par_iter().filter(|gene| gene.is_alignment()).all(fits) { 1 } else { genes.len() };
    let built = try_collect(genes.par_iter().with_min_len(at_least).map(build))?;
    let shortfalls =
        genes.iter().zip(&built).filter_map(|(gene, it)| Some((gene, it.as_ref()?.shortfall.as_ref()?)));
    if let ref all @ [(gene, why), ..] = shortfalls.collect::<Vec<_>>()[..] {
        ctx.warn(format!("for {}, such as '{}', {why}", counted(all.len(), "gene"), gene.name));
    }

    let by_likelihood = built.iter().flatten().any(|built| built.criterion == Some(Criterion::Likelihood));
    let criterion = if by_likelihood { Criterion::Likelihood } else { Criterion::Local };
    let sentence = format!(
        "Each alignment's tree was built from its distances and refined under the {criterion} criterion, which \
         gave its supports"
    );
    let mut step = Step::new("gene trees", criterion, sentence, &[]);
    let (mut trees, mut partial) = (Vec::new(), Vec::new());
    for (gene, built) in genes.iter().zip(built) {
        let (Some(alignment), Some(GeneTree { tree, steps, .. })) = (gene.alignment(), built) else {
            trees.extend(gene.tree().map(|_| gene.clone()));
            continue;
        };
        for paper in steps.into_iter().flat_map(|step| step.papers) {
            step.papers.extend((!step.papers.contains(&paper)).then_some(paper));
        }
        if tree.leaves().count() + alignment.absent_taxa().len() < alignment.taxa() {
            partial.push(&gene.name);
        }
        trees.push(Gene { name: gene.name.clone(), weight: None, data: GeneData::Tree(tree) });
    }
    if !partial.is_empty() {
        ctx.warn(format!(
            "some sequences share too few sites with the rest, so these genes' trees hold only their largest \
             connected group: {}",
            named(partial)
        ));
    }
    Ok((trees, step))
}

fn tree_of(alignment: &Alignment, options: &DistanceOptions, ctx: &Context) -> Result<GeneTree> {
    let (alignment, request) = (
        alignment.without_absent_taxa(),
        Request { model: options.model, local_support: true, ..Request::default() },
    );
    let mut options = DistanceOptions { variances: true, ..options.clone() };
    if options.model == Model::Auto {
        options = robust(options, alignment.alphabet());
    }
    let model = options.model.resolve(alignment.alphabet(), options.gamma)?;
    let (estimate, _) = estimate(&alignment, &options, ctx)?;
    let estimate = estimate.select(&components(&estimate.matrix)[0]);
    let genes: Arc<[Gene]> =
        [Gene { name: String::new(), weight: None, data: GeneData::Alignment(alignment) }].into();
    let contents = Contents { room: ctx.max_memory, ..Contents::new(Origin::Alignment, genes.clone()) };
    let plan = Plan::choose(&contents, &request)?;
    let steps = [model.step(options.gamma)].into_iter().chain(plan.steps(&estimate.matrix)).collect();
    let mut built = plan.run(Observations { estimate, genes }, &JoinOptions::default(), ctx)?;
    built.tree.zero_negative_lengths();
    let criterion = built.refinement.map(|search| search.criterion);
    Ok(GeneTree { tree: built.tree, criterion, steps, shortfall: plan.shortfall })
}
