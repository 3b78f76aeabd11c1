//! FASTA, A2M with or without its dots, and A3M.

use super::dots::{match_first_row, repeats};
use super::rows::{DOS_END, Rows, first_word, lines};
use crate::context::Context;
use crate::error::Result;
use crate::io::InputFile;
use crate::io::head::content_lines;
use crate::io::reader::{Reader, Sign};

/// The rows in which HH-suite gives a secondary structure, its confidence, or the access of solvent.
const ANNOTATIONS: [&str; 4] = ["ss_pred", "ss_conf", "ss_dssp", "sa_dssp"];
/// A letter takes a byte in its row, and up to 6 bits once it is packed.
const PARSED_SIZE_RATIO: u64 = 2;
/// What a row takes beside its letters: its entries in the lists and in the table of names.
const ROW_BYTES: usize = 200;

pub const READER: Reader = Reader::of_alignment(Sign::Look, recognises, read);

fn recognises(head: &[u8]) -> bool {
    let mut lines = content_lines(head).skip_while(|line| line.starts_with(b";") && line.len() > 1);
    // Names in a table or a list may keep their `>`, but then every line has one.
    lines.next().is_some_and(|line| line.starts_with(b">"))
        && !lines
            .take(2)
            .map(|line| line.starts_with(b">") && line.iter().any(|byte| b"\t,".contains(byte)))
            .eq([true, true])
}

/// A name is the whole header line. The text is not held, as a file may have a million sequences.
fn read_rows(mut source: InputFile, file: &str, ctx: &Context) -> Result<Rows> {
    let (mut rows, mut is_sequence, mut number, mut bytes) = (Rows::default(), false, 0, 0);
    while let Some(piece) = source.next_piece().map_err(|error| error.at_line(number + 1))? {
        bytes += piece.len();
        for (_, line) in lines(piece.trim_end_matches(DOS_END)) {
            number += 1;
            let line = line.trim();
            if let Some(name) = line.strip_prefix('>') {
                is_sequence = !ANNOTATIONS.contains(&first_word(name).0);
                if is_sequence {
                    start_row(&mut rows, name.trim_start(), number);
                } else {
                    ctx.note(format!(
                        "in {file}, '{}' is an annotation, and is left out",
                        first_word(name).0
                    ));
                }
            } else if is_sequence && !line.starts_with([';', '#', '%']) {
                rows.extend(rows.len() - 1, line, number)?;
            }
        }
        source.require_room(bytes, PARSED_SIZE_RATIO, ctx)?;
        ctx.require_memory((bytes + ROW_BYTES * rows.len()) as u64, "reading this alignment")?;
    }
    Ok(rows)
}

/// A row is likely to be as long as the last, so wrapped lines need not make it grow.
fn start_row(rows: &mut Rows, name: &str, line: u64) {
    let sites = rows.letters.last_mut().map_or(0, |finished| {
        finished.shrink_to_fit();
        finished.len()
    });
    let row = rows.start(name, line);
    rows.letters[row].reserve_exact(sites);
}

fn read(source: InputFile, ctx: &Context) -> Result<Rows> {
    let file = &source.name().to_owned();
    let mut rows = read_rows(source, file, ctx)?;
    if rows.first_uneven().is_some() || has_insert_columns(&rows) {
        if drop_insertions(&mut rows) {
            ctx.note(format!(
                "{file} is read as A2M: lower-case insertions are not aligned, and are left out"
            ));
        }
    } else if dots_are_matches(&rows) {
        match_first_row(&mut rows, file, ctx);
    }
    Ok(rows)
}

/// In A2M with its dots, each column has only lower case and dots, or neither.
fn has_insert_columns(rows: &Rows) -> bool {
    let Some(first) = rows.letters.first() else { return false };
    let is_like_first =
        |row: &Vec<u8>| row.iter().zip(first).all(|(letter, above)| is_match(letter) == is_match(above));
    !first.iter().all(is_match)
        && rows.letters.iter().any(|row| memchr::memchr(b'.', row).is_some())
        && rows.letters.iter().any(|row| row.iter().any(u8::is_ascii_lowercase))
        && first.iter().any(u8::is_ascii_uppercase)
        && rows.letters.iter().all(is_like_first)
}

fn is_match(letter: &u8) -> bool {
    !letter.is_ascii_lowercase() && *letter != b'.'
}

/// Keeps only A2M's match columns, if every row has as many of those.
fn drop_insertions(rows: &mut Rows) -> bool {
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
    !first.contains(&b'.')
        && others.iter().any(|row| row.contains(&b'.'))
        && !others.iter().any(|row| row.iter().zip(first).any(repeats))
}
