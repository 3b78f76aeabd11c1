use std::fs;
use std::process::Command;

use crate::common;
use crate::program::{PROGRAM, fragile_alignment, starjoin};

#[test]
fn the_workflow_gives_the_bytes_of_a_plain_run() {
    if !common::has_program("snakemake") {
        return;
    }
    let folder = fragile_alignment();
    let plain = starjoin(folder.path(), "tree data.fasta -m bionj --midpoint --bootstrap 20 --seed 5");
    fs::rename(folder.path().join("data.fasta"), folder.path().join("my data.fasta")).unwrap();
    let output = Command::new("snakemake")
        .args(["-s", concat!(env!("CARGO_MANIFEST_DIR"), "/workflow/Snakefile"), "--cores", "2", "--config"])
        .args(["input=my data.fasta", "options=-m bionj --midpoint", "replicates=20", "seed=5", "shards=3"])
        .arg(format!("starjoin={PROGRAM}"))
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let result = |name: &str| fs::read_to_string(folder.path().join("results").join(name)).unwrap();
    assert_eq!(result("tree.nwk"), plain);
    assert_eq!(result("shards/3-of-3.nwk").lines().count(), 6);
}
