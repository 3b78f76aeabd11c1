//! What every release must keep. The files in `released/` were written by 0.1.0, and are never renewed.

use crate::common::sandbox::Sandbox;

fn with_sequences() -> Sandbox {
    Sandbox::with(&[
        ("s.fasta", include_str!("released/sequences.fasta")),
        ("p.txt", include_str!("released/partitions.txt")),
    ])
}

#[test]
fn named_methods_give_the_same_trees() {
    let sandbox = with_sequences();
    let cases = include_str!("released/trees.tsv").lines().map(|line| line.split_once('\t').unwrap());
    let compared = cases
        .map(|(arguments, tree)| assert_eq!(sandbox.run(arguments).stdout.trim_end(), tree, "{arguments}"));
    assert_eq!(compared.count(), 10);
}

#[test]
fn replicate_files_are_read_whole_and_resumed() {
    let sandbox = with_sequences();
    for (method, saved) in
        [("bionj", include_str!("released/bionj.nwk")), ("auto", include_str!("released/auto.nwk"))]
    {
        sandbox.write("saved.nwk", saved);
        sandbox.run("consensus saved.nwk").says("of 3 trees");
        let run = format!("tree s.fasta -m {method} --bootstrap 5");
        let resumed = sandbox.run(&format!("{run} --replicate-trees saved.nwk --resume"));
        assert_eq!(resumed.says("after 3 saved").stdout, sandbox.run(&format!("{run} --seed 1")).stdout);
        assert!(sandbox.read("saved.nwk").starts_with(saved));
    }
}
