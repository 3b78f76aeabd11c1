//! A search for the most likely tree, from a good first one. `docs/likelihood.md` describes it.

mod climb;
#[cfg(feature = "internals")]
mod fixed;
mod focus;
mod gtr;
mod gtr_step;
mod interchange;
mod kernels;
mod length;
mod memory;
mod model;
mod part;
mod patterns;
mod pieces;
mod pruning;
mod rates;
mod regraft;
mod rounds;
mod shard;
mod sites;
mod support;
#[cfg(test)]
mod tests;
mod twins;
mod walk;

use rayon::prelude::*;

pub use memory::memory_needed;
#[cfg(feature = "internals")]
pub use {fixed::fixed_log_likelihood, gtr::Gtr};

use self::climb::Pending;
use self::gtr_step::improve_gtr;
use self::memory::Needs;
use self::model::Model;
use self::patterns::Patterns;
use self::pruning::Pruning;
use self::rates::RATES;
use self::rounds::Rounds;
use self::sites::{SHORTEST, SiteRates, Sites};
use self::support::{Supports, supports};
use self::twins::Twins;
use super::{Refine, SiteModels};
use crate::alignment::Alignment;
use crate::context::Context;
use crate::error::Result;
use crate::substitution::ProteinModel;
use crate::tree::{Edge, Topology, Tree};

/// A first tree's longer branches are cut to this, where the likelihood still has a slope.
const LONGEST_START: f64 = 1.0;
/// While the tree is searched, a branch is at least as long as this many changes in a mean sequence. Of pairings
/// that no site tells apart, that favours the one with the fewest sites across its branch, which could be the
/// longest unseen and so is the most probable. On a supermatrix of ferns it takes the missed share from 0.12 to 0.09.
/// From 0.45 to 1.2 the trees of small protein alignments are about as good, and below that worse.
const LEAST_CHANGES: f64 = 0.6;

/// A sequence whose branch has fewer changes than this, in a mean sequence, is already next to a relative.
const STRAY_CHANGES: f64 = 10.0;
/// Rounds after the first try only what the cuts hindered, and soon find nothing.
const MAX_ROUNDS: usize = 6;
/// The model is estimated and the whole tree gone over again if a pass's later rounds made a move for every
/// so many leaves. On a patchy supermatrix of fishes, that takes the missed share from 0.30 to 0.27.
const LEAVES_PER_MOVE: usize = 30;
/// A bound on the time: each pass gains less than the one before.
const MAX_PASSES: usize = 4;
/// Sweeps over the branches' lengths once the tree is final.
const FINAL_SWEEPS: usize = 2;

/// A gene, or any sites that share a model.
#[derive(Clone, Copy)]
pub struct Locus<'a> {
    pub alignment: &'a Alignment,
    /// The taxon of each row of the alignment, as an index into the names. None may occur twice.
    pub rows: &'a [usize],
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Interchanges are always made.
    pub moves: Refine,
    pub protein: ProteinModel,
    /// Whether to label the inner branches with their local supports, from 0 to 1.
    pub supports: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fitted {
    pub tree: Tree,
    /// With each site at its own rate.
    pub log_likelihood: f64,
    /// Such as "GTR with 12 site rates".
    pub model: String,
}

/// Rearranges `start`, whose leaves are the three or more `names`, and fits its lengths.
pub fn search(
    start: &Tree,
    names: &[String],
    loci: &[Locus],
    settings: Settings,
    ctx: &Context,
) -> Result<Fitted> {
    let (twins, mut topology) = Twins::merge(&Topology::new(start, names)?, loci);
    let leaf_taxa = twins.first_taxa();
    let prepare = |locus: &Locus| {
        let patterns = Patterns::new(locus, &leaf_taxa, names.len());
        let model = Model::new(&patterns, settings.protein);
        ctx.check_stop().map(|()| (patterns, model))
    };
    let (data, models): (Vec<Patterns>, Vec<Model>) = loci.par_iter().map(prepare).collect::<Result<_>>()?;
    let needs = Needs::new(leaf_taxa.len(), loci, data.iter().map(|patterns| patterns.weights.len()));
    ctx.require_memory(needs.least(), &format!("a likelihood search on {} taxa", names.len()))?;
    let workers = needs.workers(ctx.max_memory);

    // A branch starts with room for one change, or its neighbours would be fitted around its being empty.
    let one_change = leaf_taxa.len() as f64 / data.iter().flat_map(Patterns::residue_counts).sum::<f64>();
    let one_change = one_change.min(LONGEST_START);
    for [a, b] in topology.descent() {
        topology.set_length(a, b, topology.length(a, b).max(one_change).min(LONGEST_START));
    }
    let mut sites = Sites::new(&data, models, &SiteRates::equal(&data), ctx.simd);
    Rounds { sites: &sites, workers, ctx }.fit_lengths(&mut topology, 1)?;
    // Interchanges mend the worst of the tree, before any subtree is moved on the strength of the rest.
    for pass in 0..MAX_PASSES {
        let is_first = pass == 0;
        let rates = SiteRates::estimate(&data, &sites, &mut topology, ctx)?;
        let models = sites.models.clone();
        drop(sites);
        sites = Sites::new(&data, models, &rates, ctx.simd);
        improve_gtr(&mut sites, &topology, ctx)?;
        sites.shortest = SHORTEST.max(LEAST_CHANGES * one_change);

        let rounds = Rounds { sites: &sites, workers, ctx };
        let regraft = !is_first && settings.moves == Refine::Spr;
        if regraft {
            rounds.move_strays(&mut topology, STRAY_CHANGES * one_change)?;
        }
        let allowed = Pending { interchange: true, regraft };
        let late_moves = rounds.rearrange(&mut topology, allowed, if is_first { 1 } else { MAX_ROUNDS })?;
        if !is_first && late_moves * LEAVES_PER_MOVE < topology.leaves() {
            break;
        }
    }
    sites.shortest = SHORTEST;
    let rounds = Rounds { sites: &sites, workers, ctx };
    rounds.fit_lengths(&mut topology, FINAL_SWEEPS)?;

    let log_likelihood = Pruning::new(&sites, &topology).log_likelihood(ctx)?;

    let supports = if settings.supports { supports(&rounds, &topology)? } else { Supports::default() };
    let tree = finished_tree(&topology, &twins, &supports, names);
    let models = SiteModels::new(loci.iter().map(|locus| locus.alignment), settings.protein);
    Ok(Fitted { tree, log_likelihood, model: format!("{models} with {RATES} site rates") })
}

fn finished_tree(topology: &Topology, twins: &Twins, supports: &Supports, names: &[String]) -> Tree {
    let edge = |ends @ [a, b]: [usize; 2]| Edge {
        ends,
        length: Some(topology.length(a, b)).filter(|&length| length > 2.0 * SHORTEST).unwrap_or(0.0),
    };
    let edges = twins.restore(&topology.branches().map(edge).collect::<Vec<_>>(), names.len());
    let supports: Vec<_> = topology.inner_branches().map(|ends| supports.get(&ends).copied()).collect();
    Tree::from_supported_edges(names, &edges, &supports)
}
