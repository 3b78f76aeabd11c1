//! `--backend gpu` from the command line.

use serde_json::Value;
use starjoin::internals::gpu::adapters;

use crate::common::corpus;
use crate::common::sandbox::Sandbox;
use crate::support::has_adapter;

/// Returns the report's account of the GPU.
#[track_caller]
fn assert_same_bytes(arguments: &str) -> Value {
    let sandbox = Sandbox::new();
    let on = |backend| sandbox.run(&format!("tree {arguments} --backend {backend} --report r.json")).stdout;
    let [simd, gpu] = ["simd", "gpu"].map(on);
    assert!(simd == gpu && simd.ends_with(";\n"), "{arguments}");
    let usage = sandbox.json("r.json")["gpu"].take();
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
        assert_same_bytes(&format!(
            r#""$CORPUS/matrices/{file}" -m {method} --values {values} --components each"#
        ));
    }
}

#[test]
fn a_bootstrap_gives_the_same_bytes_with_counts_and_batches_on_the_device() {
    if has_adapter() {
        let usage = assert_same_bytes("data/fragments.fasta --bootstrap 8 --seed 1");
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
    let sandbox = Sandbox::new();
    assert!(sandbox.run("devices").stdout.contains(&name));
    let on = |adapter: &str| format!("tree data/incomplete.phy --backend gpu --adapter '{adapter}'");
    sandbox.run(&on(&name.split_whitespace().next().unwrap().to_uppercase())).says(&name);
    sandbox.refuse(1, &on("abacus")).says("no GPU adapter matches 'abacus'").says(&name);
}

/// Only Vulkan's drivers can be hidden.
#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_gpu_is_a_clear_error_and_auto_works() {
    let hidden = "VK_ICD_FILENAMES=/nonexistent VK_DRIVER_FILES=/nonexistent";
    let without_drivers = |arguments| Sandbox::new().shell(&format!("{hidden} starjoin {arguments}"));
    let refused = without_drivers("tree data/incomplete.phy --backend gpu");
    assert_eq!((refused.status, refused.stdout.len()), (Some(1), 0));
    refused.says("no GPU adapter was found");
    assert!(without_drivers("tree data/incomplete.phy --scan dense").stdout.ends_with(";\n"));
    assert!(without_drivers("devices").stdout.contains("GPU adapters: none"));
}
