//! How to read a file, and how to write a matrix.

use std::path::PathBuf;

/// The format of an input file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Tell by the content.
    #[default]
    Auto,
    /// A PHYLIP matrix or alignment; also ngsDist, and the triangles of mash, FastANI and skani.
    #[value(alias = "lower")]
    Phylip,
    /// A square or triangular table, as TSV, CSV or columns of text.
    #[value(alias = "tsv", alias = "csv")]
    Table,
    /// Two names and a value a line.
    Edges,
    /// A table or an edge list in an Excel workbook.
    Xlsx,
    /// A MEGA distance file.
    Mega,
    /// NEXUS distances, characters or trees.
    Nexus,
    /// A NumPy array, square or condensed.
    Npy,
    /// Numbers without names, as text or binary.
    Plink,
    /// A FASTA or A2M alignment.
    #[value(alias = "a2m")]
    Fasta,
    /// A Stockholm alignment.
    Stockholm,
    /// A Clustal alignment.
    Clustal,
    /// Newick trees.
    Newick,
}

/// What the numbers in a matrix measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Values {
    /// Identities if the header or the diagonal says so, and otherwise distances.
    #[default]
    Auto,
    /// Distances.
    Distance,
    /// Identities, from 0 to 1 or in percent; the distance is 1 - identity.
    Identity,
}

/// How to read a matrix.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Format,
    /// A file with a name a line, for a matrix that has none.
    pub names: Option<PathBuf>,
    /// More words or numbers that stand for a missing distance.
    pub missing: Vec<String>,
    /// Distances above this are missing.
    pub missing_above: Option<f64>,
    /// What the numbers measure.
    pub values: Values,
}

/// The format of a written matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// Square PHYLIP, with -99 for missing.
    #[default]
    Phylip,
    /// PHYLIP's lower triangle, with -99 for missing.
    Lower,
    /// A tab-separated table, with NA for missing.
    Tsv,
    /// A comma-separated table, with NA for missing.
    Csv,
    /// NEXUS TAXA and DISTANCES blocks, with ? for missing.
    Nexus,
    /// Two names and a distance a line, for the known pairs.
    Edges,
    /// A square NumPy array, with NaN for missing; the names go to FILE.id.
    Npy,
}
