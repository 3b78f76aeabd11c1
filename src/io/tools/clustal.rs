//! Clustal's percent identity matrix: a number, a colon, a name and the values, a line for each taxon.

use super::report::{Report, Rows, after_number, first_lines, lines};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::job::Job;
use crate::io::{InputFile, Values};

pub const REPORT: Report = Report {
    sign: "Rows that start `1: name 100`",
    part: "The square",
    values: Values::Identity,
    recognises,
    read,
};

fn is_title(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("Percent Identity")
}

fn recognises(head: &[u8]) -> bool {
    let Some(first) = first_lines(head).find(|line| !is_title(line)) else { return false };
    let diagonal = after_number(&first, 1, ":").and_then(|row| row.split_whitespace().nth(1));
    diagonal.is_some_and(|word| word.parse() == Ok(100.0_f32))
}

fn read(source: InputFile, job: &Job) -> Result<Rows> {
    let text = source.read_unquestioned_text(&job.ctx)?;
    let mut lines = lines(&text);
    lines.retain(|(_, line)| !is_title(line));
    let taxa = lines.first().map_or(0, |(_, line)| line.split_whitespace().skip(2).count());
    let mut rows = Rows::new(Layout::Square, taxa, job);
    for (row, (line, text)) in lines.into_iter().enumerate() {
        let parts = after_number(text, row + 1, ":").and_then(|it| it.split_once(char::is_whitespace));
        let expected = || Error::input(format!("expected '{}:', a name and values", row + 1)).at_line(line);
        let (name, values) = parts.ok_or_else(expected)?;
        rows.extend(row, (line, values))?;
        rows.names.push((line, name.to_owned()));
    }
    Ok(rows)
}
