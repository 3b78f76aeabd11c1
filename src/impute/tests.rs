use super::naive::naive_fill;
use super::*;
use crate::plan::{Origin, default_tree};
use crate::simd::SimdLevel;
use crate::simulate::{self, taxon_names};
use crate::testing::*;

const METHODS: [Impute; 3] = [Impute::Additive, Impute::Ultrametric, Impute::Tree];

fn impute(matrix: DistanceMatrix, method: Impute, ctx: &Context) -> Result<DistanceMatrix> {
    super::impute(matrix, method, |matrix, ctx| default_tree(matrix.into(), Origin::Matrix, ctx), ctx)
}

#[test]
fn each_rule_matches_the_naive_one_at_every_level() {
    for (taxa, missing) in [(5, 0.3), (16, 0.5), (17, 0.1), (33, 0.85), (45, 0.7), (80, 0.05)] {
        let matrix = simulate::workload(taxa, missing, 7).matrix;
        for rule in [Rule::Ultrametric, Rule::Additive, Rule::NearbyAdditive] {
            let expected = naive_fill(&by_name(&matrix), rule);
            for level in SimdLevel::supported() {
                let (mut ctx, mut filled) = (Context::default(), matrix.clone());
                ctx.simd = level;
                fill_by_rule(&mut filled, rule, &ctx).unwrap();
                assert_eq!(by_name(&filled), expected, "{rule:?}, {taxa} taxa, {}", level.name());
            }
        }
    }
}

#[test]
fn a_distance_that_the_others_determine_is_recovered() {
    let truth = simulate::additive_workload(40, 0.0, 3).matrix;
    let mut matrix = truth.clone();
    let farthest = (1..40).max_by(|&a, &b| truth.value(0, a).total_cmp(&truth.value(0, b))).unwrap();
    matrix.set(0, farthest, GAP);
    for method in [Impute::Additive, Impute::Tree] {
        assert_close(&impute(matrix.clone(), method, &Context::default()).unwrap(), &truth);
    }
    let clock = impute(small(&[2.0, 6.0, GAP]), Impute::Ultrametric, &Context::default());
    assert_eq!(clock.unwrap(), small(&[2.0, 6.0, 6.0]));
}

#[test]
fn the_tree_gives_its_paths_and_keeps_known_distances() {
    let (matrix, ctx) = (by_name(&simulate::workload(40, 0.3, 3).matrix), Context::default());
    let tree = default_tree(matrix.clone().into(), Origin::Matrix, &ctx).unwrap();
    let as_built =
        crate::TreeOptions { negative_lengths: crate::NegativeLengths::Keep, ..Default::default() };
    assert_eq!(crate::build_trees(matrix.clone().into(), &as_built).unwrap().trees[0], tree);
    let paths = paths(&tree);
    let expected = DistanceMatrix::from_fn(matrix.names().to_vec(), |i, j| {
        matrix.get(i, j).unwrap_or(paths.value(i, j))
    });
    assert_close(&impute(matrix, Impute::Tree, &ctx).unwrap(), &expected);
}

#[test]
fn what_cannot_be_filled_is_reported() {
    let ctx = Context::default();
    let triangle = small(&[1.0, 2.0, GAP]);
    assert_eq!(impute(triangle.clone(), Impute::Additive, &ctx).unwrap(), triangle);
    assert!(ctx.warnings()[0].starts_with("1 distance could not be filled ('t1' to 't2'): no quartet"));

    // Two clock-like clades in the larger group, so that every rule must give the same value.
    let linked = |i: usize, j: usize| if i % 2 == j % 2 { 2.0 } else { 4.0 };
    let mut apart =
        DistanceMatrix::from_fn(taxon_names(7), |i, j| if (i < 5) == (j < 5) { linked(i, j) } else { GAP });
    let expected = apart.clone();
    apart.set(0, 1, GAP);
    for method in METHODS {
        let ctx = Context::default();
        assert_close(&impute(apart.clone(), method, &ctx).unwrap(), &expected);
        assert!(ctx.notes().contains(&"imputed 1 of 11 missing distances".to_owned()));
        let warnings = ctx.warnings().concat();
        assert!(
            warnings.contains("10 distances could not") && warnings.contains("2 taxa: t5, t6"),
            "{warnings}"
        );
    }
}

#[test]
fn every_method_has_manners_and_takes_tiny_or_identical_input() {
    for method in METHODS {
        check_manners(|matrix, ctx| Ok(by_name(&impute(matrix.clone(), method, ctx)?)));
        let ctx = Context::default();
        for matrix in [small(&[]), small(&[1.0]), small(&[GAP])] {
            assert_eq!(impute(matrix.clone(), method, &ctx).unwrap(), matrix);
        }
        let identical = small(&[0.0, -0.0, 0.0, GAP, 0.0, -0.0]);
        assert_eq!(impute(identical, method, &ctx).unwrap(), small(&[0.0; 6]));
    }
}

#[test]
fn a_run_of_hours_says_so_first() {
    let matrix = with_regular_gaps(5000);
    let warning = first_warnings(|ctx| {
        let mut ctx = ctx.clone();
        ctx.simd = SimdLevel::SCALAR;
        impute(matrix.clone(), Impute::Additive, &ctx)
    });
    assert!(warning.contains("hours; --impute tree"), "{warning}");
}

#[test]
fn a_long_run_is_rounded_to_the_nearest_hour_or_day() {
    let ctx = Context::default();
    on_threads(1, || [0.9, 1.1, 2.6, 100.0].map(|hours| warn_if_slow("it", 3600.0 * hours, "", &ctx)));
    assert_eq!(
        ctx.warnings(),
        ["1 hour", "3 hours", "4 days"].map(|time| format!("it may take about {time}; "))
    );
}
