//! FASTA, and A2M with or without its dots.

use super::rows::{Rows, lines};
use crate::context::Context;
use crate::error::Result;

/// A name is the whole header line.
pub fn parse(text: &str, file: &str, ctx: &Context) -> Result<Rows> {
    let mut rows = Rows::default();
    for (number, line) in lines(text) {
        let line = line.trim();
        if let Some(name) = line.strip_prefix('>') {
            if let Some(finished) = rows.letters.last_mut() {
                finished.shrink_to_fit();
            }
            rows.start(name.trim_start(), number);
            ctx.check_stop()?;
        } else if rows.len() > 0 && !line.starts_with([';', '#', '%']) {
            rows.extend(rows.len() - 1, line, number)?;
        }
    }
    if rows.first_uneven().is_some() {
        if drop_insertions(&mut rows) {
            ctx.note(format!(
                "{file} is read as A2M: lower-case insertions are not aligned, and are left out"
            ));
        }
    } else if dots_are_matches(&rows) {
        ctx.note(format!("in {file}, a dot is read as the first sequence's letter"));
        rows.expand_matches(b'.');
    }
    Ok(rows)
}

/// Keeps only A2M's match columns, if every row has as many of those.
fn drop_insertions(rows: &mut Rows) -> bool {
    let is_match = |letter: &u8| !letter.is_ascii_lowercase() && *letter != b'.';
    let columns = |row: &[u8]| row.iter().filter(|letter| is_match(letter)).count();
    let first = columns(&rows.letters[0]);
    let aligned = rows.letters[0].iter().any(u8::is_ascii_uppercase)
        && rows.letters.iter().all(|row| columns(row) == first);
    if aligned {
        rows.letters.iter_mut().for_each(|row| row.retain(is_match));
    }
    aligned
}

/// Alignment editors write a dot for "as in the first sequence". Then no row spells out such a letter.
fn dots_are_matches(rows: &Rows) -> bool {
    let Some((first, others)) = rows.letters.split_first() else { return false };
    let repeats = |(letter, above): (&u8, &u8)| {
        letter.eq_ignore_ascii_case(above) && letter.is_ascii_alphabetic() && !b"NnXx".contains(letter)
    };
    !first.contains(&b'.')
        && others.iter().any(|row| row.contains(&b'.'))
        && !others.iter().any(|row| row.iter().zip(first).any(repeats))
}
