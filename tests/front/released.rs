//! What every release must keep. The files in `released/` were written by a release, and are never renewed.

use std::mem::discriminant;

use serde_json::Value;

use crate::common::sandbox::{REPOSITORY, Sandbox};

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
fn replicate_files_are_read_whole_and_finished_as_they_were_begun() {
    let sandbox = with_sequences();
    let cases = [
        ("-m bionj", include_str!("released/bionj.nwk")),
        ("", include_str!("released/auto.nwk")),
        ("--partitions p.txt", include_str!("released/genes.nwk")),
    ];
    let finished: Vec<&str> = include_str!("released/supported.nwk").lines().collect();
    for (place, (flags, saved)) in cases.into_iter().enumerate() {
        sandbox.write("saved.nwk", saved);
        sandbox.run("consensus saved.nwk").says("of 3 trees");
        let resumed =
            sandbox.run(&format!("tree s.fasta {flags} --bootstrap 5 --replicate-trees saved.nwk --resume"));
        assert_eq!(resumed.says("after 3 saved").stdout.trim_end(), finished[place]);
        assert_eq!(resumed.stderr.contains("an earlier default"), flags != "-m bionj");
        assert!(sandbox.read("saved.nwk").starts_with(saved));
    }
}

/// `parts-1/` has version 1 of the format. Its second part is left out, to be built again.
#[test]
fn a_folder_of_parts_is_finished() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cp -R '{REPOSITORY}/tests/front/released/parts-1' work"));
    sandbox.run("tree work/data.fasta --part-size 32 --parts work -o tree.nwk");
    assert!(sandbox.path("work/2.parts").exists());
    assert!(sandbox.rf("tree.nwk", "work/tree.nwk") < 0.1);
    sandbox.shell("mv work/withheld work/2.parts");
    assert_eq!(
        sandbox.run("tree work/data.fasta --part-size 32 --parts work").stdout,
        sandbox.read("work/tree.nwk")
    );
}

/// Every field of `stored` is in `today`, with its value unless that is a time, a size or wording.
fn assert_kept(stored: &Value, today: &Value, path: &str) {
    let may_change = ["starjoin", "seconds", "memory", "warnings", "notes", "advice"];
    match (stored, today) {
        _ if may_change.contains(&path.rsplit('/').next().unwrap()) => {
            assert_eq!(discriminant(stored), discriminant(today), "{path}");
        }
        (Value::Object(fields), _) => {
            for (key, value) in fields {
                let path = format!("{path}/{key}");
                assert_kept(value, today.get(key).unwrap_or_else(|| panic!("{path} is gone")), &path);
            }
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            items.iter().zip(others).for_each(|(item, other)| assert_kept(item, other, path));
        }
        (Value::Number(number), Value::Number(other)) => {
            assert!((number.as_f64().unwrap() - other.as_f64().unwrap()).abs() < 1e-6, "{path}");
        }
        _ => assert_eq!(stored, today, "{path}"),
    }
}

#[test]
fn json_of_version_1_keeps_every_field() {
    let sandbox = with_sequences();
    sandbox.write("one.nwk", include_str!("released/bionj.nwk").lines().next().unwrap());
    let genes = "s.fasta --partitions p.txt --combine sdm --backend scalar -t 1 --max-memory 1G";
    for (stored, arguments) in [
        (
            include_str!("released/report.json"),
            format!("tree {genes} -m mvr --bootstrap 2 --seed 1 --report - -o t.nwk"),
        ),
        (include_str!("released/check.json"), format!("check {genes} --json")),
        (include_str!("released/compare.json"), "compare t.nwk one.nwk --json".to_owned()),
    ] {
        assert_kept(&serde_json::from_str(stored).unwrap(), &sandbox.run(&arguments).json(), "");
    }
}
