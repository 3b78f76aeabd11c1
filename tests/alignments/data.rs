//! An alignment that tries the bootstrap.

use starjoin::internals::simulate;

use crate::common::sandbox::Sandbox;

/// A folder with `data.fasta`: 30 sequences, one so short that some replicates fall apart.
pub fn fragile_alignment() -> Sandbox {
    let mut rng = simulate::rng(2);
    let mut rows = simulate::evolve(&simulate::random_tree(30, &mut rng), 400, &mut rng);
    rows[3][26..].fill(b'-');
    let record = |(taxon, row): (usize, &Vec<u8>)| format!(">t{taxon}\n{}\n", String::from_utf8_lossy(row));
    Sandbox::with(&[("data.fasta", &rows.iter().enumerate().map(record).collect::<String>())])
}
