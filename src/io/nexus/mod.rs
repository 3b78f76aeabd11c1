//! NEXUS: its lexer, which the readers of alignments and trees share, and its distances.

mod lexer;

pub use lexer::{Lexer, Token};
