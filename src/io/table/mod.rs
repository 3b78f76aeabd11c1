//! Text in columns: tables as R, pandas, spreadsheets and PLINK write them, and lists of pairs.

mod delimiter;
mod grid;
mod pairs;
mod remarks;
mod sample;
mod shape;
mod titles;

use grid::Grid;
use pairs::List;
use sample::Sample;
use shape::{Shape, header_by_names};

use super::builder::Claim;
use super::findings::Reading;
use super::job::Job;
use super::reader::{NextMatrix, Reader, Sign};
use super::{Format, Lines, Values, tools};
use crate::error::{Error, Result};
use crate::wording::{excerpt, named};

/// The header of the lists that we write, which no taxon's name can make a table's.
pub const EDGES_HEADER: [&str; 3] = ["taxon1", "taxon2", "distance"];

pub const READER: Reader =
    Reader::of_matrices(Sign::Default, |_| true, |source, _| Ok(tables(Lines::new(source))));

/// A list, or one or more tables.
pub fn tables(mut lines: Lines) -> NextMatrix {
    let mut is_first = true;
    Box::new(move |job| {
        let has_more = std::mem::take(&mut is_first) || has_more(&mut lines, job)?;
        has_more.then(|| read(&mut lines, job)).transpose()
    })
}

/// Reads the next table or list.
fn read(lines: &mut Lines, job: &Job) -> Result<Reading> {
    let mut sample = Sample::take(lines, job.numbers())?;
    let format = job.options.format;
    if lines.name().ends_with(".id") && sample.rows.iter().all(|row| row.fields.len() <= 2) {
        return Err(not_a_matrix(&sample, lines));
    }
    let tool = tools::table_in(lines.source.head());
    let may_be_list =
        !matches!(format, Format::Table | Format::Plink) && tool.is_none() || job.options.columns.is_some();
    let is_list = format == Format::Edges
        || job.options.columns.is_some()
        || sample.rows.first().is_some_and(|row| row.fields == EDGES_HEADER);
    if may_be_list && let Some(list) = List::by_titles(&sample, job)? {
        return list.read(lines, job);
    }
    if !is_list {
        sample.set_row_numbers_aside();
    }
    let remarks = if is_list { Vec::new() } else { sample.set_remarks_aside() };
    if !remarks.is_empty() {
        job.ctx.note(format!(
            "{}: these columns hold words, and are ignored: {}",
            lines.name(),
            named(remarks)
        ));
    }
    let named = if is_list || format == Format::Plink { None } else { header_by_names(&sample.rows) };
    if named.is_none()
        && may_be_list
        && sample.set_aside.is_empty()
        && let Some(list) =
            List::by_shape(&sample, format == Format::Edges || job.options.columns.is_some(), job)?
    {
        return list.read(lines, job);
    }
    let shape = Shape::find(&sample, named, None)
        .filter(|_| format != Format::Edges && job.options.columns.is_none());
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
    grid.builder().name_format(&tool.map_or("a table".to_owned(), |tool| format!("the layout of {tool}")));
    if tool.is_some() || is_titled_as_similarities(&sample, &shape) {
        grid.builder().declare(Claim::Either);
    }
    if shape.header.is_none() && !shape.has_row_names {
        tools::name_by_suffix(lines.name(), grid.builder());
    }
    let reading = grid.read(lines, job, outside)?;
    require_no_more_rows(lines, job, reading.0.taxa())?;
    Ok(reading)
}

/// By the corner and the lines above. Those are free text, so they raise a doubt and settle nothing.
fn is_titled_as_similarities(sample: &Sample, shape: &Shape<'_>) -> bool {
    let (columns, line) = shape.header.unwrap_or((&[], shape.rows[0].line));
    let above = sample.rows.iter().take_while(|row| row.line < line).flat_map(|row| &row.fields);
    let header = sample.rows.iter().find(|row| row.line == line).filter(|_| !columns.is_empty());
    let corner = header.into_iter().flat_map(|row| &row.fields[..row.fields.len() - columns.len()]);
    let title: Vec<&str> = sample.comments.iter().chain(above).chain(corner).map(String::as_str).collect();
    matches!(titles::claim(&title.join(" ")), Claim::Is(values) if values != Values::Distance)
}

/// Whether another table follows.
fn has_more(lines: &mut Lines, job: &Job) -> Result<bool> {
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
        None => "if it is, name its format with --format, or for a list of pairs its --columns".to_owned(),
    };
    let error =
        Error::input(format!("this is not a matrix, an alignment or a tree in a known shape; {hint}"));
    error.at_line(sample.rows.first().map_or(1, |row| row.line))
}
