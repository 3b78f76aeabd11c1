//! `--backend gpu` from the command line.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use starjoin::internals::gpu::adapters;

use crate::common::corpus;
use crate::support::has_adapter;

fn starjoin(arguments: &str, folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starjoin"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command
}

fn examples() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/data"))
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// Returns the report's account of the GPU.
#[track_caller]
fn assert_same_bytes(arguments: &str, folder: &Path) -> Value {
    let scratch = tempfile::tempdir().unwrap();
    let report = scratch.path().join("report.json");
    let [simd, gpu] = ["simd", "gpu"].map(|backend| {
        let mut command = starjoin(&format!("tree {arguments} --backend {backend}"), folder);
        let output = command.arg("--report").arg(&report).output().unwrap();
        assert!(output.status.success(), "{arguments} on {backend}: {}", messages(&output));
        output.stdout
    });
    assert!(simd == gpu && simd.ends_with(b";\n"), "{arguments}");
    let usage = serde_json::from_slice::<Value>(&std::fs::read(report).unwrap()).unwrap()["gpu"].take();
    assert!(usage["steps"]["dispatches"].as_u64() > Some(0), "{arguments}: {usage}");
    usage
}

#[test]
fn the_corpus_matrices_give_the_same_bytes() {
    let Some(corpus) = corpus().filter(|_| has_adapter()) else { return };
    let folder = corpus.join("matrices");
    let mut files: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    files.retain(|file| !file.ends_with(".id"));
    files.sort();
    assert!(files.len() >= 19);
    for (file, method) in files.iter().zip(["nj", "bionj", "unj", "mvr"].into_iter().cycle()) {
        let values = if file.starts_with("fastani") { "identity" } else { "auto" };
        assert_same_bytes(&format!("{file} -m {method} --values {values} --components each"), &folder);
    }
}

#[test]
fn a_bootstrap_gives_the_same_bytes_with_counts_and_batches_on_the_device() {
    if has_adapter() {
        let usage = assert_same_bytes("fragments.fasta --bootstrap 8 --seed 1", examples());
        assert!(usage["distances"]["dispatches"].as_u64() >= Some(9), "{usage}");
        assert!(
            usage["joins"].as_u64().unwrap() > 4 * usage["steps"]["submits"].as_u64().unwrap(),
            "{usage}"
        );
    }
}

#[test]
fn an_adapter_is_chosen_by_any_part_of_its_name() {
    if !has_adapter() {
        return;
    }
    let name = adapters().remove(0).name;
    let listed = starjoin("devices", examples()).output().unwrap().stdout;
    assert!(String::from_utf8_lossy(&listed).contains(&name));
    let part = name.split_whitespace().next().unwrap().to_uppercase();
    let usage = run_on_adapter(&part).unwrap();
    assert!(usage.contains(&name), "{usage}");
    let refusal = run_on_adapter("abacus").unwrap_err();
    assert!(refusal.contains("no GPU adapter matches 'abacus'") && refusal.contains(&name), "{refusal}");
}

fn run_on_adapter(name: &str) -> Result<String, String> {
    let output = starjoin(&format!("tree incomplete.phy --backend gpu --adapter {name}"), examples())
        .output()
        .unwrap();
    if output.status.success() { Ok(messages(&output)) } else { Err(messages(&output)) }
}

/// Only Vulkan's drivers can be hidden.
#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_gpu_is_a_clear_error_and_auto_works() {
    let without_drivers = |arguments| {
        let hidden = ["VK_ICD_FILENAMES", "VK_DRIVER_FILES"].map(|variable| (variable, "/nonexistent"));
        starjoin(arguments, examples()).envs(hidden).output().unwrap()
    };
    let refused = without_drivers("tree incomplete.phy --backend gpu");
    assert_eq!((refused.status.code(), refused.stdout.len()), (Some(1), 0));
    assert!(messages(&refused).contains("no GPU adapter was found"), "{}", messages(&refused));
    assert!(without_drivers("tree incomplete.phy --scan dense").stdout.ends_with(b";\n"));
    assert!(String::from_utf8_lossy(&without_drivers("devices").stdout).contains("GPU adapters: none"));
}
