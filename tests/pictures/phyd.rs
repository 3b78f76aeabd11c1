//! `starjoin phyd`.

use starjoin::internals::io::{MatrixFormat, write_matrix};
use starjoin::internals::simulate;
use starjoin::{DistanceMatrix, Tree};

use crate::common;
use crate::common::sandbox::Sandbox;

/// The path lengths of `((a:1,b:2):1,c:3,(d:1,e:2):2)` but for one, with `d` first.
const SQUARE: &str = "5\nd 0 5 6 6 3\na 5 0 3 5 -99\nb 6 3 0 6 7\nc 6 5 6 0 7\ne 3 -99 7 7 0\n";
const LOWER: &str = "5\nd\na 5\nb 6 3\nc 6 5 6\ne 3 -99 7 7\n";
const LOWER_SUBREPLICATES: &str = "5\nd\na 5 1\nb 6 2 3 1\nc 6 1 5 4 6 1\ne 3 1 9 0 7 1 7 1\n";

fn phylip(matrix: &DistanceMatrix) -> String {
    let mut text = Vec::new();
    write_matrix(matrix, MatrixFormat::Phylip, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// What `-d NJ` and `flags` write for `matrices`.
fn nj(matrices: &str, flags: &str) -> String {
    let sandbox = Sandbox::with(&[("m.phy", matrices)]);
    sandbox.run(&format!("phyd -i m.phy -d NJ {flags}"));
    sandbox.read("m.phy_nj.t")
}

fn rf(a: &str, b: &str) -> f64 {
    Tree::from_newick(a).unwrap().compare(&Tree::from_newick(b).unwrap()).unwrap().rf
}

#[test]
fn each_method_writes_its_own_file_with_the_tree_of_starjoin_tree() {
    let workload = simulate::workload(40, 0.3, 1);
    let variances = phylip(&simulate::shuffled(&simulate::workload(40, 0.0, 2).matrix, 1));
    let sandbox = Sandbox::with(&[("m.phy", &phylip(&workload.matrix)), ("v.phy", &variances)]);
    let mut seen = Vec::new();
    for (flags, method, options) in [
        ("-q", "bionj", ""),
        ("-d BIONJ -p 1", "bionj", " -s 1"),
        ("-d nj", "nj", ""),
        ("-d UNJ -p 1000000000", "unj", " -s max"),
        ("-d Mvr", "mvr", ""),
        ("-d MVR -v v.phy", "mvr", " --variances v.phy"),
    ] {
        sandbox.run(&format!("phyd -i m.phy {flags}"));
        let written = sandbox.read(&format!("m.phy_{method}.t"));
        let direct = sandbox.run(&format!("tree m.phy -m {method} --negative-lengths keep{options}")).stdout;
        assert_eq!(written, direct, "{flags}");
        assert!(!seen.contains(&written), "{flags} changed nothing");
        seen.push(written);
    }
}

#[test]
fn the_tree_has_the_splits_of_apes_bionjs() {
    if !common::has_ape() {
        return;
    }
    let matrix = phylip(&simulate::workload(30, 0.2, 4).matrix);
    let expected = common::ape(&format!(
        "d <- as.matrix(read.table(text = '{matrix}', skip = 1, row.names = 1, na.strings = '-99'))
         colnames(d) <- rownames(d)
         cat(write.tree(bionjs(d)))"
    ));
    let written = Sandbox::with(&[("m", &matrix)]).run("phyd -i - < m").stdout;
    assert_eq!(rf(&written, &expected), 0.0);
}

#[test]
fn the_outgroup_is_at_the_base_and_is_the_first_taxon_unless_named() {
    assert_eq!(nj(SQUARE, ""), "(d:1,e:2,(c:3,(a:1,b:2):1):2);\n");
    assert_eq!(nj(SQUARE, "-o c"), "(c:3,(d:1,e:2):2,(a:1,b:2):1);\n");
    assert_eq!(nj(SQUARE, "-o 4"), nj(SQUARE, "-o c"));
    assert!(nj(&SQUARE.replace('b', "4"), "-o 4").starts_with("(4:2,"));
    assert_eq!(
        [nj("1\na 0\n", "-c -b N"), nj("2\na 0 1\nb 1 0\n", "-c -b N")],
        ["(a);\n", "(a:0.5,b:0.5);\n"]
    );
}

#[test]
fn triangles_subreplicates_and_several_matrices_are_read() {
    let tree = nj(SQUARE, "");
    assert_eq!(nj(LOWER, "-l"), tree);
    assert_eq!(nj(LOWER_SUBREPLICATES, "-l -s"), tree);
    assert_eq!(nj("3\na 0 1 3 1 4 1\nb 3 1 0 1 5 2\nc 4 1 5 2 0 1\n", "-s"), "(a:1,b:2,c:3);\n");
    assert_eq!(nj(&SQUARE.repeat(3), "-m 2"), tree.repeat(2));
    assert_eq!(nj(&SQUARE.repeat(3), ""), tree.repeat(3));
}

#[test]
fn negative_branches_are_kept_zeroed_or_collapsed() {
    let matrix = phylip(&simulate::workload(60, 0.4, 1).matrix);
    let [kept, zeroed, kept_collapsed, collapsed] =
        ["-n Y", "-n n", "-b N", "-n N -b N"].map(|flags| nj(&matrix, flags));
    let negative_inner = kept.matches("):-").count();
    assert!(negative_inner > 0 && !zeroed.contains(":-") && rf(&kept, &zeroed) == 0.0);
    assert_eq!(kept_collapsed.matches("):-").count(), negative_inner);
    assert_eq!(collapsed.matches('(').count(), kept_collapsed.matches('(').count() - negative_inner);
}

#[test]
fn a_branch_without_evidence_is_collapsed_on_request() {
    // Only one distance ties `e` to the rest, so it could branch off anywhere.
    let matrix = "5\na\nb 3\nc 5 6\nd 5 6 4\ne -99 -99 -99 3\n";
    assert_eq!(["", "-b N"].map(|flags| nj(matrix, flags).matches('(').count()), [3, 2]);
    // The branch that goes is the one that gave `e` a sister.
    assert_eq!(rf(&nj(matrix, "-b N").replace("e:", "x:"), "((a,b),c,d);"), 0.0);
}

#[test]
fn branches_are_labelled_with_the_share_of_agreeing_quartets() {
    assert_eq!(nj(SQUARE, "-c"), "(d:1,e:2,(c:3,(a:1,b:2)1.000:1)1.000:2);\n");
    // Of the two quartets around ab, the one with `d` favours ac.
    let conflicting = nj("5\na\nb 4\nc 5 7\nd 9 7 9\ne 12 12 8 3\n", "-c");
    assert!(conflicting.contains(")0.500:") && conflicting.contains(")1.000:"), "{conflicting}");
    assert_eq!(nj("4\na\nb 3\nc 5 6\nd -99 6 4\n", "-c").matches("):").count(), 1);
}

#[test]
fn refusals_name_the_cause_and_write_nothing() {
    let apart = format!("{SQUARE}4\na\nb 1\nc -99 -99\nd -99 -99 1\n");
    let sandbox = Sandbox::with(&[("m", &SQUARE.repeat(2)), ("v", SQUARE), ("apart", &apart)]);
    for (flags, status, expected) in [
        ("-i m -m 3", 1, "-m asks for 3 matrices, but the file holds 2"),
        ("-i m -o 6", 1, "a name such as 'd', or a row from 1 to 5"),
        ("-i m -d MVR -v v", 1, "v: no variances are left for matrix 2"),
        ("-i apart", 1, "apart, matrix 2: known distances leave the taxa in 2 separate groups"),
        ("-i absent", 1, "absent"),
        ("-i m -p 0", 2, "-p"),
        ("-i m -n maybe", 2, "Y, N"),
    ] {
        sandbox.refuse(status, &format!("phyd {flags}")).says(expected);
    }
    sandbox.run("phyd -i m -v v").says("-v is ignored");
}
