//! Reading files of trees.

use std::path::Path;

use crate::context::Context;
use crate::error::Result;
use crate::io::{self, Format, InputFile, newick};
use crate::tree::Tree;

pub fn read_trees(path: &Path, ctx: &Context) -> Result<Vec<Tree>> {
    io::read_trees(InputFile::open(path)?, Format::Auto, ctx)
}

pub fn read_tree(path: &Path, ctx: &Context) -> Result<Tree> {
    only_tree(InputFile::open(path)?, ctx)
}

pub fn only_tree(file: InputFile, ctx: &Context) -> Result<Tree> {
    let name = file.name().to_owned();
    newick::only(io::read_trees(file, Format::Auto, ctx)?).map_err(|error| error.in_file(name))
}

impl Tree {
    /// Reads the one tree of a Newick or NEXUS file, which may be compressed.
    ///
    /// # Errors
    /// If the file cannot be read, or holds more or fewer trees than one.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        read_tree(path.as_ref(), &Context::default())
    }

    /// As [`Self::from_path`], for a file of any number of trees.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no tree.
    pub fn all_from_path(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        read_trees(path.as_ref(), &Context::default())
    }
}
