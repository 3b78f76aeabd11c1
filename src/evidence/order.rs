//! A matrix seen in the order of a tree's leaves.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::matrix::DistanceMatrix;
use crate::tree::{Tree, leaf_counts};

/// A leaf's *place* is its number from left to right, so each subtree is a range of places.
pub struct LeafOrder<'a> {
    matrix: &'a DistanceMatrix,
    /// For each place, its row in the matrix.
    rows: Vec<usize>,
    /// For each row, its place if the tree has it.
    places: Vec<Option<usize>>,
    /// For each node, the places of its leaves.
    spans: Vec<Range<usize>>,
}

impl<'a> LeafOrder<'a> {
    /// The matrix may hold more taxa than the tree.
    pub fn new(tree: &Tree, matrix: &'a DistanceMatrix) -> Result<Self> {
        let mut unused: FxHashMap<&str, usize> = matrix.names().iter().map(String::as_str).zip(0..).collect();
        let mut rows = Vec::new();
        let mut spans = Vec::with_capacity(tree.nodes().len());
        for (index, (node, count)) in tree.nodes().iter().zip(leaf_counts(tree)).enumerate() {
            spans.push(rows.len()..rows.len() + count);
            if tree.is_leaf(index) {
                let stranger = || Error::input("this leaf has no row of its own in the matrix");
                rows.push(
                    unused.remove(node.label.as_str()).ok_or_else(|| stranger().for_taxon(&node.label))?,
                );
            }
        }
        let mut places = vec![None; matrix.taxa()];
        for (place, &row) in rows.iter().enumerate() {
            places[row] = Some(place);
        }
        Ok(Self { matrix, rows, places, spans })
    }

    pub fn leaves(&self) -> usize {
        self.rows.len()
    }

    pub fn span(&self, node: usize) -> Range<usize> {
        self.spans[node].clone()
    }

    /// NaN if missing. Places go round, so that the leaves outside a subtree are a range too.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        let row = |place: usize| self.rows[place.checked_sub(self.rows.len()).unwrap_or(place)];
        self.matrix.value(row(a), row(b))
    }

    /// The places whose rows come before that of `place`, with their distances to it. Over all places
    /// this meets each pair once, and reads the matrix in the order of memory.
    pub fn earlier_rows(&self, place: usize) -> impl Iterator<Item = (usize, f32)> + '_ {
        let distances = self.matrix.row(self.rows[place]);
        self.places.iter().zip(distances).filter_map(|(&other, &distance)| Some((other?, distance)))
    }
}
