use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;

use super::sources;
use crate::bootstrap::labels::percent;
use crate::bootstrap::{SupportKind, consensus, support};
use crate::context::Context;
use crate::simulate;
use crate::tree::Tree;

fn labelled(tree: &str, replicates: &str, kind: SupportKind) -> Tree {
    let mut tree = Tree::from_newick(tree).unwrap();
    support(&tree, sources(&[replicates]), kind, &Context::default()).unwrap().label(&mut tree);
    tree
}

fn below(tree: &Tree, node: usize) -> BTreeSet<&str> {
    tree.subtree(node).filter(|&node| tree.is_leaf(node)).map(|leaf| &*tree.nodes()[leaf].label).collect()
}

/// Copies of a random tree, each with some leaves swapped and some branches collapsed, and every second one rooted.
fn disturbed(taxa: usize, copies: usize, seed: u64) -> (Tree, Vec<Tree>) {
    let mut rng = simulate::rng(seed);
    let tree = simulate::random_tree(taxa, &mut rng);
    let leaves: Vec<usize> = tree.leaves().collect();
    let copy = |index: usize| {
        let mut copy = tree.clone();
        for _ in 0..rng.random_range(0..3) {
            let [a, b] = [0; 2].map(|_| leaves[rng.random_range(0..taxa)]);
            let names = [a, b].map(|leaf| copy.nodes()[leaf].label.clone());
            [b, a].into_iter().zip(names).for_each(|(leaf, name)| copy.set_label(leaf, name));
        }
        let copy = copy.collapsed(|node| (node + index).is_multiple_of(9));
        if index % 2 == 1 { copy.rooted_at_midpoint() } else { copy }
    };
    let copies = (0..copies).map(copy).collect();
    (tree, copies)
}

fn text(trees: &[Tree]) -> String {
    trees.iter().map(Tree::to_newick).collect()
}

#[test]
fn both_kinds_of_support_match_their_definitions() {
    for (taxa, seed) in [(4, 1), (5, 2), (9, 3), (33, 4), (70, 5)] {
        let (tree, replicates) = disturbed(taxa, 7, seed);
        for kind in [SupportKind::Felsenstein, SupportKind::Transfer] {
            let tree = labelled(&tree.rooted_at_midpoint().to_newick(), &text(&replicates), kind);
            for node in (0..tree.nodes().len()).filter(|&node| !tree.is_leaf(node)) {
                let side = below(&tree, node);
                let smaller = side.len().min(taxa - side.len());
                let moves = replicates.iter().map(|replicate| {
                    let differing =
                        (0..replicate.nodes().len()).map(|other| (&below(replicate, other) ^ &side).len());
                    differing.map(|leaves| leaves.min(taxa - leaves)).min().unwrap()
                });
                let expected = match kind {
                    _ if smaller < 2 => String::new(),
                    SupportKind::Felsenstein => percent(moves.filter(|&moves| moves == 0).count() as u64, 7),
                    SupportKind::Transfer => percent(
                        moves.map(|moves| (smaller - 1 - moves) as u64).sum(),
                        7 * (smaller as u64 - 1),
                    ),
                };
                assert_eq!(tree.nodes()[node].label, expected, "{kind:?} of {taxa}");
            }
        }
    }
}

#[test]
fn transfer_support_copes_with_a_deep_tree() {
    let ladder = |taxa: &mut dyn Iterator<Item = usize>| {
        taxa.fold("(".repeat(9_999) + "x", |text, taxon| text + &format!(",t{taxon})")) + ";"
    };
    // The first leaf moves to the far end, which puts every branch one move away.
    let tree = labelled(&ladder(&mut (0..9_999)), &ladder(&mut (1..9_999).chain([0])), SupportKind::Transfer);
    let label = |leaves: usize| &*tree.nodes()[10_000 - leaves].label;
    assert_eq!([label(2), label(3), label(11), label(5_000)], ["0", "50", "90", "99.9"]);
}

#[test]
fn only_the_whole_is_100_percent() {
    let found =
        [(0, 3), (2, 3), (1, 2), (1, 16), (9_999, 10_000), (7, 7)].map(|(part, whole)| percent(part, whole));
    assert_eq!(found, ["0", "66.7", "50", "6.3", "99.9", "100"]);
}

#[test]
fn the_consensus_has_just_the_splits_of_the_majority_in_any_order() {
    let sides = |tree: &Tree| -> BTreeMap<Vec<String>, String> {
        let all = below(tree, 0);
        let side = |node: usize| {
            let side = below(tree, node);
            let side = if side.contains("t0") { &all - &side } else { side };
            (side.into_iter().map(String::from).collect::<Vec<_>>(), tree.nodes()[node].label.clone())
        };
        (0..tree.nodes().len())
            .map(side)
            .filter(|(side, _)| (2..all.len() - 1).contains(&side.len()))
            .collect()
    };
    for (taxa, seed) in [(4, 1), (8, 2), (25, 3), (60, 4)] {
        let mut trees = disturbed(taxa, 10, seed).1;
        let mut counts = BTreeMap::new();
        trees.iter().flat_map(sides).for_each(|(side, _)| *counts.entry(side).or_insert(0) += 1);
        let expected = counts
            .into_iter()
            .filter(|&(_, count)| count > 5)
            .map(|(side, count)| (side, percent(count, 10)));
        let found = consensus(sources(&[text(&trees)]), &Context::default()).unwrap();
        assert_eq!(sides(&found), expected.collect());
        trees.reverse();
        assert_eq!(consensus(sources(&[text(&trees)]), &Context::default()).unwrap(), found);
    }
}

#[test]
fn consensus_lengths_are_means_where_trees_have_them() {
    for (trees, expected) in [
        ("((a:1,b:1):1,(c:1,d:1):1); (d:3,c:1,(b:1,a:2):4); (a,c,(b,d));", "(a:1.5,b:1,(c:1,d:2)66.7:3);"),
        ("#NEXUS\nbegin trees; tree x = ((a,b),c,d);\ntree y = ((a,c),\nb,d); end;", "(a,b,c,d);"),
        ("(b:1,a:3);", "(a:2,b:2);"),
        ("(a);", "(a);"),
    ] {
        assert_eq!(consensus(sources(&[trees]), &Context::default()).unwrap().to_newick(), expected);
    }
}

#[test]
fn trees_with_other_taxa_are_refused_by_place_and_name() {
    let (tree, ctx) = (Tree::from_newick("((a,b),c,d);").unwrap(), Context::default());
    for (second, taxon) in [("(a,b,c);", "d"), ("(a,b,c,d,e);", "e"), ("(a,b,c,c);", "c")] {
        let trees = [format!("(a,b,c,d);{second}")];
        for error in [
            support(&tree, sources(&trees), SupportKind::Transfer, &ctx).unwrap_err(),
            consensus(sources(&trees), &ctx).unwrap_err(),
        ] {
            assert_eq!((error.file(), error.taxon()), (Some("trees, tree 2"), Some(taxon)));
        }
    }
    assert!(
        consensus(sources(&["\n"]), &ctx).unwrap_err().to_string().starts_with("trees: there is no tree")
    );
}
