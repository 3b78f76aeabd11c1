use std::fs;
use std::process::Command;

use crate::common;
use crate::common::sandbox::PROGRAM;
use crate::data::fragile_alignment;

#[test]
fn the_workflow_gives_the_bytes_of_a_plain_run() {
    if !common::has_program("snakemake") {
        return;
    }
    let sandbox = fragile_alignment();
    let plain = sandbox.run("tree data.fasta -m bionj --midpoint --bootstrap 20 --seed 5").stdout;
    fs::rename(sandbox.path("data.fasta"), sandbox.path("my data.fasta")).unwrap();
    let output = Command::new("snakemake")
        .args(["-s", concat!(env!("CARGO_MANIFEST_DIR"), "/workflow/Snakefile"), "--cores", "2", "--config"])
        .args(["input=my data.fasta", "options=-m bionj --midpoint", "replicates=20", "seed=5", "shards=3"])
        .arg(format!("starjoin={PROGRAM}"))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let result = |name: &str| sandbox.read(&format!("results/{name}"));
    assert_eq!(result("tree.nwk"), plain);
    assert_eq!(result("shards/3-of-3.nwk").lines().count(), 6);
}
