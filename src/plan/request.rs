//! What a plan is chosen from: what the user asked, and what the source holds.

use std::sync::Arc;

use crate::choice::choice;
use crate::combine::Gene;
use crate::distance::Model;
use crate::join::DEFAULT_CANDIDATES;
use crate::refine::{Criterion, Refine};

choice! {
    /// How to build a tree. A named method is the published algorithm, and gives the same tree in every release.
    #[derive(Default)]
    pub enum Method {
        /// The most accurate recipe known for the kind of input; it may improve between releases.
        #[default]
        Auto = "auto",
        /// NJ*: neighbour joining.
        Nj = "nj",
        /// BIONJ*: neighbour joining with a model of the variances.
        Bionj = "bionj",
        /// UNJ*: neighbour joining with an equal weight for each taxon.
        Unj = "unj",
        /// MVR*: minimum variance reduction, for distances of uneven quality.
        Mvr = "mvr",
        /// STC: shortest triplet clustering, in quadratic time.
        Stc = "stc",
        /// MW*: weighted least squares after filling the gaps, for small data.
        Mw = "mw",
        /// UPGMA: average linkage over the known pairs, which gives a rooted tree and assumes a clock.
        Upgma = "upgma",
    }
}

/// The options that decide the tree. Each is as in [`TreeOptions`](crate::TreeOptions).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    pub method: Method,
    pub refine: Option<Refine>,
    pub criterion: Criterion,
    pub candidates: Option<usize>,
    pub representatives: Option<usize>,
    pub start_pairs: Option<usize>,
    pub model: Model,
    pub local_support: bool,
    pub part_size: Option<usize>,
    /// Taxa are added to a given tree.
    pub has_backbone: bool,
    /// The revision of the default to follow, if not the newest.
    pub revision: Option<u32>,
}

impl Request {
    pub(super) fn candidates(&self) -> usize {
        self.candidates.unwrap_or(DEFAULT_CANDIDATES)
    }

    pub(super) fn names_criterion(&self) -> bool {
        self.criterion != Criterion::Auto
    }
}

/// Where distances come from, as far as that decides the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A file or an array, without variances.
    Matrix,
    /// The same, with the user's variances.
    MatrixWithVariances,
    Alignment,
    /// Genes that are all alignments, combined as the default sees fit.
    GeneAlignments,
    /// Genes that are all trees, combined as the default sees fit, with lengths and little overlap.
    GeneTrees,
    /// The same, with so much overlap that their branches were counted before there was a search by quartets.
    OverlappingGeneTrees,
    /// The same, without lengths or too many to measure.
    CountedGeneTrees,
    /// Any other supermatrix of several genes.
    Genes,
    /// Mean numbers of branches in gene trees.
    Internode,
    /// Or allele profiles, or the SNPs of an alignment.
    Genotypes,
}

/// What a source holds.
#[derive(Clone, Debug)]
pub struct Contents {
    pub origin: Origin,
    /// As in [`Observations`](crate::refine::Observations), but perhaps not yet cut into their parts.
    pub genes: Arc<[Gene]>,
    /// Whether its genes are trees, or can each be given one.
    pub has_gene_trees: bool,
    /// The bytes that a search may take.
    pub room: u64,
    /// If it can give the distances of a few taxa without those of all.
    pub divisible: Option<Divisible>,
}

#[derive(Clone, Copy, Debug)]
pub struct Divisible {
    pub taxa: usize,
    /// What the data take while they are divided.
    pub bytes: u64,
    /// What computing the matrix of all taxa takes beside them, without variances.
    pub bytes_of_matrix: u64,
}

impl Contents {
    pub fn new(origin: Origin, genes: Arc<[Gene]>) -> Self {
        Self { origin, genes, has_gene_trees: false, room: u64::MAX, divisible: None }
    }

    pub(super) fn has_sequences(&self) -> bool {
        !self.genes.is_empty() && self.genes.iter().all(Gene::is_alignment)
    }
}

impl From<Origin> for Contents {
    fn from(origin: Origin) -> Self {
        Self::new(origin, Arc::default())
    }
}
