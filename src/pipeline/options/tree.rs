//! The options of a tree.

use std::path::{Path, PathBuf};

use super::{Backend, Components, EngineOptions, InputOptions};
use crate::bootstrap::{BootstrapOptions, Replicates, Shard};
use crate::choice::choice;
use crate::error::{Result, refuse};
use crate::join::{JoinOptions, Scan};
use crate::pipeline::input::Input;
use crate::pipeline::run::Run;
use crate::plan::{Method, Request, SMALLEST_PART};
use crate::refine::{Criterion, Refine};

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
    /// What the rearrangements must improve. Naming one asks for [`Refine::Spr`], unless `refine` is given.
    pub criterion: Criterion,
    /// For [`Method::Stc`]: how many taxa stand for each subtree. `None` is 5.
    pub representatives: Option<usize>,
    /// For [`Method::Mw`]: how many start pairs to try. `None` is all up to 100 taxa, and 100 beyond.
    /// `usize::MAX` is all.
    pub start_pairs: Option<usize>,
    /// A file with one tree, to which the input's other taxa are added. Its own branches all stay.
    pub backbone: Option<PathBuf>,
    /// For [`Method::Auto`] on an alignment or genotypes: divide the work into parts of at most this many taxa.
    /// `None` divides where that is faster or saves the run from lack of memory. `usize::MAX` never divides.
    pub part_size: Option<usize>,
    /// A folder that keeps the parts of divided work, and whose finished parts are not built again.
    pub parts: Option<PathBuf>,

    /// How input becomes distances.
    pub input: InputOptions,
    /// What the run may use of the machine.
    pub engine: EngineOptions,
    /// How each step finds its best pairs.
    pub scan: Scan,

    /// Label each branch with a support from 0 to 1, from the three pairings around it.
    pub local_support: bool,
    /// Label branches with their percent support among these replicates.
    pub bootstrap: Option<Replicates>,
    /// The neighbouring sites that a replicate draws together. `None` is the square root of the number of SNPs
    /// for genotypes, and otherwise 1.
    pub block_size: Option<usize>,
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
    /// Give [the HTML page](crate::BuiltTrees::html) too. The first matrix is then held until the end.
    pub html: bool,
    /// What the page quotes as having built the tree.
    pub(crate) command: String,
}

impl TreeOptions {
    /// The files that the options name for reading.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.input.paths().chain(self.backbone.as_deref())
    }

    pub(crate) fn request(&self) -> Request {
        let &Self { method, refine, criterion, candidates, representatives, start_pairs, .. } = self;
        let (model, local_support, revision) = (self.input.model, self.local_support, None);
        Request {
            method,
            refine,
            criterion,
            candidates,
            representatives,
            start_pairs,
            model,
            local_support,
            part_size: self.part_size,
            has_backbone: self.backbone.is_some(),
            revision,
        }
    }

    pub(crate) fn for_joining(&self, run: &Run) -> JoinOptions {
        JoinOptions {
            scan: if (self.engine.backend, self.scan) == (Backend::Gpu, Scan::Auto) {
                Scan::Dense
            } else {
                self.scan
            },
            accelerator: run.devices.accelerator.clone(),
            ..JoinOptions::default()
        }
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

    pub(crate) fn validate(&self, input: &Input<'_>) -> Result<()> {
        self.input.validate()?;
        self.for_bootstrap().map_or(Ok(()), |bootstrap| bootstrap.validate())?;
        let resamples = self.bootstrap.is_some();
        let joins = self.method.joining().is_some();
        let weighs_distances = matches!(self.method, Method::Auto | Method::Mvr)
            || self.criterion == Criterion::Local
            || (self.criterion == Criterion::Auto && self.refine.unwrap_or_default() != Refine::None);
        refuse(&[
            (
                self.criterion != Criterion::Auto && self.refine == Some(Refine::None),
                "--criterion says what refinement improves, and --refine none turns that off; leave one out",
            ),
            (
                input.variances.is_some() && !weighs_distances,
                "--variances has no effect on this --method; use --method mvr, or --refine by the local criterion",
            ),
            (
                input.variances.is_some() && resamples,
                "--variances describes one matrix, not its replicates; leave out --variances or --bootstrap",
            ),
            (
                self.local_support && resamples,
                "--local-support and --bootstrap each label the branches; use one",
            ),
            (
                self.part_size.is_some_and(|size| size < SMALLEST_PART),
                &format!("--part-size must be at least {SMALLEST_PART}"),
            ),
            (
                (self.request().finite_part_size().is_some() || self.parts.is_some())
                    && !self.request().may_divide(),
                "only the default --method divides its work, and not under --criterion balanced or quartets; \
                 leave out those, or --part-size and --parts",
            ),
            (
                self.backbone.is_some()
                    && (self.method != Method::Auto || self.criterion == Criterion::Balanced),
                "--backbone adds taxa by the default's rules; leave out --method and --criterion balanced",
            ),
            (
                self.backbone.is_some() && (resamples || self.local_support),
                "--backbone keeps its tree's branches and labels, so it gives no --bootstrap or --local-support",
            ),
            (
                self.backbone.is_some() && self.parts.is_some(),
                "--parts is for a new tree, not for --backbone",
            ),
            (
                self.request().finite_part_size().is_some()
                    && self.input.species_map.is_some()
                    && self.backbone.is_none(),
                "--species-map needs the matrix of all samples; leave out --part-size",
            ),
            (self.block_size == Some(0), "--block-size must be at least 1"),
            (
                self.block_size.is_some() && !matches!(self.bootstrap, Some(Replicates::Drawn(_))),
                "--block-size needs --bootstrap N",
            ),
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
                self.midpoint && !self.outgroup.is_empty(),
                "--outgroup and --midpoint each place the root; use one",
            ),
        ])
    }
}
