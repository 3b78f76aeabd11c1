//! Naive imputation, and the checks that the tests of imputation, STC and MW* share.

use std::fmt::Debug;
use std::sync::Arc;

use super::Rule;
use crate::context::{Context, Monitor};
use crate::error::{ErrorKind, Result};
use crate::matrix::{DistanceMatrix, name_order};
use crate::simulate::{self, taxon_names};
use crate::threads::thread_pool;
use crate::tree::{Tree, robinson_foulds};

pub const GAP: f32 = f32::NAN;

pub fn by_name(matrix: &DistanceMatrix) -> DistanceMatrix {
    matrix.select(&name_order(matrix.names()))
}

pub fn small(taxa: usize, values: &[f32]) -> DistanceMatrix {
    DistanceMatrix::from_lower_triangle(taxon_names(taxa), values.to_vec()).unwrap()
}

/// Tables 1 and 2 of Makarenkov & Lapointe (2004), in rounds. `matrix` is in name order.
pub fn naive_fill(matrix: &DistanceMatrix, rule: Rule) -> DistanceMatrix {
    let largest = matrix.lower_triangle().iter().copied().fold(0.0, f32::max);
    let mut last = matrix.clone();
    loop {
        let next = DistanceMatrix::from_fn(last.names().to_vec(), |i, j| {
            last.get(i, j)
                .or_else(|| Some(naive_bound(&last, rule, i, j)?.clamp(0.0, largest)))
                .unwrap_or(GAP)
        });
        if next == last {
            return next;
        }
        last = next;
    }
}

fn naive_bound(d: &DistanceMatrix, rule: Rule, i: usize, j: usize) -> Option<f32> {
    let shared = |k: &usize| d.get(i, *k).is_some() && d.get(j, *k).is_some();
    let nearby = |end: usize| {
        let mut known: Vec<usize> = (0..d.taxa()).filter(|&k| k != end && d.get(end, k).is_some()).collect();
        known.sort_by(|&k, &l| d.value(end, k).total_cmp(&d.value(end, l)));
        known.into_iter().take(64).filter(shared).take(4)
    };
    let witnesses: Vec<usize> = match rule {
        Rule::NearbyAdditive => nearby(i).chain(nearby(j)).collect(),
        _ => (0..d.taxa()).filter(shared).collect(),
    };
    if rule == Rule::Ultrametric {
        return witnesses.iter().map(|&k| d.value(i, k).max(d.value(j, k))).reduce(f32::min);
    }
    let pairs =
        witnesses.iter().flat_map(|&k| witnesses.iter().map(move |&l| (k, l))).filter(|(k, l)| k != l);
    let larger = |k, l| (d.value(i, k) + d.value(j, l)).max(d.value(i, l) + d.value(j, k));
    pairs.filter_map(|(k, l)| Some(larger(k, l) - d.get(k, l)?)).reduce(f32::min)
}

struct Stopper;

impl Monitor for Stopper {
    fn should_stop(&self) -> bool {
        true
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    thread_pool(Some(threads)).unwrap().install(work)
}

/// The warnings that `run` gives on one thread before it first could be stopped.
pub fn first_warnings<T: Debug>(run: impl Fn(&Context) -> Result<T> + Sync) -> String {
    let ctx = Context::new(Arc::new(Stopper));
    assert_eq!(on_threads(1, || run(&ctx).unwrap_err().kind()), ErrorKind::Interrupted);
    ctx.warnings().concat()
}

/// A complete matrix, but for a third of the pairs.
pub fn with_regular_gaps(taxa: usize) -> DistanceMatrix {
    DistanceMatrix::from_fn(taxon_names(taxa), |i, j| if (i + j) % 3 == 0 { GAP } else { 1.0 })
}

/// What every method owes: one result in any row order and on any threads, a memory check, and a way to stop.
pub fn check_manners<T: Debug + PartialEq + Send>(
    run: impl Fn(&DistanceMatrix, &Context) -> Result<T> + Sync,
) {
    let ctx = Context::default();
    for missing in [0.0, 0.1, 0.6] {
        let noisy = simulate::workload(30, missing, 5).matrix;
        let tied = DistanceMatrix::from_fn(taxon_names(30), |i, j| (noisy.value(i, j) * 8.0).round());
        for matrix in [noisy, tied] {
            let expected = on_threads(1, || run(&matrix, &ctx).unwrap());
            assert_eq!(on_threads(4, || run(&simulate::shuffled(&matrix, 1), &ctx).unwrap()), expected);
        }
    }
    let matrix = simulate::workload(30, 0.1, 5).matrix;
    let mut cramped = ctx.clone();
    cramped.max_memory = 4000;
    assert_eq!(run(&matrix, &cramped).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(first_warnings(|ctx| run(&matrix, ctx)), "");
}

/// The path lengths of `tree`, in name order.
pub fn paths(tree: &Tree) -> DistanceMatrix {
    by_name(&simulate::path_lengths(tree))
}

pub fn assert_close(found: &DistanceMatrix, expected: &DistanceMatrix) {
    assert_eq!(found.names(), expected.names());
    for (found, expected) in found.lower_triangle().iter().zip(expected.lower_triangle()) {
        assert!(
            (found - expected).abs() < 1e-5 || (found.is_nan() && expected.is_nan()),
            "{found} is not {expected}"
        );
    }
}

/// What every tree builder owes, beyond [`check_manners`].
pub fn check_builder(build: impl Fn(&DistanceMatrix, &Context) -> Result<Tree> + Sync) {
    check_manners(&build);
    let ctx = Context::default();
    let newick = |taxa, values: &[f32]| build(&small(taxa, values), &ctx).unwrap().to_newick();
    assert_eq!(newick(1, &[]), "(t0);");
    assert_eq!(newick(2, &[3.0]), "(t0:1.5,t1:1.5);");
    assert_eq!(newick(3, &[3.0, 4.0, 5.0]), "(t0:1,t1:2,t2:3);");
    assert_eq!(newick(3, &[2.0, 4.0, GAP]), "(t0:1,t1:1,t2:3);");
    let apart = small(4, &[1.0, GAP, GAP, GAP, GAP, 1.0]);
    assert_eq!(build(&apart, &ctx).unwrap_err().kind(), ErrorKind::Disconnected);

    for (taxa, seed) in (4..40).chain([150, 400]).zip(1..) {
        let truth = simulate::additive_workload(taxa, 0.0, seed);
        let tree = build(&truth.matrix, &ctx).unwrap();
        assert_eq!(robinson_foulds(&tree, &truth.tree), 0.0, "{taxa} taxa");
        assert_close(&paths(&tree), &by_name(&truth.matrix));
    }
    let strains = simulate::additive_workload(6, 0.0, 2).matrix;
    let identical = DistanceMatrix::from_fn(taxon_names(40), |i, j| strains.value(i % 6, j % 6));
    let zeros = DistanceMatrix::from_fn(taxon_names(40), |_, _| -0.0);
    let ladder = DistanceMatrix::from_fn(taxon_names(60), |i, j| (i - j + 2) as f32 / 64.0);
    for matrix in [identical, zeros, ladder] {
        assert_close(&paths(&build(&matrix, &ctx).unwrap()), &by_name(&matrix));
    }

    let chain = DistanceMatrix::from_fn(taxon_names(40), |i, j| if i - j == 1 { 1.0 } else { GAP });
    let star = DistanceMatrix::from_fn(taxon_names(40), |i, j| if j == 0 { i as f32 } else { GAP });
    for matrix in [chain, star] {
        assert!(paths(&build(&matrix, &ctx).unwrap()).lower_triangle().iter().all(|path| path.is_finite()));
    }
}
