use super::branches::Branches;
use super::*;
use crate::context::Context;
use crate::matrix::DistanceMatrix;
use crate::simulate;
use crate::tree::Tree;

/// The matrix rows of the four subtrees around the branch above an inner node of an unrooted binary tree.
fn naive_subtrees(tree: &Tree, matrix: &DistanceMatrix, node: usize) -> Option<[Vec<usize>; 4]> {
    let parent = tree.nodes()[node].parent.filter(|_| !tree.is_leaf(node))?;
    let row = |leaf: usize| matrix.names().iter().position(|name| *name == tree.nodes()[leaf].label).unwrap();
    let rows = |top: usize, inside: bool| -> Vec<usize> {
        tree.leaves().filter(|leaf| tree.subtree(top).contains(leaf) == inside).map(row).collect()
    };
    let neighbours = tree.children(node).chain(tree.children(parent).filter(|&child| child != node));
    let subtrees = neighbours.map(|child| rows(child, true)).chain([rows(parent, false)]);
    subtrees.filter(|rows| !rows.is_empty()).collect::<Vec<_>>().try_into().ok()
}

fn cases() -> impl Iterator<Item = (Tree, DistanceMatrix)> {
    (0..48).map(|seed| {
        let workload =
            simulate::workload(4 + seed as usize / 2, [0.0, 0.3, 0.6, 0.85][seed as usize % 4], seed);
        (workload.tree, simulate::shuffled(&workload.matrix, seed))
    })
}

#[test]
fn unsupported_branches_match_a_search_of_all_pairs() {
    let mut verdicts = [0; 2];
    for (tree, matrix) in cases() {
        let linked =
            |x: &[usize], y: &[usize]| x.iter().any(|&i| y.iter().any(|&j| matrix.get(i, j).is_some()));
        for (node, found) in unsupported_branches(&tree, &matrix).unwrap().into_iter().enumerate() {
            let expected = naive_subtrees(&tree, &matrix, node).map(|[a, b, c, d]| {
                let measured = [[&a, &b, &c, &d], [&a, &c, &b, &d], [&a, &d, &b, &c]]
                    .map(|[w, x, y, z]| usize::from(linked(w, x) && linked(y, z)));
                measured.iter().sum::<usize>() < 2
            });
            assert_eq!(found, expected == Some(true), "node {node} of {}", tree.to_newick());
            expected.inspect(|&verdict| verdicts[usize::from(verdict)] += 1);
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn one_missing_pairing_is_harmless_and_two_are_not_under_any_root() {
    let matrix = |values: [f32; 6]| {
        DistanceMatrix::from_packed(["a", "b", "c", "d"].map(String::from).to_vec(), values.to_vec())
    };
    let marked = |newick: &str, values| {
        let marks = unsupported_branches(&Tree::from_newick(newick).unwrap(), &matrix(values)).unwrap();
        (0..marks.len()).filter(|&node| marks[node]).collect::<Vec<_>>()
    };
    let gap = f32::NAN;
    assert_eq!(marked("((a,b),c,d);", [gap, 3.0, 3.0, 3.0, 3.0, 2.0]), [0; 0]);
    let sparse = [2.0, gap, gap, 3.0, 3.0, 2.0];
    assert_eq!(marked("((a,b),c,d);", sparse), [1]);
    assert_eq!(marked("((a,b),(c,d));", sparse), [1, 4]);
    assert_eq!(marked("(a,(b,(c,d)));", sparse), [4]);
    assert_eq!(marked("(a,b,c,d);", sparse), [0; 0]);
}

#[test]
fn agreement_matches_a_list_of_all_quartets() {
    let mut partial = 0;
    for (tree, matrix) in cases() {
        let sum = |w, x, y, z| Some(f64::from(matrix.get(w, x)?) + f64::from(matrix.get(y, z)?));
        for (node, found) in
            quartet_agreement(&tree, &matrix, &Context::default()).unwrap().iter().enumerate()
        {
            let [first, second, third, fourth] = naive_subtrees(&tree, &matrix, node).unwrap_or_default();
            let mut votes = Vec::new();
            for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
                for (&c, &d) in third.iter().flat_map(|c| fourth.iter().map(move |d| (c, d))) {
                    if let (Some(own), Some(x), Some(y)) = (sum(a, b, c, d), sum(a, c, b, d), sum(a, d, b, c))
                    {
                        votes.push(own < x.min(y) - 1e-7);
                    }
                }
            }
            let agreeing = votes.iter().filter(|&&vote| vote).count();
            assert_eq!(*found, (!votes.is_empty()).then(|| agreeing as f64 / votes.len() as f64));
            partial += usize::from(0 < agreeing && agreeing < votes.len());
        }
    }
    assert!(partial > 10);
}

#[test]
fn a_sample_of_quartets_is_close_to_the_count() {
    let workload = simulate::workload(60, 0.2, 5);
    let branches = Branches::new(&workload.tree, &workload.matrix).unwrap();
    let mut checked = 0;
    for branch in &branches.list {
        let exact = agreement::count(branch, &branches.order).share();
        if let Some(exact) = exact.filter(|share| (0.1..0.9).contains(share) && checked < 4) {
            assert!((agreement::sample(branch, &branches.order).share().unwrap() - exact).abs() < 0.01);
            checked += 1;
        }
    }
    assert_eq!(checked, 4);
}

#[test]
fn the_fit_matches_path_lengths_found_pair_by_pair() {
    let workload = simulate::workload(150, 0.3, 2);
    let (observed, fitted) = (&workload.matrix, simulate::path_lengths(&workload.tree));
    let pairs: Vec<(f64, f64)> = (observed.lower_triangle().iter().zip(fitted.lower_triangle()))
        .filter(|(observed, _)| !observed.is_nan())
        .map(|(&observed, &fitted)| (observed.into(), fitted.into()))
        .collect();
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        pairs.iter().map(|&(observed, fitted)| value(observed, fitted)).sum::<f64>() / pairs.len() as f64
    };
    let (centre, error) =
        (mean(&|observed, _| observed), mean(&|observed, fitted| (observed - fitted).powi(2)));
    let mut sizes: Vec<f64> = pairs.iter().map(|(observed, fitted)| (observed - fitted).abs()).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));

    let shuffled = simulate::shuffled(observed, 1);
    let fit = Fit::new(&workload.tree, &LeafOrder::new(&workload.tree, &shuffled).unwrap()).unwrap();
    let close = |a: f64, b: f64| (a - b).abs() < 1e-6;
    assert_eq!(fit.known_pairs, pairs.len() as u64);
    assert_eq!(fit.counts.iter().sum::<u64>(), fit.known_pairs);
    assert!(close(fit.error, error.sqrt()));
    assert!(close(fit.explained.unwrap(), 1.0 - error / mean(&|observed, _| (observed - centre).powi(2))));
    assert_eq!(fit.worst.len(), 8);
    assert!(fit.worst.iter().zip(sizes).all(|(pair, size)| close((pair.observed - pair.fitted).abs(), size)));
    let left_half = fit.counts.chunks(BINS).flat_map(|row| &row[..BINS / 2]).sum::<u64>();
    assert_eq!(left_half, pairs.iter().filter(|pair| pair.0 < fit.extent / 2.0).count() as u64);
}

#[test]
fn a_leaf_that_the_matrix_lacks_is_named() {
    let matrix = simulate::workload(4, 0.0, 1).matrix;
    let error = unsupported_branches(&Tree::from_newick("(t0,t1,(t2,x));").unwrap(), &matrix).unwrap_err();
    assert_eq!(error.taxon(), Some("x"));
}
