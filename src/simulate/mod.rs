//! Seeded trees, sequences and matrices for the tests, the benchmarks and the examples in `data/`.

mod shapes;

pub use shapes::{Shape, cut_to_fragment, shaped};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::matrix::DistanceMatrix;
use crate::tree::{Edge, Tree};

/// This and the next are those of `benches/workloads/simulate.py`.
const SITES: usize = 1000;
/// A pair with fewer shared sites has no distance.
const FEWEST_SHARED_SITES: u32 = 30;
/// The mean branch length, times the logarithm of the number of taxa, that makes a Yule tree about 1 across.
const BRANCH_SCALE: f64 = 0.15;
/// Added to every branch, as a share of the mean, so that `f32` resolves it.
const SHORTEST_BRANCH: f64 = 0.05;

/// A true tree, and distances that estimate it.
pub struct Workload {
    pub tree: Tree,
    pub matrix: DistanceMatrix,
}

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// `t0`, `t1`, and so on.
pub fn taxon_names(taxa: usize) -> Vec<String> {
    (0..taxa).map(|taxon| format!("t{taxon}")).collect()
}

/// Jukes-Cantor distances from sequences evolved on a random tree, with a share of them deleted.
pub fn workload(taxa: usize, missing: f64, seed: u64) -> Workload {
    let mut rng = rng(seed);
    let tree = random_tree(taxa, &mut rng);
    let matrix = sequence_distances(&evolve(&tree, SITES, &mut rng));
    Workload { matrix: delete_at_random(matrix, missing, &mut rng), tree }
}

/// The exact path lengths of a random tree, with a share of them deleted.
pub fn additive_workload(taxa: usize, missing: f64, seed: u64) -> Workload {
    let mut rng = rng(seed);
    let tree = random_tree(taxa, &mut rng);
    Workload { matrix: delete_at_random(path_lengths(&tree), missing, &mut rng), tree }
}

/// A Yule tree of two or more taxa, about 1 across, with no branch too short for f32 to resolve.
pub fn random_tree(taxa: usize, rng: &mut ChaCha8Rng) -> Tree {
    let mean_length = BRANCH_SCALE / (taxa as f64).ln().max(1.0);
    let mut order: Vec<usize> = (0..taxa).collect();
    order.shuffle(rng);
    let mut ends = vec![[order[0], order[1]]];
    let mut pendant = vec![0, 0];
    for (placed, &taxon) in order.iter().enumerate().skip(2) {
        let (sister, inner) = (rng.random_range(0..placed), taxa + placed - 2);
        let split = &mut ends[pendant[sister]];
        split[usize::from(split[1] == order[sister])] = inner;
        pendant[sister] = ends.len();
        pendant.push(ends.len() + 1);
        ends.extend([[order[sister], inner], [taxon, inner]]);
    }
    let mut length = || mean_length * (SHORTEST_BRANCH - (1.0 - rng.random::<f64>()).ln());
    let edges: Vec<Edge> = ends.into_iter().map(|ends| Edge { ends, length: length() }).collect();
    Tree::from_edges(&taxon_names(taxa), &edges)
}

/// The leaves of a tree from [`random_tree`], in the order of [`taxon_names`].
fn leaves_in_order(tree: &Tree) -> Vec<usize> {
    let mut leaves: Vec<usize> = tree.leaves().collect();
    leaves.sort_by_key(|&leaf| (tree.nodes()[leaf].label.len(), &tree.nodes()[leaf].label));
    leaves
}

/// The path lengths between the leaves of a tree from [`random_tree`].
pub fn path_lengths(tree: &Tree) -> DistanceMatrix {
    let (nodes, leaves) = (tree.nodes(), leaves_in_order(tree));
    DistanceMatrix::from_fn(taxon_names(leaves.len()), |i, j| {
        let (mut ends, mut length) = ([leaves[i], leaves[j]], 0.0);
        while ends[0] != ends[1] {
            ends.sort_unstable();
            let later = &mut ends[1];
            length += nodes[*later].length.unwrap_or(0.0);
            *later = nodes[*later].parent.unwrap_or(0);
        }
        length as f32
    })
}

/// DNA letters for each taxon of a tree from [`random_tree`], under the Jukes-Cantor model.
pub fn evolve(tree: &Tree, sites: usize, rng: &mut ChaCha8Rng) -> Vec<Vec<u8>> {
    let mut sequences: Vec<Vec<u8>> = Vec::with_capacity(tree.nodes().len());
    for node in tree.nodes() {
        let redrawn = node.length.map_or(1.0, |length| 1.0 - (-4.0 * length / 3.0).exp());
        let letter = |site: usize| match node.parent {
            Some(parent) if !rng.random_bool(redrawn) => sequences[parent][site],
            _ => b"ACGT"[rng.random_range(0..4)],
        };
        let sequence = (0..sites).map(letter).collect();
        sequences.push(sequence);
    }
    leaves_in_order(tree).into_iter().map(|leaf| std::mem::take(&mut sequences[leaf])).collect()
}

/// Jukes-Cantor distances over the sites where neither sequence has `-`; missing where those are too few.
pub fn sequence_distances(sequences: &[Vec<u8>]) -> DistanceMatrix {
    DistanceMatrix::from_fn(taxon_names(sequences.len()), |i, j| {
        let (mut shared, mut differing) = (0_u32, 0_u32);
        for (&a, &b) in sequences[i].iter().zip(&sequences[j]) {
            let counts = (a != b'-') & (b != b'-');
            shared = shared.wrapping_add(u32::from(counts));
            differing = differing.wrapping_add(u32::from(counts & (a != b)));
        }
        let distance = 0.75 * (1.0 - f64::from(differing) / f64::from(shared) / 0.75).ln().abs();
        if shared >= FEWEST_SHARED_SITES && distance.is_finite() { distance as f32 } else { f32::NAN }
    })
}

pub fn delete_at_random(matrix: DistanceMatrix, share: f64, rng: &mut ChaCha8Rng) -> DistanceMatrix {
    let (names, mut packed) = matrix.into_parts();
    packed.iter_mut().filter(|_| rng.random_bool(share)).for_each(|value| *value = f32::NAN);
    DistanceMatrix::from_packed(names, packed)
}

/// The same distances with the rows in another order.
pub fn shuffled(matrix: &DistanceMatrix, seed: u64) -> DistanceMatrix {
    let mut order: Vec<usize> = (0..matrix.taxa()).collect();
    order.shuffle(&mut rng(seed));
    matrix.select(&order)
}
