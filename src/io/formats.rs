//! The formats of input files, as `--format` names them.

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
        /// Genotypes in VCF.
        Vcf = "vcf",
        /// Genotypes in BCF.
        Bcf = "bcf",
        /// Genotypes in PLINK's .bed, with its .bim and .fam beside it.
        Bed = "bed",
        /// Allele profiles, as from chewBBACA, EnteroBase or GrapeTree.
        Profiles = "profiles",
    }
}
