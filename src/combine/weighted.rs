//! Scaled genes, each distance weighted by the inverse of its variance.

use super::rates::Overlap;
use super::stack::{Stack, supermatrix};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{Estimate, pair_count};

pub fn combine(
    stack: &Stack,
    _: &Overlap,
    scales: &mut [f64],
    names: &[String],
    _: &Context,
) -> Result<Estimate> {
    let mut sums = vec![[0.0; 3]; pair_count(names.len())];
    stack.add_deformed(&mut sums, scales, &vec![0.0; stack.rows()]);
    Ok(supermatrix(names, &sums))
}
