//! UPGMA (Sokal and Michener 1958), with each mean taken over the pairs that are known.
//!
//! The mean from a union lies between those from its parts, gaps or not. So two clusters that are each other's
//! nearest may be joined at once, and a chain of nearest neighbours finds all joins in O(n²).

use rayon::prelude::*;

use crate::context::Context;
use crate::error::Result;
use crate::matrix::{
    DistanceMatrix, matrix_bytes, name_order, name_ranks, packed_index, pair_count, require_connected,
};
use crate::memory::Pages;
use crate::simd::{PREFETCH_AHEAD, prefetch};
use crate::threads::CELLS_PER_TASK;
use crate::tree::{Node, Tree};

/// A cluster has the number of its first taxon by name. Its pairs with later ones lie down a column of a packed
/// triangle, each in a cache line of its own, so the triangles are on huge pages and are prefetched.
struct Clusters {
    /// An `f64` for each pair of clusters. Infinite where no pair of their taxa is known.
    means: Pages,
    /// The same for the known pairs behind each mean. `None` if none is missing, as the sizes then tell.
    known: Option<Pages>,
    sizes: Vec<f64>,
    /// Of the taxa's names.
    ranks: Vec<usize>,
    /// In rising order.
    live: Vec<usize>,
}

/// The bytes beside the matrix.
pub fn memory_needed(taxa: usize, is_complete: bool) -> u64 {
    pair_count(taxa) as u64 * if is_complete { 8 } else { 16 }
}

impl Clusters {
    fn new(matrix: &DistanceMatrix, is_complete: bool) -> Result<Self> {
        let (taxa, distances) = (matrix.taxa(), matrix.lower_triangle());
        Ok(Self {
            means: triangle(
                distances,
                |distance| if distance.is_nan() { f64::INFINITY } else { distance.into() },
            )?,
            known: (!is_complete)
                .then(|| triangle(distances, |distance| (!distance.is_nan()).into()))
                .transpose()?,
            sizes: vec![1.0; taxa],
            ranks: name_ranks(matrix.names()),
            live: (0..taxa).collect(),
        })
    }

    /// Among ties, `previous` and then the first by name. The former keeps a chain from running in a circle.
    fn nearest(&self, cluster: usize, previous: Option<usize>) -> (usize, f64) {
        let means: &[f64] = self.means.values();
        let (mut nearest, mut least) = (cluster, f64::INFINITY);
        for (place, &other) in self.live.iter().enumerate().filter(|&(_, &other)| other != cluster) {
            fetch_ahead(means, cluster, &self.live[place..]);
            let mean = means[packed_index(cluster, other)];
            if mean <= least && (mean < least || self.ranks[other] < self.ranks[nearest]) {
                (nearest, least) = (other, mean);
            }
        }
        let back = previous.map(|previous| (previous, means[packed_index(cluster, previous)]));
        back.filter(|&(_, mean)| mean == least).unwrap_or((nearest, least))
    }

    fn merge(&mut self, kept: usize, gone: usize) {
        self.live.retain(|&cluster| cluster != gone);
        let means: &mut [f64] = self.means.values_mut();
        let mut known: Option<&mut [f64]> = self.known.as_mut().map(Pages::values_mut);
        for (place, &other) in self.live.iter().enumerate().filter(|&(_, &other)| other != kept) {
            let fetch = |values: &[f64]| {
                fetch_ahead(values, kept, &self.live[place..]);
                fetch_ahead(values, gone, &self.live[place..]);
            };
            fetch(means);
            let [to, from] = [packed_index(kept, other), packed_index(gone, other)];
            let mut weights = [self.sizes[kept], self.sizes[gone]];
            if let Some(known) = &mut known {
                fetch(known);
                weights = [known[to], known[from]];
                known[to] += known[from];
            }
            let [own, added] = [means[to], means[from]];
            means[to] = match weights {
                [0.0, _] => added,
                [_, 0.0] => own,
                [of_own, of_added] => own + (added - own) * (of_added / (of_own + of_added)),
            };
        }
        self.sizes[kept] += self.sizes[gone];
    }
}

fn triangle(distances: &[f32], convert: impl Fn(f32) -> f64 + Sync) -> Result<Pages> {
    let mut pages = Pages::new(size_of::<f64>() * distances.len(), None)?;
    let cells = pages.values_mut().par_iter_mut().zip(distances).with_min_len(CELLS_PER_TASK);
    cells.for_each(|(cell, &distance)| *cell = convert(distance));
    Ok(pages)
}

/// Asks for the value that a walk over `others` will soon reach, if that is in the column of `cluster`.
#[inline(always)]
fn fetch_ahead(values: &[f64], cluster: usize, others: &[usize]) {
    if let Some(&later) = others.get(PREFETCH_AHEAD).filter(|&&later| later > cluster) {
        prefetch(&values[packed_index(cluster, later)]);
    }
}

/// A rooted tree in which every leaf is as far from the root.
pub fn build(matrix: &DistanceMatrix, ctx: &Context) -> Result<Tree> {
    let (taxa, is_complete) = (matrix.taxa(), matrix.missing_pairs() == 0);
    ctx.require_memory(
        matrix_bytes(taxa) + memory_needed(taxa, is_complete),
        &format!("UPGMA on {taxa} taxa"),
    )?;
    require_connected(matrix)?;
    let (mut clusters, first) = (Clusters::new(matrix, is_complete)?, name_order(matrix.names())[0]);

    // Each cluster's top node; the children of each inner node; and every node's height.
    let (mut tops, mut children, mut heights) = (clusters.live.clone(), Vec::new(), vec![0.0; taxa]);
    let mut chain = Vec::new();
    while clusters.live.len() > 1 {
        let last = chain.pop().unwrap_or(first);
        let (nearest, mean) = clusters.nearest(last, chain.last().copied());
        if chain.pop_if(|previous| *previous == nearest).is_none() {
            chain.extend([last, nearest]);
            continue;
        }
        let (kept, gone) =
            if clusters.ranks[last] < clusters.ranks[nearest] { (last, nearest) } else { (nearest, last) };
        clusters.merge(kept, gone);
        children.push([tops[kept], tops[gone]]);
        heights.push((mean / 2.0).max(heights[tops[kept]]).max(heights[tops[gone]]));
        tops[kept] = heights.len() - 1;
        ctx.progress("joining", children.len() as u64, taxa as u64 - 1)?;
    }

    let (mut nodes, mut pending) = (Vec::new(), vec![(tops[first], None)]);
    while let Some((node, above)) = pending.pop() {
        let below = node.checked_sub(taxa).into_iter().flat_map(|inner| children[inner]);
        pending.extend(below.rev().map(|child| (child, Some((nodes.len(), heights[node])))));
        nodes.push(Node {
            parent: above.map(|(parent, _)| parent),
            label: matrix.names().get(node).cloned().unwrap_or_default(),
            length: above.map(|(_, height): (usize, f64)| height - heights[node]),
        });
    }
    Ok(Tree::from_preorder(nodes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::pairs;
    use crate::simulate;

    /// The distance at which each pair is first in one cluster, joining the least of all means at each step.
    fn naive_heights(matrix: &DistanceMatrix) -> DistanceMatrix {
        let (mut clusters, mut joined) =
            ((0..matrix.taxa()).map(|taxon| vec![taxon]).collect::<Vec<_>>(), matrix.clone());
        while clusters.len() > 1 {
            let across = |(a, b): (usize, usize)| {
                clusters[a].iter().flat_map(|&i| clusters[b].iter().map(move |&j| (i, j))).collect::<Vec<_>>()
            };
            let mean = |pair| {
                let known: Vec<f64> =
                    across(pair).into_iter().filter_map(|(i, j)| matrix.get(i, j)).map(f64::from).collect();
                (!known.is_empty()).then(|| (known.iter().sum::<f64>() / known.len() as f64, pair))
            };
            let (least, (a, b)) =
                pairs(clusters.len()).filter_map(mean).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            across((a, b)).into_iter().for_each(|(i, j)| joined.set(i, j, least as f32));
            let gone = clusters.remove(a);
            clusters[b].extend(gone);
        }
        joined
    }

    #[test]
    fn the_chain_joins_what_a_search_of_all_pairs_does() {
        for (taxa, missing) in [(2, 0.0), (40, 0.0), (40, 0.3), (60, 0.8)] {
            let matrix = simulate::workload(taxa, missing, 3).matrix;
            let tree = build(&matrix, &Context::default()).unwrap();
            let (found, expected) = (simulate::path_lengths(&tree), naive_heights(&matrix));
            assert!(pairs(taxa).all(|(i, j)| (found.value(i, j) - expected.value(i, j)).abs() < 1e-5));
            assert_eq!(build(&simulate::shuffled(&matrix, 1), &Context::default()).unwrap(), tree);
        }
    }

    #[test]
    fn it_has_the_manners_of_every_method() {
        crate::testing::check_manners(build);
    }

    #[test]
    fn the_matrix_counts_towards_the_memory_limit() {
        let (matrix, mut ctx) = (simulate::workload(40, 0.0, 3).matrix, Context::default());
        let fits = [11, 12].map(|bytes_a_pair| {
            ctx.max_memory = bytes_a_pair * pair_count(40) as u64;
            build(&matrix, &ctx).is_ok()
        });
        assert_eq!(fits, [false, true]);
    }

    #[test]
    fn ties_go_by_name() {
        let equal = |taxa| DistanceMatrix::from_fn(simulate::taxon_names(taxa), |_, _| 2.0);
        let newick = |taxa| build(&equal(taxa), &Context::default()).unwrap().to_newick();
        assert_eq!([newick(1), newick(4)], ["(t0);", "(((t0:1,t1:1):0,t2:1):0,t3:1);"]);
    }
}
