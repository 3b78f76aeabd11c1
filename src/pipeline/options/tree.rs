//! The options of a tree.

use std::path::PathBuf;

use super::{Backend, Components, EngineOptions, InputOptions, count, count_or, refuse};
use crate::bootstrap::{BootstrapOptions, Replicates, Shard};
use crate::error::Result;
use crate::join::{JoinMethod, Scan};
use crate::refine::Refine;

/// How to build a tree. A named method is the published algorithm, and gives the same tree in every release.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The most accurate recipe known for the kind of input; it may improve between releases
    #[default]
    Auto,
    /// NJ*: neighbour joining
    Nj,
    /// BIONJ*: neighbour joining with a model of the variances
    Bionj,
    /// UNJ*: neighbour joining with an equal weight for each taxon
    Unj,
    /// MVR*: minimum variance reduction, for distances of uneven quality
    Mvr,
    /// STC: shortest triplet clustering, in quadratic time
    Stc,
    /// MW*: weighted least squares after filling the gaps, for small data
    Mw,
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

/// What to do with negative branch lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum NegativeLengths {
    /// Set them to 0
    #[default]
    Zero,
    /// Leave them as the method gave them
    Keep,
}

/// The options of [`build_trees`](crate::build_trees), as `starjoin tree` has them.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Building", about = None, long_about = None)]
#[non_exhaustive]
pub struct TreeOptions {
    /// How to build the tree
    #[arg(short, long, value_enum, default_value_t, ignore_case = true)]
    pub method: Method,
    /// How many of the best pairs are compared by their quartets when distances are missing (default: 15)
    ///
    /// `max`, or `usize::MAX` in the library, compares them all, which is slow.
    #[arg(short = 's', long, value_name = "N|max", value_parser = count_or("max"))]
    pub candidates: Option<usize>,
    /// Rearrange the tree to fit the distances better (default: none, or auto's own choice)
    #[arg(long, value_enum, ignore_case = true)]
    pub refine: Option<Refine>,
    /// For stc: how many taxa stand for each subtree (default: 5)
    #[arg(long, value_name = "K", value_parser = count)]
    pub representatives: Option<usize>,
    /// For mw: how many start pairs to try (default: all up to 100 taxa, and 100 beyond)
    ///
    /// `all` is `usize::MAX` in the library.
    #[arg(long, value_name = "N|all", value_parser = count_or("all"))]
    pub start_pairs: Option<usize>,

    /// How input becomes distances.
    #[command(flatten)]
    pub input: InputOptions,
    /// What the run may use of the machine.
    #[command(flatten)]
    pub engine: EngineOptions,
    /// How each step finds its best pairs; the tree is the same either way
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Engine")]
    pub scan: Scan,

    /// Label branches with their percent support among N replicates, or among a file's later matrices
    #[arg(long, value_name = "N|given", help_heading = "Support")]
    pub bootstrap: Option<Replicates>,
    /// The seed of the resampling (default: a fresh one, which is printed)
    #[arg(long, value_name = "S", help_heading = "Support")]
    pub seed: Option<u64>,
    /// Run only share I, from 1, of N equal shares of the replicates; `starjoin support` merges them
    #[arg(long, value_name = "I/N", help_heading = "Support")]
    pub shard: Option<Shard>,
    /// Save each replicate's tree as it finishes
    #[arg(long, value_name = "FILE", help_heading = "Support")]
    pub replicate_trees: Option<PathBuf>,
    /// Keep the replicates that the file already holds, and run the rest
    #[arg(long, help_heading = "Support")]
    pub resume: bool,

    /// What to do with negative branch lengths
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Tree output")]
    pub negative_lengths: NegativeLengths,
    /// Root the tree on these taxa, separated by commas; may be repeated
    #[arg(long, value_name = "NAMES", help_heading = "Tree output")]
    pub outgroup: Vec<String>,
    /// Root the tree halfway along its longest path
    #[arg(long, help_heading = "Tree output")]
    pub midpoint: bool,
    /// Keep the first matrix, for the HTML page.
    #[arg(skip)]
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
            (self.candidates == Some(0), "--candidates must be 1 or more"),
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
