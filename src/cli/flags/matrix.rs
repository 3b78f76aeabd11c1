//! The flags of [`MatrixOptions`].

use super::{EngineFlags, InputFlags, one_of};
use crate::impute::Impute;
use crate::pipeline::MatrixOptions;

#[derive(clap::Args)]
pub struct MatrixFlags {
    /// Fill in the missing distances
    #[arg(long, value_name = "RULE", value_parser = one_of::<Impute>(), ignore_case = true)]
    #[arg(help_heading = "Matrix output")]
    impute: Option<Impute>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    engine: EngineFlags,
}

impl MatrixFlags {
    pub fn into_options(self) -> MatrixOptions {
        let (input, engine) = (self.input.into_options(), self.engine.into_options());
        MatrixOptions { impute: self.impute, variances: false, input, engine }
    }
}
