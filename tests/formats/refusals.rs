//! Faulty files are refused with their file, line, taxon and cause.

use starjoin::ErrorKind;
use starjoin::internals::io::{Format, MatrixFormat, Values, write_matrix};

use crate::shapes::{SIZED, UNSIZED};
use crate::support::{gzip, options, read, read_with};

const NEXUS: &str = "#NEXUS\nbegin distances; dimensions ntax=3; matrix\nA 0\n";
const MEGA: &str = "#mega\n!Format NTaxa=3;\n#A\n#B\n";

#[test]
fn each_fault_is_placed_and_explained() {
    let (nexus, mega) = (|rest: &str| format!("{NEXUS}{rest}"), |rest: &str| format!("{MEGA}{rest}"));
    let cases: &[(&str, u64, &str, &str)] = &[
        ("3\nA 0 1 2\nB 1 0 3\nA 2 3 0\n", 4, "A", "duplicate name (first on line 2)"),
        ("3\nA 0 1 2\nB 1 0\nC 2 3 0\n", 3, "B", "expected 3 values in this row of a square matrix, found 2"),
        ("3\nA 0 1\nB 1 0 3\nC 2 3 0\n", 2, "A", "expected 3 values"),
        ("3\nA 0 1 2\nB 1 0 3 4\nC 2 3 0\n", 3, "B", "found 4"),
        ("3\nA 0 1 2\nB 1 0 oops\nC 2 3 0\n", 3, "B", "found 'oops'; if it stands for a missing distance"),
        ("3\nA\nB 0.1\nC oops 0.3\n", 4, "C", "found 'oops'"),
        ("3\nA 0 .1\n .2\nB .1\n 0 oops\nC .2 .3\n 0\n", 5, "B", "found 'oops'"),
        ("3\nA\nB 0.1\nSample_00123 0.3\n", 4, "Sample_00123", "expected 2 values"),
        ("3\nA\nB\t1\nStrain 1\t3\n", 4, "Strain 1", "expected 2 values"),
        ("3\nA\nB 1e60\nC 2 3\n", 3, "B", "too large"),
        ("3\nA 0 1 2\nB 1 0 3\n", 3, "", "ends after 2 of its 3 rows"),
        ("2\nA\nB 1\nC 2 3\n", 4, "", "follows the 2 rows that line 1 declares"),
        (",A,B,A\nA,0,1,2\nB,1,0,3\nA,2,3,0\n", 1, "A", "duplicate name"),
        (",A,B,C\nA,0,1,2\nB,1,0,3\nB,2,3,0\n", 4, "B", "duplicate name (first on line 3)"),
        (",A,B,C\nA,0,1,2\nB,1,0\nC,2,3,0\n", 3, "B", "expected 3 values"),
        (",A,B,C\nA,0,oops,2\nB,1,0,3\nC,2,3,0\n", 2, "A", "found 'oops'"),
        ("id,A,B,C\nA,zero,1,2\nB,1,0,3\nC,2,3,0\n", 2, "A", "found 'zero'"),
        (",A,B,C\nA,0,1,2\nX,1,0,3\nC,2,3,0\n", 3, "X", "expected the row of 'B'"),
        (",A,B,C\nA,0,1,2\nB,1,0,3\n", 3, "C", "cut off"),
        (",A,B\nA,0,1\nB,1,0\nC,2,3\n", 4, "", "follows the rows of all 2 taxa"),
        ("\tA\tB\nA\t0\t1,234\nB\t1,234\t0\n", 2, "A", "a decimal or a number in thousands"),
        ("A\tB\t1\nA\tC\toops\nB\tC\t3\n", 2, "A", "found 'oops'"),
        ("A\tB\toops\nA\tC\t2\nB\tC\t3\n", 1, "A", "found 'oops'"),
        ("d\tx\ty\noops\tA\tB\n2\tA\tC\n3\tB\tC\n4\tA\tD\n", 2, "A", "found 'oops'"),
        ("A A2 B 1\nA C 2\nB C 3\nB D 3\n", 1, "A", "found 'B'"),
        ("A\tB\t1\t9\nA\tC\t2\t9\nB\tC\t3", 3, "B", "expected 4 fields"),
        ("A\tB\t1\nA\tC\t2\nA\tB\t3\n", 3, "A", "is 3 here, but 1 on line 1"),
        (",A,B\n\"A\nx\",0,1\nB,1,0\n", 2, "", "line break"),
        ("x\ty\tdistance\nA\tB\tabout 1\nA\tC\t2\nB\tC\t3\n", 2, "A", "found 'about 1'"),
        ("Dear reader,\nthis is a letter.\n", 1, "", "not a matrix"),
        (&nexus("B 1\nC 2 3 0;end;"), 4, "B", "expected 2 values"),
        (&nexus("B 1 oops\nC 2 3 0;end;"), 4, "B", "found 'oops'"),
        (&nexus("A 1 0\nC 2 3 0;end;"), 4, "A", "duplicate name"),
        (&nexus("B 1 0;end;"), 4, "", "ends after 2 of its 3 rows"),
        (&nexus("B 1 0\nC 2"), 5, "", "cut off"),
        (&nexus("'B 1 0\nC 2 3 0;end;"), 4, "", "never closes"),
        (&mega("1\n"), 5, "", "NTaxa is 3, but 2 names"),
        (&mega("#A\n1 2 3\n"), 5, "A", "duplicate name"),
        (&mega("#C\n[2] 1\n[3] 2\n"), 7, "C", "expected 2 values"),
        (&mega("#C\n[2] 1\n[3] 2 oops\n"), 7, "C", "found 'oops'"),
    ];
    let mut wrong = Vec::new();
    for &(text, line, taxon, cause) in cases {
        let outcome = read(text);
        let is_right = outcome.as_ref().is_err_and(|error| {
            let place = (error.kind(), error.file(), error.line(), error.taxon().unwrap_or(""));
            place == (ErrorKind::Input, Some("input"), Some(line), taxon) && error.to_string().contains(cause)
        });
        wrong.extend(
            (!is_right).then(|| format!("{text:?}: {:?}", outcome.map_err(|error| error.to_string()))),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn faults_of_the_whole_file_name_the_way_out() {
    let cases: &[(&[u8], &str)] = &[
        (b" \n", "empty"),
        (b"3\nA\nB 99.1\nC 80 NA\n", "--values identity"),
        (b">a\nACGT\n", "an alignment"),
        (b"(a,b,c);\n", "a file of trees"),
        (b"##fileformat=VCFv4.2\n", "a file of genotypes"),
        (b"#NEXUS\nbegin sets; charset a = a.fasta: 1-9; end;", "a list of alignments"),
        (b"#NEXUS\nbegin taxa; end;", "no DISTANCES block"),
        (b"#mega\n!Format DataType=DNA;\n#a\nACGT\n", "FASTA"),
        (b"\0\0\0\0\0\0\xf0\x3f", "--names"),
        (b"\x28\xb5\x2f\xfd\0", "zstd data are cut off"),
        (b"PK\x03\x04\0\0", "xlsx"),
    ];
    for (bytes, remedy) in cases {
        let message = read(bytes).unwrap_err().to_string();
        assert!(message.starts_with("input") && message.contains(remedy), "{message}");
    }
    let refusal = read_with("2\nA\nB 250\n", &options(|it| it.values = Values::Identity)).unwrap_err();
    assert!(refusal.to_string().contains("250 is no identity"));
    let refusal = read_with(SIZED[0], &options(|it| it.format = Format::Xlsx)).unwrap_err();
    assert!(refusal.to_string().contains("this is no xlsx workbook"));
}

/// A cut within the last value leaves another number, which nothing can show.
#[test]
fn a_file_cut_before_its_last_value_is_refused() {
    let mut accepted = Vec::new();
    for text in SIZED {
        let body = text.trim_end_matches(['\n', '\t']);
        let last_value = body.rfind([' ', '\t', ',', ';', '\n']).unwrap();
        for end in 0..=text.len() {
            let is_read = read(&text[..end]).is_ok();
            accepted.extend((is_read && end < last_value).then(|| &text[..end]));
        }
    }
    assert!(accepted.is_empty(), "{accepted:#?}");
}

#[test]
fn a_cut_list_never_gives_more_than_the_whole() {
    let known = |matrix: &starjoin::DistanceMatrix| matrix.lower_triangle().len() - matrix.missing_pairs();
    for text in UNSIZED {
        let whole = read(text).unwrap();
        for matrix in (0..text.len()).filter_map(|end| read(&text[..end]).ok()) {
            assert!(matrix.taxa() <= whole.taxa() && known(&matrix) <= known(&whole), "{text}");
        }
    }
}

#[test]
fn binary_files_cut_at_any_byte_are_refused() {
    let mut npy = Vec::new();
    write_matrix(&read(SIZED[0]).unwrap(), MatrixFormat::Npy, &mut npy).unwrap();
    for bytes in [npy, gzip(SIZED[0].as_bytes()), gzip(UNSIZED[0].as_bytes())] {
        assert!(read(&bytes).is_ok());
        (0..bytes.len()).for_each(|end| assert!(read(&bytes[..end]).is_err(), "{end} of {bytes:?}"));
    }
}
