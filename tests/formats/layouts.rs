//! A sample of every known layout, and the manual's table of them.

use starjoin::internals::context::Context;
use starjoin::internals::io::{InputFile, Values, layouts_in_markdown, read_matrices};

use crate::common::sandbox::REPOSITORY;
use crate::support::{filled, is_additive, list, options, table};

const NUMBERS: &str = " 1 2 3 4 5 6 7 8\n";

/// Each layout's name, and a file in it that holds [`crate::support::additive`].
fn samples() -> Vec<(&'static str, String)> {
    let names = |template: &str| table("", template, [""; 3]);
    let numbers = |cells| table("", "", cells).replace(" \n", "\n");
    let hits = "{a}|{b}|99.0|40|0|0|1|40|1|40|1e-9|70\n{a}|{b}|{p}|900|{n}|0|1|900|1|900|0.0|1500.5";
    let windows =
        "{a}|{b}|c|1|9|NA|0|0|0|9\n{a}|{b}|c|10|19|0.0|9|0|100|0\n{a}|{b}|c|20|29|{n}|9|1|1.01010101|0";
    let mafft: String =
        (0..8).map(|i| (i + 1..8).map(|j| filled(" {d}", i, j)).collect::<String>() + "\n").collect();
    let emboss =
        |i| (i..8).map(|j| filled("\t{d}", i, j)).collect::<String>() + &filled("\t\t{a} {1}\n", i, i);
    vec![
        (
            "PLINK --genome",
            list(" FID1 IID1 FID2 IID2 RT EZ PI_HAT PHE DST PPC", " 0 {a} 0 {b} UN NA {r} -1 {i} {r}"),
        ),
        (
            "PLINK 2 --make-king-table, KING",
            list("#FID1|IID1|FID2|IID2|NSNP|IBS0|KINSHIP", "0|{a}|0|{b}|{w}|{r}|{k}"),
        ),
        (
            "PLINK 2 --make-king-table, KING",
            list("FID|ID1|ID2|N_SNP|Phi|Kinship|Error", "f|{a}|{b}|{w}|{r}|{k}|0"),
        ),
        (
            "KING --ibdseg",
            list("FID1|ID1|FID2|ID2|IBD1Seg|IBD2Seg|PropIBD|InfType", "f{1}|{a}|f{2}|{b}|{r}|{r}|{i}|2nd"),
        ),
        ("PLINK 2 --sample-diff", list("#IID1|IID2|OBS_CT|DIFF_CT", "{a}|{b}|{w}|{d}")),
        (
            "VCFtools --relatedness, --relatedness2",
            list("INDV1|INDV2|N_AaAa|RELATEDNESS_PHI", "{a}|{b}|{w}|{k}"),
        ),
        ("VCFtools --relatedness, --relatedness2", list("INDV1|INDV2|RELATEDNESS_AJK", "{a}|{b}|{i}")),
        ("ngsRelate", list("a|b|ida|idb|nSites|J9|rab|identity|KING", "{1}|{2}|{a}|{b}|{w}|{r}|{r}|{r}|{k}")),
        ("somalier relate", list("#sample_a|sample_b|relatedness|ibs0|ibs2", "{a}|{b}|{i}|{n}|{w}")),
        (
            "pixy dxy",
            list(
                "pop1|pop2|chromosome|window_pos_1|window_pos_2|avg_dxy|no_sites|count_diffs|count_comparisons|count_missing",
                windows,
            ),
        ),
        (
            "pixy fst",
            list(
                "pop1|pop2|chromosome|window_pos_1|avg_wc_fst|no_snps",
                "{a}|{b}|c|1|{d}|{w}\n{a}|{b}|c|9|{r}|0",
            ),
        ),
        (
            "skani",
            list("Ref_file|Query_file|ANI|Align_fraction_ref|Ref_name|Query_name", "f|f|{p}|{r}|{a}|{b}"),
        ),
        ("EzAAI", list("ID 1|ID 2|Label 1|Label 2|AAI|CDS count 1", "{1}|{2}|{a}|{b}|{p}|{w}")),
        (
            "CompareM",
            list("#Genome A|Genes in A|Genome B|Genes in B|Mean AAI|Std AAI", "{a}|{w}|{b}|{w}|{p}|{r}"),
        ),
        (
            "dRep Ndb",
            list("alignment_coverage,ani,querry,reference,similarity_errors", "{r},{i},{a},{b},{w}"),
        ),
        ("vclust align", list("qidx|ridx|query|reference|tani|gani|ani", "{1}|{2}|{a}|{b}|{i}|{r}|{r}")),
        ("PopPUNK", list("Query|Reference|Core|Accessory", "{a}|{b}|{d}|{r}")),
        (
            "sourmash branchwater",
            list("query_name,query_md5,match_name,containment,jaccard", "{a},f{1},{b},{r},{i}"),
        ),
        (
            "US-align -outfmt 2",
            list("#PDBchain1|PDBchain2|TM1|TM2|RMSD|ID1|ID2", "{a}|{b}|{i}|{i}|{r}|{r}|{r}"),
        ),
        (
            "Foldseek, MMseqs2 --format-mode 4",
            list("query|target|fident|alnlen|bits", "{a}|{b}|1.0|30|60\n{a}|{b}|{i}|300|{w}"),
        ),
        (
            "BLAST, DIAMOND with titles",
            list(
                "# BLASTN\n# Fields: query acc.ver, subject acc.ver, evalue, % identity, bit score\n# 7 hits found",
                "{a}|{b}|0.0|{p}|{w}",
            ),
        ),
        ("BLAST, DIAMOND, MMseqs2 in 12 columns", list("", hits)),
        ("mash dist", list("", "{a}|{b}|{d}|{r}|{w}/5000")),
        ("FastANI", list("", "{a}|{b}|{p}|{w}|2000")),
        ("Dashing", table("##Names|A|B|C|D|E|F|G|H\n", "{a}", ["|-", "|-", "|{d}"])),
        (
            "Dashing 2",
            table(
                "#Dashing2 Symmetric pairwise Output\n#Sources|A|B|C|D|E|F|G|H\n",
                "{a}",
                ["|-", "|-", "|{d}"],
            ),
        ),
        ("Kmer-db", table("kmer-length: 21 fraction: 1 ,A,B,C,D,E,F,G,H,\n", "{a},", ["{d},", "", ""])),
        ("PLINK --distance ibs", numbers(["{i} ", "", ""]).trim_start().into()),
        ("PLINK 2 --make-king", numbers(["{k} ", "", ""]).trim_start().into()),
        ("PLINK --make-rel", numbers(["{i} ", "1 ", ""])),
        ("PLINK --make-grm-bin", numbers(["{i} ", "1 ", ""])),
        (
            "Arlequin",
            format!("Label\tPopulation name\n---\t---\n{}", names(" {1}:\t{a}"))
                + &table(
                    &format!("Population pairwise FSTs\nDistance method: Pairwise difference\n{NUMBERS}"),
                    " {1}",
                    [" {d}", " 0.0", ""],
                )
                + &table(&format!("FST P values\n{NUMBERS}"), " {1}", [" {r}+-0.01", " *", ""]),
        ),
        (
            "Genepop .ST2",
            format!("Indices for populations:\n----\n{}----\n", names("{1} {a}"))
                + &table("Locus: x\n----\npop 1 2 3 4 5 6 7\n", "{1}", [" {r}", "", ""])
                + &table(
                    "Estimates for all loci (diploid):\n====\npop 1 2 3 4 5 6 7\n",
                    "{1}",
                    [" {d}", "", ""],
                ),
        ),
        (
            "Genepop .MIG",
            table("From File: x\n8 populations\nGenetic statistic (Fst):", "", ["{d} ", "", ""]),
        ),
        ("MAFFT --distout", format!(" 1\n 8\n 2.5\n{}{mafft}", names(" {1}. ={a}"))),
        (
            "EMBOSS distmat",
            format!(
                "Distance Matrix\n-----\n\nUncorrected\n{NUMBERS}{}",
                (0..8).map(emboss).collect::<String>()
            ),
        ),
        ("Clustal .pim", table("#\n# Percent Identity Matrix\n#\n\n", " {1}: {a}", [" {p}"; 3])),
    ]
}

#[test]
fn every_known_layout_has_a_sample_that_is_read_and_named() {
    let folder = tempfile::tempdir().unwrap();
    let names = folder.path().join("x.id");
    std::fs::write(&names, table("", "0|{a}", [""; 3])).unwrap();
    let (samples, mut wrong) = (samples(), Vec::new());
    for row in layouts_in_markdown().lines().skip(2) {
        let tool = row.split('|').nth(1).unwrap().trim();
        let suffix =
            row.split_once("The suffix `").map_or(".txt", |(_, rest)| rest.split('`').next().unwrap());
        let options = options(|it| match tool {
            "FastANI" => it.values = Values::Identity,
            "Genepop .MIG" => it.names = Some(names.clone()),
            _ => {}
        });
        assert!(samples.iter().any(|(name, _)| *name == tool), "{tool} has no sample");
        for (_, text) in samples.iter().filter(|(name, _)| *name == tool) {
            let (file, ctx) = (folder.path().join(format!("x{suffix}")), Context::default());
            std::fs::write(&file, text).unwrap();
            let read = read_matrices(InputFile::open(&file).unwrap(), &options, &ctx).next().unwrap();
            let is_named = ctx.notes().concat().contains(&format!("the layout of {tool}"));
            if !(is_named && ctx.warnings().is_empty() && read.as_ref().is_ok_and(|it| is_additive(it, 1.0)))
            {
                wrong.push(format!("{tool}: {read:?} {:?} {:?}", ctx.notes(), ctx.warnings()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_manual_has_the_table_of_layouts() {
    let (page, table) = (
        std::fs::read_to_string(format!("{REPOSITORY}/docs/other-programs.md")).unwrap(),
        layouts_in_markdown(),
    );
    assert!(
        page.replace('\r', "").contains(&format!("\n\n{table}\n")),
        "docs/other-programs.md should have:\n{table}"
    );
}
