//! Ways into and out of trees and matrices that the public interface does not offer.

use std::sync::Arc;

use crate::context::{Context, Monitor};
use crate::error::{Error, Result};
use crate::matrix::{DistanceMatrix, matrix_bytes, pair_count};
use crate::threads::thread_pool;
use crate::tree::{Comparison, Node, Quartets, Tree};

/// `cell(i, j)` is asked for each j < i, and taken as it is: nothing is guessed of what the numbers mean.
pub fn matrix_from_cells(names: Vec<String>, cell: impl Fn(usize, usize) -> f32) -> Result<DistanceMatrix> {
    Context::default().require_memory(matrix_bytes(names.len()), "a copy of this matrix")?;
    let mut values = Vec::with_capacity(pair_count(names.len()));
    (0..names.len()).for_each(|i| values.extend((0..i).map(|j| cell(i, j))));
    DistanceMatrix::from_lower_triangle(names, values)
}

/// In preorder.
pub fn nodes_of(tree: &Tree) -> &[Node] {
    tree.nodes()
}

/// `nodes` may be in any order.
pub fn tree_from_nodes(nodes: Vec<Node>) -> Result<Tree> {
    let (count, not_a_tree) = (nodes.len(), || Error::input("these branches do not form a tree"));
    let (mut children, mut roots) = (vec![Vec::new(); count], Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        match node.parent {
            Some(parent) => children.get_mut(parent).ok_or_else(not_a_tree)?.push(index),
            None => roots.push(index),
        }
    }
    let [root] = roots[..] else { return Err(not_a_tree()) };
    // Nodes in a circle are not reached from the root.
    Some(Tree::from_children(root, nodes, &children))
        .filter(|tree| tree.nodes().len() == count)
        .ok_or_else(not_a_tree)
}

/// [`Tree::compare_with`], which `monitor` can stop. The global pool's threads would be gone in a forked child.
pub fn compare(trees: [&Tree; 2], quartets: Quartets, monitor: Arc<dyn Monitor>) -> Result<Comparison> {
    let ctx = Context::new(monitor);
    thread_pool(None)?
        .install(|| trees[0].compare_with_progress(trees[1], quartets, &|_, _| ctx.check_stop()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn newick(parents: &[Option<usize>]) -> Result<String> {
        let node = |(label, &parent): (char, _)| Node { parent, label: label.into(), length: None };
        Ok(tree_from_nodes(('a'..).zip(parents).map(node).collect())?.to_newick())
    }

    #[test]
    fn nodes_in_any_order_give_their_tree_and_nothing_else_does() {
        assert_eq!(newick(&[Some(4), Some(3), Some(4), None, Some(3)]).unwrap(), "(b,(a,c)e)d;");
        for parents in [&[][..], &[None, None], &[None, Some(2), Some(1)], &[None, Some(2)]] {
            assert!(newick(parents).is_err(), "{parents:?}");
        }
    }
}
