use crate::common::sandbox::{ADDITIVE, APART, Sandbox};
use crate::data::Evolved;

#[test]
fn new_taxa_join_a_tree_whose_branches_all_stay() {
    let evolved = Evolved::new(240, 800, 1);
    let sandbox = evolved.sandbox();
    sandbox.write("old.fasta", evolved.fasta(0..120));
    sandbox.write("reversed.fasta", evolved.fasta((0..240).rev()));
    sandbox.run("tree old.fasta -o old.nwk");
    sandbox.run("tree data.fasta -o whole.nwk");
    sandbox.run("matrix data.fasta -o matrix.phy");
    sandbox.run("matrix data.fasta --to edges -o pairs.tsv");
    let whole = sandbox.rf("true.nwk", "whole.nwk");
    for (input, slack) in [
        ("data.fasta", 0.03),
        ("data.fasta --part-size 100", 0.08),
        ("matrix.phy", 0.08),
        ("pairs.tsv", 0.08),
    ] {
        sandbox.run(&format!("tree {input} --backbone old.nwk -o new.nwk")).says("120 taxa added");
        assert_eq!(sandbox.run("compare old.nwk new.nwk --json").json()["rf"], 0.0);
        let added = sandbox.rf("true.nwk", "new.nwk");
        assert!(added < whole + slack, "{input}: {added} against {whole}");
    }
    let [first, second] = ["data.fasta -t 1", "reversed.fasta -t 3"]
        .map(|input| sandbox.run(&format!("tree {input} --backbone old.nwk --criterion local")).stdout);
    assert_eq!(first, second);
}

#[test]
fn the_backbone_keeps_its_root_order_labels_and_scale() {
    let sandbox = Sandbox::with(&[("d.phy", ADDITIVE)]);
    for (backbone, expected) in [
        ("(e:8,(c:4,b:4)x:1)root;", "(e:8,((c:3,d:1):1,(b:2,a:1):2)x:1)root;"),
        ("(e:90,(c:30,d:10)'95/1':10,a:30);", "(e:90,(c:30,d:10)95/1:10,(a:10,b:20):20);"),
        ("((d,c),(e,b));", "((d,c),(e,(b,a)));"),
        ("(a:1,c:2,(e:1,b:1):1,d:7);", "(a:1,c:2,(e:1,b:1):1,d:7);"),
    ] {
        sandbox.write("old.nwk", backbone);
        assert_eq!(sandbox.run("tree d.phy --backbone old.nwk").stdout.trim(), expected);
    }
}

#[test]
fn the_backbone_is_read_in_the_encoding_of_the_data() {
    let sandbox = Sandbox::new();
    sandbox.write("d.phy", b"4\n\xA3 0 1 2 2\nb 1 0 2 2\nc 2 2 0 1\nd 2 2 1 0\n");
    sandbox.write("old.nwk", b"(\xA3,b,c);");
    assert_eq!(sandbox.run("tree d.phy --backbone old.nwk --encoding cp1250").stdout.trim(), "(Ł,b,(c,d));");
}

#[test]
fn a_backbone_that_cannot_be_used_is_refused_with_the_cause() {
    let sandbox = Sandbox::with(&[("d.phy", ADDITIVE), ("apart.phy", APART)]);
    for (backbone, words) in [
        ("(a,b,(c,zebra));", "zebra"),
        ("(a,b);", "old.nwk: --backbone needs a tree of three"),
        ("(a,b,b,c);", "old.nwk, taxon 'b'"),
        ("(a,b,c);(a,c,b);", "old.nwk"),
    ] {
        sandbox.write("old.nwk", backbone);
        sandbox.refuse(1, "tree d.phy --backbone old.nwk").says(words);
    }
    sandbox.write("old.nwk", "(a,b,c);");
    for flags in ["-m nj", "--local-support", "-o old.nwk"] {
        sandbox.refuse(2, &format!("tree d.phy --backbone old.nwk {flags}"));
    }
    sandbox.refuse(1, "tree apart.phy --backbone old.nwk").says("2 taxa (x, y)");
    assert_eq!(sandbox.run("tree apart.phy --backbone old.nwk --components each").leaf_counts(), [3, 2]);
}
