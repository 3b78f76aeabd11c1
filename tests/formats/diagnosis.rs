//! What `check` says.

use serde_json::json;
use starjoin::internals::context::Context;
use starjoin::internals::diagnosis::{Diagnosis, diagnose};
use starjoin::internals::io::{InputFile, ReadOptions, read_matrices};

fn diagnosis(text: &str, max_memory: u64) -> Diagnosis {
    let mut ctx = Context::default();

    let mut matrices =
        read_matrices(InputFile::from_bytes("input", text).unwrap(), &ReadOptions::default(), &ctx);
    ctx.max_memory = max_memory;
    diagnose(&matrices.next_stored().unwrap().unwrap(), matrices.findings(), &ctx).unwrap()
}

#[test]
fn a_disconnected_matrix_gets_every_fact_and_its_remedy() {
    let pairs = "B A 0\nB C 0\nA C 0.25\nC A 0.75\nA D 9\nB D 9\nF E -0.5\n";
    let diagnosis = diagnosis(pairs, 1000);
    let facts = serde_json::to_value(&diagnosis).unwrap();
    let expected = json!({
        "version": 1, "taxa": 6, "pairs": 15, "missing_pairs": 9, "components": 2,
        "groups": [["A", "B", "C", "D"], ["E", "F"]],
        "has_triangle": true,
        "identical_samples": [["A", "B", "C"], ["E", "F"]],
        "asymmetry": { "pairs": 1, "worst_pair": ["A", "C"], "worst_values": [0.25, 0.75] },
        "negative_values": 1,
        "stand_in": { "value": 9.0, "pairs": 2 },
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&facts[key], value, "{key}"));
    assert_eq!(facts["worst_connected"][0], json!({ "name": "E", "known_distances": 1 }));
    let text = diagnosis.to_string();
    for words in [
        "9 of 15 (60.0%)",
        "2 taxa: E, F",
        "C: 2 of 5",
        "--components largest",
        "--missing 9",
        "--max-memory",
    ] {
        assert!(text.contains(words), "{words}: {text}");
    }
    assert!(!text.contains("build the tree"));
}

#[test]
fn a_sound_matrix_is_ready_to_build() {
    let diagnosis = diagnosis("3\nA\nB 1\nC 2 3\n", u64::MAX);
    assert_eq!((diagnosis.worst_connected.len(), diagnosis.warnings.len()), (0, 0));
    assert_eq!(diagnosis.advice, ["build the tree with starjoin tree, and the same input and options"]);
}
