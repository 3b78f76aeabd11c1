//! NEXUS: its lexer, which the reader of alignments shares, and its distances.

mod distances;
mod lexer;

pub(super) use distances::Distances;
pub use lexer::{Lexer, Token};
