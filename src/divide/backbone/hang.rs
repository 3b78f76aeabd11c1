//! Hangs clades on the user's tree as it was written: with its root, order, labels, lengths and polytomies.

use super::clades::Clade;
use crate::divide::score::Placement;
use crate::tree::{Node, Tree};

/// `tree` itself, or with all lengths 1 if it has none.
pub fn with_lengths(tree: &Tree) -> Tree {
    let mut measured = tree.clone();
    if !has_lengths(tree) {
        (1..tree.nodes().len()).for_each(|node| measured.set_length(node, Some(1.0)));
    }
    measured
}

fn has_lengths(tree: &Tree) -> bool {
    tree.nodes()[1..].iter().any(|node| node.length.is_some())
}

/// The clades' places are on a draft of `measured`, whose nodes stand for `origins`.
pub fn hang(
    tree: &Tree,
    measured: &Tree,
    origins: &[usize],
    clades: Vec<Clade>,
    name: impl Fn(usize) -> String,
) -> Tree {
    let depths = measured.depths(|node| measured.length(node).max(0.0));
    let locate = |clade: Clade| (spot(measured, &depths, origins, &clade.place), clade);
    let mut clades: Vec<_> = clades.into_iter().map(locate).collect();
    clades.sort_by(|(a, _), (b, _)| a.1.unwrap_or(0.0).total_cmp(&b.1.unwrap_or(0.0)));

    let (mut nodes, old) = (tree.nodes().to_vec(), tree.nodes().len());
    let mut children: Vec<Vec<usize>> = (0..old).map(|node| tree.children(node).collect()).collect();
    // For each old node, the highest node on its branch, and the share of the branch below that.
    let mut tops: Vec<(usize, f64)> = (0..old).map(|node| (node, 0.0)).collect();
    let (mut joints, has_lengths) = (Vec::new(), has_lengths(tree));
    for ((node, height), clade) in clades {
        let first = nodes.len();
        for member in &clade.nodes {
            member.parent.inspect(|parent| children[first + parent].push(nodes.len()));
            let label = member.taxon.map(&name).unwrap_or_default();
            nodes.push(Node { parent: None, label, length: has_lengths.then_some(member.length) });
            children.push(Vec::new());
        }
        let Some(height) = height else {
            children[node].push(first);
            continue;
        };
        let ((lower, passed), joint) = (tops[node], nodes.len());
        let share = |share: f64| tree.nodes()[node].length.map(|length| length * share);
        nodes[lower].length = share(height - passed);
        nodes.push(Node { length: share(1.0 - height), ..Node::default() });
        children.push(Vec::new());
        joints.push((joint, [lower, first]));
        tops[node] = (joint, height);
    }
    children[..old]
        .iter_mut()
        .flatten()
        .for_each(|child| *child = tops.get(*child).map_or(*child, |top| top.0));
    joints.into_iter().for_each(|(joint, below)| children[joint].extend(below));
    Tree::from_children(0, nodes, &children)
}

/// A node of `tree`, and the share of the branch above it that lies below `place`. With no share, the place is
/// within the node, which is a polytomy.
fn spot(tree: &Tree, depths: &[f64], origins: &[usize], place: &Placement) -> (usize, Option<f64>) {
    let [a, b] = place.ends.map(|end| origins[end]);
    if a == b {
        return (a, None);
    }
    let (upper, lower, from_lower) = if a < b { (a, b, 1.0 - place.along) } else { (b, a, place.along) };
    // A draft's branch passes nodes of one child, and the root if that has two.
    let is_straight = tree.subtree(upper).contains(&lower);
    let is_above_both = |node: &usize| tree.subtree(*node).contains(&lower);
    let top = std::iter::successors(Some(upper), |&node| tree.nodes()[node].parent).find(is_above_both);
    let [up, down] = [lower, upper].map(|end| depths[end] - depths[top.unwrap_or(0)]);
    let height = from_lower * (up + down);
    let (node, height) =
        if is_straight || height <= up { (lower, height) } else { (upper, up + down - height) };
    let length = tree.length(node);
    (node, Some(if length > 0.0 { (height / length).clamp(0.0, 1.0) } else { from_lower }))
}
