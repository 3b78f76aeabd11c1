//! Dropping leaves, nodes and negative lengths.

use super::splits::sum_below;
use super::{Node, Tree};

/// Two branches end to end. They have no length only if neither has one.
fn joined(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

impl Tree {
    /// The tree of the leaves whose names pass `keep`, if any do. No node is left with a single child.
    pub(crate) fn restricted(&self, keep: impl Fn(&str) -> bool) -> Option<Self> {
        let kept = sum_below(self, keep, |a, b| a | b);
        let mut nodes = Vec::new();
        // For each visited node: the new node that its children hang from, and the length they inherit.
        let mut hooks = vec![(None, None); kept.len()];
        for (index, node) in self.nodes().iter().enumerate().filter(|&(index, _)| kept[index]) {
            let (parent, inherited) = node.parent.map_or((None, None), |parent| hooks[parent]);
            let length = parent.and(joined(inherited, node.length));
            hooks[index] = if self.children(index).filter(|&child| kept[child]).count() == 1 {
                (parent, length)
            } else {
                nodes.push(Node { parent, label: node.label.clone(), length });
                (Some(nodes.len() - 1), None)
            };
        }
        kept[0].then(|| Self::from_preorder(nodes))
    }

    /// The tree without the inner branches above the nodes that pass `collapse`.
    pub(crate) fn collapsed(&self, collapse: impl Fn(usize) -> bool) -> Self {
        let mut nodes = Vec::with_capacity(self.nodes().len());
        let mut places = vec![0; self.nodes().len()];
        for (index, node) in self.nodes().iter().enumerate() {
            let parent = node.parent.map(|parent| places[parent]);
            places[index] = parent.filter(|_| !self.is_leaf(index) && collapse(index)).unwrap_or_else(|| {
                nodes.push(Node { parent, ..node.clone() });
                nodes.len() - 1
            });
        }
        Self::from_preorder(nodes)
    }

    /// The same tree with no node of two neighbours, unless it has only two leaves.
    pub(crate) fn unrooted(&self) -> Self {
        let mut tree = self.restricted(|_| true).unwrap_or_else(|| self.clone());
        let [first, second] = tree.children(0).collect::<Vec<_>>()[..] else { return tree };
        let (kept, dissolved) = if tree.is_leaf(second) { (second, first) } else { (first, second) };
        if tree.is_leaf(dissolved) {
            return tree;
        }
        let Node { label, length, .. } = tree.nodes()[dissolved].clone();
        tree.set_length(kept, joined(tree.nodes()[kept].length, length));
        if tree.nodes()[kept].label.is_empty() {
            tree.set_label(kept, label);
        }
        tree.collapsed(|node| node == dissolved)
    }

    pub(crate) fn negative_lengths(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes().len()).filter(|&node| self.nodes()[node].length.is_some_and(|length| length < 0.0))
    }

    pub(crate) fn zero_negative_lengths(&mut self) {
        for node in self.negative_lengths().collect::<Vec<_>>() {
            self.set_length(node, Some(0.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(text: &str) -> Tree {
        Tree::from_newick(text).unwrap()
    }

    #[test]
    fn restriction_keeps_path_lengths() {
        let full = tree("(((a:1,b:2)90:3,(c:4,d:5)80:6)70:7,e:8);");
        let keep =
            |names: &'static str| full.restricted(|name| names.contains(name)).map(|tree| tree.to_newick());
        assert_eq!(keep("acd").unwrap(), "(a:4,(c:4,d:5)80:6)70;");
        assert_eq!(keep("ae").unwrap(), "(a:11,e:8);");
        assert_eq!(keep("c").unwrap(), "(c);");
        assert_eq!(keep("x"), None);
    }

    #[test]
    fn unrooting_merges_the_two_top_branches() {
        for (rooted, expected) in [
            ("((a:1,b:1):2,(c:1,d:1)95:3);", "((a:1,b:1)95:5,c:1,d:1);"),
            ("(((a,(b))),c);", "(a,b,c);"),
            ("(a:1,b:2);", "(a:1,b:2);"),
        ] {
            assert_eq!(tree(rooted).unrooted().to_newick(), expected);
        }
    }

    #[test]
    fn only_negative_lengths_become_zero() {
        let mut tree = tree("((a:-1,b:2):-0.5,c,d:0);");
        assert_eq!(tree.negative_lengths().count(), 2);
        tree.zero_negative_lengths();
        assert_eq!(tree.to_newick(), "((a:0,b:2):0,c,d:0);");
    }
}
