//! `--backend gpu` from the command line.

use rand::RngExt;
use serde_json::Value;
use starjoin::internals::simulate;

use crate::common::corpus;
use crate::common::sandbox::Sandbox;
use crate::support::{adapters, has_adapter};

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

/// Holds every backend and scan to one output, and returns the accounts of the GPU's dense and pruned runs.
#[track_caller]
fn assert_every_mix_agrees(sandbox: &Sandbox, arguments: &str) -> [Value; 2] {
    let on = |backend, scan| {
        let line =
            format!("tree {arguments} --backend {backend} --scan {scan} --report {backend}-{scan}.json");
        sandbox.run(&line).stdout
    };
    let expected = on("scalar", "auto");
    assert!(expected.ends_with(";\n"));
    for backend in ["scalar", "simd", "auto", "gpu"] {
        for scan in ["auto", "dense", "pruned"] {
            assert!(on(backend, scan) == expected, "{arguments} on {backend}, {scan}");
        }
    }
    let [alone, dense, pruned] =
        ["auto", "dense", "pruned"].map(|scan| sandbox.json(&format!("gpu-{scan}.json")));
    assert!(alone["gpu"]["joins"] == dense["gpu"]["joins"] && dense["gpu"]["joins"] != 0, "{alone}");
    assert!(pruned["gpu"]["joins"] == 0 && sandbox.json("auto-auto.json")["gpu"].is_null(), "{pruned}");
    [dense, pruned].map(|mut report| report["gpu"].take())
}

#[test]
fn every_mix_of_backend_and_scan_agrees_on_a_matrix() {
    if has_adapter() {
        assert_every_mix_agrees(&Sandbox::new(), "data/incomplete.phy -m mvr");
    }
}

#[test]
fn every_mix_agrees_on_sequences_genotypes_and_profiles_with_their_bootstraps() {
    if !has_adapter() {
        return;
    }
    let (sandbox, mut rng) = (Sandbox::new(), simulate::rng(1));
    let sequences = simulate::evolve(&simulate::random_tree(18, &mut rng), 150, &mut rng);
    let (mut proteins, mut profiles) = (String::new(), "ST".to_owned());
    (0..50).for_each(|locus| profiles += &format!("\tlocus{locus}"));
    for (taxon, sequence) in sequences.iter().enumerate() {
        let code = |codon: &[u8]| codon.iter().fold(0, |code, &base| 4 * code + usize::from(base >> 1 & 3));
        let alleles: Vec<usize> =
            sequence.chunks(3).map(|codon| (1 + code(codon)) * rng.random_range(0..9).min(1)).collect();
        let residues = alleles.iter().map(|allele| char::from(b"-ACDEFGHIKLMNPQRSTVWY"[allele % 21]));
        proteins += &format!(">t{taxon}\n{}\n", String::from_iter(residues));
        profiles +=
            &format!("\nt{taxon}{}", String::from_iter(alleles.iter().map(|allele| format!("\t{allele}"))));
    }
    sandbox.write("proteins.fasta", proteins);
    sandbox.write("profiles.tsv", profiles + "\n");
    for input in ["data/fragments.fasta", "proteins.fasta --model lg", "data/genotypes.vcf", "profiles.tsv"] {
        for usage in assert_every_mix_agrees(&sandbox, &format!("{input} -m bionj --bootstrap 3 --seed 1")) {
            assert!(usage["distances"]["dispatches"].as_u64() >= Some(1 + 3), "{input}: {usage}");
        }
    }
}

#[test]
fn every_mix_agrees_on_divided_work() {
    if has_adapter() {
        let sandbox = Sandbox::with(&[("many.fasta", include_str!("../front/released/parts-1/data.fasta"))]);
        assert_every_mix_agrees(&sandbox, "many.fasta --part-size 32 --refine none");
    }
}

#[test]
fn several_cards_share_a_bootstrap() {
    if !has_adapter() {
        return;
    }
    let sandbox = Sandbox::new();
    let on = |flags| {
        sandbox.run(&format!("tree data/fragments.fasta -m nj --bootstrap 24 --seed 1 -t 3 {flags}")).stdout
    };
    // One adapter, opened twice, stands for two cards.
    assert!(on("--backend simd") == on("--backend gpu --adapter 0,0 --report r.json"));
    let usage = sandbox.json("r.json")["gpu"].take();
    let joins = [0, 1].map(|card| usage["cards"][card]["joins"].as_u64().unwrap());
    assert!(joins.iter().all(|&joins| joins >= 8 * 12) && usage["batches"] == 1 + 3, "{usage}");
}

#[test]
fn an_adapter_is_chosen_by_its_number_or_any_part_of_its_name() {
    if !has_adapter() {
        return;
    }
    let name = adapters().remove(0).name;
    let sandbox = Sandbox::new();
    assert!(sandbox.run("devices").stdout.contains(&name));
    let on = |adapter: &str| format!("tree data/incomplete.phy --backend gpu --adapter '{adapter}'");
    sandbox.run(&on(&name.split_whitespace().next().unwrap().to_uppercase())).says(&name);
    sandbox.run(&on("0")).says(&name);
    sandbox.refuse(1, &on("31")).says(&format!("0: {name}"));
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
