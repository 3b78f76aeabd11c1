//! Excel workbooks. A sheet becomes tab-separated text, so that one reader knows all shapes of table.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetVisible, Xlsx, XlsxError};

use super::job::Job;
use super::reader::{NextMatrix, Reader, Sign};
use super::{InputFile, Lines, table};
use crate::context::Context;
use crate::error::{Error, Result};

/// A workbook's cells and text take about this many times its XML. An estimate, not measured.
const UNPACKED_SIZE_RATIO: u64 = 4;

/// Stands for a formula that no program has computed. Text in a cell is quoted, and so differs.
const UNCACHED: &str = "=";

/// Row, column and text.
type Cell = (usize, usize, String);

pub const READER: Reader = Reader::of_matrices(Sign::Mark, recognises, open);

pub fn recognises(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

fn open(mut source: InputFile, job: &Job) -> Result<NextMatrix> {
    if !recognises(source.head()) {
        return Err(Error::input("this is no xlsx workbook; leave --format out"));
    }
    Ok(table::tables(Lines::new(sheet_as_text(&mut source, &job.ctx)?)))
}

fn damaged(error: XlsxError) -> Error {
    Error::input(format!(
        "this zip file is no readable xlsx workbook ({error}); if it is an archive, unpack it"
    ))
}

/// The first visible sheet that has a table of numbers, or else the last. Line numbers are the sheet's row numbers.
fn sheet_as_text(source: &mut InputFile, ctx: &Context) -> Result<InputFile> {
    let bytes = source.read_bytes(ctx)?;
    ctx.require_memory(
        unpacked_bytes(&bytes).saturating_mul(UNPACKED_SIZE_RATIO),
        "unpacking this workbook",
    )?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut cells) = (workbook.sheets_metadata().to_vec(), Vec::new());
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        cells = read_cells(&mut workbook, &sheet.name, ctx)?;
        let is_number = |text: &str| text == UNCACHED || text.trim_matches('"').parse::<f64>().is_ok();
        if cells.iter().filter(|(_, _, text)| is_number(text)).nth(2).is_some() {
            if sheets.len() > 1 {
                ctx.note(format!("{}: reading the sheet '{}'", source.name(), sheet.name));
            }
            break;
        }
    }
    if let Some(&(row, column, _)) = cells.iter().find(|(_, _, text)| text == UNCACHED) {
        return Err(Error::input(format!(
            "cell {}{} has a formula but no stored value; open the workbook in a spreadsheet program, and save it",
            column_letters(column),
            row + 1
        )));
    }
    InputFile::from_bytes(source.name(), as_text(cells, ctx)?)
}

/// `A` for 0, and `AA` for 26.
fn column_letters(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    (column / 26).checked_sub(1).map(column_letters).unwrap_or_default() + &letter.to_string()
}

/// The sum of the sizes in the archive's central directory.
fn unpacked_bytes(zip: &[u8]) -> u64 {
    let directory = memchr::memmem::rfind(zip, b"PK\x03\x04").map_or(zip, |last_file| &zip[last_file..]);
    let size =
        |entry: usize| Some(u64::from(u32::from_le_bytes(*directory.get(entry + 24..)?.first_chunk()?)));
    memchr::memmem::find_iter(directory, b"PK\x01\x02").filter_map(size).sum()
}

fn read_cells(workbook: &mut Xlsx<Cursor<Vec<u8>>>, sheet: &str, ctx: &Context) -> Result<Vec<Cell>> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(damaged)?,
    };
    let (mut cells, mut bytes) = (Vec::new(), 0);
    let quoted = |text: &str| format!("\"{}\"", text.trim().replace('"', "\"\"").replace(['\r', '\n'], " "));
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let text = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => UNCACHED.to_owned(),
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => value.to_string(),
            DataRef::Bool(value) => value.to_string(),
            DataRef::Error(error) => error.to_string(),
            DataRef::DateTime(date) => format!("date {}", date.as_f64()),
            DataRef::SharedString(text) => quoted(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        };
        bytes += 2 * (size_of::<Cell>() + text.len()) as u64;
        ctx.require_memory(bytes, "this sheet")?;
        let (row, column) = cell.pos;
        cells.push((row as usize, column as usize, text));
    }
    Ok(cells)
}

/// Every row gets the full width, since a sheet does not store the empty cells at the end of a row.
fn as_text(mut cells: Vec<Cell>, ctx: &Context) -> Result<String> {
    cells.sort_by_key(|&(row, column, _)| (row, column));
    let columns = || cells.iter().map(|&(_, column, _)| column);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let rows = || cells.chunk_by(|a, b| a.0 == b.0);
    let padding = rows().count() * (right - left) + cells.last().map_or(0, |&(row, ..)| row);
    ctx.require_memory(2 * padding as u64, "this sheet")?;
    let (mut text, mut line) = (String::new(), 0);
    for row in rows() {
        text.extend(std::iter::repeat_n('\n', row[0].0 - line));
        let mut place = left;
        for (_, column, field) in row {
            text.extend(std::iter::repeat_n('\t', column - place));
            text.push_str(field);
            place = *column;
        }
        text.extend(std::iter::repeat_n('\t', right - place));
        line = row[0].0;
    }
    Ok(text)
}
