//! One small matrix in every shape and encoding.

use starjoin::DistanceMatrix;
use starjoin::internals::io::{Format, InputFile, InputKind, ReadOptions, detect};

use crate::support::{gzip, matrix, options, read, read_source, read_with};

const VALUES: [f32; 6] = [0.1, 0.2, 0.3, 0.4, f32::NAN, 0.6];

fn expected() -> DistanceMatrix {
    matrix(&["A", "B", "C", "D"], &VALUES)
}

fn assert_names(text: &str, names: [&str; 3]) {
    assert_eq!(read(text).map_err(|error| error.to_string()), Ok(matrix(&names, &[1.0, 2.0, 3.0])), "{text}");
}

/// Shapes that declare their size, so that a cut shows.
pub const SIZED: &[&str] = &[
    "4\nA 0 .1 .2 .4\nB .1 0 .3 -99\nC .2 .3 0 .6\nD .4 -99 .6 0\n",
    "% a comment\n  4\n# another\nA\nB 0.1\n\n% and here\nC 0.2 0.3\nD 0.4 . 0.6\n",
    "4\nA 0\nB 0.1 0\nC 0.2 0.3 0\nD 0.4 -1 0.6 0\n",
    "4\nA 0.1 0.2 0.4\nB 0.3 nan\nC 0.6\nD\n",
    "4\nA 0 0.1 0.2 0.4\nB 0 0.3 -9\nC 0 0.6\nD 0\n",
    "4\nA 0 0.1\n 0.2 0.4\nB\n0.1 0\n0.3 -999\nC 0.2 0.3 0\n 0.6\nD 0.4 ? 0.6 0\n",
    "4\nA 0 0 0.1 5 0.2 5 0.4 5\nB 0.1 5 0 0 0.3 2 0.0 0\nC 0.2 5 0.3 2 0 0 0.6 1\nD 0.4 5 0.0 0 0.6 1 0 0\n",
    "4\nA\nB 0.1 3\nC 0.2 3 0.3 3\nD 0.4 3 7.5 0 0.6 3\n",
    "4\nA 0 0 0 0\nB .1 0 0 0\nC .2 .3 0 0\nD .4 NA .6 0\n",
    "\n4\nA\t0\t1e-1\t2E-01\t0.4\t\nB\t0.1\t0\t0.3\t-nan\t\nC\t0.2\t0.3\t0\t0.6\t\nD\t0.4\t-nan\t0.6\t0\t\n",
    "\t4\nA\nB\t0.1\nC\t0.2\t0.3\nD\t0.4\t\t0.6\n",
    "4 1200\nA\nB 0,1\nC 0,2 0,3\nD 0,4 -99 0,6\n",
    "snp-dists 0.8.2\tA\tB\tC\tD\nA\t0\t.1\t.2\t.4\nB\t.1\t0\t.3\t\nC\t.2\t.3\t0\t.6\nD\t.4\t\t.6\t0\n",
    "cgmlst dists,A,B,C,D\nA,0\nB,.1,0\nC,.2,.3,0\nD,.4,NA,.6,0\n",
    "#query\tA\tB\tC\tD\nA\nB\t.1\nC\t.2\t.3\nD\t.4\tNA\t.6\n",
    "\"\",\"A\",\"B\",\"C\",\"D\"\n\"A\",0,.1,.2,.4\n\"B\",.1,0,.3,NA\n\"C\",.2,.3,0,.6\n\"D\",.4,NA,.6,0\n",
    "\"A\" \"B\" \"C\" \"D\"\n\"A\" 0 .1 .2 .4\n\"B\" .1 0 .3 Inf\n\"C\" .2 .3 0 .6\n\"D\" .4 Inf .6 0\n",
    "A,B,C,D\n0,.1,.2,.4\n.1,0,.3,\n.2,.3,0,.6\n.4,,.6,0\n",
    "Table 1, 2024;;;;\n;;;;\n;A;B;C;D\nA;0;0,1;0,2;0,4\nB;;0;0,3;#N/A\nC;;;0;0,6\nD;;;;0\n",
    ",,A,B,C,D\n,A,-,,,\n,B,\"0,1\",-,,\n,C,\"0,2\",\"0,3\",-,\n,D,\"0,4\",,\"0,6\",-\n",
    ",A,B,C,D\nC,.2,.3,0,.6\nA,0,.1,.2,.4\nD,.4,,.6,0\nB,.1,0,.3,\n",
    ",A,B,C,D\n0,0,.1,.2,.4\n1,.1,0,.3,\n2,.2,.3,0,.6\n3,.4,,.6,0\n",
    ",V1,V2,V3,V4\nA,0,.1,.2,.4\nB,.1,0,.3,\nC,.2,.3,0,.6\nD,.4,,.6,0\n",
    ",0,1,2,3\nA,0,.1,.2,.4\nB,.1,0,.3,\nC,.2,.3,0,.6\nD,.4,,.6,0\n",
    "    A   B   C\nB 0.1\nC 0.2 0.3\nD 0.4  NA 0.6\n",
    ",A,B,C\nB,0.1,,\nC,0.2,0.3,\nD,0.4,,0.6\n",
    "#mega\n!Title a [title;\n!Format DataType=Distance\n DataFormat=LowerLeft NTaxa=4;\n[1] #A\n[2] #B\n[3] #C\n[4] #D\n\
     [ 1 2 3 ]\n[1]\n[2] 0.1 [0.01]\n[3] 0.2 0.3\n[4] 0.4 n/c 0.6\n",
    "#MEGA\n!Format DataFormat=UpperRight;\n#A\n#B\n#C\n#D\n0.1 0.2 0.4\n0.3 ?\n0.6\n",
    "#mega\n!Format DataFormat=LowerLeft;\n#A\n#B\n#C\n#D\n[ 1 ]\n[1]\n[2] .1\n[3] .2\n[4] .4\n[ 2 3 ]\n[2]\n[3] .3\n[4] ? .6\n",
    "#NEXUS\nbegin distances; dimensions ntax=4; format missing=x; matrix A 0 B .1 0 'C' .2 .3 0 D .4 x .6 0; end;",
    "#nexus\nbegin taxa; dimensions ntax=4; taxlabels A B C D; end;\nbegin trees; tree t=(A,B,(C,D)); end;\n\
     begin distances; format triangle=upper no_such_thing nodiagonal labels=no; matrix .1 .2 .4 .3 ? .6; end;",
    "#NEXUS\nbegin distances; dimensions ntax=4; format triangle=both nodiagonal interleave; matrix\n\
     A .1 .2\nB .1 .3\nC .2 .3\nD .4 ?\n[more]\nA .4\nB ?\nC .6\nD .6\n; end;",
    "Distances from a multiple sequence alignment\n,A,B,C,D\nA,0\nB,.1,0\nC,.2,.3,0\nD,.4,NA,.6,0\n",
    "Clustal\tA\tB\tC\tD\nA\nB\t.1\nC\t.2\t.3\nD\t.4\tNA\t.6\n",
];

pub const UNSIZED: &[&str] = &[
    "A\tB\t0.1\t0\t9/1000\nA\tC\t0.2\t0\t9/1000\nB\tC\t0.3\t0\t9/1000\nD\tA\t0.4\t0\t9/1000\nC\tD\t0.6\t0\t9/1000\n",
    "x y value\nA A 0\nA B 0.1\nB A 0.1\nA C 0.2\nB C 0.3\nD A 0.4\nB D NA\nC D 0.6\nC D 0.6\n",
    "Ref,Query,Length,ANI\nA,B,7,90\nA,C,7,80\nB,C,7,70\nRef,Query,Length,ANI\nD,A,7,60\nC,D,7,40\nB,D,7,0.00\n",
    "\"\",\"Var1\",\"Var2\",\"value\"\n\"1\",A,B,.1\n\"2\",A,C,.2\n\"3\",B,C,.3\n\"4\",D,A,.4\n\"5\",C,D,.6\n",
    "A\nB 0.1\nC 0.2 0.3\nD 0.4 NA 0.6\n",
    "A,0,.1,.2,.4\nB,.1,0,.3,\nC,.2,.3,0,.6\nD,.4,,.6,0\n",
    "\tA\tB\tC\tD\nA\t1.0\t.9\t.8\t.6\nB\t.9\t1.0\t.7\t\nC\t.8\t.7\t1.0\t.4\nD\t.6\t\t.4\t1.0\n\nMade in 2024\n",
];

#[test]
fn every_shape_gives_the_same_matrix() {
    for text in SIZED.iter().chain(UNSIZED) {
        assert_eq!(read(text).map_err(|error| error.to_string()), Ok(expected()), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_matrix() {
    let expected = matrix(&["A", "B\u{e9}\u{153}", "C", "D"], &VALUES);
    for text in [0, 5, 12, 18, 26, 31].map(|shape| SIZED[shape]).into_iter().chain([UNSIZED[0]]) {
        let text = text.replace('B', "B\u{e9}\u{153}");
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 10] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "  \n").into(),
            text.trim_end_matches('\n').into(),
            gzip(marked.as_bytes()),
            [gzip(&text.as_bytes()[..9]), gzip(&text.as_bytes()[9..])].concat(),
        ];
        for (index, bytes) in variants.iter().enumerate() {
            assert_eq!(
                read(bytes).map_err(|error| error.to_string()),
                Ok(expected.clone()),
                "{index}: {text}"
            );
        }
    }
}

#[test]
fn phylip_names_are_never_cut_or_joined_to_a_number() {
    let cases: [(&str, [&str; 3]); 8] = [
        (
            "3\nHomo sap  0.0 1.0 2.0\nSalmonella1.0 0.0 3.0\nStrain 12 2.0 3.0 0.0\n",
            ["Homo sap", "Salmonella", "Strain 12"],
        ),
        (
            "3\nSample_0010.0 1.0 2.0\nSample_0021.0 0.0 3.0\nSample_0032.0 3.0 0.0\n",
            ["Sample_001", "Sample_002", "Sample_003"],
        ),
        ("3\nSample_0001\nSample_0002 1\nSample_0003 2 3\n", ["Sample_0001", "Sample_0002", "Sample_0003"]),
        ("3\nStrain 1  \nStrain 2   1\nIsolate 3  2 3\n", ["Strain 1", "Strain 2", "Isolate 3"]),
        (
            "3\nHomo sapiens x 0 1 2\nE. coli K 12 1 0 3\nit's 2 3 0\n",
            ["Homo sapiens x", "E. coli K 12", "it's"],
        ),
        ("3\n1\n2 1\n3 2 3\n", ["1", "2", "3"]),
        ("3\n562.1 0 1 2\nNA 1 0 3\n-99 2 3 0\n", ["562.1", "NA", "-99"]),
        ("3\ndir/a 1.fna\ndir/a 2\t1\nb 3\t2\t3\n", ["dir/a 1.fna", "dir/a 2", "b 3"]),
    ];
    for (text, names) in cases {
        assert_names(text, names);
    }
}

#[test]
fn names_may_be_numbers_or_mangled_by_r() {
    let cases: [(&str, [&str; 3]); 9] = [
        ("b 1 1\n1 2 3\nb 2 2\n", ["b", "1", "2"]),
        ("id,AB,CD,EF\nab,0,1,2\ncd,1,0,3\nef,2,3,0\n", ["ab", "cd", "ef"]),
        ("id,7,8,9\n7,0,1,2\n8,1,0,3\n9,2,3,0\n", ["7", "8", "9"]),
        ("7 8 9\n7 0 1 2\n8 1 0 3\n9 2 3 0\n", ["7", "8", "9"]),
        ("0,1,2\n0,1,2\n1,0,3\n2,3,0\n", ["0", "1", "2"]),
        ("7 8 1\n7 9 2\n8 9 3\n", ["7", "8", "9"]),
        ("a,b,c\n7,8,1\n7,9,2\n8,9,3\n9,8,3\n", ["7", "8", "9"]),
        (",X1a,b.c,d.e\n1a,0,1,2\nb-c,1,0,3\nd e,2,3,0\n", ["1a", "b-c", "d e"]),
        ("0 1 2\n1 0 3\n2 3 0\n", ["1", "2", "3"]),
    ];
    for (text, names) in cases {
        assert_names(text, names);
    }
}

#[test]
fn plink_takes_its_names_from_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let floats = |values: &[f32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let doubles = |values: &[f64]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let (small, whole) = ([0.25, 0.5, 0.75], [3.0, 4.0, 5.0]);
    let files: [(&str, Vec<u8>, [f32; 3]); 11] = [
        ("x.dist", "3.0\n4\t5\n".into(), whole),
        ("x.dist", "0\t3\t4\n3\t0\t5\n4\t5\t0\n".into(), whole),
        ("x.dist", "7\n4\t5\n".into(), [7.0, 4.0, 5.0]),
        ("x.dist.gz", gzip(b"0\n3 0\n4 5 0\n"), whole),
        ("x.mibs", "0.75\n0.5 0.25\n".into(), small),
        ("x.dist.bin", floats(&whole), whole),
        ("x.dist.bin", doubles(&[3.0, 4.0, 5.0]), whole),
        ("x.dist.bin", floats(&[0.0, 3.0, 0.0, 4.0, 5.0, 0.0]), whole),
        ("x.mibs.bin", floats(&[1.0, 0.75, 1.0, 0.5, 0.25, 1.0]), small),
        ("x.dist.bin", gzip(&doubles(&[0.0, 3.0, 4.0, 3.0, 0.0, 5.0, 4.0, 5.0, 0.0])), whole),
        ("x.mibs.bin", doubles(&[1.0, 0.75, 1.0, 0.5, 0.25, 1.0]), small),
    ];
    std::fs::write(folder.path().join("x.dist.id"), "f\tA\nf\tB\ng\tC\n").unwrap();
    std::fs::write(folder.path().join("x.mibs.id"), "#FID IID\nf A\nf B\ng C\n").unwrap();
    for (file, bytes, values) in files {
        std::fs::write(folder.path().join(file), &bytes).unwrap();
        let read = read_source(InputFile::open(&folder.path().join(file)).unwrap(), &ReadOptions::default());
        assert_eq!(read.unwrap(), (vec![matrix(&["A", "B", "C"], &values)], String::new()), "{file}");
    }

    let names = folder.path().join("names.txt");
    std::fs::write(&names, "Homo sapiens\nPan\n").unwrap();
    let named = options(|it| it.names = Some(names));
    assert_eq!(read_with("0 5\n5 0\n", &named).unwrap().0, matrix(&["Homo sapiens", "Pan"], &[5.0]));
    let refusal = read_with("2\n", &named).unwrap_err().to_string();
    assert!(refusal.contains("cut off"), "{refusal}");
}

#[test]
fn a_file_may_hold_several_matrices() {
    for text in [[SIZED[0], SIZED[3], SIZED[9]].concat(), SIZED[12].repeat(3), SIZED[29].repeat(3)] {
        let (matrices, _) =
            read_source(InputFile::from_bytes("input", text).unwrap(), &ReadOptions::default()).unwrap();
        assert_eq!(matrices, [expected(), expected(), expected()]);
    }
}

#[test]
fn matrices_alignments_and_trees_are_told_apart() {
    let kind =
        |text: &str, format| detect(&mut InputFile::from_bytes("input", text).unwrap(), format).unwrap();
    let alignments = [
        ">a\nACGT\n>b\nACGT\n",
        "; old comment\n>a\tx\nAC-t\n",
        " 2 4 I\n1 ACGT\n2 NAN\n",
        "2 3\na INF\nb NAN\n",
        "# STOCKHOLM 1.0\na ACGT\n//\n",
        "CLUSTAL W (1.83)\n\na ACGT\n",
        "CLUSTAL O(1.2.4) multiple sequence alignment\n\ns1 ----\t0\ngi|2|s2 ACGT\t4\n",
        "CLUSTAL W\n\ns1 0101 1100 8\ns2 0111 1100 8\n",
        "MUSCLE (3.8) multiple sequence alignment\n\na ACGT\n",
        "#NEXUS\nbegin trees; tree t=(a,b); end; [begin distances;] begin data; matrix a AC; end;",
    ];
    alignments.iter().for_each(|text| assert_eq!(kind(text, Format::Auto), InputKind::Alignment, "{text}"));
    let trees = [
        "(a,b,c);",
        "[&R] ((a,b),c);",
        "(\n(a,b),\nc);",
        "(a,b,c)",
        "#NEXUS\nbegin trees; tree t=(a,b); end;",
    ];
    trees.iter().for_each(|text| assert_eq!(kind(text, Format::Auto), InputKind::Trees, "{text}"));
    let matrices =
        SIZED.iter().chain(UNSIZED).chain(&["(a)\t(b)\t1\n(a)\tc\t2\n", ">a\t>b\t1\n>a\t>c\t2\n>b\t>c\t2\n"]);
    matrices.for_each(|text| assert_eq!(kind(text, Format::Auto), InputKind::Matrix, "{text}"));
    assert_eq!(kind("a;", Format::Newick), InputKind::Trees);
}
