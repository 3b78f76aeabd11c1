//! Distances together with how sure they are.

use super::DistanceMatrix;

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub matrix: DistanceMatrix,
    /// With the same taxa, in the same order.
    pub variances: Option<DistanceMatrix>,
}

impl From<DistanceMatrix> for Estimate {
    fn from(matrix: DistanceMatrix) -> Self {
        Self { matrix, variances: None }
    }
}
