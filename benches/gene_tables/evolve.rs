//! Species trees and genes drawn as `workloads/simulate_genes.py` draws them, and genes that conflict.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use starjoin::Tree;
use starjoin::internals::alignment::Alignment;

pub const TAXA: usize = 48;
const MIN_TAXA: usize = 4;
const KAPPA: f64 = 4.0;

/// How far genes depart from the species tree.
#[derive(Clone, Copy, Default)]
pub struct Conflict {
    /// The mean wait for two lineages to coalesce, in mean branch lengths. 0 is no lineage sorting.
    pub sorting: f64,
    /// Each branch of each gene has its own rate: a gamma variate of this shape. 0 is one rate.
    pub rate_shape: usize,
}

/// A rooted tree in which every parent precedes its children.
pub struct Lineages {
    parents: Vec<usize>,
    lengths: Vec<f64>,
    /// Each taxon's node.
    leaves: Vec<usize>,
}

fn exponential(rng: &mut ChaCha8Rng) -> f64 {
    -(1.0 - rng.random::<f64>()).ln()
}

impl Lineages {
    /// A Yule tree with exponential branch lengths that sum to 1.
    pub fn species(rng: &mut ChaCha8Rng) -> Self {
        let (mut parents, mut leaves) = (vec![0], vec![0]);
        while leaves.len() < TAXA {
            let slot = rng.random_range(0..leaves.len());
            parents.extend([leaves[slot]; 2]);
            leaves[slot] = parents.len() - 2;
            leaves.push(parents.len() - 1);
        }
        leaves.shuffle(rng);
        let mut lengths: Vec<f64> = parents.iter().map(|_| exponential(rng)).collect();
        let total: f64 = lengths[1..].iter().sum();
        lengths.iter_mut().for_each(|length| *length /= total);
        Self { parents, lengths, leaves }
    }

    pub fn to_tree(&self) -> Tree {
        let mut parts = vec![Vec::new(); self.parents.len()];
        for node in (1..self.parents.len()).rev() {
            let text = match self.leaves.iter().position(|&leaf| leaf == node) {
                Some(taxon) => format!("t{taxon}"),
                None => format!("({})", parts[node].join(",")),
            };
            parts[self.parents[node]].push(text);
        }
        Tree::from_newick(&format!("({});", parts[0].join(","))).expect("well-formed Newick")
    }

    /// A gene tree under the multispecies coalescent, with time measured in substitutions.
    fn coalesce(&self, sorting: f64, rng: &mut ChaCha8Rng) -> Self {
        let nodes = self.parents.len();
        let wait = sorting / (nodes - 1) as f64;
        let (mut parents, mut lengths) = (vec![0; nodes], vec![0.0; nodes]);
        let leaves: Vec<usize> = (nodes - TAXA..nodes).collect();
        let mut open = vec![Vec::new(); nodes];
        self.leaves.iter().zip(&leaves).for_each(|(&species, &leaf)| open[species].push(leaf));
        let mut newest = nodes - TAXA;
        for species in (0..nodes).rev() {
            let mut here: Vec<usize> = std::mem::take(&mut open[species]);
            let mut left = if species == 0 { f64::MAX } else { self.lengths[species] };
            loop {
                let pairs = (here.len() * (here.len() - 1) / 2) as f64;
                let time = (wait * exponential(rng) / pairs).min(left);
                here.iter().for_each(|&lineage| lengths[lineage] += time);
                if time >= left {
                    break;
                }
                (left, newest) = (left - time, newest - 1);
                for _ in 0..2 {
                    parents[here.swap_remove(rng.random_range(0..here.len()))] = newest;
                }
                here.push(newest);
            }
            open[self.parents[species]].extend(here);
        }
        Self { parents, lengths, leaves }
    }

    /// 200 to 1,000 sites under K2P at a rate from 0.4 to 9, with each taxon deleted by chance.
    pub fn gene(&self, deletion: f64, conflict: Conflict, rng: &mut ChaCha8Rng) -> Alignment {
        let sorted = (conflict.sorting > 0.0).then(|| self.coalesce(conflict.sorting, rng));
        let tree = sorted.as_ref().unwrap_or(self);
        let (rate, sites) = (rng.random_range(0.4..9.0), rng.random_range(200..=1000));
        let mut rows: Vec<Vec<u8>> = vec![(0..sites).map(|_| rng.random_range(0..4)).collect()];
        for node in 1..tree.parents.len() {
            let own_rate = match conflict.rate_shape {
                0 => 1.0,
                shape => (0..shape).map(|_| exponential(rng)).sum::<f64>() / shape as f64,
            };
            rows.push(mutated(&rows[tree.parents[node]], tree.lengths[node] * rate * own_rate, rng));
        }
        let count = (0..TAXA).filter(|_| !rng.random_bool(deletion)).count().max(MIN_TAXA);
        let mut kept: Vec<usize> = (0..TAXA).collect();
        kept.shuffle(rng);
        kept.truncate(count);
        let letters = |&taxon: &usize| {
            rows[tree.leaves[taxon]].iter().map(|&base| b"AGCT"[usize::from(base)]).collect()
        };
        let letters: Vec<Vec<u8>> = kept.iter().map(letters).collect();
        Alignment::from_rows(kept.iter().map(|taxon| format!("t{taxon}")).collect(), &letters)
            .expect("equal rows")
    }
}

/// Substitutions fall as a Poisson process. Bases are coded so that xor 1 is a transition.
fn mutated(ancestor: &[u8], length: f64, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut row = ancestor.to_vec();
    let mut position = exponential(rng) / length;
    while let Some(base) = row.get_mut(position as usize) {
        *base ^= if rng.random_bool(KAPPA / (KAPPA + 2.0)) { 1 } else { rng.random_range(2..4) };
        position += exponential(rng) / length;
    }
    row
}
