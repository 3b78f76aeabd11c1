//! The joining methods against ape, live.

#[path = "../common/mod.rs"]
mod common;

use std::collections::BTreeMap;
use std::fmt::Write;

use rand::RngExt;
use starjoin::internals::context::Context;
use starjoin::internals::join::{JoinMethod, JoinOptions, join};
use starjoin::internals::simulate;
use starjoin::{DistanceMatrix, Tree};

/// Each branch's length, by the names on the side away from the first name.
type Branches = BTreeMap<Vec<String>, f64>;

fn branches(tree: &Tree) -> Branches {
    let mut names: Vec<String> = tree.leaf_names().into_iter().map(str::to_owned).collect();
    names.sort();
    let (text, mut open, mut found) = (tree.to_newick(), vec![Vec::new()], Branches::new());
    let mut closed = Vec::new();
    for piece in text.split_inclusive(['(', ')', ',']) {
        if let Some((name, length)) = piece.trim_end_matches([')', ',']).split_once(':') {
            let below = if name.is_empty() { std::mem::take(&mut closed) } else { vec![name.to_owned()] };
            let side = names
                .iter()
                .filter(|name| below.contains(name) != below.contains(&names[0]))
                .cloned()
                .collect();
            *found.entry(side).or_default() += length.parse::<f64>().unwrap();
            open.last_mut().unwrap().extend(below);
        }
        match piece.chars().last() {
            Some('(') => open.push(Vec::new()),
            Some(')') => closed = open.pop().unwrap(),
            _ => {}
        }
    }
    assert_eq!(found.len(), 2 * names.len() - 3);
    found
}

/// The same splits and lengths, but for the five branches of the last four nodes, whose two pairs tie.
fn alike(a: &Branches, b: &Branches) -> bool {
    a.keys().eq(b.keys()) && a.values().zip(b.values()).filter(|(a, b)| (*a - *b).abs() > 1e-4).count() <= 5
}

fn ours(matrix: &DistanceMatrix, method: JoinMethod) -> Branches {
    let options = JoinOptions { method, ..JoinOptions::default() };
    branches(&join(matrix.clone(), None, &options, &Context::default()).unwrap().tree)
}

/// Runs an R expression of the matrix `d` on each case. `None` where ape gives up.
fn apes(cases: &[(&str, DistanceMatrix)]) -> Vec<Option<Branches>> {
    let mut script = String::new();
    for (call, matrix) in cases {
        let value =
            |&value: &f32| if value.is_nan() { "NA".to_owned() } else { f64::from(value).to_string() };
        let values: Vec<String> = matrix.lower_triangle().iter().map(value).collect();
        let (taxa, names, values) = (matrix.taxa(), matrix.names().join("','"), values.join(",\n"));
        writeln!(script, "m <- matrix(0, {taxa}, {taxa}); m[upper.tri(m)] <- c({values}); m <- m + t(m)")
            .unwrap();
        writeln!(script, "rownames(m) <- colnames(m) <- c('{names}'); d <- as.dist(m)").unwrap();
        writeln!(script, "cat(tryCatch(write.tree({call}), error = function(e) 'none'), '\\n')").unwrap();
    }
    let read = |line: &str| (line.trim() != "none").then(|| branches(&Tree::from_newick(line).unwrap()));
    common::ape(&script).lines().map(read).collect()
}

/// Copies that differ only by row order and by f32's rounding.
fn near_copies(matrix: &DistanceMatrix) -> impl Iterator<Item = DistanceMatrix> {
    (0..12).map(|seed| {
        let (shuffled, mut rng) = (simulate::shuffled(matrix, seed), simulate::rng(seed));
        let values = shuffled
            .lower_triangle()
            .iter()
            .map(|value| value * (1.0 + f32::EPSILON * rng.random_range(-2.0..2.0)));
        DistanceMatrix::from_lower_triangle(shuffled.names().to_vec(), values.collect()).unwrap()
    })
}

/// At least 95% must match. Each of the rest must hang on a tie: ape's own splits change with the rounding.
fn assert_matches_ape(calls: &[(&str, JoinMethod)], missing_shares: &[f64], seeds: u64) {
    let mut cases = Vec::new();
    let mut our_trees = Vec::new();
    for (seed, &missing) in (0..seeds).zip(missing_shares.iter().cycle()) {
        let matrix = simulate::workload([20, 35, 50][seed as usize % 3], missing, seed).matrix;
        for &(call, method) in calls {
            our_trees.push(ours(&matrix, method));
            cases.push((call, matrix.clone()));
        }
    }
    let (mut matching, ape_trees) = (0, apes(&cases));
    assert_eq!(ape_trees.len(), cases.len());
    for (index, (((call, matrix), ours), theirs)) in cases.iter().zip(our_trees).zip(ape_trees).enumerate() {
        let theirs = theirs.unwrap_or_else(|| panic!("ape gave up on case {index}"));
        if alike(&ours, &theirs) {
            matching += 1;
            continue;
        }
        let copies: Vec<_> = near_copies(matrix).map(|copy| (*call, copy)).collect();
        assert!(
            apes(&copies).iter().flatten().any(|other| !alike(other, &theirs)),
            "case {index}, {call}: differs from ape with no tie to blame"
        );
    }
    println!("{matching} of {} trees have ape's splits and lengths", cases.len());
    assert!(20 * matching >= 19 * cases.len(), "only {matching} of {} match", cases.len());
}

#[test]
fn incomplete_matrices_give_the_trees_of_ape() {
    if common::has_ape() {
        let calls =
            [("njs(d)", JoinMethod::Nj), ("bionjs(d)", JoinMethod::Bionj), ("mvrs(d, d^2)", JoinMethod::Mvr)];
        assert_matches_ape(&calls, &[0.05, 0.1, 0.3, 0.5], 60);
    }
}

#[test]
fn complete_matrices_give_classic_nj_and_bionj() {
    if common::has_ape() {
        assert_matches_ape(&[("nj(d)", JoinMethod::Nj), ("bionj(d)", JoinMethod::Bionj)], &[0.0], 30);
    }
}
