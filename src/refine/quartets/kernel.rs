//! One walk of a gene tree weighs the three pairings of four sets of taxa, for sixteen such fours at once.
//!
//! A clade keeps sums over its leaves, pairs and triples, by their sets. A quartet is counted at the node where
//! its four leaves meet: as a triple and a leaf, or as two pairs. No sum subtracts, so `f32` loses little.
//! A leaf of the gene costs about 160 vector operations.

use super::walk::{Leaf, Stem, Step, Walk};
use crate::refine::PAIRS;
use crate::simd::{Floats, LANES, Lanes, kernel};

/// For each taxon and lane, the set that holds the taxon, from 0 to 3.
type Sets = [[i32; LANES]];

/// For each pairing and lane, the summed weight of a gene's quartets.
type Weights = [[f32; LANES]; 3];

#[derive(Clone, Copy)]
struct Clade<L: Lanes> {
    /// The sum of exp(-path to the top) over each set's leaves.
    leaves: [Floats<L>; 4],
    /// The sum of exp(-path between them) over each kind of pair, times the chance that no branch from their
    /// fork to the top is true.
    doubted: [Floats<L>; 6],
    /// The same, times the chance that one is.
    trusted: [Floats<L>; 6],
    /// A trusted pair, with a leaf that joined it later from either set of the opposite pair.
    triples: [[Floats<L>; 2]; 6],
}

impl<L: Lanes> Clade<L> {
    /// Joins a clade with these `leaves`, as far as none of its own pairs and triples takes part.
    #[inline(always)]
    fn meet(&mut self, leaves: &[Floats<L>; 4], totals: &mut [Floats<L>; 3]) {
        for (pair, &[a, b]) in PAIRS.iter().enumerate() {
            let ([c, d], [with_c, with_d]) = (PAIRS[pair ^ 1], self.triples[pair]);
            totals[pair / 2] = totals[pair / 2] + (with_c * leaves[d] + with_d * leaves[c]);
            let trusted = self.trusted[pair];
            self.triples[pair] = [with_c + trusted * leaves[c], with_d + trusted * leaves[d]];
            self.doubted[pair] =
                self.doubted[pair] + (self.leaves[a] * leaves[b] + self.leaves[b] * leaves[a]);
        }
        for (own, &added) in self.leaves.iter_mut().zip(leaves) {
            *own = *own + added;
        }
    }

    #[inline(always)]
    fn join(&mut self, other: &Self, totals: &mut [Floats<L>; 3]) {
        let leaves = self.leaves;
        for pair in 0..PAIRS.len() {
            let (trusted, doubted) = (other.trusted[pair ^ 1], other.doubted[pair ^ 1]);
            let two_pairs = self.trusted[pair] * (trusted + doubted) + self.doubted[pair] * trusted;
            totals[pair / 2] = totals[pair / 2] + two_pairs;
        }
        self.meet(&other.leaves, totals);
        for pair in 0..PAIRS.len() {
            let ([c, d], [with_c, with_d]) = (PAIRS[pair ^ 1], other.triples[pair]);
            totals[pair / 2] = totals[pair / 2] + (with_c * leaves[d] + with_d * leaves[c]);
            let (trusted, own) = (other.trusted[pair], self.triples[pair]);
            self.triples[pair] =
                [own[0] + (with_c + trusted * leaves[c]), own[1] + (with_d + trusted * leaves[d])];
            self.trusted[pair] = self.trusted[pair] + trusted;
            self.doubted[pair] = self.doubted[pair] + other.doubted[pair];
        }
    }

    /// Moves the top to the upper end of `stem`.
    #[inline(always)]
    fn climb(&mut self, lanes: L, stem: Stem) {
        let (decay, support) = (lanes.splat_float(stem.decay), lanes.splat_float(stem.support));
        let doubt = lanes.splat_float(1.0 - stem.support);
        for pair in 0..PAIRS.len() {
            self.trusted[pair] = self.trusted[pair] + support * self.doubted[pair];
            self.doubted[pair] = doubt * self.doubted[pair];
            self.triples[pair] = [decay * self.triples[pair][0], decay * self.triples[pair][1]];
        }
        for sum in &mut self.leaves {
            *sum = decay * *sum;
        }
    }
}

#[inline(always)]
fn by_set<L: Lanes>(lanes: L, leaf: Leaf, sets: &Sets) -> [Floats<L>; 4] {
    let (own, decay) = (lanes.load(&sets[leaf.taxon as usize]), lanes.splat_float(leaf.decay));
    let mut leaves = [decay; 4];
    for (set, sum) in (0..).zip(&mut leaves) {
        *sum = Floats::from_bits(own.equals(lanes.splat(set)).keep(decay.to_bits()));
    }
    leaves
}

kernel!(
    /// The weights of each gene, before its own weight.
    pub fn weigh(lanes: impl Lanes, genes: &[Walk], sets: &Sets) -> Vec<Weights> {
        let zero = lanes.splat_float(0.0);
        let (mut weights, mut stack) = (Vec::with_capacity(genes.len()), Vec::new());
        for gene in genes {
            let mut totals = [zero; 3];
            stack.clear();
            for &step in &gene.steps {
                match (step, &mut stack[..]) {
                    (Step::Push(leaf), _) => stack.push(Clade {
                        leaves: by_set(lanes, leaf, sets),
                        doubted: [zero; 6],
                        trusted: [zero; 6],
                        triples: [[zero; 2]; 6],
                    }),
                    (Step::Graft(leaf, stem), [.., clade]) => {
                        clade.meet(&by_set(lanes, leaf, sets), &mut totals);
                        clade.climb(lanes, stem);
                    }
                    (Step::Join(stem), [.., clade, other]) => {
                        clade.join(other, &mut totals);
                        clade.climb(lanes, stem);
                        stack.truncate(stack.len() - 1);
                    }
                    _ => unreachable!("a walk joins only the clades that it has pushed"),
                }
            }
            weights.push([totals[0].to_array(), totals[1].to_array(), totals[2].to_array()]);
        }
        weights
    }
);
