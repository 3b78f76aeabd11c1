//! NEXUS: its lexer and its rules for names and commands, which the reader of alignments shares, and its distances.

mod commands;
mod detect;
mod distances;
mod lexer;
mod matrix;
mod style;

pub use commands::warn_if_disobeyed;
pub use detect::READER;
pub use lexer::{Lexer, Token, canonical};
