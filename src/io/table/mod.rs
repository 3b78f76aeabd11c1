//! Text in columns: tables as R, pandas, spreadsheets and PLINK write them, and lists of pairs.

mod grid;
mod pairs;
mod sample;
mod shape;

use grid::Grid;
use pairs::List;
use sample::Sample;
use shape::{Shape, header_by_names};

use super::binary::plink_values;
use super::findings::Reading;
use super::job::Job;
use super::{Format, Lines};
use crate::error::{Error, Result};
use crate::wording::excerpt;

/// The header of the lists that we write, which no taxon's name can make a table's.
pub const EDGES_HEADER: [&str; 3] = ["taxon1", "taxon2", "distance"];

/// Reads the next table or list.
pub fn read(lines: &mut Lines, job: &Job) -> Result<Reading> {
    let sample = Sample::take(lines, job.numbers())?;
    let format = job.options.format;
    if lines.name().ends_with(".id") && sample.rows.iter().all(|row| row.fields.len() <= 2) {
        return Err(not_a_matrix(&sample, lines));
    }
    let is_own_list = sample.rows.first().is_some_and(|row| row.fields == EDGES_HEADER);
    let named = if is_own_list || matches!(format, Format::Edges | Format::Plink) {
        None
    } else {
        header_by_names(&sample.rows)
    };
    if named.is_none()
        && !matches!(format, Format::Table | Format::Plink)
        && let Some(list) = List::find(&sample, format == Format::Edges)
    {
        return list.read(lines, job);
    }
    let shape = Shape::find(&sample, named, None).filter(|_| format != Format::Edges);
    let mut shape = shape.ok_or_else(|| not_a_matrix(&sample, lines))?;
    let mut outside = None;
    if !shape.has_row_names && shape.header.is_none() {
        outside = job.outside_names(&lines.source)?;
        shape = Shape::find(&sample, named, outside.as_ref().map(Vec::len)).unwrap_or(shape);
    }
    // A lone line that ends in a number is any title.
    if shape.header.is_none() && shape.rows.len() < 2 && outside.is_none() {
        return Err(not_a_matrix(&sample, lines));
    }
    let mut grid = Grid::new(&sample, &shape, job)?;
    grid.declare(plink_values(&lines.source));
    let reading = grid.read(lines, job, outside)?;
    require_no_more_rows(lines, job, reading.0.taxa())?;
    Ok(reading)
}

/// Whether another table follows.
pub fn has_more(lines: &mut Lines, job: &Job) -> Result<bool> {
    Ok(header_by_names(&Sample::take(lines, job.numbers())?.rows).is_some())
}

/// Notes may follow a table, but no more rows of numbers.
fn require_no_more_rows(lines: &mut Lines, job: &Job, taxa: usize) -> Result<()> {
    let sample = Sample::take(lines, job.numbers())?;
    let before_next_table = &sample.rows[..header_by_names(&sample.rows).unwrap_or(sample.rows.len())];
    let is_row = |row: &&sample::Row| {
        row.numbers_from(0) > row.texts_from(0) || row.texts_from(1) == 0 && row.numbers_from(0) + 1 >= taxa
    };
    let Some(row) = before_next_table.iter().find(is_row) else { return Ok(()) };
    let message = format!(
        "this row, '{}', follows the rows of all {taxa} taxa; give it a column, or remove it",
        excerpt(row.field(0))
    );
    Err(Error::input(message).at_line(row.line))
}

fn not_a_matrix(sample: &Sample, lines: &Lines) -> Error {
    let name = lines.name();
    let hint = match name.strip_suffix(".id") {
        Some(stem) => {
            format!("a .id file holds the names for the matrix beside it, {stem} or {stem}.bin: give that")
        }
        None => "if it is, name its format with --format".to_owned(),
    };
    let error =
        Error::input(format!("this is not a matrix, an alignment or a tree in a known shape; {hint}"));
    error.at_line(sample.rows.first().map_or(1, |row| row.line))
}
