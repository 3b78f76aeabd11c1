//! A tree that grows a leaf at a time, and the least-squares best point for the next leaf.

use super::weights::Weighted;
use crate::tree::Edge;

/// Node 0 is the first taxon and the root. Odd nodes are the other leaves, even nodes the forks.
pub struct GrowingTree {
    nodes: Vec<Node>,
    /// Every node but the root, parents first.
    top_down: Vec<usize>,
    /// The taxa, in the order they were added.
    taxa: Vec<usize>,
    /// Scratch: the residuals of the leaves below each node, and later of all leaves.
    residuals: Vec<Residuals>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    length: f64,
}

/// A place for a new leaf.
#[derive(Clone, Copy, Debug, Default)]
pub struct Graft {
    /// The lower end of the branch to split.
    node: usize,
    /// How far above `node`.
    height: f64,
    /// The length of the leaf's own branch.
    pendant: f64,
    /// What the leaf adds to the weighted squared error (equation 4).
    pub error: f64,
}

/// Weighted sums of 1, r and r² over some leaves, where r is a leaf's distance to the new taxon less its
/// path to some point of the tree.
#[derive(Clone, Copy, Default)]
struct Residuals {
    weight: f64,
    sum: f64,
    squares: f64,
}

impl Residuals {
    /// At a point `length` farther from all those leaves.
    #[inline]
    fn farther(self, length: f64) -> Self {
        let sum = self.sum - self.weight * length;
        Self { weight: self.weight, sum, squares: self.squares - length * (self.sum + sum) }
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self {
            weight: self.weight + other.weight,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        Self {
            weight: self.weight - other.weight,
            sum: self.sum - other.sum,
            squares: self.squares - other.squares,
        }
    }
}

impl GrowingTree {
    pub fn new(pair: [usize; 2], length: f64) -> Self {
        let nodes = vec![Node { parent: 0, length: 0.0 }, Node { parent: 0, length }];
        Self { nodes, top_down: vec![1], taxa: pair.to_vec(), residuals: Vec::new() }
    }

    /// The best point over all branches, with the paths between the present leaves kept. O(leaves).
    pub fn best_graft(&mut self, weighted: &Weighted, taxon: usize) -> Graft {
        let residuals = &mut self.residuals;
        residuals.clear();
        residuals.resize(self.nodes.len(), Residuals::default());
        for (rank, &leaf) in self.taxa.iter().enumerate() {
            let weight = f64::from(weighted.halves(taxon, leaf)) / 2.0;
            if weight > 0.0 {
                let distance = weighted.table.get(taxon, leaf);
                let sum = weight * distance;
                residuals[(2 * rank).saturating_sub(1)] = Residuals { weight, sum, squares: sum * distance };
            }
        }
        for &node in self.top_down.iter().rev() {
            let Node { parent, length } = self.nodes[node];
            residuals[parent] = residuals[parent].plus(residuals[node].farther(length));
        }
        let mut best = Graft { error: f64::INFINITY, ..Graft::default() };
        for &node in &self.top_down {
            let (Node { parent, length }, below) = (self.nodes[node], residuals[node]);
            let above = residuals[parent].minus(below.farther(length));
            residuals[node] = below.plus(above.farther(length));
            // A branch with no weight on one side offers nothing that its other end does not.
            if below.weight > 0.0 && above.weight > 0.0 {
                improve(&mut best, node, length, below, above);
            }
        }
        if best.error.is_finite() { best } else { self.beside_only_neighbour(weighted, taxon) }
    }

    /// One distance fits in many places. The branch of the leaf it leads to assumes the least.
    fn beside_only_neighbour(&self, weighted: &Weighted, taxon: usize) -> Graft {
        let rank = self.taxa.iter().position(|&leaf| weighted.halves(taxon, leaf) > 0).unwrap_or(0);
        let node = if rank == 0 { self.top_down[0] } else { 2 * rank - 1 };
        let (distance, length) = (weighted.table.get(taxon, self.taxa[rank]), self.nodes[node].length);
        let shared = distance.min(length) / 2.0;
        let height = if rank == 0 { length - shared } else { shared };
        Graft { node, height, pendant: distance - shared, error: 0.0 }
    }

    pub fn add(&mut self, taxon: usize, graft: Graft) {
        let (fork, split) = (self.nodes.len(), self.nodes[graft.node]);
        self.nodes[graft.node] = Node { parent: fork, length: graft.height };
        self.nodes.push(Node { parent: split.parent, length: split.length - graft.height });
        self.nodes.push(Node { parent: fork, length: graft.pendant });
        let place = self.top_down.iter().position(|&node| node == graft.node).unwrap_or(0);
        self.top_down.splice(place..place, [fork, fork + 1]);
        self.taxa.push(taxon);
    }

    /// Forks are numbered from `taxa` on.
    pub fn edges(&self, taxa: usize) -> Vec<Edge> {
        let end = |node: usize| match node {
            0 => self.taxa[0],
            _ if node % 2 == 1 => self.taxa[node / 2 + 1],
            _ => taxa + node / 2 - 1,
        };
        let edge = |&node: &usize| Edge {
            ends: [node, self.nodes[node].parent].map(end),
            length: self.nodes[node].length,
        };
        self.top_down.iter().map(edge).collect()
    }
}

/// Replaces `best` if the branch above `node` has a better point. The error is convex in the height and the
/// pendant length, so its least value is the free optimum, or else lies on one of their three bounds.
#[inline]
fn improve(best: &mut Graft, node: usize, length: f64, below: Residuals, above: Residuals) {
    let (down, up) = (below.sum / below.weight, above.sum / above.weight);
    if below.squares - below.sum * down + above.squares - above.sum * up >= best.error {
        return;
    }
    let mut offer = |height: f64, pendant: f64| {
        let (height, pendant) = (height.clamp(0.0, length), pendant.max(0.0));
        let error =
            below.farther(height + pendant).squares + above.farther(length - height + pendant).squares;
        if error < best.error {
            *best = Graft { node, height, pendant, error };
        }
    };
    let (height, pendant) = ((down - up + length) / 2.0, (down + up - length) / 2.0);
    if (0.0..=length).contains(&height) && pendant >= 0.0 {
        return offer(height, pendant);
    }
    let share = 1.0 / (below.weight + above.weight);
    offer(0.0, (below.sum + above.farther(length).sum) * share);
    offer(length, (below.farther(length).sum + above.sum) * share);
    offer((below.sum - above.farther(length).sum) * share, 0.0);
}
