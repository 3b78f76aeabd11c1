//! EMBOSS `distmat`: an upper triangle, with each row's name and number after its values.

use super::report::{Report, Rows, counts_to, first_lines, lines};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::job::Job;
use crate::io::{InputFile, Values};

pub const REPORT: Report = Report {
    sign: "`Distance Matrix`, underlined",
    part: "Changes in 100 sites",
    values: Values::Distance,
    recognises,
    read,
};

fn recognises(head: &[u8]) -> bool {
    let mut lines = first_lines(head);
    lines.next().is_some_and(|line| line == "Distance Matrix")
        && lines.next().is_some_and(|line| line.starts_with("---"))
        && lines
            .find(|line| counts_to(line).is_some())
            .and(lines.next())
            .is_some_and(|row| row.ends_with(" 1"))
}

fn read(source: InputFile, job: &Job) -> Result<Rows> {
    let text = source.read_unquestioned_text(&job.ctx)?;
    let mut lines = lines(&text).into_iter();
    let taxa = lines.find_map(|(_, line)| counts_to(line)).unwrap_or(0);
    let mut rows = Rows::new(Layout::UpperWithDiagonal, taxa, job);
    for (row, (line, text)) in lines.enumerate() {
        let unnumbered = text.strip_suffix(&format!(" {}", row + 1)).map(str::trim_end);
        let parts = unnumbered.and_then(|it| it.rsplit_once('\t').or(it.rsplit_once(' ')));
        let (values, name) = parts.ok_or_else(|| {
            Error::input(format!("expected values, a name and the number {}; is the file cut off?", row + 1))
                .at_line(line)
        })?;
        rows.extend(row, (line, values))?;
        rows.names.push((line, name.trim().to_owned()));
    }
    Ok(rows)
}
