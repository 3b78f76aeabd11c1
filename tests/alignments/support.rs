use std::fs;
use std::path::Path;

use crate::common;
use crate::program::{fragile_alignment, starjoin};

fn bootstrap(folder: &Path, more: &str) -> String {
    starjoin(folder, &format!("tree data.fasta -m bionj --bootstrap 40 --seed 3 {more}"))
}

#[test]
fn support_and_consensus_match_ape_on_the_saved_trees() {
    if !common::has_ape() {
        return;
    }
    let folder = fragile_alignment();
    bootstrap(folder.path(), "--replicate-trees saved.nwk -o tree.nwk");
    assert!(fs::read_to_string(folder.path().join("saved.nwk")).unwrap().contains("apart=yes"));
    starjoin(folder.path(), "consensus saved.nwk -o consensus.nwk");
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
        folder.path()
    ));
    let lines: Vec<Vec<&str>> = output.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!((lines[0].len(), &lines[0]), (30 - 3, &lines[1]));
    assert_eq!(lines[2], lines[3]);
    assert!(lines[2].len() > 5 && lines[4] == [lines[2].len().to_string()], "{lines:?}");
}

#[test]
fn dendropy_reads_a_replicate_file() {
    if common::has_python_module("dendropy") {
        let folder = fragile_alignment();
        bootstrap(folder.path(), "--replicate-trees saved.nwk");
        let output = common::python(&format!(
            "import dendropy\npath = {:?}\ntrees = dendropy.TreeList.get(path=path, schema='newick')\n\
             print(len(trees), len(trees.taxon_namespace))",
            folder.path().join("saved.nwk")
        ));
        assert_eq!(output.trim(), "40 30");
    }
}

#[test]
fn shards_resuming_threads_and_backends_give_the_bytes_of_a_plain_run() {
    let folder = fragile_alignment();
    let (folder, saved) = (folder.path(), folder.path().join("saved.nwk"));
    for rooting in ["", "--midpoint", "--outgroup t4"] {
        let plain = bootstrap(folder, &format!("{rooting} --replicate-trees saved.nwk"));
        for shard in 1..=3 {
            bootstrap(
                folder,
                &format!("{rooting} --shard {shard}/3 --replicate-trees {shard}.nwk -o part.nwk"),
            );
        }
        assert_eq!(starjoin(folder, "support part.nwk 2.nwk 3.nwk 1.nwk"), plain);
    }
    let (plain, whole) = (bootstrap(folder, ""), fs::read(&saved).unwrap());
    for engine in ["-t 1", "-t 5", "--backend scalar"] {
        fs::write(&saved, &whole[..whole.len() / 3]).unwrap();
        assert_eq!(bootstrap(folder, &format!("{engine} --replicate-trees saved.nwk --resume")), plain);
        assert!(fs::read(&saved).unwrap() == whole, "{engine}");
    }
}

#[test]
fn every_alignment_of_the_corpus_gives_a_tree_with_no_option() {
    let Some(corpus) = common::corpus() else { return };
    for (file, taxa) in [
        ("M3703_1566.phy", 1566),
        ("mgnify_1698_fragments.fasta", 1698),
        ("rbcl_2445.phy", 2445),
        ("zilla_500.phy", 500),
    ] {
        let tree = starjoin(&corpus.join("alignments"), &format!("tree {file}"));
        assert_eq!(starjoin::Tree::from_newick(&tree).unwrap().leaf_names().len(), taxa);
    }
}
