//! The options of a matrix.

use super::{EngineOptions, InputOptions};
use crate::impute::Impute;

/// The options of [`build_matrices`](crate::build_matrices), as `starjoin matrix` has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MatrixOptions {
    /// How to fill in the missing distances. `None` leaves them missing.
    pub impute: Option<Impute>,
    /// Give the variances too, which takes an alignment or several genes.
    pub variances: bool,
    /// How input becomes distances.
    pub input: InputOptions,
    /// What the run may use of the machine.
    pub engine: EngineOptions,
}
