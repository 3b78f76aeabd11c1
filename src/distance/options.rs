//! How distances are estimated.

use std::sync::Arc;

use super::counter::PairCounter;
use super::model::Model;

/// On fewer sites one difference is over 5%. Fixed, since the trees of named methods are.
pub const DEFAULT_MIN_OVERLAP: usize = 20;

#[derive(Clone, Debug)]
pub struct DistanceOptions {
    pub model: Model,
    /// The shape of a gamma distribution of rates across sites.
    pub gamma: Option<f64>,
    /// A pair that shares fewer sites is missing.
    pub min_overlap: usize,
    /// A saturated pair gets the largest distance that its sites can measure, and is not missing. For the
    /// models with one logarithm: JC69, Poisson and Kimura's for proteins.
    pub caps: bool,
    pub variances: bool,
    pub accelerator: Option<Arc<dyn PairCounter>>,
}

impl Default for DistanceOptions {
    fn default() -> Self {
        Self {
            model: Model::Auto,
            gamma: None,
            min_overlap: DEFAULT_MIN_OVERLAP,
            caps: false,
            variances: false,
            accelerator: None,
        }
    }
}

impl DistanceOptions {
    pub fn least_shared(&self) -> u32 {
        u32::try_from(self.min_overlap.max(1)).unwrap_or(u32::MAX)
    }
}
