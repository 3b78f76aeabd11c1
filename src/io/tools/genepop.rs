//! Genepop's pairwise estimates: a table for each locus and one for all, or the last alone as a bare triangle.

use super::report::{Report, Rows, first_lines, lines, lines_from, numbered_names};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::job::Job;
use crate::io::{InputFile, Values};

const INDICES: &str = "Indices for populations:";
const ALL_LOCI: &str = "Estimates for all loci";

pub const ESTIMATES: Report = Report {
    sign: "`Indices for populations:`",
    part: "The estimates for all loci",
    values: Values::Distance,
    recognises: |head| [INDICES, ALL_LOCI].iter().any(|title| is_underlined(head, title)),
    read: read_estimates,
};

pub const MATRIX: Report = Report {
    sign: "`populations` on line 2, and `Genetic statistic` on line 3",
    part: "The first triangle",
    values: Values::Distance,
    recognises: |head| {
        let mut lines = first_lines(head).skip(1);
        // A taxon may have the title for its name.
        lines
            .next()
            .is_some_and(|line| matches!(Vec::from_iter(line.split_whitespace())[..], [_, "populations"]))
            && lines.next().is_some_and(|line| line.starts_with("Genetic statistic"))
    },
    read: read_matrix,
};

fn is_underlined(head: &[u8], title: &str) -> bool {
    lines_from(head, title).nth(1).is_some_and(|line| line.starts_with("--") || line.starts_with("=="))
}

fn read_estimates(source: InputFile, job: &Job) -> Result<Rows> {
    let text = source.read_unquestioned_text(&job.ctx)?;
    let lines = lines(&text);
    let below = |title: &str| lines.get(lines.iter().position(|(_, line)| line.starts_with(title))? + 2..);
    let table = below(ALL_LOCI)
        .ok_or_else(|| Error::input(format!("this file of Genepop has no \"{ALL_LOCI}\"; is it cut off?")))?;
    let mut rows = Rows::new(Layout::Lower, 0, job);
    rows.read_numbered(table, "pop")?;
    rows.names = numbered_names(below(INDICES).unwrap_or_default(), "");
    Ok(rows)
}

fn read_matrix(source: InputFile, job: &Job) -> Result<Rows> {
    let text = source.read_unquestioned_text(&job.ctx)?;
    let lines = lines(&text);
    let (line, count) = lines.get(1).copied().unwrap_or((1, ""));
    let taxa = count.split_whitespace().next().and_then(|word| word.parse().ok());
    let taxa = taxa.ok_or_else(|| Error::input("expected the number of populations").at_line(line))?;
    let mut rows = Rows::new(Layout::Lower, taxa, job);
    for (&line, row) in lines.iter().skip(3).take_while(|(_, line)| !line.starts_with("Geographic")).zip(1..)
    {
        rows.extend(row, line)?;
    }
    Ok(rows)
}
