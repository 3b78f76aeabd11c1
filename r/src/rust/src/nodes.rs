//! A tree as three vectors with an entry for each node: `parent` (from 1, and 0 for the root), `label` and `length`.

use savvy::{IntegerSexp, ListSexp, NotAvailableValue, RealSexp, Sexp};
use starjoin::Tree;
use starjoin::internals::bindings::{nodes_of, tree_from_nodes};
use starjoin::internals::tree::Node;

use crate::lists::{field, named, strings, without_nul};
use crate::supervise::Fault;

/// In preorder.
pub fn to_list(tree: &Tree) -> savvy::Result<Sexp> {
    let nodes = || nodes_of(tree).iter();
    let parent = |node: &Node| node.parent.map_or(0, |parent| parent as i32 + 1);
    named([
        ("parent", &|| nodes().map(parent).collect::<Vec<_>>().try_into()),
        ("label", &|| nodes().map(|node| without_nul(&node.label)).collect::<Vec<_>>().try_into()),
        ("length", &|| nodes().map(|node| node.length.unwrap_or(f64::na())).collect::<Vec<_>>().try_into()),
    ])
}

pub fn to_tree(list: &ListSexp) -> Result<Tree, Fault> {
    let (parents, lengths) = (field::<IntegerSexp>(list, "parent")?, field::<RealSexp>(list, "length")?);
    let node = |((&parent, &length), label): ((&i32, &f64), String)| Node {
        parent: (parent as usize).checked_sub(1),
        label,
        length: Some(length).filter(|length| !length.is_nan()),
    };
    let nodes: Vec<Node> =
        parents.iter().zip(lengths.iter()).zip(strings(list, "label")?).map(node).collect();
    Ok(tree_from_nodes(nodes)?)
}
