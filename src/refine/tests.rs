use super::*;
use crate::join::{JoinOptions, join};
use crate::simd::SimdLevel;
use crate::simulate::{self, Workload};
use crate::testing::on_threads;
use crate::tree::robinson_foulds;

fn bionj(matrix: &DistanceMatrix) -> Tree {
    join(matrix.clone(), None, &JoinOptions::default(), &Context::default()).unwrap().tree
}

fn auto(estimate: impl Into<Estimate>, ctx: &Context) -> Tree {
    crate::plan::default_tree(estimate.into(), crate::plan::Origin::Matrix, ctx).unwrap()
}

/// By the criterion that a named method gets.
fn refine(
    tree: &Tree,
    matrix: &DistanceMatrix,
    variances: Option<&DistanceMatrix>,
    moves: Refine,
    ctx: &Context,
) -> Result<Tree> {
    if moves == Refine::None {
        return Ok(tree.clone());
    }
    let criterion = if variances.is_some() { Criterion::Local } else { Criterion::Balanced };
    let estimate = Estimate { matrix: matrix.clone(), variances: variances.cloned() };
    Ok(Refinement::new(moves, criterion).suited_to(matrix).run(tree, &estimate.into(), ctx)?.tree)
}

fn refined(tree: &Tree, matrix: &DistanceMatrix, moves: Refine) -> Tree {
    refine(tree, matrix, None, moves, &Context::default()).unwrap()
}

/// Over the pairs that `second` knows. NaN if `first` lacks one.
fn largest_gap(first: &DistanceMatrix, second: &DistanceMatrix) -> f32 {
    let known = first.lower_triangle().iter().zip(second.lower_triangle()).filter(|(_, b)| !b.is_nan());
    known.map(|(a, b)| (a - b).abs()).max_by(f32::total_cmp).unwrap()
}

#[test]
fn sisters_without_a_distance_are_reunited() {
    let truth = "((t0:0.1,t1:0.2):0.1,t2:0.15,((t3:0.1,t4:0.1):0.2,(t5:0.3,t6:0.1):0.1):0.1);";
    let truth = Tree::from_newick(truth).unwrap();
    let mut matrix = simulate::path_lengths(&truth);
    matrix.set(0, 1, f32::NAN);
    let start = bionj(&matrix);
    assert!(robinson_foulds(&start, &truth) > 0.0);
    let tree = refined(&start, &matrix, Refine::Nni);
    assert_eq!(robinson_foulds(&tree, &truth), 0.0);
    assert!(largest_gap(&simulate::path_lengths(&tree), &matrix) < 1e-5);
}

#[test]
fn the_default_gives_back_an_additive_matrix() {
    for taxa in [4, 5, 9, 70] {
        let Workload { tree: truth, matrix } = simulate::additive_workload(taxa, 0.0, 8);
        let tree = auto(matrix.clone(), &Context::default());
        assert_eq!(robinson_foulds(&tree, &truth), 0.0);
        assert!(largest_gap(&simulate::path_lengths(&tree), &matrix) < 1e-5);
    }
}

#[test]
fn lengths_fit_the_known_entries_of_an_additive_matrix() {
    let matrix = simulate::additive_workload(70, 0.1, 9).matrix;
    let gap = largest_gap(&simulate::path_lengths(&auto(matrix.clone(), &Context::default())), &matrix);
    assert!(gap < 1e-3, "{gap}");
}

#[test]
fn exchanges_and_then_regrafts_remove_most_of_the_error() {
    let mut errors = [0.0; 3];
    for seed in 1..=3 {
        let Workload { tree: truth, matrix } = simulate::workload(200, 0.5, seed);
        let start = bionj(&matrix);
        for (error, moves) in errors.iter_mut().zip([Refine::None, Refine::Nni, Refine::Spr]) {
            *error += robinson_foulds(&refined(&start, &matrix, moves), &truth);
        }
    }
    assert!(errors[1] < 0.5 * errors[0] && errors[2] < errors[1], "{errors:?}");
}

#[test]
fn variances_steer_clear_of_bad_distances() {
    let Workload { tree: truth, matrix } = simulate::additive_workload(60, 0.0, 4);
    let is_bad = |i: usize, j: usize| (7 * i + 13 * j).is_multiple_of(10);
    let names = || matrix.names().to_vec();
    let spoilt =
        DistanceMatrix::from_fn(names(), |i, j| matrix.value(i, j) * if is_bad(i, j) { 1.6 } else { 1.0 });
    let variances =
        DistanceMatrix::from_fn(names(), |i, j| matrix.value(i, j) * if is_bad(i, j) { 1.0 } else { 1e-3 });
    let start = bionj(&spoilt);
    let [without, with] = [None, Some(&variances)].map(|variances| {
        robinson_foulds(
            &refine(&start, &spoilt, variances, Refine::Spr, &Context::default()).unwrap(),
            &truth,
        )
    });
    assert!(with < 0.25 * without, "{with} against {without}");
}

#[test]
fn rows_threads_and_lanes_do_not_matter() {
    for missing in [0.0, 0.4] {
        let matrix = simulate::workload(120, missing, 5).matrix;
        let shuffled = simulate::shuffled(&matrix, 6);
        let start = bionj(&matrix);
        assert_eq!(refined(&start, &shuffled, Refine::Spr), refined(&start, &matrix, Refine::Spr));

        let mut scalar = Context::default();
        scalar.simd = SimdLevel::SCALAR;
        assert_eq!(on_threads(3, || auto(shuffled, &scalar)), auto(matrix, &Context::default()));
    }
}

#[test]
fn the_unit_of_measure_does_not_matter() {
    let matrix = simulate::workload(120, 0.4, 7).matrix;
    let expected = auto(matrix.clone(), &Context::default());
    for factor in [2.0_f32.powi(-40), 2.0_f32.powi(40)] {
        let scaled = DistanceMatrix::from_fn(matrix.names().to_vec(), |i, j| factor * matrix.value(i, j));
        assert_eq!(robinson_foulds(&auto(scaled, &Context::default()), &expected), 0.0);
    }
}

#[test]
fn identical_samples_stay_together() {
    let distinct = simulate::workload(12, 0.0, 3).matrix;
    let copies = DistanceMatrix::from_fn(simulate::taxon_names(60), |i, j| distinct.value(i % 12, j % 12));
    // With gaps the lengths are fitted by iteration, here to a twentieth of a usual branch.
    for (missing, tolerance) in [(0.0, 0.0), (0.2, 3e-3)] {
        let matrix = simulate::delete_at_random(copies.clone(), missing, &mut simulate::rng(1));
        let paths = simulate::path_lengths(&auto(matrix.clone(), &Context::default()));
        for (path, &distance) in paths.lower_triangle().iter().zip(matrix.lower_triangle()) {
            assert!(distance != 0.0 || path.abs() <= tolerance, "{missing} missing: twins are {path} apart");
        }
    }
}

#[test]
fn any_start_and_any_values_give_a_binary_tree_with_finite_lengths() {
    let values: [fn(usize, usize) -> f32; 5] = [
        |_, _| 0.0,
        |_, _| 1.0,
        |i, j| ((i * 31 + j * 17) % 7) as f32,
        |i, j| 10.0_f32.powi((i * 5 + j * 3) as i32 % 60 - 30),
        |i, j| if i == j + 1 { 1.0 } else { f32::NAN },
    ];
    for (value, taxa) in values.into_iter().flat_map(|value| [4, 5, 40].map(|taxa| (value, taxa))) {
        let names = simulate::taxon_names(taxa);
        let star = Tree::from_newick(&format!("({});", names.join(","))).unwrap();
        let whole = DistanceMatrix::from_fn(names, value);
        let holed = simulate::delete_at_random(whole.clone(), 0.3, &mut simulate::rng(2));
        for (matrix, variances) in [(&whole, None), (&holed, None), (&whole, Some(&holed))] {
            let tree = refine(&star, matrix, variances, Refine::Spr, &Context::default()).unwrap();
            assert_eq!(tree.nodes().len(), 2 * taxa - 2);
            assert!(tree.nodes()[1..].iter().all(|node| node.length.is_some_and(f64::is_finite)));
        }
    }
}

#[test]
fn a_tree_of_other_taxa_is_refused_by_name() {
    let matrix = simulate::workload(5, 0.0, 1).matrix;
    let tree = Tree::from_newick("((t0,t1),t2,(t3,stranger));").unwrap();
    let error = refine(&tree, &matrix, None, Refine::Nni, &Context::default()).unwrap_err();
    assert_eq!(error.taxon(), Some("stranger"));
}
