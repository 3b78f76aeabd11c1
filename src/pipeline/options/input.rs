//! How input becomes distances.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::choice::choice;
use crate::combine::{self, Combine, SpeciesMap};
use crate::context::Context;
use crate::distance::Model;
use crate::error::{Result, refuse};
use crate::families::Copies;
use crate::genotypes::Heterozygotes;
use crate::io::{Columns, Format, InputFile, ReadOptions, Triangle, Values, encoding_named};

choice! {
    /// What to do when known distances leave the taxa in separate groups.
    #[derive(Default)]
    pub enum Components {
        /// Build no tree, and name the groups.
        #[default]
        Error = "error",
        /// Keep the largest group.
        Largest = "largest",
        /// Give a result for each group, largest first.
        Each = "each",
    }
}

/// How input becomes distances.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The input's format.
    pub format: Format,
    /// A file with a name a line, for a matrix that has none.
    pub names: Option<PathBuf>,
    /// More words or numbers that stand for a missing distance.
    pub missing: Vec<String>,
    /// Distances above this are missing.
    pub missing_above: Option<f64>,
    /// What a matrix's numbers measure.
    pub values: Values,
    /// The columns of a list of pairs that hold the two names and the value.
    pub columns: Option<Columns>,
    /// The half of a square matrix to read. `None` is both, unless they have nothing to do with each other.
    pub triangle: Option<Triangle>,
    /// The encoding of text that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The mark between groups of three digits.
    pub thousands: Option<char>,
    /// What to do when known distances leave the taxa in separate groups.
    pub components: Components,

    /// The substitution model.
    pub model: Model,
    /// The shape of a gamma distribution of rates across sites.
    pub gamma: Option<f64>,
    /// A pair that shares fewer sites is missing. `None` is 20.
    pub min_overlap: Option<usize>,
    /// What to do with heterozygous calls, and with the IUPAC letters that stand for them.
    pub heterozygotes: Heterozygotes,

    /// How genes become one matrix. `None` is [`Combine::Auto`], but leaves the matrices of one file apart.
    pub combine: Option<Combine>,
    /// A file of RAxML lines or NEXUS charsets that cuts one alignment into genes.
    pub partitions: Option<PathBuf>,
    /// A file that says which species each individual belongs to. The taxa are then the species.
    pub species_map: Option<PathBuf>,
    /// What the several leaves of one species in a gene tree are.
    pub copies: Copies,
    /// A file with a weight for each gene. Without it an alignment weighs its sites, and the rest 1.
    pub weights: Option<PathBuf>,
}

impl InputOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        self.encoding.as_deref().map(encoding_named).transpose()?;
        refuse(&[
            (self.missing_above.is_some_and(|x| x.is_nan() || x < 0.0), "--missing-above must be 0 or more"),
            (
                self.thousands.is_some_and(|mark| mark.is_alphanumeric() || "+-".contains(mark)),
                "--thousands must be a mark between digits, such as , or .",
            ),
        ])
    }

    /// The files that the options name.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.names, &self.partitions, &self.species_map, &self.weights]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    /// Applies `--encoding`.
    pub(crate) fn decoded(&self, file: InputFile, ctx: &Context) -> Result<InputFile> {
        file.in_encoding(self.encoding.as_deref(), ctx)
    }

    /// Opens a file that an option names.
    pub(crate) fn open(&self, path: &Path, ctx: &Context) -> Result<InputFile> {
        self.decoded(InputFile::open(path)?, ctx)
    }

    pub(crate) fn read_species_map(&self, ctx: &Context) -> Result<Option<Arc<SpeciesMap>>> {
        let read = |path| combine::read_species_map(self.open(path, ctx)?, ctx).map(Arc::new);
        self.species_map.as_deref().map(read).transpose()
    }

    pub(crate) fn asks_for_genes(&self) -> bool {
        self.cuts_or_weighs() || self.species_map.is_some()
    }

    pub(crate) fn cuts_or_weighs(&self) -> bool {
        self.combine.is_some()
            || self.partitions.is_some()
            || self.weights.is_some()
            || self.copies != Copies::Auto
    }

    pub(crate) fn for_reading(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            names: self.names.clone(),
            missing: self.missing.clone(),
            missing_above: self.missing_above,
            values: self.values,
            columns: self.columns.clone(),
            triangle: self.triangle,
            encoding: self.encoding.clone(),
            thousands: self.thousands,
        }
    }

    /// Refuses options that no part of the input would heed.
    pub(crate) fn require_relevant(&self, has_matrix: bool, has_alignment: bool) -> Result<()> {
        let idle = [
            (!has_matrix && self.names.is_some(), "--names", "a matrix"),
            (!has_matrix && !self.missing.is_empty(), "--missing", "a matrix"),
            (!has_matrix && self.values != Values::Auto, "--values", "a matrix"),
            (!has_matrix && self.columns.is_some(), "--columns", "a list of pairs"),
            (!has_matrix && self.triangle.is_some(), "--triangle", "a matrix"),
            (!has_matrix && self.thousands.is_some(), "--thousands", "a matrix"),
            (!has_alignment && self.model != Model::Auto, "--model", "an alignment"),
            (!has_alignment && self.gamma.is_some(), "--gamma", "an alignment"),
            (!has_alignment && self.min_overlap.is_some(), "--min-overlap", "an alignment"),
            (!has_alignment && self.heterozygotes != Heterozygotes::Auto, "--heterozygotes", "an alignment"),
        ];
        idle.iter().try_for_each(|&(idle, option, kind)| {
            refuse(&[(idle, &format!("{option} applies to {kind}, and the input holds none; leave it out"))])
        })
    }
}
