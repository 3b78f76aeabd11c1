//! Species maps and weights.

use std::sync::Arc;

use super::*;
use crate::error::Result;
use crate::io::InputFile;

fn source(text: &str) -> InputFile {
    InputFile::from_bytes("file", text).unwrap()
}

fn species_map(text: &str) -> Result<SpeciesMap> {
    read_species_map(source(text), &Context::default())
}

/// The weights that `text` gives to three genes.
fn weights(text: &str) -> Result<Vec<f64>> {
    let mut genes = ["in/cox 1.phy.gz", "rbcL", "all.tre#3"].map(|name| matrix_gene(name, "a", &[])).to_vec();
    let ctx = Context::default();
    read_weights(source(text), &ctx)?.apply(&mut genes, &ctx)?;
    Ok(genes.iter().flat_map(|gene| gene.weight).collect())
}

#[test]
fn every_form_of_species_map_reads_the_same() {
    let expected = species_map("A:a1,a2\nB:b\n").unwrap();
    assert_eq!(["a2", "x"].map(|name| species_of(name, Some(&expected))), ["A", "x"]);
    for text in [
        "A:a1;a2\nB:b",
        "\u{feff}# species\r\n A : a1 , a2 ;\r\n\r\nB: b\r\n",
        "A 2 a1 a2\nB 1 b\n",
        "a1 A\na2  A\nb B\n",
        "a1\tA\t\na2\tA\nb\tB\n",
        "sep=;\n\"a1\";\"A\"\na2;A\n;\nb;B\n",
        "a1,A\na2, A\nb,B\nb,B\n",
    ] {
        assert_eq!(species_map(text).unwrap(), expected, "{text}");
    }
    let spaced = species_map("x:1 y\tHomo sapiens\nz\tPan\n").unwrap();
    assert_eq!(species_of("x:1 y", Some(&spaced)), "Homo sapiens");
}

#[test]
fn a_faulty_species_map_is_refused_at_its_line() {
    for (text, cause) in [
        ("A:a\nB:a\n", "both 'A' and 'B'"),
        ("A 1 a\nB 3 b c\n", "announces 3"),
        ("a A\nb Homo sapiens\n", "put a tab"),
        ("a A\nb\n", "found 'b'"),
    ] {
        let error = species_map(text).unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains(cause), "{error}");
    }
    assert!(species_map("# nothing\n").unwrap_err().to_string().contains("empty"));
}

#[test]
fn individuals_are_averaged_within_each_gene_first() {
    let genes = tree_genes("((a1,b),(a2,c));(a1,(b,x),c);");
    let with_map = |text: &str, ctx: &Context| {
        let species_map = Some(Arc::new(species_map(text).unwrap()));
        combine(&genes, &CombineOptions { species_map, ..CombineOptions::default() }, ctx)
    };
    let ctx = Context::default();
    let matrix = with_map("A:a1,a2\nB:b\nC:c\n", &ctx).unwrap().estimate.matrix;
    assert_eq!(matrix.names(), ["A", "B", "C", "x"]);
    assert_eq!(between(&matrix, "A", "B"), Some((2.5 + 3.0) / 2.0));
    assert!(ctx.warnings()[0].ends_with("own names: 'x'"));
    assert!(with_map("A a1\nB b\n", &ctx).unwrap_err().to_string().contains("individual comes first"));
}

#[test]
fn every_form_of_weights_reads_the_same() {
    for text in [
        "300\n0.5\n1e3\n",
        "300 0.5 1000",
        "1 ,300, checked\nrbcL , 0.5\n3,1000\n",
        "300\tcox 1\n0.5\trbcL\n1000\tall\n",
        "300,0.5,1000\n",
        "sites\n300\n0,5\n1000\n",
        "rbcL\t0.5\ncox 1\t300\n3\t1000\n",
        "Weights\r\ngene;sites\r\nrbcL;0,5\r\ncox 1.phy;300\r\nall.tre#3;1000\r\nunused;1\r\n",
        "\"gene\",\"sites\"\n\"in/cox 1.phy.gz\",300\nrbcL,.5\n3,1000\n",
        "'cox 1' 300\nrbcL 0,5\n3 1000\n",
    ] {
        assert_eq!(weights(text).unwrap(), [300.0, 0.5, 1000.0], "{text}");
    }
    assert_eq!(weights("1\n0\n2\n").unwrap(), [1.0, 2.0]);
}

#[test]
fn faulty_weights_are_refused_with_the_cause() {
    for (text, cause) in [
        ("1\n2\n", "2 weights for 3 genes"),
        ("1\n-2\n3\n", "line 2: expected a weight"),
        ("1\nnan\n3\n", "found 'nan'"),
        ("NA\n2\n3\n4\n", "found 'NA'"),
        ("1\n1,200\n3\n", "found '1,200'"),
        ("rbcL\t1,200\n1\t1\n", "found '1,200'"),
        ("rbcL 1\n1 2\n", "no weight for gene 'all.tre#3'"),
        ("rbcL 1\nrbcL 2\n", "two different"),
        ("rbcL 1\n2\n", "name all or none"),
        ("1;1.200\n2;0,5\n3;1\n", "found '1.200'"),
        ("1;1.540\n2;300\n3;20\n", "found '1.540'"),
        ("rbcL,12,1400\nall,9,800\n", "one weight"),
        ("0 0 0", "no positive weight"),
        ("", "no positive weight"),
    ] {
        let error = weights(text).unwrap_err().to_string();
        assert!(error.starts_with("file") && error.contains(cause), "{text}: {error}");
    }
}
