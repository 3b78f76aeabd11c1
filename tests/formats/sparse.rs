//! A list of few pairs among many taxa is held sparsely, and gives what a full one does.

use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::Value;
use starjoin::internals::context::Context;
use starjoin::internals::diagnosis::diagnose;
use starjoin::internals::io::{InputFile, ReadOptions, Values, read_matrices};
use starjoin::internals::matrix::{StoredMatrix, pairs};
use starjoin::internals::simulate::{rng, workload};
use starjoin::{DistanceMatrix, Result};

use crate::common::sandbox::Sandbox;
use crate::support::{options, read};

const GROUPS: usize = 48;
const LARGEST: usize = 9;

/// Two names and their distance, which is under 1.
type Pair = (String, String, f32);

/// Groups of 2 to 9 taxa that each lack a fifth of their pairs, in random order and direction.
fn listed(seed: u64) -> Vec<Pair> {
    let (mut rng, mut lines) = (rng(seed), Vec::new());
    for group in 0..GROUPS {
        let matrix = workload(LARGEST, 0.0, seed + group as u64).matrix;
        let longest = matrix.lower_triangle().iter().copied().fold(0.0, f32::max);
        for (i, j) in pairs(LARGEST - group % 8).filter(|(i, j)| (i + 2 * j + group) % 5 != 0) {
            let [a, b] = if rng.random() { [i, j] } else { [j, i] }.map(|it| format!("g{group}t{it}"));
            lines.push((a, b, 0.4 * matrix.get(i, j).unwrap() / longest));
        }
    }
    lines.shuffle(&mut rng);
    lines
}

fn text(lines: &[Pair], line: impl Fn(usize, &Pair) -> String) -> String {
    lines.iter().enumerate().map(|(at, pair)| line(at, pair) + "\n").collect()
}

fn plain(lines: &[Pair]) -> String {
    text(lines, |_, (a, b, d)| format!("{a} {b} {d}"))
}

/// `list`, made dense by lines that say nothing.
fn padded(list: &str) -> String {
    let name = list.lines().last().unwrap().split(' ').next().unwrap();
    list.to_owned() + &format!("{name} {name} NA\n").repeat(3500)
}

/// All that reading shows: the matrix, its diagnosis with the warnings, and the notes.
fn outcome(
    list: &str,
    options: &ReadOptions,
    is_sparse: bool,
) -> Result<(DistanceMatrix, Value, Vec<String>)> {
    let mut ctx = Context::default();
    ctx.max_memory = 1 << 30;
    let mut matrices = read_matrices(InputFile::from_bytes("input", list)?, options, &ctx);
    let stored = matrices.next_stored().unwrap()?;
    assert_eq!(matches!(stored, StoredMatrix::Sparse(_)), is_sparse);
    let diagnosis = serde_json::to_value(diagnose(&stored, matrices.findings(), &ctx)?).unwrap();
    Ok((stored.into_dense(&ctx)?, diagnosis, ctx.notes()))
}

#[test]
fn a_sparse_list_means_what_a_dense_one_does() {
    for seed in 1..=2 {
        let lines = listed(seed);
        let with =
            |line: fn(usize, &str, &str, f32) -> String| text(&lines, |at, (a, b, d)| line(at, a, b, *d));
        let (auto, distances) = (ReadOptions::default, plain(&lines));
        let one = |value: &str| format!("{} {} {value}\n{}", lines[0].0, lines[0].1, plain(&lines[1..]));
        let cases = [
            (distances.clone(), auto(), "taken as distances"),
            (distances.clone(), options(|it| it.missing_above = Some(0.2)), "taken as distances"),
            (with(|_, a, b, d| format!("{a} {b} {d}\n{b} {a} {}", d * 1.1)), auto(), "directions differ"),
            (with(|at, a, b, d| format!("{a} {b} {}", [d, 0.0, -0.01, -9.0][at % 4])), auto(), "became 0"),
            (with(|at, a, b, d| format!("{a} {b} {}", [d, d, 1.0][at % 3])), auto(), "--missing 1"),
            (
                distances.clone() + "g0t0 g1t0 NA\ng1t0 g2t0 7\n",
                options(|it| it.missing = vec!["7".into()]),
                "taken as",
            ),
            (
                with(|_, a, b, d| format!("{a} {b} {}\n{a} {a} 100", 100.0 - 99.0 * d)),
                auto(),
                "are identities",
            ),
            (
                with(|_, a, b, d| format!("{a} {b} {}\n{b} {b} {}", 5.0 - d, b.len() + 2)),
                auto(),
                "similarities",
            ),
            (
                with(|_, a, b, d| format!("{a} {b} {}", 0.2 - d)),
                options(|it| it.values = Values::Kinship),
                "0.5 - value",
            ),
            (with(|_, a, b, d| format!("{a} {b} {}", 1.0 - d)), auto(), "fit a tree as similarities"),
            (distances.clone() + "x y 0.1\ny z 0.1\nx z 999\n", auto(), "--missing 999"),
            (distances.clone() + "x y 0.1\ny z 0.1\nx z 77\n", auto(), "--missing 77"),
            (one("0.01") + &one("0.02"), auto(), "keep one of these lines"),
            (text(&lines, |_, (a, b, d)| format!("{a} {b}x {d}")), auto(), "no triangle"),
        ];
        for (list, options, words) in cases {
            let dense = padded(&padded(&list));
            let [sparse, dense] = [(list, true), (dense, false)].map(|(list, is_sparse)| {
                outcome(&list, &options, is_sparse).map_err(|error| error.to_string())
            });
            assert!(sparse == dense, "{words}");
            let said = sparse.map_or_else(|error| error, |(_, facts, notes)| format!("{facts}{notes:?}"));
            assert!(said.contains(words), "{words}: {said}");
        }
        let matrix = read(&distances).unwrap();
        let row = |name: &String| matrix.names().iter().position(|it| it == name).unwrap();
        assert!(lines.iter().all(|(a, b, d)| matrix.get(row(a), row(b)) == Some(*d)));
        assert_eq!(matrix.lower_triangle().len() - matrix.missing_pairs(), lines.len());
    }
}

#[test]
fn every_command_gives_the_same_for_both() {
    let list = plain(&listed(3));
    let sandbox = Sandbox::new();
    for command in [
        "tree - -q --components each --outgroup g0t1",
        "tree - -q --components largest",
        "tree - -q",
        "matrix - -q",
        "matrix - -q --components each",
        "matrix - -q --components largest --impute tree",
        "check - --json --max-memory 1G",
    ] {
        let [sparse, dense] = [list.clone(), padded(&list)].map(|list| {
            sandbox.write("pairs", list);
            let finished = sandbox.shell(&format!("starjoin {command} < pairs"));
            (finished.status, finished.stdout, finished.stderr)
        });
        assert_eq!(sparse, dense, "{command}");
        assert_eq!(sparse.1.is_empty(), command == "tree - -q", "{command}: {}", sparse.2);
    }
}

#[test]
fn groups_are_built_where_their_whole_matrix_would_not_fit() {
    // The whole takes 18 MB.
    let group = |at: usize| format!("a{at} b{at} 1\nb{at} c{at} 2\na{at} c{at} 2\n");
    let list: String = (0..1000).map(group).collect();
    let chain: String = (1..1000).map(|at| format!("a{} a{at} 3\n", at - 1)).collect();
    let sandbox = Sandbox::with(&[("pairs", &list), ("linked", &(list.clone() + &chain))]);
    let limited = |command: &str| format!("{command} --max-memory 8M");

    let each = sandbox.run(&limited("tree pairs --components each --outgroup c0"));
    assert_eq!(each.leaf_counts(), [3; 1000]);
    each.says("the groups after the first 10 gave 990 warnings, such as: a group of 3 taxa holds none");
    assert!(each.stderr.lines().count() < 30, "{}", each.stderr);
    assert_eq!(sandbox.run(&limited("tree pairs --components largest")).leaf_counts(), [3]);
    assert_eq!(sandbox.run(&limited("matrix pairs --components each")).stdout.lines().count(), 4000);
    sandbox.shell(&limited("starjoin tree pairs")).says("1000 separate groups, so no single tree exists");
    sandbox.shell(&limited("starjoin matrix pairs")).says("(see --components) needs 18.0 MB");
    sandbox.shell(&limited("starjoin tree linked")).says("a matrix of 3000 taxa needs 18.0 MB");

    for (file, components, fits) in [("pairs", 1000, true), ("linked", 1, false)] {
        let facts = sandbox.run(&limited(&format!("check {file} --json"))).json();
        assert_eq!(facts["components"], components);
        assert_eq!(facts["advice"].to_string().contains("does not fit"), !fits);
    }
}
