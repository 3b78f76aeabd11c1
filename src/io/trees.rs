//! The trees of a file, in whatever format.

use super::detect::reader_of;
use super::limits::require_name;
use super::{Format, InputFile, newick};
use crate::context::Context;
use crate::error::Result;
use crate::tree::Tree;

/// Every tree of a file. What no format of trees claims is tried as Newick, whose errors say what is wrong.
pub fn read_trees(mut source: InputFile, format: Format, ctx: &Context) -> Result<Vec<Tree>> {
    let parse = reader_of(&mut source, format)?.trees.unwrap_or(newick::parse);
    let (file, text) = (source.name().to_owned(), source.read_text(ctx)?);
    let room = ctx.require_memory(newick::memory_needed(&text), "reading these trees");
    let trees = room.and_then(|()| parse(&text)).map_err(|error| error.in_file(&file))?;
    // Not the grammar's rule: a tree made in memory, and its replicates, may have any name.
    for (number, tree) in (1..).zip(&trees) {
        let named = tree.leaves().try_for_each(|leaf| require_name(&tree.nodes()[leaf].label));
        named.map_err(|error| error.in_file(format!("{file}, tree {number}")))?;
    }
    Ok(trees)
}
