//! Clustal, also as MUSCLE, Kalign and others write it.

use super::blocks::{Blocks, several_alignments};
use super::rows::{Rows, first_content, lines, read_whole};
use crate::context::Context;
use crate::error::Result;
use crate::io::decode;
use crate::io::head::content_lines;
use crate::io::phylip::is_binary_sequence;
use crate::io::reader::{Reader, Sign};
use crate::io::text::words;

/// The lines after a title that show whether it is Clustal's. A guess, not tuned.
const TRIAL_LINES: usize = 10;

pub const READER: Reader =
    Reader::of_alignment(Sign::Title, recognises, |source, ctx| read_whole(source, ctx, parse));

/// Whether `line` has digits outside the name and the residue count that a Clustal row may have.
fn has_values(line: &[u8]) -> bool {
    let words: Vec<&[u8]> = words(line).collect();
    let values = match &words[..] {
        [_, between @ .., count] if !between.is_empty() && count.iter().all(u8::is_ascii_digit) => between,
        // A row between commas is one word.
        whole @ ([] | [_]) => whole,
        [_, after_name @ ..] => after_name,
    };
    values.iter().any(|word| word.iter().any(u8::is_ascii_digit) && !is_binary_sequence(word))
}

/// A table's title or first column may name the aligner too, but it is quoted or its rows hold numbers.
fn recognises(head: &[u8]) -> bool {
    let mut lines = content_lines(head);
    if !lines.next().is_some_and(|title| !title.starts_with(b"\"") && is_title(title)) {
        return false;
    }
    let rows: Vec<&[u8]> = lines.take(TRIAL_LINES).collect();
    2 * rows.iter().filter(|row| has_values(row)).count() < rows.len().max(1)
}

fn is_title(first: &[u8]) -> bool {
    let title = decode(first).to_ascii_lowercase();
    let program = title.split_whitespace().next().unwrap_or_default();
    ["clustal", "clustalw", "clustalw2", "clustalx"].contains(&program)
        || title.contains("multiple sequence alignment")
        || title.contains("alignment in clustal")
}

fn parse(text: &str, _: &str, _: &Context) -> Result<Rows> {
    // With its format given, a file may lack the title.
    let (number, first) = first_content(text);
    let header_line = number - u64::from(!is_title(first.as_bytes()));
    let mut blocks = Blocks::default();
    for (number, line) in lines(text).skip(header_line as usize) {
        let is_conservation = line.chars().all(|sign| sign.is_whitespace() || "*:.".contains(sign));
        if is_conservation {
            blocks.block_start = number;
        } else if line.starts_with("CLUSTAL ") && line.contains("alignment") {
            return Err(several_alignments().at_line(number));
        } else {
            let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
            let counted = line.trim_end().rsplit_once(char::is_whitespace).filter(|(_, last)| is_count(last));
            blocks.add(counted.map_or(line, |(before, _)| before), number)?;
        }
    }
    blocks.finish()
}
