//! The made-up files in `tests/cases`, through the command line.

use starjoin::{DistanceMatrix, Tree};

use crate::common::sandbox::{Finished, REPOSITORY, Sandbox};
use crate::support::read;

fn run(folder: &str, arguments: &str) -> Finished {
    Sandbox::new().shell(&format!("cd '{REPOSITORY}/tests/cases/{folder}' && starjoin {arguments} -t 1"))
}

/// The matrix of a file in `small/`, whose summary has `words`.
#[track_caller]
fn small(arguments: &str, words: &str) -> DistanceMatrix {
    let finished = run("small", &format!("matrix {arguments}"));
    assert_eq!(finished.status, Some(0), "{}", finished.stderr);
    read(&finished.says(words).stdout).unwrap()
}

#[track_caller]
fn assert_refused(arguments: &str, words: &str) {
    assert_eq!(run("small", &format!("matrix {arguments}")).says(words).status, Some(1));
}

/// `CASES.tsv` has the arguments, and the flag without which an ambiguous file must be refused.
#[test]
fn other_programs_results_give_the_true_tree() {
    let folder = format!("{REPOSITORY}/tests/cases/tools");
    let mut wrong = Vec::new();
    for case in std::fs::read_to_string(format!("{folder}/CASES.tsv")).unwrap().lines().skip(1) {
        let [arguments, needs, _] = case.split('\t').collect::<Vec<_>>()[..] else { panic!("{case}") };
        if !needs.is_empty() {
            let refusal = run("tools", &format!("tree {arguments}"));
            if refusal.status != Some(1) || !refusal.stderr.contains(needs) {
                wrong.push(format!("{case}: {}", refusal.stderr));
            }
        }
        let own = Tree::from_path(format!("{folder}/{arguments}.true.nwk"));
        let truth = own.or_else(|_| Tree::from_path(format!("{folder}/true.nwk"))).unwrap();
        let finished = run("tools", &format!("tree {arguments} {needs}"));
        let is_true = |tree: Tree| {
            tree.leaf_names().iter().all(|name| truth.leaf_names().contains(name))
                && tree.leaf_names().len() == truth.leaf_names().len()
                && tree.compare(&truth).unwrap().rf == 0.0
        };
        if !Tree::from_newick(&finished.stdout).is_ok_and(is_true) {
            wrong.push(format!("{case}: {}{}", finished.stderr, finished.stdout));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn groups_of_digits_are_refused_until_their_mark_is_given() {
    assert_refused("thousands-points.csv", "--thousands '.'");
    let points = small("thousands-points.csv --thousands .", "");
    assert_eq!(points.lower_triangle(), [850.0, 1200.0, 1250.0, 1300.0, 1350.0, 900.0]);
    assert_refused("thousands-commas-pairs.tsv", "--thousands ','");
    let commas = |mark| small(&format!("thousands-commas-pairs.tsv --thousands {mark}"), "");
    assert_eq!(commas(',').lower_triangle(), [1200.0, 1300.0, 1250.0]);
    assert_eq!(commas('.').lower_triangle(), [1.2, 1.3, 1.25]);
    assert_eq!(read("A\tB\t0,25\nA\tC\t1,300\nB\tC\t0,5\n").unwrap().lower_triangle(), [0.25, 1.3, 0.5]);
}

#[test]
fn nexus_commands_that_change_the_data_are_obeyed() {
    assert_eq!(small("eliminate.nex --model p", "5 sites left out").get(0, 1), Some(0.0));
    assert_eq!(small("equate.nex --model p", "").get(0, 1), Some(1.0 / 30.0));
    assert_eq!(
        small("mixed.nex --model p", "3 sites left out").lower_triangle(),
        [1.0, 2.0, 1.0].map(|it| it / 30.0)
    );

    let eliminate = std::fs::read_to_string(format!("{REPOSITORY}/tests/cases/small/eliminate.nex")).unwrap();
    let sandbox = Sandbox::new();
    for (commands, differences, words) in [
        ("exset * bad = 1-5;", 0.0, "left out by the EXSET"),
        ("charset start = 1-3; exset * bad = start 4 5;", 0.0, "left out by the EXSET"),
        ("exset bad = 1-5;", 4.0, ""),
        ("exclude 1-5;", 4.0, "EXCLUDE is not obeyed"),
        ("delete C;", 4.0, "DELETE is not obeyed"),
        ("wtset * heavy = 2: 1-5;", 4.0, "WTSET is not obeyed"),
    ] {
        sandbox.write(
            "a.nex",
            format!("{}begin assumptions; {commands} end;", eliminate.replace("eliminate 1-5;", "")),
        );
        let found = read(&sandbox.run("matrix a.nex --model p").says(words).stdout).unwrap();
        assert_eq!(found.get(0, 1), Some(differences / 30.0), "{commands}");
    }
}

#[test]
fn dots_and_inserts_mean_what_the_file_shows() {
    assert_eq!(small("dots-are-gaps.phy", "a dot is read as a gap"), small("dots-are-gaps.fasta", ""));
    let matched = small("dots-no-matchchar.nex --model p", "a dot is read as the first sequence's letter");
    assert!(matched.lower_triangle().iter().all(|&share| share < 0.25), "{matched:?}");
    assert_eq!(small("inserts.sto", "as inserts"), small("inserts.a2m", ""));
}

#[test]
fn names_are_found_among_annotations_comments_and_spellings() {
    for (file, words, names) in [
        ("annotated.a3m", "'ss_conf' is an annotation", &["q", "h1", "h2", "h3"][..]),
        ("kalign.aln", "", &["A", "B", "C"]),
        ("underscore-interleave.nex", "", &["Homo sapiens", "B", "C"]),
        ("set-comment.nex", "", &["A", "Beta", "C"]),
        ("comment-first.nex", "", &["A", "B", "C", "D"]),
        ("remarks-column.csv", "ignored: 'Remarks'", &["A", "B", "C"]),
        ("nbsp.csv", "", &["Homo sapiens", "B", "C"]),
    ] {
        assert_eq!(small(file, words).names(), names, "{file}");
    }
    assert_refused("wrapped.nwk", "a line break parts 'Gam' from 'ma'");
    assert_refused("control-char.fasta", "a control character (U+00");
    assert_refused("long-name.nwk", "more than the limit of 4096");
}

#[test]
fn a_scheme_or_typed_charsets_give_the_genes() {
    for file in ["charpartition.nex", "charset-with-type.nex"] {
        let report = run("small", &format!("check for-charsets.nex --partitions {file} --json")).json();
        let names: Vec<_> = report["genes"].as_array().unwrap().iter().map(|gene| &gene["name"]).collect();
        assert_eq!(names, ["g1", "g2"], "{file}");
    }
}

#[test]
fn a_workbook_gives_what_its_user_sees() {
    assert_eq!(small("hidden-sheet.xlsx", "reading the sheet").get(0, 1), Some(1.0));
    assert_refused("uncached-formula.xlsx", "cell B4");
}

#[test]
fn the_encoding_applies_to_every_kind_of_file() {
    let sandbox = Sandbox::new();
    let write = |file, text: &str| sandbox.write(file, encoding_rs::WINDOWS_1250.encode(text).0);
    write("a.fasta", ">Łódź\nACGT\n>b\nACGA\n>c\nACTT\n");
    write("t.nwk", "(Łódź,b,(c,d));");
    write("map.txt", "Łódź:b,c\nx:Łódź\ny:d\n");
    write("p.tsv", "FILE\tp\tq\nŁódź\t1\t1\nb\t1\t2\nc\t2\t2\nd\t3\t2\n");
    write("p.fam", "f Łódź 0 0 0 -9\nf b 0 0 0 -9\nf c 0 0 0 -9\n");
    write("p.bim", "1 x 0 1 A C\n");
    sandbox.write("p.bed", [0x6c, 0x1b, 1, 0b11_10_00]);
    let mapped = ["t.nwk --species-map map.txt", "p.tsv --species-map map.txt"];
    write("m.phy", "3\nŁódź\nb 1\nc 2 2\n");
    let varied = "m.phy --variances m.phy";
    for arguments in ["a.fasta --min-overlap 1 --model p", "t.nwk", "p.bed", mapped[0], mapped[1], varied] {
        assert!(
            sandbox.run(&format!("tree {arguments} --encoding cp1250")).stdout.contains("Łódź"),
            "{arguments}"
        );
    }
    sandbox.refuse(2, "tree t.nwk --encoding klingon").says("--encoding knows no 'klingon'");
    sandbox.refuse(2, "tree t.nwk --triangle lower").says("--triangle applies to a matrix");
    sandbox
        .refuse(2, "tree data/incomplete.phy --columns 1,2,3")
        .says("--columns applies to a list of pairs");
}
