use super::*;
use crate::alignment::{Alignment, Alphabet};
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::io::{Format, InputFile};

fn source(text: &str) -> InputFile {
    InputFile::from_bytes("input", text.as_bytes().to_vec()).unwrap()
}

fn parse(text: &str) -> Result<Alignment> {
    read(source(text), Format::Auto, &Context::default())
}

fn rows(alignment: &Alignment) -> Vec<String> {
    (0..alignment.taxa()).map(|taxon| String::from_utf8(alignment.letters(taxon)).unwrap()).collect()
}

const SAMPLES: &[&str] = &[
    ">ant\nACGTACGTACGT\n>bee\nACGTTCGT--GT\n>cat\nAC-TACGAACGA\n",
    "; note\n\n>ant\nacguac\nGUACGU\n\n> bee \nACGT TCGT ..GT\n>cat\nACRTACGAACGA",
    "#A3M\n>ant\nACGTACGTACGT\n>bee\nACGTggTCGT--GT\n>cat\nAC-TACGAACGAa\n",
    ">ant\nACGTACGTACGT\n>bee\n....T...--..\n>cat\n..N....A...A\n",
    " 3 12\nant ACGTACGTACGT\nbee\tACGTTCGT--GT\ncat   AC?TACGAAC GA\n",
    "3 12 I\nant ACGTAC\nbee ACGTTC\ncat AC-TAC\n\n   GTACGT\n   GT--GT\n   GAACGA\n",
    "3 12\nant ACGTAC\nbee ACGTTC\ncat AC-TAC\n\nant GTACGT\nbee GT--GT\ncat GAACGA\n",
    "3 12\nant       ACGTAC\nGTACGT\nbee       ACGTTC\nGT--GT\ncat       AC-TAC\nGAACGA\n",
    "3 12\nant\nACGTACGTACGT\nbee\n....T...--..\ncat\n..-....A...A\n",
    "# STOCKHOLM 1.0\n#=GF ID x\nant ACGTAC\nbee ACGTTC\n#=GR bee PP 999999\ncat AC.TAC\n\nant GTACGT\nbee GT--GT\ncat GAACGA\n//\n",
    "CLUSTAL W (1.83)\n\nant ACGTAC 6\nbee ACGTTC 6\ncat AC-TAC 5\n    ** *.*\n\nant GTACGT\nbee GT--GT\ncat GAACGA\n    *   *\n",
    "MUSCLE (3.8) multiple sequence alignment\nant ACGTAC\nbee ACGTTC\ncat AC-TAC\nant GTACGT\nbee GT--GT\ncat GAACGA\n",
    "#NEXUS\n[a [nested] note;]\nbegin data; dimensions ntax=3 nchar = 12;\nformat datatype=dna gap=_ matchchar=.;\nmatrix\n'ant' ACGTAC\nGT[x]ACGT\nbee ....T...__..\ncat AC{A G}TACG(A)ACGA;\nend;",
    "#nexus\nBEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS ant bee cat; END;\nBEGIN CHARACTERS; DIMENSIONS NCHAR=12; FORMAT INTERLEAVE;\nMATRIX\nant ACGTAC [6]\nbee ACGTTC\ncat AC-TAC\n\nant GTACGT\nbee GT--GT\ncat GAACGA\n;\nEND;\n",
    "#NEXUS\nbegin data; dimensions ntax=3 nchar=12; matrix\nant ACGTAC\nbee ACGTTC\ncat AC-TAC\nant GTACGT\nbee GT--GT\ncat GAACGA\n;end;",
];

#[test]
fn every_format_gives_the_same_alignment() {
    for sample in SAMPLES {
        for ending in ["\n", "\r\n", "\r", "  \n", "\t\n"] {
            let alignment =
                parse(&sample.replace('\n', ending)).unwrap_or_else(|error| panic!("{sample}: {error}"));
            assert_eq!(alignment.names(), ["ant", "bee", "cat"], "{sample}");
            assert_eq!(rows(&alignment), ["ACGTACGTACGT", "ACGTTCGT--GT", "AC-TACGAACGA"], "{sample}");
        }
    }
}

#[test]
fn a_format_that_is_given_is_not_guessed_again() {
    let untitled = "ant ACGT\nbee ACGA\n";
    let alignment = read(source(untitled), Format::Clustal, &Context::default()).unwrap();
    assert_eq!(rows(&alignment), ["ACGT", "ACGA"]);
    assert_eq!(parse(&format!("CLUSTALW (1.8)\n\n{untitled}")).unwrap(), alignment);
}

#[test]
fn names_are_kept_whole() {
    for (text, names) in [
        (">Homo sapiens (é)\nACGT\n>Homo erectus\nACGT\n", ["Homo sapiens (é)", "Homo erectus"]),
        ("2 4\nSalmo gairACGT\nH. sapiensACGT\n", ["Salmo gair", "H. sapiens"]),
        ("2 4\nSeq 1     ACGT\nSéq 2     ACGT\n", ["Seq 1", "Séq 2"]),
        ("2 4\nHomo sapiens one\tACGT\nb\tACGT\n", ["Homo sapiens one", "b"]),
        ("2 4\nHomo sapiens one  ACGT\nb  ACGT\n", ["Homo sapiens one", "b"]),
        ("2 4\n1 ACGT\n2 ACGT\n", ["1", "2"]),
        (
            "#NEXUS begin data; dimensions nchar=4; matrix 'it''s; [a]' ACGT a_b|c ACGT;",
            ["it's; [a]", "a_b|c"],
        ),
    ] {
        let alignment = parse(text).unwrap();
        assert_eq!(alignment.names(), names);
        assert_eq!(rows(&alignment), ["ACGT", "ACGT"]);
    }
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let nexus = |rest: &str| format!("#NEXUS\nbegin data; dimensions ntax=2 nchar=4;\n{rest}");
    for (text, line, words) in [
        (">a\nACGT\n>b\nACG\n", 3, "not aligned: 'a' has 4 sites and 'b' has 3"),
        (">a\nacgt\n>b\nacg\n", 3, "not aligned"),
        (">a\nACGT\n>a\nACGT\n", 3, "taxon 'a': duplicate name (first on line 1)"),
        (">a\nACGT\n>\nACGT\n", 3, "no name"),
        (">a\nACGT\n>b\nAC1T\n", 4, "taxon 'b': expected a DNA or protein letter or a gap, but found '1'"),
        (
            "3 4\na ACGT\nb ACG\nc ACGT\n",
            3,
            "taxon 'b': this sequence has 3 sites, but the header says 4: 'a'",
        ),
        ("2 5\na ACGT\nb ACGT\n", 2, "has 4 sites, but the header says 5"),
        ("3 4\na ACGT\nb ACGT\n", 3, "says 3 sequences, but there are 2"),
        ("99999999999 99999999999\na ACGT\n", 2, "99999999999 sequences"),
        ("1 4\na ACGT\nb ACGT\n", 3, "more follow"),
        ("2 4\na ACGT\na ACGT\n", 3, "duplicate name"),
        ("1 4\na ACGT\n1 4\na ACGT\n", 3, "a file of its own"),
        ("# STOCKHOLM 1.0\na ACGT\nb ACGT\n", 3, "cut off"),
        ("# STOCKHOLM 1.0\na ACGT\nb ACGT\na ACGT\n//\n", 4, "duplicate name"),
        (&nexus("matrix\na ACGT\nb ACGT"), 5, "cut off"),
        (&nexus("matrix\na ACG\nbat ACGT;"), 4, "taxon 'a': this sequence has 3 sites"),
        (&nexus("matrix\na ACGT\na ACGT;"), 5, "duplicate name"),
        (&nexus("format datatype=standard;"), 3, "DATATYPE is standard"),
        ("\nhello\n", 2, "expected an alignment"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.to_string().contains(words), "{text}: {error}");
        assert_eq!((error.file(), error.line()), (Some("input"), Some(line)), "{text}: {error}");
    }
}

#[test]
fn damaged_files_give_an_alignment_or_an_input_error() {
    let ctx = Context::default();
    for sample in SAMPLES {
        for at in 0..sample.len() {
            let changed = ["", "\n", "é", "'", "[", "0", " "]
                .map(|sign| format!("{}{sign}{}", &sample[..at], &sample[at + 1..]));
            for text in changed.iter().map(String::as_str).chain([&sample[..at]]) {
                match read(source(text), Format::Auto, &ctx) {
                    Ok(alignment) => assert!(alignment.taxa() > 0 && alignment.sites() > 0),
                    Err(error) => assert_eq!(error.kind(), ErrorKind::Input),
                }
            }
        }
    }
}

#[test]
fn absent_taxa_are_dropped() {
    let first = parse(">a\nAC\n>b\n-N\n>c\nGT\n").unwrap();
    assert_eq!(first.absent_taxa(), ["b"]);
    assert_eq!(first.without_absent_taxa(), parse(">a\nAC\n>c\nGT\n").unwrap());
}

#[test]
fn partitions_come_as_raxml_lines_or_charsets() {
    for text in [
        "DNA, one = 1-2, 10\n# note\nGTR{1,2}+G, two=3 - 9\\3\nthree = 4-9/3,5-9\\3\n",
        "#NEXUS\nbegin sets; [x]\ncharset one = 1-2 .;\nCHARSET 'two'=3-9 \\ 3;\ncharset * three (CHARACTERS = m) = 4-9\\3\n5-.\\3;\ncharpartition p = a:one, b:two, c:three;\nend;",
    ] {
        let ctx = Context::default();
        let partitions = read_partitions(source(text), 10, &ctx).unwrap();
        let found: Vec<(&str, Vec<u32>)> =
            partitions.iter().map(|each| (&*each.name, each.sites.clone())).collect();
        assert_eq!(found, [("one", vec![0, 1, 9]), ("two", vec![2, 5, 8]), ("three", vec![3, 4, 6, 7])]);
        assert_eq!(ctx.warnings(), [""; 0]);
        assert_eq!(rows(&parse(">a\nACGTACGTAT\n").unwrap().partition(&partitions[0])), ["ACT"]);
    }
}

#[test]
fn doubtful_partitions_are_refused_or_warned_of() {
    let ctx = Context::default();
    for (text, words) in [
        ("DNA, a = 1-11", "line 1: partition 'a': there is no site 11"),
        ("DNA, a = 0-3", "no site 0"),
        ("DNA, a = 5-3", "backwards"),
        ("DNA, a = 1-5\\0", "step"),
        ("DNA, a = 1\nDNA, a = 2", "line 2"),
        ("DNA, a =", "expected sites"),
        ("charset a = 1-3\ncharset b = 4;", "semicolon"),
        ("", "expected lines"),
    ] {
        let error = read_partitions(source(text), 10, &ctx).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    read_partitions(source("charset a = 1-3; charset b = a 4;"), 10, &ctx).unwrap();
    let warnings = ctx.warnings();
    assert!(warnings[0].contains("6 of 10 sites, from site 5 on, are in no partition"));
    assert!(warnings[1].contains("3 of 10 sites, from site 1 on, are in several"));
}

#[test]
fn a_supermatrix_may_mix_dna_and_protein() {
    let alignment = parse(">a\nACGTNMKLPA\n>b\nACGTAMELPC\n").unwrap();
    let partitions = read_partitions(source("DNA, a = 1-5\nWAG, b = 6-10"), 10, &Context::default()).unwrap();
    let [dna, protein] = [0, 1].map(|gene| alignment.partition(&partitions[gene]));
    assert_eq!((dna.alphabet(), protein.alphabet()), (Alphabet::Dna, Alphabet::Protein));
    assert_eq!(rows(&dna), ["ACGT-", "ACGTA"]);
}

#[test]
fn fasta_is_the_same_wherever_its_pieces_end() {
    let row =
        |taxon: usize| (0..70_000).map(|site| b"ACGT-"[(site * (taxon + 1) / 7) % 5]).collect::<Vec<u8>>();
    let expected: Vec<String> = (0..4).map(|taxon| String::from_utf8(row(taxon)).unwrap()).collect();
    for (width, ending) in [(61, "\r\n"), (61, "\n"), (70_000, "\n")] {
        let mut text = String::new();
        for (taxon, row) in expected.iter().enumerate() {
            text += &format!(">t{taxon}{ending}");
            text.extend(
                row.as_bytes().chunks(width).flat_map(|line| [str::from_utf8(line).unwrap(), ending]),
            );
        }
        assert_eq!(rows(&parse(&(text.clone() + "\x1a")).unwrap()), expected);
        let error = parse(&(text.clone() + "AC7")).unwrap_err().to_string();
        assert!(error.contains(&format!("line {},", text.lines().count() + 1)), "{error}");
    }
}

#[test]
fn endless_fasta_is_refused() {
    let mut ctx = Context::default();
    ctx.max_memory = 1 << 20;
    let endless = std::io::Read::chain(&b">a\nAC\n"[..], std::io::repeat(b'\n'));
    let error = read(InputFile::from_reader("input", endless).unwrap(), Format::Auto, &ctx).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
