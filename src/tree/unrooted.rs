//! Between a [`Tree`] and the list of edges that tree builders work with.

use rustc_hash::FxHashMap;

use super::{Node, Tree};
use crate::error::{Error, Result};
use crate::matrix::name_ranks;

/// A branch of an unrooted tree. Ends below the number of taxa are leaves; inner nodes follow them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub ends: [usize; 2],
    pub length: f64,
}

/// For each end of `edges`, the ends next to it, with the lengths to them.
pub fn neighbours(edges: &[Edge]) -> Vec<Vec<(usize, f64)>> {
    let mut neighbours = vec![Vec::new(); edges.len() + 1];
    for &Edge { ends: [a, b], length } in edges {
        neighbours[a].push((b, length));
        neighbours[b].push((a, length));
    }
    neighbours
}

/// Numbers the nodes of a part of a tree from 0: its leaves, and then the others as they are met.
pub struct Renumbering {
    /// The old number of each node.
    pub origins: Vec<usize>,
    numbers: FxHashMap<usize, usize>,
}

impl Renumbering {
    pub fn new(leaves: Vec<usize>) -> Self {
        Self { numbers: leaves.iter().copied().zip(0..).collect(), origins: leaves }
    }

    pub fn of(&mut self, node: usize) -> usize {
        *self.numbers.entry(node).or_insert_with(|| {
            self.origins.push(node);
            self.origins.len() - 1
        })
    }
}

impl Tree {
    /// The one layout of an unrooted tree, whatever the order of `names` and `edges`: it hangs from the
    /// neighbour of the first name, and children go by their first names.
    pub(crate) fn from_edges(names: &[String], edges: &[Edge]) -> Self {
        let leaf = |taxon: usize, parent, length| Node { parent, label: names[taxon].clone(), length };
        let mut first_name = name_ranks(names);
        let first_leaf = first_name.iter().position(|&rank| rank == 0).unwrap_or(0);
        match edges {
            [] => return Self::from_preorder(vec![leaf(0, None, None)]),
            [edge] => {
                let half = |taxon| leaf(taxon, Some(0), Some(edge.length / 2.0));
                return Self::from_preorder(vec![Node::default(), half(first_leaf), half(1 - first_leaf)]);
            }
            _ => {}
        }

        let mut below = neighbours(edges);
        let root = below[first_leaf][0].0;
        let (mut top_down, mut visited) = (vec![root], 0);
        while let Some(&node) = top_down.get(visited) {
            for index in 0..below[node].len() {
                let child = below[node][index].0;
                below[child].retain(|&(other, _)| other != node);
                top_down.push(child);
            }
            visited += 1;
        }
        first_name.resize(below.len(), usize::MAX);
        for &node in top_down.iter().rev() {
            below[node].sort_by_key(|&(child, _)| first_name[child]);
            first_name[node] = first_name[below[node].first().map_or(node, |&(child, _)| child)];
        }

        let mut nodes = Vec::with_capacity(below.len());
        let mut pending = vec![(root, None, None)];
        while let Some((node, parent, length)) = pending.pop() {
            let here = Some(nodes.len());
            pending.extend(below[node].iter().rev().map(|&(child, length)| (child, here, Some(length))));
            nodes.push(Node { parent, label: names.get(node).cloned().unwrap_or_default(), length });
        }
        Self::from_preorder(nodes)
    }

    /// The same, labelled with `supports` from 0 to 1, which are those of the last of `edges`.
    pub(crate) fn from_supported_edges(names: &[String], edges: &[Edge], supports: &[Option<f64>]) -> Self {
        let mut tree = Self::from_edges(names, edges);
        if supports.iter().any(Option::is_some) {
            // The layout depends on the names alone, so a tree with 1 + support for lengths has the same nodes.
            let all = std::iter::repeat_n(&None, edges.len() - supports.len()).chain(supports);
            let carry = |(edge, support): (&Edge, &Option<f64>)| Edge {
                length: support.map_or(0.0, |support| 1.0 + support),
                ..*edge
            };
            let carrier = Self::from_edges(names, &edges.iter().zip(all).map(carry).collect::<Vec<_>>());
            for node in (0..carrier.nodes().len()).filter(|&node| carrier.length(node) > 0.0) {
                tree.set_label(node, format!("{:.3}", carrier.length(node) - 1.0));
            }
        }
        tree
    }

    /// The unrooted edges, with leaves numbered as in `names`. Nodes with two neighbours, a root
    /// included, are passed through. An absent length counts as 0.
    pub(crate) fn edges(&self, names: &[String]) -> Result<Vec<Edge>> {
        let mut taxa: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let mut edges = Vec::with_capacity(self.nodes().len());
        let mut next_inner = names.len();
        // For each finished subtree, its topmost kept node and the length from there up to its parent.
        let mut tops = vec![(0, 0.0); self.nodes().len()];
        let top = (0..tops.len()).find(|&node| self.children(node).count() != 1).unwrap_or(0);
        for (index, node) in self.nodes().iter().enumerate().skip(top).rev() {
            let children: Vec<(usize, f64)> = self.children(index).map(|child| tops[child]).collect();
            let (end, length) = match children[..] {
                [] => {
                    let stranger = || Error::input("the tree has this leaf twice, or the data lack it");
                    (taxa.remove(node.label.as_str()).ok_or_else(|| stranger().for_taxon(&node.label))?, 0.0)
                }
                [only] => only,
                [(a, to_a), (b, to_b)] if index == top => {
                    edges.push(Edge { ends: [a, b], length: to_a + to_b });
                    break;
                }
                _ => {
                    edges.extend(
                        children.iter().map(|&(end, length)| Edge { ends: [end, next_inner], length }),
                    );
                    next_inner += 1;
                    (next_inner - 1, 0.0)
                }
            };
            tops[index] = (end, length + node.length.unwrap_or(0.0));
        }
        match taxa.into_keys().min() {
            Some(name) => Err(Error::input("the tree lacks this taxon").for_taxon(name)),
            None => Ok(edges),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate;

    #[test]
    fn the_layout_ignores_the_order_of_taxa_and_edges() {
        for taxa in [2, 3, 4, 40] {
            let tree = simulate::workload(taxa, 0.0, 3).tree;
            let mut names = simulate::taxon_names(taxa);
            names.reverse();
            let mut edges = tree.edges(&names).unwrap();
            assert_eq!(edges.len(), 2 * taxa - 3);
            edges.reverse();
            assert_eq!(Tree::from_edges(&names, &edges), tree);
        }
    }
}
