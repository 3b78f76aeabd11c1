//! The sets of leaves beyond the branches of a tree, as runs in one circular order.

use xxhash_rust::xxh3::xxh3_64;

use crate::tree::Topology;

#[derive(Clone, Copy)]
pub struct Side {
    start: usize,
    count: usize,
    /// The sum of its leaves' hashes, which is the same in any tree.
    hash: u64,
}

/// Four sets that hold all leaves. They are numbered: the first side, the leaves in no side, the other two sides.
pub type Quadripartition = [Side; 3];

pub struct Sides {
    order: Vec<usize>,
    /// Seen from leaf 0.
    parents: Vec<usize>,
    below: Vec<Side>,
}

impl Sides {
    pub fn new(topology: &Topology) -> Self {
        let side = |node: usize| {
            let count = usize::from(topology.is_leaf(node));
            Side { start: 0, count, hash: count as u64 * xxh3_64(&(node as u64).to_le_bytes()) }
        };
        let (mut order, mut parents) = (vec![0], vec![usize::MAX; topology.nodes()]);
        let (mut below, descent): (Vec<Side>, _) =
            ((0..topology.nodes()).map(side).collect(), topology.descent());
        for &[parent, node] in &descent {
            (parents[node], below[node].start) = (parent, order.len());
            order.extend(topology.is_leaf(node).then_some(node));
        }
        for &[parent, node] in descent.iter().rev() {
            below[parent].count += below[node].count;
            below[parent].hash = below[parent].hash.wrapping_add(below[node].hash);
        }
        Self { order, parents, below }
    }

    /// The leaves that are reached from `from` through its neighbour `node`.
    pub fn beyond(&self, from: usize, node: usize) -> Side {
        if self.parents[node] == from {
            return self.below[node];
        }
        let (Side { start, count, hash }, all) = (self.below[from], self.below[0]);
        Side { start: start + count, count: all.count - count, hash: all.hash.wrapping_sub(hash) }
    }

    /// The four subtrees around an inner branch. Pairing 0 is the tree's own.
    pub fn around(&self, topology: &Topology, [near, far]: [usize; 2]) -> Quadripartition {
        let [first, _, third, fourth] = topology.around([near, far]);
        [self.beyond(near, first), self.beyond(far, third), self.beyond(far, fourth)]
    }

    /// The names in the four sets of [`Self::around`].
    pub fn names_around<'a>(
        &self,
        topology: &Topology,
        branch: [usize; 2],
        names: &[&'a str],
    ) -> [Vec<&'a str>; 4] {
        let mut sets = [const { Vec::new() }; 4];
        let mut set_of = vec![1; names.len()];
        self.mark(&self.around(topology, branch), |leaf, set| set_of[leaf] = set);
        names.iter().zip(set_of).for_each(|(&name, set)| sets[set].push(name));
        sets
    }

    pub fn leaves(&self) -> usize {
        self.order.len()
    }

    /// Visits the leaves of every set but set 1, each with its set.
    pub fn mark(&self, four: &Quadripartition, mut visit: impl FnMut(usize, usize)) {
        for (side, set) in four.iter().zip([0, 2, 3]) {
            let leaves = self.order[side.start..].iter().chain(&self.order).take(side.count);
            leaves.for_each(|&leaf| visit(leaf, set));
        }
    }

    pub fn hashes(&self, [first, third, fourth]: &Quadripartition) -> [u64; 4] {
        let rest =
            [first, third, fourth].iter().fold(self.below[0].hash, |rest, side| rest.wrapping_sub(side.hash));
        [first.hash, rest, third.hash, fourth.hash]
    }
}
