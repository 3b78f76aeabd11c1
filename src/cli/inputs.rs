//! The files that `tree`, `matrix` and `check` take.

use std::path::PathBuf;

use crate::pipeline::{Input, InputOptions};

#[derive(clap::Args)]
pub struct Inputs {
    /// A matrix, an alignment or gene trees; several files, or a folder, are a set of genes
    #[arg(value_name = "INPUT", required = true)]
    paths: Vec<PathBuf>,
}

impl Inputs {
    pub fn input(&self) -> Input<'static> {
        Input::from_paths(&self.paths)
    }

    /// Every file that the run will read.
    pub fn files<'a>(&'a self, options: &'a InputOptions) -> impl Iterator<Item = &'a PathBuf> {
        let InputOptions { names, partitions, species_map, weights, .. } = options;
        self.paths.iter().chain([names, partitions, species_map, weights].into_iter().flatten())
    }
}
