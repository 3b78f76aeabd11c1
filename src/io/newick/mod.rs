//! Reading and writing Newick, alone or inside NEXUS.

mod nexus;
mod read;
mod scanner;
mod write;

use super::decode;
use super::head::content_lines;
use super::nexus::Lexer;
use super::reader::{Reader, Sign};
use crate::error::{Error, Result};
use crate::tree::{Node, Tree};
use scanner::Scanner;

pub(super) const READER: Reader = Reader::of_trees(Sign::Look, recognises, parse);

fn recognises(head: &[u8]) -> bool {
    let Some(first) = content_lines(head).next() else { return false };
    let text = decode(&head[first.as_ptr().addr() - head.as_ptr().addr()..]);
    let opens = Lexer::new(&text)
        .next_token()
        .is_ok_and(|it| it.is_some_and(|it| !it.quoted && it.text.starts_with('(')));
    // A table may start with a name in brackets, but its first line then has them balanced and no `;`.
    let count = |bracket: u8| first.iter().filter(|&&byte| byte == bracket).count();
    let is_row = first.starts_with(b"(")
        && count(b'(') == count(b')')
        && !first.split(|&byte| byte == b')').next().is_some_and(|group| group.contains(&b','));
    opens && (first.ends_with(b";") || !is_row)
}

/// Every tree of a Newick or NEXUS text, of which there must be at least one.
pub fn parse(text: &str) -> Result<Vec<Tree>> {
    let trees =
        if nexus::is_nexus(text) { nexus::trees(text)? } else { each(text).collect::<Result<_>>()? };
    if trees.is_empty() {
        return Err(no_tree());
    }
    Ok(trees)
}

pub fn no_tree() -> Error {
    Error::input("there is no tree here; expected Newick, or a NEXUS TREES block")
}

/// The trees of a plain Newick text, read one at a time. It ends after the first error.
pub fn each(text: &str) -> impl Iterator<Item = Result<Tree>> {
    let mut scanner = Some(Scanner::new(text));
    std::iter::from_fn(move || {
        let tree = read::next_tree(scanner.as_mut()?).transpose();
        if !matches!(tree, Some(Ok(_))) {
            scanner = None;
        }
        tree
    })
}

/// The tree of a text that should hold just one.
pub fn only(trees: Vec<Tree>) -> Result<Tree> {
    let [tree] = <[Tree; 1]>::try_from(trees)
        .map_err(|trees| Error::input(format!("expected one tree, but found {}", trees.len())))?;
    Ok(tree)
}

/// About how many bytes `text` and its trees take together. Each `(` or `,` starts a node.
pub fn memory_needed(text: &str) -> u64 {
    let nodes = memchr::memchr2_iter(b'(', b',', text.as_bytes()).count();
    (2 * text.len() + nodes * 2 * size_of::<Node>()) as u64
}

impl Tree {
    /// Reads one tree. Underscores in names stay underscores, and `[comments]` are skipped.
    ///
    /// ```
    /// let tree = starjoin::Tree::from_newick("((ant:1,bee:2)95:1,'sea cow':3,dog:1);")?;
    /// assert_eq!(tree.leaf_names(), ["ant", "bee", "sea cow", "dog"]);
    /// # Ok::<(), starjoin::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not Newick or NEXUS, or holds more or fewer trees than one.
    pub fn from_newick(text: &str) -> Result<Self> {
        only(parse(text)?)
    }

    /// The tree as Newick, ending in `;` with no line break. Names are quoted where they need it.
    pub fn to_newick(&self) -> String {
        write::newick(self)
    }
}
