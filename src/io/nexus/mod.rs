//! NEXUS: its lexer and its rules for names and commands, which the reader of alignments shares, and its distances.

mod commands;
mod detect;
mod distances;
mod lexer;
mod matrix;
mod style;

pub use commands::warn_if_disobeyed;
pub use lexer::{Lexer, Token, canonical};

use super::reader::{Reader, Sign};
use super::{alignment, newick};

pub const READER: Reader = Reader {
    holds: detect::kind,
    alignment: Some(|source, ctx| alignment::read_whole(source, ctx, alignment::nexus::parse)),
    trees: Some(newick::parse),
    ..Reader::of_matrices(Sign::Mark, detect::recognises, distances::open)
};
