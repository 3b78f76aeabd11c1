//! How to read a file, and how to write a matrix.

use std::path::PathBuf;

use crate::choice::choice;

choice! {
    /// The format of an input file.
    #[derive(Default)]
    pub enum Format {
        /// Tell by the content.
        #[default]
        Auto = "auto",
        /// A PHYLIP matrix or alignment; also ngsDist, and the triangles of mash, FastANI and skani.
        Phylip = "phylip" | "lower",
        /// A square or triangular table, as TSV, CSV or columns of text.
        Table = "table" | "tsv" | "csv",
        /// Two names and a value a line.
        Edges = "edges",
        /// A table or an edge list in an Excel workbook.
        Xlsx = "xlsx",
        /// A MEGA distance file.
        Mega = "mega",
        /// NEXUS distances, characters or trees.
        Nexus = "nexus",
        /// A NumPy array, square or condensed.
        Npy = "npy",
        /// Numbers without names, as text or binary.
        Plink = "plink",
        /// A FASTA or A2M alignment.
        Fasta = "fasta" | "a2m",
        /// A Stockholm alignment.
        Stockholm = "stockholm",
        /// A Clustal alignment.
        Clustal = "clustal",
        /// Newick trees.
        Newick = "newick",
    }
}

choice! {
    /// What the numbers in a matrix measure.
    #[derive(Default)]
    pub enum Values {
        /// Identities if the header or the diagonal says so, and otherwise distances.
        #[default]
        Auto = "auto",
        /// Distances.
        Distance = "distance",
        /// Identities, from 0 to 1 or in percent; the distance is 1 - identity.
        Identity = "identity",
    }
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

choice! {
    /// The format of a written matrix.
    #[derive(Default)]
    pub enum MatrixFormat {
        /// Square PHYLIP, with -99 for missing.
        #[default]
        Phylip = "phylip",
        /// PHYLIP's lower triangle, with -99 for missing.
        Lower = "lower",
        /// A tab-separated table, with NA for missing.
        Tsv = "tsv",
        /// A comma-separated table, with NA for missing.
        Csv = "csv",
        /// NEXUS TAXA and DISTANCES blocks, with ? for missing.
        Nexus = "nexus",
        /// Two names and a distance a line, for the known pairs.
        Edges = "edges",
        /// A square NumPy array, with NaN for missing; the names go to FILE.id.
        Npy = "npy",
    }
}
