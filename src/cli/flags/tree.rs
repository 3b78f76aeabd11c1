//! The flags of [`TreeOptions`].

use std::path::PathBuf;

use super::values::{count, count_or, one_of};
use super::{EngineFlags, InputFlags};
use crate::bootstrap::{Replicates, Shard};
use crate::join::Scan;
use crate::pipeline::{NegativeLengths, TreeOptions};
use crate::plan::Method;
use crate::refine::{Criterion, Refine};

#[derive(clap::Args)]
#[command(next_help_heading = "Building")]
pub struct TreeFlags {
    /// How to build the tree
    #[arg(short, long, value_name = "METHOD", value_parser = one_of::<Method>(), ignore_case = true, default_value_t)]
    method: Method,
    /// How many of the best pairs are compared by their quartets when distances are missing (default: 15)
    ///
    /// `max` compares them all, which is slow.
    #[arg(short = 's', long, value_name = "N|max", value_parser = count_or("max"))]
    candidates: Option<usize>,
    /// Rearrange the tree to fit the data better (default: none, or auto's own choice)
    #[arg(long, value_name = "MOVES", value_parser = one_of::<Refine>(), ignore_case = true)]
    refine: Option<Refine>,
    /// What the rearrangements must improve; naming one implies --refine spr
    #[arg(long, value_name = "CRITERION", value_parser = one_of::<Criterion>(), ignore_case = true, default_value_t)]
    criterion: Criterion,
    /// For stc: how many taxa stand for each subtree (default: 5)
    #[arg(long, value_name = "K", value_parser = count)]
    representatives: Option<usize>,
    /// For mw: how many start pairs to try (default: all up to 100 taxa, and 100 beyond)
    #[arg(long, value_name = "N|all", value_parser = count_or("all"))]
    start_pairs: Option<usize>,
    /// Add the input's other taxa to this tree, and keep all its branches
    #[arg(long, value_name = "TREE")]
    backbone: Option<PathBuf>,
    /// Divide an alignment or genotypes into parts of up to N taxa (default: if that is faster or needed to fit)
    ///
    /// `all` never divides.
    #[arg(long, value_name = "N|all", value_parser = count_or("all"))]
    part_size: Option<usize>,
    /// Keep the parts of divided work in this folder, and go on from those that it has
    #[arg(long, value_name = "FOLDER")]
    parts: Option<PathBuf>,

    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    engine: EngineFlags,
    /// How each step finds its best pairs; the tree is the same either way
    #[arg(long, value_name = "SCAN", value_parser = one_of::<Scan>(), ignore_case = true, default_value_t)]
    #[arg(help_heading = "Engine")]
    scan: Scan,

    /// Label each branch with a support from 0 to 1, from the three pairings around it; it costs little
    #[arg(long, help_heading = "Support")]
    local_support: bool,
    /// Label branches with their percent support among N replicates, or among a file's later matrices
    #[arg(long, value_name = "N|given", help_heading = "Support")]
    bootstrap: Option<Replicates>,
    /// Draw this many neighbouring sites together (default: the square root of the number of SNPs; else 1)
    #[arg(long, value_name = "SITES", value_parser = count, help_heading = "Support")]
    block_size: Option<usize>,
    /// The seed of the resampling (default: a fresh one, which is printed)
    #[arg(long, value_name = "S", help_heading = "Support")]
    seed: Option<u64>,
    /// Run only share I, from 1, of N equal shares of the replicates; `starjoin support` merges them
    #[arg(long, value_name = "I/N", help_heading = "Support")]
    shard: Option<Shard>,
    /// Save each replicate's tree as it finishes
    #[arg(long, value_name = "FILE", help_heading = "Support")]
    replicate_trees: Option<PathBuf>,
    /// Keep the replicates that the file already holds, and run the rest
    #[arg(long, help_heading = "Support")]
    resume: bool,

    /// What to do with negative branch lengths
    #[arg(long, value_name = "RULE", value_parser = one_of::<NegativeLengths>(), ignore_case = true, default_value_t)]
    #[arg(help_heading = "Tree output")]
    negative_lengths: NegativeLengths,
    /// Root the tree on these taxa, separated by commas; may be repeated
    #[arg(long, value_name = "NAMES", help_heading = "Tree output")]
    outgroup: Vec<String>,
    /// Root the tree halfway along its longest path
    #[arg(long, help_heading = "Tree output")]
    midpoint: bool,
}

impl TreeFlags {
    pub fn into_options(self) -> TreeOptions {
        TreeOptions {
            method: self.method,
            candidates: self.candidates,
            refine: self.refine,
            criterion: self.criterion,
            representatives: self.representatives,
            start_pairs: self.start_pairs,
            backbone: self.backbone,
            part_size: self.part_size,
            parts: self.parts,
            input: self.input.into_options(),
            engine: self.engine.into_options(),
            scan: self.scan,
            local_support: self.local_support,
            bootstrap: self.bootstrap,
            block_size: self.block_size,
            seed: self.seed,
            shard: self.shard,
            replicate_trees: self.replicate_trees,
            resume: self.resume,
            negative_lengths: self.negative_lengths,
            outgroup: self.outgroup,
            midpoint: self.midpoint,
            html: false,
            command: String::new(),
        }
    }
}
