//! Matrices that are hard to join.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{
    SITES, delete_at_random, evolve, leaves_in_order, random_tree, rng, sequence_distances, taxon_names,
    workload,
};
use crate::matrix::{DistanceMatrix, pair_count};
use crate::tree::Tree;

/// As in `benches/workloads/simulate.py`.
const FRAGMENT_PERCENT: usize = 30;

/// Kinds of matrix that are hard in different ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Ordinary,
    /// Half the sequences cut to 30% of their length.
    Fragments,
    /// Half the samples are copies of one.
    HalfIdentical,
    /// Distances rounded to whole numbers up to about 20.
    SmallIntegers,
    /// Pendant branches only.
    Star,
    Caterpillar,
    /// Each taxon has a few of eleven genes, and only taxa that share one have a distance.
    Blocks,
    /// Every taxon has copies, and the missing distances are those of [`Self::Blocks`].
    IdenticalInBlocks,
    /// Independent random numbers, like no tree.
    Noise,
    /// Joined genes of unequal rates, some widely sampled and the rest confined to clades.
    Supermatrix,
}

impl Shape {
    pub const ALL: [Self; 10] = [
        Self::Ordinary,
        Self::Fragments,
        Self::HalfIdentical,
        Self::SmallIntegers,
        Self::Star,
        Self::Caterpillar,
        Self::Blocks,
        Self::IdenticalInBlocks,
        Self::Noise,
        Self::Supermatrix,
    ];
}

/// A matrix of that shape, with a further share of the distances deleted at random.
pub fn shaped(shape: Shape, taxa: usize, missing: f64, seed: u64) -> DistanceMatrix {
    let (mut rng, names) = (rng(seed), taxon_names(taxa));
    let ordinary = || workload(taxa, 0.0, seed).matrix;
    let draws: Vec<f32> = (0..taxa).map(|_| rng.random_range(0.01..0.1)).collect();
    let matrix = match shape {
        Shape::Ordinary => ordinary(),
        Shape::Fragments => {
            let mut sequences = evolve(&random_tree(taxa, &mut rng), SITES, &mut rng);
            sequences[..taxa / 2].iter_mut().for_each(|sequence| cut_to_fragment(sequence, &mut rng));
            sequence_distances(&sequences)
        }
        Shape::HalfIdentical => copies(&ordinary(), |taxon| taxon * (taxon % 2)),
        Shape::SmallIntegers => {
            let matrix = ordinary();
            DistanceMatrix::from_fn(names, |i, j| (20.0 * matrix.value(i, j)).round())
        }
        Shape::Star => DistanceMatrix::from_fn(names, |i, j| draws[i] + draws[j]),
        Shape::Caterpillar => {
            DistanceMatrix::from_fn(names, |i, j| draws[i] + draws[j] + (i - j) as f32 / taxa as f32)
        }
        Shape::Blocks => in_blocks(&ordinary(), &mut rng),
        Shape::IdenticalInBlocks => {
            copies(&in_blocks(&ordinary(), &mut rng), |taxon| if taxon % 2 == 0 { taxon % 6 } else { taxon })
        }
        Shape::Noise => {
            DistanceMatrix::from_packed(names, (0..pair_count(taxa)).map(|_| rng.random()).collect())
        }
        Shape::Supermatrix => sequence_distances(&supermatrix(&random_tree(taxa, &mut rng), &mut rng)),
    };
    delete_at_random(matrix, missing, &mut rng)
}

/// Keeps a random stretch of 30%, and turns the rest to gaps.
pub fn cut_to_fragment(sequence: &mut [u8], rng: &mut ChaCha8Rng) {
    let kept = sequence.len() * FRAGMENT_PERCENT / 100;
    let start = rng.random_range(0..=sequence.len() - kept);
    sequence[..start].fill(b'-');
    sequence[start + kept..].fill(b'-');
}

/// As `simulate.py --genes`, with fewer and shorter genes.
fn supermatrix(tree: &Tree, rng: &mut ChaCha8Rng) -> Vec<Vec<u8>> {
    const GENE_SITES: usize = 250;
    /// Each gene's rate, the share of all taxa in its clade, and the share of those that have it.
    const GENES: [(f64, f64, f64); 8] = [
        (1.0, 1.0, 0.55),
        (1.8, 1.0, 0.4),
        (0.5, 1.0, 0.3),
        (0.4, 0.4, 0.6),
        (1.4, 0.25, 0.8),
        (0.7, 0.15, 0.5),
        (2.2, 0.1, 0.9),
        (1.0, 0.05, 0.7),
    ];
    let (nodes, leaves) = (tree.nodes(), leaves_in_order(tree));
    let mut rows = vec![Vec::new(); leaves.len()];
    // Every taxon has some gene, and the first has them all, which keeps the rest connected.
    for (gene, (rate, clade_share, coverage)) in GENES.into_iter().enumerate().rev() {
        let misfit = |&node: &usize| {
            usize::abs_diff(tree.subtree(node).len(), (clade_share * nodes.len() as f64) as usize)
        };
        let (root, mut scaled) = ((0..nodes.len()).min_by_key(misfit).unwrap_or(0), tree.clone());
        (1..nodes.len()).for_each(|node| scaled.set_length(node, Some(rate * tree.length(node))));
        for (taxon, (row, sequence)) in rows.iter_mut().zip(evolve(&scaled, GENE_SITES, rng)).enumerate() {
            let is_sampled = tree.subtree(root).contains(&leaves[taxon]) && rng.random_bool(coverage);
            let has_gene =
                is_sampled || taxon == 0 || (gene == 0 && row.iter().all(|&letter| letter == b'-'));
            row.extend(if has_gene { sequence } else { vec![b'-'; GENE_SITES] });
        }
    }
    rows
}

fn copies(matrix: &DistanceMatrix, original: impl Fn(usize) -> usize + Sync) -> DistanceMatrix {
    DistanceMatrix::from_fn(matrix.names().to_vec(), |i, j| matrix.value(original(i), original(j)))
}

fn in_blocks(matrix: &DistanceMatrix, rng: &mut ChaCha8Rng) -> DistanceMatrix {
    // The share of taxa that have each gene, as in a real set of 404 grasses.
    const COVERAGE: [f64; 11] = [0.41, 0.25, 0.42, 0.09, 0.04, 0.39, 0.36, 0.19, 0.06, 0.06, 0.29];
    let mut draw =
        || COVERAGE.iter().fold(0_u32, |genes, &share| genes << 1 | u32::from(rng.random_bool(share)));
    let mut genes: Vec<u32> =
        std::iter::repeat_with(&mut draw).filter(|&genes| genes != 0).take(matrix.taxa()).collect();
    // One taxon with every gene keeps the rest connected.
    genes[matrix.taxa() - 1] = u32::MAX;
    DistanceMatrix::from_fn(matrix.names().to_vec(), |i, j| {
        if genes[i] & genes[j] == 0 { f32::NAN } else { matrix.value(i, j) }
    })
}
