//! Matrices of variances, and matching them to their distances.

use rustc_hash::FxHashMap;

use super::matrices::{Matrices, read_matrices};
use super::names::numbered;
use super::{InputFile, ReadOptions, Triangle, Values};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::matrix::DistanceMatrix;

/// Variances are never identities, and raise no warnings about distances.
pub fn read_variance_matrices(source: InputFile, ctx: &Context) -> Matrices {
    let options =
        ReadOptions { values: Values::Distance, triangle: Some(Triangle::Both), ..ReadOptions::default() };
    read_matrices(source, &options, &ctx.muted())
}

/// The variances of `names`, in that order. Variances without names are taken to be in that order already.
pub fn match_variances(variances: DistanceMatrix, names: &[String]) -> Result<DistanceMatrix> {
    let rows: FxHashMap<&String, usize> = variances.names().iter().zip(0..).collect();
    let row = |name: &String| {
        rows.get(name).copied().ok_or_else(|| Error::input("the variances lack this taxon").for_taxon(name))
    };
    match names.iter().map(row).collect::<Result<Vec<usize>>>() {
        Ok(order) if order.iter().copied().eq(0..variances.taxa()) => Ok(variances),
        Ok(order) => Ok(variances.select(&order)),
        Err(_) if variances.names() == numbered(names.len()) => {
            Ok(DistanceMatrix::from_packed(names.to_vec(), variances.into_parts().1))
        }
        Err(error) => Err(error),
    }
}
