//! MAFFT's `.hat2`: three lines of figures, the numbered names, and an upper triangle whose rows wrap.

use super::report::{Report, Rows, after_number, first_lines, lines, numbered_names};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::job::Job;
use crate::io::{InputFile, Values};

/// A 1, the number of taxa, and a scale that the values do not need.
const HEADER_LINES: usize = 3;

pub const REPORT: Report = Report {
    sign: "Three figures, then `1. =name`",
    part: "The triangle",
    values: Values::Distance,
    recognises,
    read,
};

fn recognises(head: &[u8]) -> bool {
    let mut lines = first_lines(head);
    lines.next().is_some_and(|line| line == "1")
        && lines.by_ref().take(HEADER_LINES - 1).all(|line| line.parse::<f32>().is_ok())
        && lines.next().is_some_and(|line| after_number(&line, 1, ".").is_some())
}

fn read(source: InputFile, job: &Job) -> Result<Rows> {
    let text = source.read_unquestioned_text(&job.ctx)?;
    let lines = lines(&text);
    let (header, body) = lines.split_at(HEADER_LINES.min(lines.len()));
    let mut names = numbered_names(body, ".");
    let taxa = names.len();
    if header.get(1).is_none_or(|(_, count)| count.parse() != Ok(taxa)) {
        return Err(Error::input(format!(
            "{taxa} names follow, which is not the count; is the file cut off?"
        ))
        .at_line(2));
    }
    for (_, name) in &mut names {
        *name = name.strip_prefix('=').unwrap_or(name).trim_start().to_owned();
    }
    let (mut rows, mut row) = (Rows::new(Layout::Upper, taxa, job), 0);
    rows.names = names;
    for &line in &body[taxa..] {
        rows.extend(row, line)?;
        row += usize::from(rows.rows[row].1.len() >= Layout::Upper.columns(row, taxa).len());
    }
    Ok(rows)
}
