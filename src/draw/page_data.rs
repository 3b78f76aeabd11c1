//! What a page shows, and the JSON in which its scripts are given that.

use serde::Serialize;

use super::gaps::Gaps;
use super::geometry::{Geometry, caveat};
use super::markup::{rounded, visible};
use crate::evidence::{BINS, Fit, LeafOrder, unsupported_branches};
use crate::matrix::DistanceMatrix;
use crate::steps::{Step, methods_paragraph, references};
use crate::tree::Tree;

const JSON_VERSION: u32 = 2;

pub struct Page<'a> {
    pub tree: &'a Tree,
    /// The observed distances. Unless they hold every leaf, the page shows the tree without them.
    pub matrix: Option<&'a DistanceMatrix>,
    pub warnings: &'a [String],
    pub command: &'a str,
    /// In the order they were done.
    pub steps: &'a [Step],
}

impl<'a> Page<'a> {
    pub fn of_tree(tree: &'a Tree, command: &'a str) -> Self {
        Self { tree, matrix: None, warnings: &[], command, steps: &[] }
    }
}

#[derive(Serialize)]
pub struct PageData<'a> {
    version: u32,
    tree: TreeData,
    gaps: Option<Gaps>,
    fit: Option<FitData>,
    warnings: &'a [String],
    command: &'a str,
    methods: Option<String>,
    references: Vec<&'static str>,
}

/// The lists have an entry for each node, in preorder.
#[derive(Serialize)]
struct TreeData {
    /// The nodes of its subtree. Most are small numbers, which keeps the page short.
    sizes: Vec<usize>,
    labels: Vec<String>,
    lengths: Vec<Option<f64>>,
    depths: Vec<f64>,
    unit: Option<f64>,
    caveat: Option<String>,
    /// The nodes below unsupported branches.
    unsupported: Vec<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct FitData {
    known_pairs: u64,
    error: f64,
    explained: Option<f64>,
    extent: f64,
    bins: usize,
    counts: Vec<u64>,
    /// The two leaves' places, the observed distance and the fitted one.
    worst: Vec<([usize; 2], f64, f64)>,
}

impl<'a> PageData<'a> {
    pub fn new(&Page { tree, matrix, warnings, command, steps }: &Page<'a>) -> Self {
        let order = matrix.and_then(|matrix| LeafOrder::new(tree, matrix).ok());
        let gaps = order.as_ref().map(Gaps::new);
        let marks = matrix.and_then(|matrix| unsupported_branches(tree, matrix).ok()).unwrap_or_default();
        Self {
            version: JSON_VERSION,
            tree: TreeData::new(tree, &marks),
            gaps,
            fit: order.and_then(|order| Fit::new(tree, &order)).map(FitData::new),
            warnings,
            command,
            methods: (!steps.is_empty()).then(|| methods_paragraph(steps)),
            references: references(steps),
        }
    }
}

impl TreeData {
    fn new(tree: &Tree, unsupported: &[bool]) -> Self {
        let (nodes, geometry) = (tree.nodes(), Geometry::new(tree));
        Self {
            sizes: (0..nodes.len()).map(|node| tree.subtree(node).len()).collect(),
            labels: nodes.iter().map(|node| node.label.chars().map(visible).collect()).collect(),
            lengths: nodes.iter().map(|node| node.length.map(|length| rounded(length, 4))).collect(),
            depths: geometry.depths.iter().map(|&depth| rounded(depth, 7)).collect(),
            unit: geometry.unit,
            caveat: caveat(tree, &geometry),
            unsupported: (0..unsupported.len()).filter(|&node| unsupported[node]).collect(),
        }
    }
}

impl FitData {
    fn new(Fit { known_pairs, error, explained, extent, counts, worst }: Fit) -> Self {
        let short = |value: f64| rounded(value, 6);
        Self {
            known_pairs,
            error: short(error),
            explained: explained.map(short),
            extent: short(extent),
            bins: BINS,
            counts,
            worst: worst.iter().map(|pair| (pair.places, short(pair.observed), short(pair.fitted))).collect(),
        }
    }
}
