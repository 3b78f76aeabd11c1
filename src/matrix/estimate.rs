//! Distances together with how sure they are.

use super::{DistanceMatrix, matrix_bytes};

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub matrix: DistanceMatrix,
    /// With the same taxa, in the same order.
    pub variances: Option<DistanceMatrix>,
}

impl Estimate {
    /// The estimate of `taxa` alone, in that order.
    pub fn select(&self, taxa: &[usize]) -> Self {
        let variances = self.variances.as_ref().map(|variances| variances.select(taxa));
        Self { matrix: self.matrix.select(taxa), variances }
    }

    pub fn bytes(&self) -> u64 {
        matrix_bytes(self.matrix.taxa()) * (1 + u64::from(self.variances.is_some()))
    }
}

impl From<DistanceMatrix> for Estimate {
    fn from(matrix: DistanceMatrix) -> Self {
        Self { matrix, variances: None }
    }
}
