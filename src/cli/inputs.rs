//! The files that `tree`, `matrix`, `check` and `parts` take.

use std::path::PathBuf;

use crate::pipeline::Input;

#[derive(clap::Args)]
pub struct Inputs {
    /// A matrix, an alignment, genotypes or gene trees; several files, or a folder, are a set of genes
    #[arg(value_name = "INPUT", required = true)]
    paths: Vec<PathBuf>,
}

impl Inputs {
    pub fn input(&self) -> Input<'static> {
        Input::from_paths(&self.paths)
    }
}

#[derive(clap::Args)]
pub struct Variances {
    /// A matrix of the distances' variances, for mvr and for refinement
    #[arg(id = "variances", long = "variances", value_name = "FILE", help_heading = "Building")]
    path: Option<PathBuf>,
}

impl Variances {
    pub fn added_to(&self, input: Input<'static>) -> Input<'static> {
        self.path.iter().fold(input, |input, path| input.with_variances(Input::from_paths([path])))
    }
}
