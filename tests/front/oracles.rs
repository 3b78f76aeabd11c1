//! Newick and tree distances against outside programs.

use rand::RngExt;
use starjoin::Tree;
use starjoin::internals::simulate;

use crate::common;
use crate::common::sandbox::Sandbox;

/// Random groups of two to `widest` subtrees are joined until one is left.
fn random_newick(taxa: usize, widest: usize, seed: u64) -> String {
    let mut rng = simulate::rng(seed);
    let mut subtrees = simulate::taxon_names(taxa);
    while subtrees.len() > 3 {
        let width = rng.random_range(2..=widest).min(subtrees.len() - 2);
        let group: Vec<String> =
            (0..width).map(|_| subtrees.swap_remove(rng.random_range(0..subtrees.len()))).collect();
        subtrees.push(format!("({})", group.join(",")));
    }
    format!("({});", subtrees.join(","))
}

/// Unrelated pairs, and pairs that differ by two swapped leaves.
fn pairs() -> Vec<[String; 2]> {
    let shapes = [(1000, 2, 2), (300, 2, 6), (300, 4, 4), (200, 40, 30), (9, 3, 2)];
    let pairs = (0..).zip(shapes).flat_map(|(seed, (taxa, first, second))| {
        let tree = random_newick(taxa, first, seed);
        let swapped = [",", ")"].iter().fold(tree.clone(), |text, end| {
            let [a, b] = ["t1", "t7"].map(|name| format!("{name}{end}"));
            text.replace(&a, "@").replace(&b, &a).replace('@', &b)
        });
        [[tree.clone(), random_newick(taxa, second, seed + 100)], [tree, swapped]]
    });
    pairs.collect()
}

fn assert_distances(printed: &str, measure: fn(starjoin::Comparison) -> f64) {
    let expected: Vec<f64> = printed.split_whitespace().map(|word| word.parse().unwrap()).collect();
    assert_eq!(expected.len(), pairs().len());
    for (pair, expected) in pairs().into_iter().zip(expected) {
        let [first, second] = pair.map(|text| Tree::from_newick(&text).unwrap());
        let found = measure(first.compare(&second).unwrap());
        assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
    }
}

#[test]
fn quartet_distances_are_those_of_tqdist() {
    if common::has_python_module("tqdist") {
        let script =
            format!("import tqdist\nfor a, b in {:?}: print(tqdist.quartet_distance(a, b))", pairs());
        assert_distances(&common::python(&script), |comparison| comparison.quartet);
    }
}

#[test]
fn split_distances_are_those_of_ape() {
    if common::has_ape() {
        let sandbox = Sandbox::new();
        let path = sandbox.write("pairs.nwk", pairs().concat().join("\n"));
        let script = format!(
            "t <- read.tree({path:?})
             for (i in seq(1, length(t), 2)) cat(sprintf('%.12f ', dist.topo(t[[i]], t[[i + 1]]) / (2 * Ntip(t[[i]]) - 6)))"
        );
        assert_distances(&common::ape(&script), |comparison| comparison.rf);
    }
}

const AWKWARD_NAMES: [&str; 16] = [
    "Homo sapiens",
    "Homo_sapiens",
    "it's",
    "'quoted'",
    "say \"hi\"",
    "chr1:100-200",
    "clone [7] (a)",
    "a,b;c",
    "x=y",
    "{set}",
    "back\\slash",
    "Émile Müller",
    "大熊猫",
    "Ёж",
    "قط\u{a0}بري",
    "007",
];

/// The tree that the command builds from a table with these names.
fn tree_file(sandbox: &Sandbox, names: &[&str]) -> std::path::PathBuf {
    let quoted: Vec<String> = names.iter().map(|name| format!("\"{}\"", name.replace('"', "\"\""))).collect();
    let mut table = format!(",{}\n", quoted.join(","));
    for (i, name) in quoted.iter().enumerate() {
        let row: Vec<String> = (0..names.len()).map(|j| (i.abs_diff(j) as f64).sqrt().to_string()).collect();
        table += &format!("{name},{}\n", row.join(","));
    }
    sandbox.write("names.csv", table);
    sandbox.write("names.nwk", sandbox.run("tree names.csv").stdout)
}

#[test]
fn awkward_names_reach_dendropy_unchanged() {
    if common::has_python_module("dendropy") {
        let sandbox = Sandbox::new();
        let script = format!(
            "import dendropy, json
tree = dendropy.Tree.get(file=open({:?}, encoding='utf-8'), schema='newick')
print(json.dumps(sorted(leaf.taxon.label for leaf in tree.leaf_node_iter())))",
            tree_file(&sandbox, &AWKWARD_NAMES)
        );
        let mut expected = AWKWARD_NAMES;
        expected.sort_unstable();
        assert_eq!(serde_json::from_str::<Vec<String>>(&common::python(&script)).unwrap(), expected);
    }
}

#[test]
fn ordinary_names_reach_ape_unchanged() {
    if common::has_ape() {
        let sandbox = Sandbox::new();
        let names = ["GCF_000005845.2", "Homo_sapiens", "genomes/a-1.fna", "t1"];
        let script =
            format!("cat(sort(read.tree({:?})$tip.label, method = 'radix'))", tree_file(&sandbox, &names));
        assert_eq!(common::ape(&script), names.join(" "));
    }
}
