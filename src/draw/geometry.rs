//! Where each node lies, whatever the layout.

use crate::tree::Tree;

pub struct Geometry {
    /// For each node, from 0 at the root to 1 at the farthest leaf.
    pub depths: Vec<f64>,
    /// For each node: leaves count from 0, and others lie midway between their outer children.
    pub rows: Vec<f64>,
    pub leaves: usize,
    /// The length that a depth of 1 stands for. `None` if the picture is not to scale.
    pub unit: Option<f64>,
}

impl Geometry {
    pub fn new(tree: &Tree) -> Self {
        let mut rows = vec![0.0; tree.nodes().len()];
        let mut leaves = 0;
        for leaf in tree.leaves() {
            rows[leaf] = leaves as f64;
            leaves += 1;
        }
        for node in (0..rows.len()).rev() {
            if let Some((first, last)) = outer_children(tree, node) {
                rows[node] = (rows[first] + rows[last]) / 2.0;
            }
        }
        let (depths, unit) = match depths_to_scale(tree) {
            Some((depths, unit)) => (depths, Some(unit)),
            None => (depths_in_line(tree), None),
        };
        Self { depths, rows, leaves, unit }
    }
}

pub fn outer_children(tree: &Tree, node: usize) -> Option<(usize, usize)> {
    tree.children(node).next().zip(tree.children(node).last())
}

/// What a reader must know to take the drawn lengths rightly.
pub fn caveat(tree: &Tree, geometry: &Geometry) -> Option<String> {
    let branches = &tree.nodes()[1..];
    let negative = branches.iter().filter(|node| node.length.is_some_and(|length| length < 0.0)).count();
    let absent = branches.iter().filter(|node| node.length.is_none()).count();
    match (negative, absent) {
        _ if geometry.unit.is_none() => (!branches.is_empty()).then(|| "Branches are not to scale".into()),
        (0, 0) => None,
        (_, 0) => Some(format!("Negative lengths drawn as 0: {negative}")),
        (0, _) => Some(format!("Absent lengths drawn as 0: {absent}")),
        _ => Some(format!("Negative or absent lengths drawn as 0: {}", negative + absent)),
    }
}

/// `None` if the tree has no depth, or one that a float cannot hold.
fn depths_to_scale(tree: &Tree) -> Option<(Vec<f64>, f64)> {
    let depths = tree.depths(|node| tree.length(node).max(0.0));
    let unit = depths.iter().copied().fold(0.0, f64::max);
    unit.is_normal().then(|| (depths.iter().map(|depth| depth / unit).collect(), unit))
}

/// Every leaf at 1, and each other node a step before its tallest child.
fn depths_in_line(tree: &Tree) -> Vec<f64> {
    let mut heights = vec![0_usize; tree.nodes().len()];
    for (index, node) in tree.nodes().iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            heights[parent] = heights[parent].max(heights[index] + 1);
        }
    }
    heights.iter().map(|&height| (heights[0] - height) as f64 / heights[0].max(1) as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(newick: &str) -> (Vec<f64>, Option<f64>, Option<String>) {
        let tree = Tree::from_newick(newick).unwrap();
        let geometry = Geometry::new(&tree);
        (geometry.depths.clone(), geometry.unit, caveat(&tree, &geometry))
    }

    #[test]
    fn depths_follow_lengths_and_negative_ones_count_as_zero() {
        let caveat = Some("Negative lengths drawn as 0: 1".into());
        assert_eq!(place("((a:1,b:-2):3,c:2):9;"), (vec![0.0, 0.75, 1.0, 0.75, 0.5], Some(4.0), caveat));
    }

    #[test]
    fn leaves_line_up_where_there_is_no_scale() {
        for newick in ["((a,b),c);", "((a:0,b:0):-1,c:0);", "((a:1e308,b:1):1e308,c:1);"] {
            let caveat = Some("Branches are not to scale".into());
            assert_eq!(place(newick), (vec![0.0, 0.5, 1.0, 1.0, 1.0], None, caveat));
        }
    }

    #[test]
    fn a_node_lies_between_its_outer_children() {
        let tree = Tree::from_newick("((a,b),c,d);").unwrap();
        assert_eq!(Geometry::new(&tree).rows, [1.75, 0.5, 0.0, 1.0, 2.0, 3.0]);
    }
}
