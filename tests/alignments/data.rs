//! Alignments with known trees.

use std::ops::Range;

use starjoin::Tree;
use starjoin::internals::simulate;

use crate::common::sandbox::Sandbox;

/// Taxon i is `t{i}`.
pub struct Evolved {
    pub tree: Tree,
    pub rows: Vec<Vec<u8>>,
}

impl Evolved {
    pub fn new(taxa: usize, sites: usize, seed: u64) -> Self {
        let mut rng = simulate::rng(seed);
        let tree = simulate::random_tree(taxa, &mut rng);
        Self { rows: simulate::evolve(&tree, sites, &mut rng), tree }
    }

    /// With gaps in all but each taxon's `sites`.
    pub fn masked(mut self, sites: impl Fn(usize) -> Range<usize>) -> Self {
        for (taxon, row) in self.rows.iter_mut().enumerate() {
            let kept = sites(taxon);
            row[..kept.start].fill(b'-');
            row[kept.end..].fill(b'-');
        }
        self
    }

    pub fn fasta(&self, taxa: impl Iterator<Item = usize>) -> String {
        taxa.map(|taxon| format!(">t{taxon}\n{}\n", String::from_utf8_lossy(&self.rows[taxon]))).collect()
    }

    /// A folder with `data.fasta` and `true.nwk`.
    pub fn sandbox(&self) -> Sandbox {
        Sandbox::with(&[
            ("data.fasta", &self.fasta(0..self.rows.len())),
            ("true.nwk", &self.tree.to_newick()),
        ])
    }
}

/// 30 sequences, one so short that some replicates fall apart.
pub fn fragile_alignment() -> Sandbox {
    let mut evolved = Evolved::new(30, 400, 2);
    evolved.rows[3][26..].fill(b'-');
    evolved.sandbox()
}
