//! Telling NEXUS by its mark, and which of its blocks is read.

use super::{Lexer, distances};
use crate::error::Result;
use crate::io::head::has_mark;
use crate::io::reader::{InputKind, Reader, Sign};
use crate::io::{InputFile, alignment, decode, newick};

/// How far into a file to look for a better block than the first. A guess, not tuned.
const SEARCH_BYTES: usize = 1 << 25;

pub const READER: Reader = Reader {
    holds: kind,
    alignment: Some(|source, ctx| alignment::read_whole(source, ctx, alignment::nexus::parse)),
    trees: Some(newick::parse),
    ..Reader::of_matrices(Sign::Mark, recognises, distances::open)
};

/// Comments may come before the mark.
fn recognises(head: &[u8]) -> bool {
    let follows_comments =
        || Lexer::new(&decode(head)).next_token().is_ok_and(|it| it.is_some_and(|it| it.is("#nexus")));
    has_mark(head, "#nexus") || has_mark(head, "[") && follows_comments()
}

/// Distances come before characters, and characters before trees.
fn kind(source: &mut InputFile) -> Result<InputKind> {
    if alignment::links_files(source.head()) {
        return Ok(InputKind::LinkedGenes);
    }
    let text = decode(source.peek(SEARCH_BYTES)?);
    let mut lexer = Lexer::new(&text);
    let mut kind = None;
    // A fault, or the end of what was peeked, ends the search; the reader reports real faults.
    while let Ok(Some(block)) = lexer.next_block() {
        match block.as_str() {
            "distances" => return Ok(InputKind::Matrix),
            "data" | "characters" => kind = Some(InputKind::Alignment),
            "trees" => kind = kind.or(Some(InputKind::Trees)),
            _ => {}
        }
        if lexer.skip_block().is_err() {
            break;
        }
    }
    Ok(kind.unwrap_or(InputKind::Matrix))
}
