use xxhash_rust::xxh3::xxh3_64;

use super::draft::Draft;
use super::regions::Regions;
use super::score::Scorer;
use super::*;
use crate::bootstrap::{Fingerprint, Shard};
use crate::matrix::{DistanceMatrix, Estimate};
use crate::plan::{Contents, Divisible, Origin, Request};
use crate::simulate::{self, path_lengths, taxon_names};
use crate::testing::{assert_close, by_name, paths};
use crate::tree::{Tree, splits};

impl Subsets for DistanceMatrix {
    fn names(&self) -> &[String] {
        self.names()
    }

    fn coverage(&self) -> Vec<usize> {
        vec![1; self.taxa()]
    }

    fn observe(&self, rows: &[usize], _: &Context) -> Result<Observations> {
        Ok(self.select(rows).into())
    }

    fn bytes(&self) -> u64 {
        0
    }
}

fn in_parts<T>(matrix: &DistanceMatrix, size: usize, work: impl FnOnce(&Division) -> Result<T>) -> T {
    let contents = Contents {
        divisible: Some(Divisible { taxa: matrix.taxa(), bytes: 0, bytes_of_matrix: 0 }),
        ..Origin::Matrix.into()
    };
    let plan = Plan::choose(&contents, &Request { part_size: Some(size), ..Request::default() }).unwrap();
    let data = Ranked::new(Box::new(matrix.clone()));
    work(&Division::new(&data, &plan, &JoinOptions::default(), &Context::default()).unwrap()).unwrap()
}

fn draft_of(tree: &Tree) -> Draft {
    let taxa = tree.leaves().count();
    Draft::from_tree(tree, (0..taxa).collect(), &taxon_names(taxa)).0
}

fn caterpillar(taxa: usize) -> Tree {
    let nested = (1..taxa).fold("t0:0.1".to_owned(), |inner, taxon| format!("({inner},t{taxon}:0.1):0.01"));
    Tree::from_newick(&(nested + ";")).unwrap()
}

fn shapes(taxa: usize) -> [Tree; 3] {
    let random = |seed| simulate::random_tree(taxa, &mut simulate::rng(seed));
    [random(1), random(2), caterpillar(taxa)]
}

#[test]
fn an_induced_tree_has_the_paths_of_the_restricted_one() {
    for tree in shapes(40) {
        for first in [0, 1, 30] {
            let kept: Vec<usize> = (first..40).step_by(3).collect();
            let branches = draft_of(&tree).induced(|node| kept.contains(&node));
            let names: Vec<String> = kept.iter().map(|taxon| format!("t{taxon}")).collect();
            let induced = Draft::renumbered(kept.clone(), kept, &branches).0.to_tree(&names);
            let restricted = tree.restricted(|name| names.iter().any(|it| it == name)).unwrap();
            assert_close(&paths(&induced), &paths(&restricted));
        }
    }
}

#[test]
fn regions_are_within_their_size_and_hold_every_leaf_once_with_its_paths() {
    for (tree, size) in shapes(400).iter().zip([32, 90, 64]) {
        let (draft, distances) = (draft_of(tree), path_lengths(tree));
        let regions = Regions::new(&draft, size, &[1.0; 400]);
        let mut own = Vec::new();
        for Draft { taxa, .. } in (0..regions.sizes.len()).map(|index| {
            let region = regions.region(index);
            let last = region.draft.taxa.len() - 1;
            for (leaf, path) in region.draft.path_lengths(last)[..last].iter().enumerate() {
                let expected = distances.value(region.draft.taxa[leaf], region.draft.taxa[last]);
                assert!((path - f64::from(expected)).abs() < 1e-4);
            }
            own.extend_from_slice(&region.draft.taxa[..region.own_leaves]);
            region.draft
        }) {
            assert!(taxa.len() <= size);
        }
        own.sort_unstable();
        assert_eq!(own, draft.taxa);
    }
}

#[test]
fn exact_distances_place_a_taxon_where_it_was_even_if_half_are_missing() {
    for tree in shapes(60) {
        let (whole, distances) = (draft_of(&tree), path_lengths(&tree));
        let others: Vec<usize> = (0..59).collect();
        let rest = Draft::renumbered(others.clone(), others, &whole.induced(|node| node < 59)).0;
        let mut row = distances.row(59).to_vec();
        for _ in 0..2 {
            let place = Scorer::new(&rest).place(&row, None, |_| true).unwrap();
            let found = attach::attach(&rest, vec![(59, place)]);
            let leaf = found.taxa.iter().position(|&taxon| taxon == 59).unwrap();
            for (path, known) in found.path_lengths(leaf).iter().zip(&row).filter(|it| !it.1.is_nan()) {
                assert!((path - f64::from(*known)).abs() < 1e-4);
            }
            row.iter_mut().step_by(2).for_each(|distance| *distance = f32::NAN);
        }
        assert_eq!(Scorer::new(&rest).place(&[f32::NAN; 59], None, |_| true), None);
    }
}

#[test]
fn exact_distances_give_their_tree_back_through_any_division() {
    for (tree, size) in shapes(700).iter().zip([200, 150, 80]) {
        let grown = in_parts(&path_lengths(tree), size, |division| division.grow(&division.taxa(), None));
        assert!(grown.tally.parts >= 700 / size && grown.rest.is_empty());
        assert_eq!(grown.tree.compare(tree).unwrap().rf, 0.0, "parts of {size}");
        assert_paths(&grown.tree, tree);
    }
}

#[test]
fn exact_distances_give_their_tree_back_from_any_backbone() {
    for (tree, (kept, size)) in shapes(300).iter().zip([(3, 160), (280, 40), (100, 300)]) {
        let backbone = tree.restricted(|name| name[1..].parse::<usize>().unwrap() * 7 % 300 < kept).unwrap();
        let grown = in_parts(&path_lengths(tree), size, |division| division.extend(&backbone));
        assert_eq!(grown.tree.compare(tree).unwrap().rf, 0.0, "{kept} leaves");
        assert_paths(&grown.tree, tree);
    }
}

fn assert_paths(found: &Tree, expected: &Tree) {
    let [found, expected] = [found, expected].map(|tree| by_name(&paths(tree)));
    let errors = found.lower_triangle().iter().zip(expected.lower_triangle()).map(|(a, b)| (a - b).abs());
    let worst = errors.fold(0.0, f32::max);
    assert!(worst < 0.01, "a path is off by {worst}");
}

#[test]
fn taxa_reach_their_relatives_though_longer_distances_say_nothing() {
    let tree = simulate::random_tree(150, &mut simulate::rng(3));
    let clades = path_lengths(&tree);
    // Four close taxa for each leaf, and the same distance between any others but for noise.
    let distance = |i: usize, j: usize| match i / 4 == j / 4 {
        true => 0.01,
        false => {
            1.0 + clades.value(i / 4, j / 4) / 1000.0
                + (xxh3_64(&[i, j].map(usize::to_le_bytes).concat()) % 100) as f32 / 500.0
        }
    };
    let grown =
        in_parts(&DistanceMatrix::from_fn(taxon_names(600), distance), 200, |it| it.grow(&it.taxa(), None));
    let family = |first: usize| format!("(t{},t{},t{},t{})", first, first + 1, first + 2, first + 3);
    let families =
        Tree::from_newick(&format!("({});", Vec::from_iter((0..600).step_by(4).map(family)).join(",")));
    let kept = splits(&families.unwrap()).intersection(&splits(&grown.tree)).count();
    // The descent alone keeps about a third.
    assert!(kept >= 135, "{kept} of 150 families are clades");
}

#[test]
fn a_first_sample_keeps_the_taxon_that_links_it() {
    // The only known distances are those of the taxon that ranks last.
    let hub = Ranked::new(Box::new(DistanceMatrix::from_fn(taxon_names(100), |_, _| 1.0))).rows[99];
    let distance = |i: usize, j: usize| if i == hub || j == hub { 1.0 } else { f32::NAN };
    let grown =
        in_parts(&DistanceMatrix::from_fn(taxon_names(100), distance), 32, |it| it.grow(&it.taxa(), None));
    assert_eq!(grown.tree.leaves().count(), 100);
}

#[test]
fn parts_of_another_division_of_the_same_run_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path(), Fingerprint::default()).unwrap();
    let outcome = in_parts(&path_lengths(&caterpillar(60)), 32, |division| {
        division.prepare(&store, Some(Shard::default()))?;
        store.save_rough_tree(&store.rough_tree()?.unwrap().hanging_from(1))?;
        Ok(division.grow(&division.taxa(), Some(&store)))
    });
    assert!(outcome.err().unwrap().to_string().contains("another division"));
}

#[test]
fn a_short_overlap_is_not_nearest_by_chance() {
    let row = |values: [f32; 2]| DistanceMatrix::from_packed(taxon_names(3), vec![1.0, values[0], values[1]]);
    // No difference in 20 sites, and 30 in 300.
    let estimate = Estimate { matrix: row([0.0, 0.1]), variances: Some(row([0.5 / 400.0, 0.1 / 300.0])) };
    assert_eq!(nearest::least_bound(&estimate, 2, 2).unwrap().0, 1);
    assert_eq!(nearest::least_bound(&estimate.matrix.into(), 2, 2), Some((0, 0.0)));
}
