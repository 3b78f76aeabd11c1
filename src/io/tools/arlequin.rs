//! Arlequin's results, whole or in part: a list of labels, and tables of numbered rows.

use super::report::{Report, Rows, counts_to, lines, lines_from, numbered_names};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::job::Job;
use crate::io::{InputFile, Values};

const METHOD: &str = "Distance method:";
const SECTION: &str = "Population pairwise FSTs";

pub const REPORT: Report = Report {
    sign: "`Distance method:` above numbered columns",
    part: "Population pairwise FSTs",
    values: Values::Distance,
    recognises,
    read,
};

fn recognises(head: &[u8]) -> bool {
    // In a whole file of results, the table may lie far down.
    let is_whole = head.trim_ascii_start().starts_with(b"<")
        && ["Arlequin", "ARLEQUIN"].iter().any(|word| lines_from(head, word).next().is_some());
    is_whole
        || lines_from(head, METHOD)
            .nth(1)
            .is_some_and(|line| line.starts_with("1 ") && counts_to(&line).is_some())
}

fn read(source: InputFile, job: &Job) -> Result<Rows> {
    let (file, text) = (source.name().to_owned(), source.read_unquestioned_text(&job.ctx)?);
    let lines = lines(&text);
    let is_table = |&at: &usize| {
        lines[at].1.starts_with(METHOD) && lines.get(at + 1).and_then(|it| counts_to(it.1)).is_some()
    };
    let section = lines.iter().position(|(_, line)| line.contains(SECTION));
    let table = (section.unwrap_or(0)..lines.len()).find(is_table).ok_or_else(|| {
        Error::input(format!(
            "these results of Arlequin have no table of \"{SECTION}\"; have it compute them"
        ))
    })?;
    if lines[table..].iter().any(|(_, line)| line.contains(SECTION)) {
        job.ctx.warn(format!("{file} has the FSTs of several runs; only the first is read"));
    }
    let mut rows = Rows::new(Layout::LowerWithDiagonal, 0, job);
    rows.read_numbered(&lines[table + 1..], "")?;
    if rows.rows.first().is_some_and(|(_, values)| values.len() == rows.taxa) {
        rows.layout = Layout::Square;
    }
    if let Some(labels) = lines[..table].iter().rposition(|(_, line)| line.ends_with("Population name")) {
        rows.names = numbered_names(lines.get(labels + 2..).unwrap_or_default(), ":");
    }
    Ok(rows)
}
