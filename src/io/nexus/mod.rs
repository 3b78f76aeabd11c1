//! NEXUS: its lexer, which the readers of alignments and trees share, and its distances.

mod distances;
mod lexer;

pub(super) use distances::Distances;
pub use lexer::{Lexer, Token};
