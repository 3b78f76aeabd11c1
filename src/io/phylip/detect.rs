//! Telling PHYLIP by its counts, and its alignments from its matrices.

use crate::io::InputKind;
use crate::io::head::content_lines;
use crate::io::text::words;

/// A row of a triangle may be a name alone, but not this many in a row.
const TRIAL_LINES: usize = 3;
/// Longer than 100 or -1, so that no usual distance is taken for binary characters.
const MIN_BINARY_SITES: usize = 4;

pub fn recognises(head: &[u8]) -> bool {
    content_lines(head).next().is_some_and(|first| leading_counts(first) > 0)
}

/// How many counts a PHYLIP header has: one, or two with any option letters. Other lines have none.
pub fn leading_counts(line: &[u8]) -> usize {
    let counts = words(line).take_while(|word| word.iter().all(u8::is_ascii_digit)).count();
    let is_option = |word: &[u8]| counts == 2 && word.len() <= 2 && word.iter().all(u8::is_ascii_alphabetic);
    if counts <= 2 && words(line).skip(counts).all(is_option) { counts } else { 0 }
}

pub fn kind(head: &[u8]) -> InputKind {
    let is_number = |word: &[u8]| {
        word.iter().any(u8::is_ascii_digit) && word.iter().all(|byte| b"0123456789.,eE+-".contains(byte))
    };
    let is_distances = |line: &[u8]| {
        let values = || words(line).skip(1);
        values().all(is_number) && !values().all(is_binary_sequence)
    };
    let mut lines = content_lines(head);
    let is_alignment = lines.next().is_some_and(|line| leading_counts(line) == 2)
        && !lines.take(TRIAL_LINES).any(is_distances);
    if is_alignment { InputKind::Alignment } else { InputKind::Matrix }
}

/// A long run of 0 and 1 is characters, not a number.
pub fn is_binary_sequence(word: &[u8]) -> bool {
    word.len() >= MIN_BINARY_SITES && word.iter().all(|byte| b"01-".contains(byte))
}
