//! The map of missing distances, in tree order.

use rayon::prelude::*;
use serde::Serialize;

use crate::evidence::LeafOrder;
use crate::matrix::pair_count;

/// Along each side. More taxa share cells, which bounds the size of the page.
const MOST_CELLS: usize = 500;
/// The fewest rows that are worth counts of their own. A round number.
const ROWS_A_TASK: usize = 256;

#[derive(Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Gaps {
    missing_pairs: u64,
    /// The taxa that each row or column of cells stands for; the last may have fewer.
    taxa_per_cell: usize,
    /// The lower triangle with its diagonal, by rows. `a` is nothing missing, and `z` everything.
    cells: String,
    /// For each leaf, how many of its distances are missing.
    per_leaf: Vec<u64>,
}

impl Gaps {
    pub fn new(order: &LeafOrder<'_>) -> Self {
        let leaves = order.leaves();
        let taxa_per_cell = leaves.div_ceil(MOST_CELLS);
        let side = leaves.div_ceil(taxa_per_cell);
        let blocks: Vec<usize> = (0..leaves).map(|place| place / taxa_per_cell).collect();
        // The counts of the cells, and then those of the leaves.
        let cell_count = pair_count(side + 1);
        let zeros = || vec![0_u64; cell_count + leaves];
        let count = |mut counts: Vec<u64>, place: usize| {
            for (other, _) in order.earlier_rows(place).filter(|(_, distance)| distance.is_nan()) {
                counts[pair_count(blocks[place.max(other)] + 1) + blocks[place.min(other)]] += 1;
                counts[cell_count + place] += 1;
                counts[cell_count + other] += 1;
            }
            counts
        };
        let add = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
        let mut missing =
            (0..leaves).into_par_iter().with_min_len(ROWS_A_TASK).fold(zeros, count).reduce(zeros, add);
        let per_leaf = missing.split_off(cell_count);

        let taxa = |block: usize| taxa_per_cell.min(leaves - block * taxa_per_cell);
        let pairs = (0..side).flat_map(|row| {
            (0..row).map(move |column| taxa(row) * taxa(column)).chain([pair_count(taxa(row))])
        });
        let cells = missing.iter().zip(pairs).map(|(&missing, pairs)| shade(missing, pairs as u64)).collect();
        Self { missing_pairs: missing.iter().sum(), taxa_per_cell, cells, per_leaf }
    }
}

/// The outermost letters are exact, so that rounding hides neither one missing pair nor one known.
fn shade(missing: u64, pairs: u64) -> char {
    match missing {
        0 => 'a',
        _ if missing == pairs => 'z',
        _ => char::from(b'a' + ((25 * missing + pairs / 2) / pairs).clamp(1, 24) as u8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::DistanceMatrix;
    use crate::simulate::taxon_names;
    use crate::tree::Tree;

    fn gaps(names_in_tree: &[String], taxa: usize, missing: impl Fn(usize, usize) -> bool + Sync) -> Gaps {
        let tree = Tree::from_newick(&format!("({});", names_in_tree.join(","))).unwrap();
        let matrix =
            DistanceMatrix::from_fn(taxon_names(taxa), |i, j| if missing(i, j) { f32::NAN } else { 1.0 });
        Gaps::new(&LeafOrder::new(&tree, &matrix).unwrap())
    }

    #[test]
    fn cells_follow_the_tree_and_leave_out_other_taxa() {
        let found = gaps(&["t3", "t0", "t1"].map(String::from), 4, |i, j| i == 2 || (i, j) == (3, 1));
        let (cells, per_leaf) = ("aaazaa".into(), vec![1, 0, 1]);
        assert_eq!(found, Gaps { missing_pairs: 1, taxa_per_cell: 1, cells, per_leaf });
    }

    #[test]
    fn many_taxa_share_cells() {
        let found = gaps(&taxon_names(1001), 1001, |i, j| i == 1000 || (i, j) == (3, 0));
        assert_eq!((found.taxa_per_cell, found.missing_pairs), (3, 1001));
        assert_eq!(found.cells.len(), 334 * 335 / 2);
        assert!(found.cells.starts_with("adaaaa"));
        assert!(found.cells.ends_with(&format!("a{}z", "n".repeat(333))));
    }
}
