//! Matrices from a formula.

use starjoin::DistanceMatrix;
use starjoin::internals::matrix::pairs;
use starjoin::internals::simulate::taxon_names;

/// Calls `distance(i, j)` for each `j < i`, in order.
pub fn named_matrix(
    names: &[impl ToString],
    mut distance: impl FnMut(usize, usize) -> f32,
) -> DistanceMatrix {
    let values = pairs(names.len()).map(|(i, j)| distance(i, j)).collect();
    DistanceMatrix::from_lower_triangle(names.iter().map(ToString::to_string).collect(), values).unwrap()
}

/// With the names `t0`, `t1`, and so on.
pub fn matrix_of(taxa: usize, distance: impl FnMut(usize, usize) -> f32) -> DistanceMatrix {
    named_matrix(&taxon_names(taxa), distance)
}
