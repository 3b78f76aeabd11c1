//! The rooted subtrees built so far, and their local rearrangement.

use super::triplets::{Fork, Representative, keep_nearest};
use crate::impute::Table;
use crate::tree::Edge;

/// Nodes below the number of taxa are leaves.
pub struct Forest<'a> {
    table: &'a Table,
    /// The paper's k.
    set_size: usize,
    nodes: Vec<Subtree>,
}

struct Subtree {
    children: Option<[usize; 2]>,
    /// Of the branch above.
    length: f64,
    representatives: Vec<Representative>,
}

/// A node that the traversal has entered and not yet left.
struct Visit {
    node: usize,
    outside: Vec<Representative>,
    next_side: usize,
    changed_below: bool,
}

impl<'a> Forest<'a> {
    pub fn new(table: &'a Table, set_size: usize) -> Self {
        let leaf = |taxon| Subtree {
            children: None,
            length: 0.0,
            representatives: vec![Representative { taxon, distance: 0.0 }],
        };
        Self { table, set_size, nodes: (0..table.taxa()).map(leaf).collect() }
    }

    #[inline]
    pub fn fork(&self, [left, right]: [usize; 2]) -> Fork<'_> {
        Fork::new(self.table, &self.nodes[left].representatives, &self.nodes[right].representatives)
    }

    /// Joins two subtrees under a new root, rearranges below it, and returns it. `others` are the taxa in neither.
    pub fn join(&mut self, pair: [usize; 2], others: impl Iterator<Item = usize>) -> usize {
        let mut outside = self.fork(pair).nearest(others, self.set_size);
        outside.shrink_to_fit();
        let root = self.nodes.len();
        self.nodes.push(Subtree { children: None, length: 0.0, representatives: Vec::new() });
        self.attach(root, pair, &outside);
        self.rearrange(root, outside);
        root
    }

    /// The edges of the finished tree, in which `root` holds every taxon but `median`.
    pub fn edges(&self, root: usize, median: usize) -> Vec<Edge> {
        let length = match self.nodes[root].children {
            Some(pair) => self.fork(pair).path_from(median),
            None => self.table.get(root, median),
        };
        let mut edges = vec![Edge { ends: [median, root], length }];
        for (parent, node) in self.nodes.iter().enumerate() {
            let edge = |child: usize| Edge { ends: [child, parent], length: self.nodes[child].length };
            edges.extend(node.children.into_iter().flatten().map(edge));
        }
        edges
    }

    /// Hangs `pair` from `node`, with fresh branch lengths and representatives.
    fn attach(&mut self, node: usize, pair: [usize; 2], outside: &[Representative]) {
        let mut representatives = Vec::new();
        for (child, length) in pair.into_iter().zip(self.fork(pair).branch_lengths(outside)) {
            self.nodes[child].length = length;
            let lifted =
                |below: &Representative| Representative { distance: below.distance + length, ..*below };
            representatives.extend(self.nodes[child].representatives.iter().map(lifted));
        }
        keep_nearest(&mut representatives, self.set_size);
        self.nodes[node].children = Some(pair);
        self.nodes[node].representatives = representatives;
    }

    /// The outsiders of the fork of `pair`, from those of its parent and the representatives of its `sibling`.
    fn outside_of(&self, pair: [usize; 2], sibling: usize, above: &[Representative]) -> Vec<Representative> {
        let candidates = above.iter().chain(&self.nodes[sibling].representatives);
        self.fork(pair).nearest(candidates.map(|candidate| candidate.taxon), self.set_size)
    }

    /// The paper's preorder traversal: one interchange is tried at each inner branch below `root`.
    fn rearrange(&mut self, root: usize, outside: Vec<Representative>) {
        let mut path = vec![Visit { node: root, outside, next_side: 0, changed_below: false }];
        while let Some(mut visit) = path.pop() {
            let Some(children) = self.nodes[visit.node].children else { continue };
            if visit.next_side < 2 {
                let entered = self.interchange(&mut visit, children);
                visit.next_side += 1;
                path.push(visit);
                path.extend(entered);
            } else if visit.changed_below {
                self.attach(visit.node, children, &visit.outside);
                if let Some(parent) = path.last_mut() {
                    parent.changed_below = true;
                }
            }
        }
    }

    /// Of the next child's two subtrees and its sibling, pairs the two whose fork lies farthest from the
    /// outsiders. Returns the visit to that child, unless it is a leaf.
    fn interchange(&mut self, visit: &mut Visit, mut children: [usize; 2]) -> Option<Visit> {
        let side = visit.next_side;
        let (child, sibling) = (children[side], children[1 - side]);
        let [x, y] = self.nodes[child].children?;
        let (mut pair, mut third) = ([x, y], sibling);
        let mut farthest = self.fork(pair).total_path(&visit.outside);
        for (other_pair, other_third) in [([x, sibling], y), ([y, sibling], x)] {
            let total = self.fork(other_pair).total_path(&visit.outside);
            if total > farthest {
                (pair, third, farthest) = (other_pair, other_third, total);
            }
        }
        let outside = self.outside_of(pair, third, &visit.outside);
        if third != sibling {
            children[1 - side] = third;
            self.attach(child, pair, &outside);
            self.attach(visit.node, children, &visit.outside);
            visit.changed_below = true;
        }
        Some(Visit { node: child, outside, next_side: 0, changed_below: false })
    }
}
