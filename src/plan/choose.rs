//! The one place where a method and its refinements are chosen.

use super::{Contents, Distances, Method, Origin, Plan, Request};
use crate::combine::Gene;
use crate::distance::Model;
use crate::error::{Error, Result, refuse};
use crate::memory::describe;
use crate::refine::Criterion::{Balanced, Likelihood, Local, Quartets};
use crate::refine::{Criterion, Needs, Refine, Refinement, SiteModels, Weighting};

/// A way to build a tree, before the user's `--refine` and `--criterion`.
#[derive(Clone, Copy)]
struct Recipe {
    revision: u32,
    variances: bool,
    robust: bool,
    method: Method,
    moves: Refine,
    criterion: Criterion,
    weighting: Weighting,
    /// A second search, on the data themselves.
    polish: Option<Criterion>,
    /// Whether quartets must gain clearly to overrule a first tree, which knew the genes' lengths.
    is_cautious: bool,
}

const PLAIN: Recipe = Recipe {
    revision: 1,
    variances: true,
    robust: false,
    method: Method::Bionj,
    moves: Refine::Spr,
    criterion: Local,
    weighting: Weighting::InverseVariance,
    polish: None,
    is_cautious: false,
};
const FOR_ALIGNMENT: Recipe = Recipe { weighting: Weighting::AgainstFragments, ..PLAIN };
const FOR_GENES: Recipe = Recipe { method: Method::Mvr, ..PLAIN };
/// Counts of branches lack the noise of sequences, which the local criterion is made for.
const FOR_COUNTS: Recipe = Recipe { variances: false, criterion: Balanced, ..PLAIN };
const FOR_GENE_TREES: Recipe = Recipe { revision: 2, polish: Some(Quartets), is_cautious: true, ..FOR_GENES };

/// The first default that takes a SNP-only alignment for genotypes.
pub const SNP_REVISION: u32 = 2;

/// What `--method auto` does: the most accurate recipe measured for each origin, the newest first.
///
/// A released row never changes, so that `--resume` can finish its replicates. A better recipe is a new row
/// with the next revision.
const DEFAULTS: &[(Origin, Recipe)] = &[
    (Origin::Matrix, Recipe { variances: false, ..PLAIN }),
    (Origin::MatrixWithVariances, Recipe { method: Method::Mvr, ..PLAIN }),
    (Origin::Alignment, Recipe { revision: 2, robust: true, polish: Some(Likelihood), ..FOR_ALIGNMENT }),
    (Origin::Alignment, FOR_ALIGNMENT),
    (Origin::GeneAlignments, Recipe { revision: 2, polish: Some(Likelihood), ..FOR_GENES }),
    (Origin::GeneAlignments, FOR_GENES),
    (Origin::GeneTrees, FOR_GENE_TREES),
    (Origin::GeneTrees, FOR_GENES),
    (Origin::OverlappingGeneTrees, FOR_GENE_TREES),
    (Origin::OverlappingGeneTrees, FOR_COUNTS),
    (Origin::CountedGeneTrees, Recipe { revision: 2, polish: Some(Quartets), ..FOR_COUNTS }),
    (Origin::CountedGeneTrees, FOR_COUNTS),
    (Origin::Genes, FOR_GENES),
    // Within a population or an outbreak most regrafts are ties, and trying them would take most of the time.
    (Origin::Genotypes, Recipe { revision: SNP_REVISION, moves: Refine::Nni, ..PLAIN }),
    (Origin::Internode, FOR_COUNTS),
];

impl Plan {
    /// For one matrix of all the taxa.
    pub(super) fn undivided(contents: &Contents, request: &Request) -> Result<Self> {
        let recipe = match request.method {
            Method::Auto => default(contents.origin, request.revision)?,
            _ => named(contents.origin, request),
        };
        refuse(&[
            (
                request.criterion.needs() == Needs::Sequences && !contents.has_sequences(),
                "--criterion likelihood needs an alignment, or genes that are all alignments, without \
                 --species-map or --weights; use --criterion local",
            ),
            (
                request.criterion.needs() == Needs::GeneTrees && !contents.has_gene_trees,
                "--criterion quartets needs gene trees, or the alignments of several genes; \
                 --partitions cuts one alignment into genes",
            ),
        ])?;
        let moves =
            request.refine.unwrap_or(if request.names_criterion() { Refine::Spr } else { recipe.moves });
        let mut criteria = if moves == Refine::None { Vec::new() } else { criteria(&recipe, request) };
        let mut search_bytes = criteria.last().map_or(0, |last| last.memory_needed(&contents.genes));
        let mut shortfall = None;
        if search_bytes > contents.room && !request.names_criterion() {
            let [needed, room] = [std::mem::take(&mut search_bytes), contents.room].map(describe);
            shortfall = criteria.pop().map(|dropped| {
                format!(
                    "the {dropped} search needs {needed} of memory and the limit is {room} (see --max-memory), \
                     so the tree comes from distances alone, which is less accurate"
                )
            });
        }
        refuse(&[(
            request.local_support && !criteria.last().is_some_and(|last| last.gives_support()),
            "--local-support comes from a refinement that scores each branch; use --criterion local, \
             likelihood or quartets, and not --refine none",
        )])?;
        let alignments = contents.genes.iter().filter_map(Gene::alignment);
        let models = SiteModels::new(alignments, request.model.empirical().unwrap_or_default());
        // Regrafts on distances would take longer than the likelihood search after them, and not better its result.
        let precedes_likelihood = |criterion| criterion != Likelihood && criteria.contains(&Likelihood);
        let moves_of = |criterion| if precedes_likelihood(criterion) { Refine::Nni } else { moves };
        let search = |criterion: &Criterion| Refinement {
            weighting: recipe.weighting,
            models: if criterion.needs() == Needs::Sequences { models } else { SiteModels::default() },
            is_cautious: recipe.is_cautious && *criterion == Quartets && !request.names_criterion(),
            supports: request.local_support && criteria.last() == Some(criterion),
            ..Refinement::new(moves_of(*criterion), *criterion)
        };
        Ok(Self {
            revision: recipe.revision,
            distances: Distances {
                variances: recipe.variances,
                robust: recipe.robust,
                by_gene_trees: request.criterion == Quartets || recipe.polish == Some(Quartets),
            },
            method: recipe.method,
            refinements: criteria.iter().map(search).collect(),
            part_size: None,
            request: Request { revision: None, ..*request },
            search_bytes,
            shortfall,
        })
    }
}

/// In the order that they run. A named criterion is the last.
fn criteria(recipe: &Recipe, request: &Request) -> Vec<Criterion> {
    // Who names one of these wants what no model of substitution gives: raw differences, or uneven base frequencies.
    let rules_out_likelihood = request.model.is_uncorrected() || request.model == Model::Logdet;
    match (request.criterion, recipe.polish) {
        (Criterion::Auto, Some(Likelihood)) if rules_out_likelihood => vec![recipe.criterion],
        (Criterion::Auto, polish) => [recipe.criterion].into_iter().chain(polish).collect(),
        (Quartets, _) if request.method == Method::Auto => vec![recipe.criterion, Quartets],
        (named, Some(polish)) if named == polish => vec![recipe.criterion, polish],
        (named, _) => vec![named],
    }
}

fn default(origin: Origin, revision: Option<u32>) -> Result<Recipe> {
    let wanted = revision.unwrap_or(u32::MAX);
    let row = DEFAULTS.iter().find(|(own, recipe)| *own == origin && recipe.revision <= wanted);
    row.map(|row| row.1).ok_or_else(|| {
        Error::input("cannot resume, as the saved replicates were made from other input or options")
    })
}

/// The published algorithm, refined only on request.
fn named(origin: Origin, request: &Request) -> Recipe {
    let variances = match origin {
        Origin::Matrix => false,
        Origin::MatrixWithVariances => true,
        _ => request.method == Method::Mvr,
    };
    Recipe {
        revision: 0,
        variances,
        method: request.method,
        moves: Refine::None,
        criterion: if variances { Local } else { Balanced },
        ..PLAIN
    }
}
