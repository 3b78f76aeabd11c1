//! How input becomes distances.

use std::path::PathBuf;

use super::refuse;
use crate::combine::Combine;
use crate::distance::Model;
use crate::error::Result;
use crate::io::{Format, ReadOptions, Values};

/// What to do when known distances leave the taxa in separate groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Components {
    /// Build no tree, and name the groups
    #[default]
    Error,
    /// Keep the largest group
    Largest,
    /// Give a result for each group, largest first
    Each,
}

/// How input becomes distances.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading", about = None, long_about = None)]
#[non_exhaustive]
pub struct InputOptions {
    /// The input's format
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: Format,
    /// A file with a name a line, for a matrix that has none
    #[arg(long, value_name = "FILE")]
    pub names: Option<PathBuf>,
    /// One more word or number that stands for a missing distance; may be repeated
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub missing: Vec<String>,
    /// Treat distances above X as missing
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub missing_above: Option<f64>,
    /// What a matrix's numbers measure
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub values: Values,
    /// What to do when known distances leave the taxa in separate groups
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub components: Components,

    /// The substitution model
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = "Alignments")]
    pub model: Model,
    /// Let rates vary across sites, by a gamma distribution of this shape
    #[arg(long, value_name = "ALPHA", allow_negative_numbers = true, help_heading = "Alignments")]
    pub gamma: Option<f64>,
    /// A pair that shares fewer sites is missing (default: 20)
    #[arg(long, value_name = "SITES", help_heading = "Alignments")]
    pub min_overlap: Option<usize>,

    /// How genes become one matrix; when given, the matrices of one file are genes too (default: auto)
    #[arg(long, value_enum, ignore_case = true, help_heading = "Genes")]
    pub combine: Option<Combine>,
    /// Cut one alignment into genes, by RAxML lines or NEXUS charsets
    #[arg(long, value_name = "FILE", help_heading = "Genes")]
    pub partitions: Option<PathBuf>,
    /// Say which species each individual belongs to, and get a tree of the species
    #[arg(long, value_name = "FILE", help_heading = "Genes")]
    pub species_map: Option<PathBuf>,
    /// A weight for each gene (default: an alignment's sites, and otherwise 1)
    #[arg(long, value_name = "FILE", help_heading = "Genes")]
    pub weights: Option<PathBuf>,
}

impl InputOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        refuse(&[
            (self.missing_above.is_some_and(|x| x.is_nan() || x < 0.0), "--missing-above must be 0 or more"),
            (self.gamma.is_some_and(|shape| !shape.is_normal() || shape < 0.0), "--gamma must be above 0"),
        ])
    }

    pub(crate) fn asks_for_genes(&self) -> bool {
        self.combine.is_some()
            || self.partitions.is_some()
            || self.species_map.is_some()
            || self.weights.is_some()
    }

    pub(crate) fn for_reading(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            names: self.names.clone(),
            missing: self.missing.clone(),
            missing_above: self.missing_above,
            values: self.values,
        }
    }

    /// Refuses options that no part of the input would heed.
    pub(crate) fn require_relevant(&self, has_matrix: bool, has_alignment: bool) -> Result<()> {
        let idle = [
            (!has_matrix && self.names.is_some(), "--names", "a matrix"),
            (!has_matrix && !self.missing.is_empty(), "--missing", "a matrix"),
            (!has_matrix && self.values != Values::Auto, "--values", "a matrix"),
            (!has_alignment && self.model != Model::Auto, "--model", "an alignment"),
            (!has_alignment && self.gamma.is_some(), "--gamma", "an alignment"),
            (!has_alignment && self.min_overlap.is_some(), "--min-overlap", "an alignment"),
        ];
        idle.iter().try_for_each(|&(idle, option, kind)| {
            refuse(&[(idle, &format!("{option} applies to {kind}, and the input holds none; leave it out"))])
        })
    }
}
