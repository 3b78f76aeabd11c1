//! The distinct columns of a locus.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::Locus;
use crate::alignment::{Alignment, Alphabet};

/// The code of anything but a residue.
pub const GAP: u8 = u8::MAX;
/// Columns are hashed in stretches whose hashes stay in the cache. A multiple of the alignment's word.
const STRETCH: usize = 8192;

pub struct Patterns {
    pub alphabet: Alphabet,
    /// The number of sites that have each pattern.
    pub weights: Vec<u32>,
    /// By leaf and then by pattern. Empty for a leaf that has no residue in the locus.
    pub codes: Vec<Vec<u8>>,
    /// The leaves that have a residue in each pattern.
    pub holders: Vec<Holders>,
}

#[derive(Clone, Copy, Default)]
pub struct Holders {
    pub count: u32,
    /// The sum of their numbers, which tells where in the tree they are.
    pub sum: u64,
}

/// Which columns of an alignment are the same. Those of gaps alone belong to no pattern.
pub struct Columns {
    /// In the order in which the patterns first occur.
    pub weights: Vec<u32>,
    /// The pattern of each site.
    patterns: Vec<u32>,
}

impl Columns {
    /// A column is known by the sum of a 128-bit hash of each row and its residue.
    pub fn new(alignment: &Alignment, rows: &[usize]) -> Self {
        let states = alignment.alphabet().residues().len();
        let keys: Vec<u128> =
            (0..(rows.len() * states) as u64).map(|key| xxh3_128(&key.to_le_bytes())).collect();
        let mut hashes = vec![0_u128; alignment.sites()];
        hashes.par_chunks_mut(STRETCH).enumerate().for_each(|(stretch, hashes)| {
            let first = stretch * STRETCH;
            for (&row, keys) in rows.iter().zip(keys.chunks(states)) {
                alignment.for_each_residue(row, first..first + hashes.len(), |site, code| {
                    hashes[site - first] = hashes[site - first].wrapping_add(keys[usize::from(code)]);
                });
            }
        });
        let (mut known, mut weights) = (FxHashMap::default(), Vec::new());
        let mut pattern_of = |hash: u128| {
            let pattern = *known.entry(hash).or_insert(weights.len() as u32);
            weights.resize(known.len(), 0);
            weights[pattern as usize] += 1;
            pattern
        };
        let patterns = hashes.into_iter().map(|hash| if hash == 0 { 0 } else { pattern_of(hash) }).collect();
        Self { weights, patterns }
    }
}

impl Patterns {
    /// For each pattern, the residues in all its sites.
    pub fn residue_counts(&self) -> impl Iterator<Item = f64> {
        self.weights
            .iter()
            .zip(&self.holders)
            .map(|(&sites, holders)| f64::from(sites) * f64::from(holders.count))
    }

    /// `leaf_taxa` has the taxon of each leaf, out of `taxa` in all.
    pub fn new(locus: &Locus, leaf_taxa: &[usize], taxa: usize) -> Self {
        let (alignment, mut row_of) = (locus.alignment, vec![None; taxa]);
        for (row, &taxon) in locus.rows.iter().enumerate() {
            row_of[taxon] = (alignment.residues(row) > 0).then_some(row);
        }
        let rows: Vec<usize> = leaf_taxa.iter().filter_map(|&taxon| row_of[taxon]).collect();
        let Columns { weights, patterns } = Columns::new(alignment, &rows);
        let codes_of = |row: usize| {
            let mut codes = vec![GAP; weights.len()];
            alignment.for_each_residue(row, 0..alignment.sites(), |site, code| {
                codes[patterns[site] as usize] = code
            });
            codes
        };
        let codes: Vec<Vec<u8>> =
            leaf_taxa.par_iter().map(|&taxon| row_of[taxon].map(codes_of).unwrap_or_default()).collect();
        let mut holders = vec![Holders::default(); weights.len()];
        for (leaf, codes) in (0..).zip(&codes) {
            for (holders, &code) in holders.iter_mut().zip(codes) {
                holders.count += u32::from(code != GAP);
                holders.sum += if code == GAP { 0 } else { leaf };
            }
        }
        Self { alphabet: alignment.alphabet(), weights, codes, holders }
    }
}
