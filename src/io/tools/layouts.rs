//! Every layout of another program that is known. A new tool is a row here, and tests then ask for a sample
//! of it, and for its line in `docs/other-programs.md`.

use super::tool::Repeats::{Best, Mean, MustAgree};
use super::tool::Sign::{Fields, Titles};
use super::tool::{Key, Kind, Pairs, Tool};
use super::{arlequin, clustal, emboss, genepop, mafft};
use crate::io::Values::{self, Auto, Distance, Identity, Kinship, Similarity};
use crate::io::names::Qualify::{Instead, Prefix};

/// A list that its titles identify, with a line for each pair.
const fn titled(names: [Key; 2], values: &'static [(Key, Values)]) -> Pairs {
    Pairs { sign: Titles(&[]), names, qualifiers: None, values, repeats: MustAgree }
}

/// A list with no header, whose names come first.
const fn untitled(fields: &'static str, values: &'static [(Key, Values)]) -> Pairs {
    Pairs { sign: Fields(fields), ..titled(["1", "2"], values) }
}

const fn list(name: &'static str, pairs: Pairs) -> Tool {
    Tool { name, kind: Kind::Pairs(pairs) }
}

const INDIVIDUALS: [Key; 2] = ["IID1|ID1", "IID2|ID2"];
const FAMILIES: [Key; 2] = ["FID1|FID", "FID2|FID"];

#[rustfmt::skip]
pub const TOOLS: &[Tool] = &[
    list("PLINK --genome", Pairs {
        qualifiers: Some((Prefix, FAMILIES)),
        ..titled(INDIVIDUALS, &[("DST", Identity)])
    }),
    list("PLINK 2 --make-king-table, KING", Pairs {
        qualifiers: Some((Prefix, FAMILIES)),
        ..titled(INDIVIDUALS, &[("KINSHIP", Kinship)])
    }),
    list("KING --ibdseg", Pairs {
        qualifiers: Some((Prefix, FAMILIES)),
        ..titled(INDIVIDUALS, &[("PropIBD", Similarity)])
    }),
    list("PLINK 2 --sample-diff", Pairs {
        qualifiers: Some((Prefix, FAMILIES)),
        ..titled(INDIVIDUALS, &[("DIFF_CT", Distance)])
    }),
    list("VCFtools --relatedness, --relatedness2",
        titled(["INDV1", "INDV2"], &[("RELATEDNESS_PHI", Kinship), ("RELATEDNESS_AJK", Similarity)])),
    list("ngsRelate", Pairs {
        sign: Titles(&["nSites", "rab"]),
        ..titled(["ida|a", "idb|b"], &[("KING", Kinship), ("theta", Kinship)])
    }),
    list("somalier relate", Pairs {
        sign: Titles(&["ibs0"]),
        ..titled(["sample_a", "sample_b"], &[("relatedness", Similarity)])
    }),
    list("pixy dxy", Pairs {
        repeats: Mean { weight: "count_comparisons" },
        ..titled(["pop1", "pop2"], &[("avg_dxy", Distance)])
    }),
    list("pixy fst", Pairs {
        repeats: Mean { weight: "hudson_fst_den|no_snps" },
        ..titled(["pop1", "pop2"], &[("avg_wc_fst|avg_hudson_fst", Distance)])
    }),
    list("skani", Pairs {
        qualifiers: Some((Instead, ["Ref_name", "Query_name"])),
        ..titled(["Ref_file", "Query_file"], &[("ANI", Identity)])
    }),
    list("EzAAI", Pairs {
        qualifiers: Some((Prefix, ["ID 1", "ID 2"])),
        ..titled(["Label 1", "Label 2"], &[("AAI", Identity)])
    }),
    list("CompareM", titled(["Genome A", "Genome B"], &[("Mean AAI", Identity)])),
    list("dRep Ndb", titled(["querry", "reference"], &[("ani", Identity)])),
    list("vclust align", titled(["query", "reference"], &[("tani", Identity)])),
    list("PopPUNK", titled(["Query", "Reference"], &[("Core", Distance)])),
    list("sourmash branchwater", titled(["query_name", "match_name"], &[
        ("average_containment_ani", Identity), ("average_containment", Similarity), ("jaccard", Similarity),
    ])),
    list("US-align -outfmt 2", titled(["PDBchain1", "PDBchain2"], &[("TM1", Similarity)])),
    list("Foldseek, MMseqs2 --format-mode 4", Pairs {
        repeats: Best { score: "bits|alnlen", length: "alnlen" },
        ..titled(["query", "target"], &[("alntmscore|qtmscore|ttmscore", Similarity), ("pident|fident", Identity)])
    }),
    list("BLAST, DIAMOND with titles", Pairs {
        repeats: Best { score: "bitscore|bit score|length|alignment length", length: "length|alignment length" },
        ..titled(["qseqid|qaccver|query acc.ver|query id", "sseqid|saccver|subject acc.ver|subject id"],
            &[("pident|% identity", Identity)])
    }),
    list("BLAST, DIAMOND, MMseqs2 in 12 columns", Pairs {
        repeats: Best { score: "12", length: "4" },
        ..untitled("**nwwwwwwwnn+", &[("3", Identity)])
    }),
    list("mash dist", untitled("**nn/", &[("3", Distance)])),
    list("FastANI", untitled("**pww", &[("3", Auto)])),
    Tool { name: "Dashing", kind: Kind::Table { start: "##Names" } },
    Tool { name: "Dashing 2", kind: Kind::Table { start: "#Dashing2" } },
    Tool { name: "Kmer-db", kind: Kind::Table { start: "kmer-length:" } },
    Tool { name: "PLINK --distance ibs", kind: Kind::Numbers { suffix: ".mibs", values: Identity } },
    Tool { name: "PLINK 2 --make-king", kind: Kind::Numbers { suffix: ".king", values: Kinship } },
    Tool { name: "PLINK --make-rel", kind: Kind::Numbers { suffix: ".rel", values: Kinship } },
    Tool { name: "PLINK --make-grm-bin", kind: Kind::Numbers { suffix: ".grm", values: Kinship } },
    Tool { name: "Arlequin", kind: Kind::Report(arlequin::REPORT) },
    Tool { name: "Genepop .ST2", kind: Kind::Report(genepop::ESTIMATES) },
    Tool { name: "Genepop .MIG", kind: Kind::Report(genepop::MATRIX) },
    Tool { name: "MAFFT --distout", kind: Kind::Report(mafft::REPORT) },
    Tool { name: "EMBOSS distmat", kind: Kind::Report(emboss::REPORT) },
    Tool { name: "Clustal .pim", kind: Kind::Report(clustal::REPORT) },
];
