//! Species trees by quartets, through the command line.
//!
//! `data/genes.nwk` is from `simulate_families.py --species 12 --genes 40 --height 3 --deletion 0.15`.

#[path = "../common/mod.rs"]
mod common;
mod families;
mod released;
mod support;

use common::sandbox::Sandbox;

const GENES: &str = include_str!("data/genes.nwk");

fn with_genes() -> Sandbox {
    Sandbox::with(&[("genes.nwk", GENES)])
}

#[test]
fn the_default_for_gene_trees_ends_with_quartets_and_says_how_it_weighs_them() {
    let sandbox = with_genes();
    sandbox
        .run("tree genes.nwk --report r.json")
        .says("support runs from 0 to 100; lengths are taken as they are");
    let report = sandbox.json("r.json");
    assert_eq!((&report["criterion"], &report["combine"]), (&"quartets".into(), &"weighted".into()));
    sandbox.run("tree genes.nwk --combine weighted --report r.json");
    assert_eq!(sandbox.json("r.json")["criterion"], "local");
}

#[test]
fn the_backend_and_threads_change_no_byte() {
    let sandbox = with_genes();
    for options in ["--local-support", "--criterion quartets --bootstrap 8 --seed 3"] {
        let run = |engine: &str| sandbox.run(&format!("tree genes.nwk {options} {engine}")).stdout;
        assert_eq!(run("--backend scalar -t 1"), run("-t 3"));
    }
}

#[test]
fn the_commonest_quartet_wins_whatever_the_lengths_say() {
    let sandbox = Sandbox::with(&[("true.nwk", "((a,b),(c,d),e);")]);
    // Long branches bring a close to c in every distance.
    let (agreeing, other) =
        ("((a:.01,b:.3):.001,(c:.01,d:.3):.001,e:.1);\n", "((a:.01,c:.01):.3,(b:.3,d:.3):.3,e:.1);\n");
    sandbox.write("genes.nwk", agreeing.repeat(30) + &other.repeat(10));
    sandbox.run("tree genes.nwk --combine weighted -o distances.nwk");
    assert!(sandbox.rf("true.nwk", "distances.nwk") > 0.0);
    // A branch that the genes favour has a length, or each replicate would count as a tie.
    let supported = sandbox.run("tree genes.nwk --bootstrap 10 --seed 1").stdout;
    assert_eq!(supported.matches(")100:").count(), 2, "{supported}");
    sandbox.write("quartets.nwk", supported);
    assert_eq!(sandbox.rf("true.nwk", "quartets.nwk"), 0.0);
}

#[test]
fn weights_and_support_decide_between_genes() {
    let sandbox =
        Sandbox::with(&[("w.txt", "1\n1\n5\n"), ("ab.nwk", "((a,b),c,d);"), ("ac.nwk", "((a,c),b,d);")]);
    for (genes, options, winner) in [
        ("((a,b),c,d);((a,b),c,d);((a,c),b,d);", "", "ab.nwk"),
        ("((a,b),c,d);((a,b),c,d);((a,c),b,d);", "--weights w.txt", "ac.nwk"),
        ("((a,b)30,c,d);((a,b)30,c,d);((a,c)90,b,d);", "", "ac.nwk"),
        ("(a,b,c,d);(a,b,c,d);((a,c),b,d);", "", "ac.nwk"),
    ] {
        sandbox.write("genes.nwk", genes);
        sandbox.run(&format!("tree genes.nwk --criterion quartets {options} -o tree.nwk"));
        assert_eq!(sandbox.rf(winner, "tree.nwk"), 0.0, "{genes} {options}");
    }
}

#[test]
fn alignments_go_through_the_default_tree_of_each() {
    let sandbox = Sandbox::new();
    let each = sandbox
        .shell("for gene in data/genes/*; do starjoin tree $gene --local-support -q; done > trees.nwk");
    assert_eq!(each.status, Some(0));
    sandbox.run("tree trees.nwk --criterion quartets -o two-steps.nwk");
    sandbox.run("tree data/genes --criterion quartets -o one-step.nwk --report r.json");
    assert_eq!(sandbox.rf("two-steps.nwk", "one-step.nwk"), 0.0);
    let report = sandbox.json("r.json");
    assert_eq!(
        (&report["plan"][0]["stage"], &report["criterion"]),
        (&"gene trees".into(), &"quartets".into())
    );
}

#[test]
fn input_without_gene_trees_is_refused() {
    for input in ["data/incomplete.phy", "data/fragments.fasta", "data/incomplete.phy data/gene-trees.nwk"] {
        Sandbox::new().refuse(2, &format!("tree {input} --criterion quartets")).says("needs gene trees");
    }
}

#[test]
fn tiny_and_separate_groups_get_their_trees() {
    let sandbox = Sandbox::with(&[("genes.nwk", "((a,b),(c,d),e);((a,b),c,e);(x,y,z);(p,q);")]);
    assert_eq!(sandbox.run("tree genes.nwk --components each --local-support").leaf_counts(), [5, 3, 2]);
}

#[test]
fn the_warnings_are_of_what_is_done_to_alignments_that_become_trees() {
    let rows =
        [("a", "AAAACCGT"), ("b", "AAAACCGA"), ("c", "AATTCCGT"), ("d", "AATTCCCT"), ("ghost", "--------")];
    let gene = rows.map(|(name, letters)| format!(">{name}\n{}\n", letters.repeat(8))).concat();
    let sandbox = Sandbox::with(&[("1.fa", &gene), ("2.fa", &gene)]);
    let run = |criterion: &str| sandbox.run(&format!("tree 1.fa 2.fa --criterion {criterion} --bootstrap 1"));
    run("quartets")
        .says("any residue for them: 'ghost'")
        .says("resamples only 2 genes")
        .says("from 1 replicate\n");
    assert!(!run("local").says("any residue for them: 'ghost'").stderr.contains("resamples only"));
}
