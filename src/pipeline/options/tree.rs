//! The options of a tree.

use std::path::PathBuf;

use super::{Backend, Components, EngineOptions, InputOptions};
use crate::bootstrap::{BootstrapOptions, Replicates, Shard};
use crate::choice::choice;
use crate::error::{Result, refuse};
use crate::join::{JoinMethod, Scan};
use crate::refine::Refine;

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
    }
}

impl Method {
    pub(crate) fn as_join(self) -> Option<JoinMethod> {
        match self {
            Self::Nj => Some(JoinMethod::Nj),
            Self::Bionj => Some(JoinMethod::Bionj),
            Self::Unj => Some(JoinMethod::Unj),
            Self::Mvr => Some(JoinMethod::Mvr),
            Self::Auto | Self::Stc | Self::Mw => None,
        }
    }

    pub(crate) fn from_join(method: JoinMethod) -> Self {
        [Self::Nj, Self::Bionj, Self::Unj]
            .into_iter()
            .find(|own| own.as_join() == Some(method))
            .unwrap_or(Self::Mvr)
    }
}

choice! {
    /// What to do with negative branch lengths.
    #[derive(Default)]
    pub enum NegativeLengths {
        /// Set them to 0.
        #[default]
        Zero = "zero",
        /// Leave them as the method gave them.
        Keep = "keep",
    }
}

/// The options of [`build_trees`](crate::build_trees), as `starjoin tree` has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TreeOptions {
    /// How to build the tree.
    pub method: Method,
    /// How many of the best pairs are compared by their quartets when distances are missing.
    /// `None` is 15. `usize::MAX` compares them all, which is slow.
    pub candidates: Option<usize>,
    /// How far to rearrange the tree. `None` leaves that to the method: only [`Method::Auto`] then does.
    pub refine: Option<Refine>,
    /// For [`Method::Stc`]: how many taxa stand for each subtree. `None` is 5.
    pub representatives: Option<usize>,
    /// For [`Method::Mw`]: how many start pairs to try. `None` is all up to 100 taxa, and 100 beyond.
    /// `usize::MAX` is all.
    pub start_pairs: Option<usize>,

    /// How input becomes distances.
    pub input: InputOptions,
    /// What the run may use of the machine.
    pub engine: EngineOptions,
    /// How each step finds its best pairs.
    pub scan: Scan,

    /// Label branches with their percent support among these replicates.
    pub bootstrap: Option<Replicates>,
    /// The seed of the resampling. `None` is a fresh one, which the report gives.
    pub seed: Option<u64>,
    /// Run only this share of the replicates.
    pub shard: Option<Shard>,
    /// A file that gets each replicate's tree as it finishes.
    pub replicate_trees: Option<PathBuf>,
    /// Keep the replicates that the file already holds, and run the rest.
    pub resume: bool,

    /// What to do with negative branch lengths.
    pub negative_lengths: NegativeLengths,
    /// Root the tree on these taxa. An entry that is no name as it stands is split at its commas.
    pub outgroup: Vec<String>,
    /// Root the tree halfway along its longest path.
    pub midpoint: bool,
    /// Keep the first matrix, for the HTML page.
    pub(crate) keeps_matrix: bool,
}

impl TreeOptions {
    /// Whether the method itself asks for variances.
    pub(crate) fn weighs_distances(&self) -> bool {
        matches!(self.method, Method::Auto | Method::Mvr)
    }

    pub(crate) fn for_bootstrap(&self) -> Option<BootstrapOptions> {
        self.bootstrap.map(|replicates| BootstrapOptions {
            replicates,
            seed: self.seed,
            shard: self.shard.unwrap_or_default(),
            file: self.replicate_trees.clone(),
            resume: self.resume,
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.input.validate()?;
        self.for_bootstrap().map_or(Ok(()), |bootstrap| bootstrap.validate())?;
        let resamples = self.bootstrap.is_some();
        let joins = !matches!(self.method, Method::Stc | Method::Mw);
        refuse(&[
            (self.shard.is_some() && !resamples, "--shard needs --bootstrap"),
            (self.replicate_trees.is_some() && !resamples, "--replicate-trees needs --bootstrap"),
            (self.resume && !resamples, "--resume needs --bootstrap and --replicate-trees"),
            (
                resamples && self.input.components == Components::Each,
                "--bootstrap supports one tree, not --components each; use --components largest",
            ),
            (
                self.candidates.is_some() && !joins,
                "--candidates is for nj, bionj, unj and mvr, not this --method",
            ),
            (self.scan != Scan::Auto && !joins, "--scan is for nj, bionj, unj and mvr, not this --method"),
            (
                self.representatives.is_some() && self.method != Method::Stc,
                "--representatives needs --method stc",
            ),
            (self.start_pairs.is_some() && self.method != Method::Mw, "--start-pairs needs --method mw"),
            (
                self.engine.backend == Backend::Gpu && self.scan == Scan::Pruned,
                "--backend gpu runs the dense scan, not --scan pruned; use --backend simd to prune",
            ),
            (
                self.midpoint && !self.outgroup.is_empty(),
                "--outgroup and --midpoint each place the root; use one",
            ),
        ])
    }
}
