//! Stockholm, as HMMER, Infernal and Pfam write it.

use super::blocks::{Blocks, several_alignments};
use super::rows::{Rows, first_word, lines, read_whole};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::head::has_mark;
use crate::io::reader::{Reader, Sign};
use crate::wording::counted;

pub const READER: Reader = Reader::of_alignment(
    Sign::Mark,
    |head| has_mark(head, "# stockholm") || has_mark(head, "#stockholm"),
    |source, ctx| read_whole(source, ctx, parse),
);

fn parse(text: &str, file: &str, ctx: &Context) -> Result<Rows> {
    let (mut blocks, mut reference) = (Blocks::default(), Vec::new());
    let mut lines = lines(text).map(|(number, line)| (number, line.trim()));
    let mut last = 1;
    while let Some((number, line)) = lines.next() {
        last = number;
        if line == "//" {
            return match lines.find(|(_, line)| !line.is_empty()) {
                Some((number, _)) => Err(several_alignments().at_line(number)),
                None => blocks.finish().map(|rows| without_inserts(rows, &reference, file, ctx)),
            };
        } else if line.is_empty() {
            blocks.block_start = number;
        } else if let Some(("RF", marks)) = line.strip_prefix("#=GC").map(first_word) {
            reference.extend_from_slice(marks.trim().as_bytes());
        } else if !line.starts_with('#') && (blocks.rows.len() > 0 || !line.starts_with([';', '%'])) {
            blocks.add(line, number)?;
        }
    }
    Err(Error::input("expected // after the last sequence; is the file cut off?").at_line(last))
}

/// The `reference` line has a gap where residues are inserted into a profile, and so are not aligned.
fn without_inserts(mut rows: Rows, reference: &[u8], file: &str, ctx: &Context) -> Rows {
    let is_aligned = |mark: &u8| !b".-_~".contains(mark);
    let inserts = reference.iter().filter(|mark| !is_aligned(mark)).count();
    if inserts == 0 || inserts == reference.len() {
        return rows;
    }
    if rows.letters.iter().any(|row| row.len() != reference.len()) {
        ctx.warn(format!("in {file}, #=GC RF is not as long as the sequences, and is ignored"));
        return rows;
    }
    for row in &mut rows.letters {
        let mut marks = reference.iter();
        row.retain(|_| marks.next().is_some_and(is_aligned));
    }
    ctx.note(format!(
        "in {file}, #=GC RF marks {} as inserts, which are left out",
        counted(inserts, "column")
    ));
    rows
}
