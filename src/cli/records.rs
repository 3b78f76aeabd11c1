//! The files that a build writes beside its trees.

use std::path::{Path, PathBuf};

use super::output;
use crate::error::Result;
use crate::pipeline::{BuiltTrees, Input, TreeOptions};

#[derive(clap::Args)]
pub struct Records {
    /// Write what was done, the warnings and the seconds of each phase as JSON
    #[arg(long, value_name = "FILE.json", help_heading = "Tree output")]
    report: Option<PathBuf>,
    /// Write an offline page with the tree, the missing distances, the fit and the citations
    #[arg(long, value_name = "FILE", help_heading = "Tree output")]
    html: Option<PathBuf>,
}

impl Records {
    /// Refuses what could not be written, and has `options` give the rest. `trees` is where those will go.
    pub fn prepare(&self, input: &Input<'_>, trees: Option<&Path>, options: &mut TreeOptions) -> Result<()> {
        options.html = self.html.is_some();
        output::require_writable(
            input.paths().chain(options.paths()),
            &[
                ("the tree", trees),
                ("--report", self.report.as_deref()),
                ("--html", self.html.as_deref()),
                ("--replicate-trees", options.replicate_trees.as_deref()),
            ],
        )
    }

    pub fn write(&self, built: &BuiltTrees) -> Result<()> {
        if let Some(path) = &self.report {
            output::write_text(path, &(built.report.to_json() + "\n"))?;
        }
        self.html.iter().zip(&built.html).try_for_each(|(path, page)| output::write_text(path, page))
    }
}
