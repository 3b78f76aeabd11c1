//! The built command, and data for it.

use std::path::Path;
use std::process::Command;

use starjoin::internals::simulate;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_starjoin");

/// Runs the command in `folder`, and returns its standard output.
pub fn starjoin(folder: &Path, arguments: &str) -> String {
    let output =
        Command::new(PROGRAM).args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A folder with `data.fasta`: 30 sequences, one so short that some replicates fall apart.
pub fn fragile_alignment() -> TempDir {
    let mut rng = simulate::rng(2);
    let mut rows = simulate::evolve(&simulate::random_tree(30, &mut rng), 400, &mut rng);
    rows[3][26..].fill(b'-');
    let record = |(taxon, row): (usize, &Vec<u8>)| format!(">t{taxon}\n{}\n", String::from_utf8_lossy(row));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("data.fasta"), rows.iter().enumerate().map(record).collect::<String>())
        .unwrap();
    folder
}
