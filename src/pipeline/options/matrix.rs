//! The options of a matrix.

use super::{EngineOptions, InputOptions};
use crate::impute::Impute;

/// The options of [`build_matrices`](crate::build_matrices), as `starjoin matrix` has them.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct MatrixOptions {
    /// Fill in the missing distances
    #[arg(long, value_enum, ignore_case = true, help_heading = "Matrix output")]
    pub impute: Option<Impute>,
    /// Give the variances too, which takes an alignment or several genes.
    #[arg(skip)]
    pub variances: bool,
    /// How input becomes distances.
    #[command(flatten)]
    pub input: InputOptions,
    /// What the run may use of the machine.
    #[command(flatten)]
    pub engine: EngineOptions,
}
