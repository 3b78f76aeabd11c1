//! Taxa with the same sequences, which the search treats as one.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::Locus;
use crate::tree::{Edge, Topology};

/// The taxa of each leaf of the searched tree.
pub struct Twins(Vec<Vec<usize>>);

impl Twins {
    /// Also returns `start` with only the first of each set of twins, or as many as leave three leaves.
    pub fn merge(start: &Topology, loci: &[Locus]) -> (Self, Topology) {
        let mut hashes = vec![0_u128; start.leaves()];
        for (seed, Locus { alignment, rows }) in (0..).zip(loci) {
            let hash = |row: usize| {
                let words: Vec<u32> = alignment.words(row).collect();
                let is_blank = words.iter().all(|&word| word == 0);
                if is_blank { 0 } else { xxh3_128_with_seed(bytemuck::cast_slice(&words), seed) }
            };
            let found: Vec<u128> = (0..rows.len()).into_par_iter().map(hash).collect();
            rows.iter().zip(found).for_each(|(&taxon, hash)| hashes[taxon] ^= hash);
        }
        let (mut groups, mut group_of) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        // For each node, the highest node that is kept at or below it, and the length down to that.
        let mut kept = vec![None; start.nodes()];
        for (leaf, &taxon) in start.rows().iter().enumerate() {
            let group = *group_of.entry(hashes[taxon]).or_insert(groups.len());
            if group == groups.len() || groups.len() + start.leaves() - leaf <= 3 {
                kept[leaf] = Some((groups.len(), 0.0));
                groups.push(vec![taxon]);
            } else {
                groups[group].push(taxon);
            }
        }

        let mut edges = Vec::new();
        for [parent, node] in start.descent().into_iter().rev() {
            let Some((lower, length)) = kept[node] else { continue };
            let length = length + start.length(parent, node);
            kept[parent] = Some(match kept[parent] {
                None => (lower, length),
                Some((root, _)) if parent == 0 => {
                    edges.push(Edge { ends: [root, lower], length });
                    break;
                }
                Some((other, other_length)) => {
                    let joint = groups.len() + edges.len() / 2;
                    edges.push(Edge { ends: [other, joint], length: other_length });
                    edges.push(Edge { ends: [lower, joint], length });
                    (joint, 0.0)
                }
            });
        }
        (Self(groups), Topology::from_edges(&edges))
    }

    pub fn first_taxa(&self) -> Vec<usize> {
        self.0.iter().map(|group| group[0]).collect()
    }

    /// The `edges` of a searched tree with all `taxa`, after those of the twins. Twins form a balanced clade whose
    /// branches have length 0.
    pub fn restore(&self, edges: &[Edge], taxa: usize) -> Vec<Edge> {
        let (mut restored, leaves) = (Vec::new(), self.0.len());
        let mut next_inner = taxa + leaves - 2;
        let mut top_of = |group: &Vec<usize>| {
            let (mut tops, mut paired) = (group.clone(), 0);
            while let Some(&[a, b]) = tops[paired..].first_chunk() {
                restored.extend([a, b].map(|end| Edge { ends: [end, next_inner], length: 0.0 }));
                tops.push(next_inner);
                (next_inner, paired) = (next_inner + 1, paired + 2);
            }
            tops[paired]
        };
        let tops: Vec<usize> = self.0.iter().map(&mut top_of).collect();
        let end = |node: usize| tops.get(node).copied().unwrap_or_else(|| node - leaves + taxa);
        restored.extend(edges.iter().map(|edge| Edge { ends: edge.ends.map(end), ..*edge }));
        restored
    }
}
