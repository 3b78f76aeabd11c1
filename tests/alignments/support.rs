use crate::common;
use crate::common::sandbox::Sandbox;
use crate::data::{Evolved, fragile_alignment};

fn bootstrap(sandbox: &Sandbox, more: &str) -> String {
    sandbox.run(&format!("tree data.fasta -m bionj --bootstrap 40 --seed 3 {more}")).stdout
}

#[test]
fn support_and_consensus_match_ape_on_the_saved_trees() {
    if !common::has_ape() {
        return;
    }
    let sandbox = fragile_alignment();
    bootstrap(&sandbox, "--replicate-trees saved.nwk -o tree.nwk");
    assert!(sandbox.read("saved.nwk").contains("apart=yes"));
    sandbox.run("consensus saved.nwk -o consensus.nwk");
    let output = common::ape(&format!(
        "setwd({:?}); saved <- read.tree('saved.nwk'); ours <- read.tree('consensus.nwk')
         # With every tree rooted on one leaf, clades are splits.
         on_first <- function(tree) root(tree, 't0', resolve.root=TRUE, edgelabel=TRUE)
         saved <- .compressTipLabel(do.call(c, lapply(saved, on_first)))
         for (tree in list(on_first(read.tree('tree.nwk')), on_first(ours))) {{
           labels <- suppressWarnings(as.numeric(tree$node.label)); inner <- !is.na(labels)
           counts <- prop.clades(tree, saved, rooted=TRUE); counts[is.na(counts)] <- 0
           cat(labels[inner], '\\n'); cat(100 * counts[inner] / length(saved), '\\n')
         }}
         cat(sum(attr(prop.part(saved), 'number') > 20) - 2, '\\n')",
        sandbox.path("")
    ));
    let lines: Vec<Vec<&str>> = output.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!((lines[0].len(), &lines[0]), (30 - 3, &lines[1]));
    assert_eq!(lines[2], lines[3]);
    assert!(lines[2].len() > 5 && lines[4] == [lines[2].len().to_string()], "{lines:?}");
}

#[test]
fn blocks_as_long_as_the_genes_that_gaps_show_are_refused() {
    let sandbox =
        Evolved::new(60, 1200, 3).masked(|taxon| [0..1200, 0..600, 600..1200][taxon % 3].clone()).sandbox();
    let command = "tree data.fasta --refine none --bootstrap 2 --block-size";
    sandbox.run(&format!("{command} 100")).says("2 genes");
    sandbox.refuse(2, &format!("{command} 700")).says("nothing to draw among 600 sites");
}

#[test]
fn dendropy_reads_a_replicate_file() {
    if common::has_python_module("dendropy") {
        let sandbox = fragile_alignment();
        bootstrap(&sandbox, "--replicate-trees saved.nwk");
        let output = common::python(&format!(
            "import dendropy\npath = {:?}\ntrees = dendropy.TreeList.get(path=path, schema='newick')\n\
             print(len(trees), len(trees.taxon_namespace))",
            sandbox.path("saved.nwk")
        ));
        assert_eq!(output.trim(), "40 30");
    }
}

#[test]
fn shards_resuming_threads_and_backends_give_the_bytes_of_a_plain_run() {
    let sandbox = &fragile_alignment();
    for rooting in ["", "--midpoint", "--outgroup t4"] {
        let plain = bootstrap(sandbox, &format!("{rooting} --replicate-trees saved.nwk"));
        for shard in 1..=3 {
            bootstrap(
                sandbox,
                &format!("{rooting} --shard {shard}/3 --replicate-trees {shard}.nwk -o part.nwk"),
            );
        }
        assert_eq!(sandbox.run("support part.nwk 2.nwk 3.nwk 1.nwk").stdout, plain);
    }
    let (plain, whole) = (bootstrap(sandbox, ""), sandbox.read("saved.nwk"));
    for engine in ["-t 1", "-t 5", "--backend scalar"] {
        sandbox.write("saved.nwk", &whole[..whole.len() / 3]);
        assert_eq!(bootstrap(sandbox, &format!("{engine} --replicate-trees saved.nwk --resume")), plain);
        assert!(sandbox.read("saved.nwk") == whole, "{engine}");
    }
}
