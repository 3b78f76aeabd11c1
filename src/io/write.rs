//! Writing a matrix so that it reads back unchanged.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use npyz::WriterBuilder;
use rayon::prelude::*;

use super::atomic::{is_stream, write_atomically};
use super::builder::{Likeness, likeness, resembles_percent_identities};
use super::limits::require_name;
use super::name_files::with_id_suffix;
use super::phylip::{NAME_COLUMNS, leading_counts};
use super::quotes::in_quotes;
use super::text::{Cell, Numbers, WHOLE_RATIO, guard_formula, possible_mark, words};
use crate::choice::choice;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, Pattern};
use crate::simd::SimdLevel;

/// Rows are gathered this many at a time, since their upper halves lie scattered in packed storage.
/// So many values fill a cache line.
const BAND_ROWS: usize = 16;

choice! {
    /// The format of a written matrix.
    #[derive(Default)]
    pub enum MatrixFormat {
        /// Square PHYLIP, with -99 for missing.
        #[default]
        Phylip = "phylip",
        /// PHYLIP's lower triangle, with -99 for missing.
        Lower = "lower",
        /// A tab-separated table, with NA for missing.
        Tsv = "tsv",
        /// A comma-separated table, with NA for missing.
        Csv = "csv",
        /// NEXUS TAXA and DISTANCES blocks, with ? for missing.
        Nexus = "nexus",
        /// Two names and a distance a line, for the known pairs.
        Edges = "edges",
        /// A square NumPy array, with NaN for missing; the names go to FILE.id.
        Npy = "npy",
    }
}

/// Writes `matrix` to `path`, or to standard output for `-`. The names of an `.npy` file go to `path.id`.
pub fn save_matrix(matrix: &DistanceMatrix, format: MatrixFormat, path: &Path, ctx: &Context) -> Result<()> {
    write_atomically(path, |out| write_matrix(matrix, format, out))?;
    if format != MatrixFormat::Npy {
        return Ok(());
    }
    if is_stream(path) {
        ctx.warn("an .npy array holds no names; write it with -o FILE to get them in FILE.id");
        return Ok(());
    }
    write_atomically(&with_id_suffix(path), |out| {
        matrix
            .names()
            .iter()
            .map(|name| field(name, b'\t'))
            .try_for_each(|name| Ok(writeln!(out, "{name}\t{name}")?))
    })
}

pub fn write_matrix(matrix: &DistanceMatrix, format: MatrixFormat, out: &mut dyn Write) -> Result<()> {
    matrix.names().iter().try_for_each(|name| require_name(name))?;
    match format {
        MatrixFormat::Phylip => write_phylip(matrix, false, out),
        MatrixFormat::Lower => write_phylip(matrix, true, out),
        MatrixFormat::Tsv => write_table(matrix, b'\t', out),
        MatrixFormat::Csv => write_table(matrix, b',', out),
        MatrixFormat::Nexus => write_nexus(matrix, out),
        MatrixFormat::Edges => write_edges(matrix, out),
        MatrixFormat::Npy => write_npy(matrix, out),
    }
}

/// Writes what `line(row, its values, text)` appends for each row, on all threads. With `is_square`, the
/// values are the whole row, and otherwise they end with the diagonal.
fn write_rows(
    matrix: &DistanceMatrix,
    is_square: bool,
    out: &mut dyn Write,
    line: impl Fn(usize, &[f32], &mut Vec<u8>) + Sync,
) -> Result<()> {
    let taxa = matrix.taxa();
    let band_text = |&first: &usize| {
        let mut rows: Vec<Vec<f32>> =
            (first..taxa.min(first + BAND_ROWS)).map(|row| [matrix.row(row), &[0.0]].concat()).collect();
        for column in first + 1..if is_square { taxa } else { 0 } {
            rows.iter_mut().zip(&matrix.row(column)[first..]).for_each(|(row, &value)| row.push(value));
        }
        let mut text = Vec::new();
        rows.iter().zip(first..).for_each(|(values, row)| line(row, values, &mut text));
        text
    };
    let bands: Vec<usize> = (0..taxa).step_by(BAND_ROWS).collect();
    for bands in bands.chunks(2 * rayon::current_num_threads()) {
        bands
            .par_iter()
            .map(band_text)
            .collect::<Vec<_>>()
            .iter()
            .try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

/// What whole numbers lose at their end: nothing, if a table's reader could take `3.125` beside `92` for thousands.
/// The first fraction among the values `in_order` would show it otherwise.
fn needless_end(matrix: &DistanceMatrix, mut in_order: impl Iterator<Item = f32>) -> &'static str {
    let (values, is_fraction) = (matrix.lower_triangle(), |value: &f32| *value > 0.0 && value.fract() > 0.0);
    let first = values.iter().any(is_fraction).then(|| in_order.find(is_fraction)).flatten();
    let is_dwarfed = |first: f32| values.iter().any(|&it| it >= WHOLE_RATIO * first && it.fract() == 0.0);
    if first.is_some_and(|it| possible_mark(&it.to_string()).is_some() && is_dwarfed(it)) { "" } else { ".0" }
}

/// Appends each value after a `delimiter`, in the fewest digits that read back the same, and ends the line.
fn append_values(values: &[f32], delimiter: u8, [missing, needless]: [&str; 2], text: &mut Vec<u8>) {
    let mut digits = zmij::Buffer::new();
    for &value in values {
        let number = if value.is_nan() { missing } else { digits.format_finite(value.abs()) };
        text.push(delimiter);
        // Not every program that reads these formats knows exponents.
        if number.as_bytes().contains(&b'e') {
            text.extend_from_slice(value.to_string().as_bytes());
        } else {
            text.extend_from_slice(number.strip_suffix(needless).unwrap_or(number).as_bytes());
        }
    }
    text.push(b'\n');
}

/// Quotes a name that would be split, trimmed, or taken for a comment.
fn field(name: &str, delimiter: u8) -> Cow<'_, str> {
    let is_plain =
        name == name.trim() && !name.starts_with(['#', '%', '"']) && !name.contains(['\t', delimiter.into()]);
    if is_plain { name.into() } else { in_quotes(name, "\"").into() }
}

/// Also quotes a name that would be run as a formula, or make the header look like another format.
fn table_field(name: &str, delimiter: u8) -> String {
    let name = guard_formula(name);
    let is_plain = name.starts_with(char::is_alphanumeric) && !name.contains(['"', ',', ';']);
    if is_plain { field(&name, delimiter).into_owned() } else { in_quotes(&name, "\"") }
}

/// Whether the reader could take a word after the first for the diagonal or a decimal distance.
fn resembles_row(name: &str) -> bool {
    let numbers = Numbers::new(&[], None, SimdLevel::best());
    words(name.as_bytes()).skip(1).any(|word| {
        matches!(numbers.kind_of_cell(word), Cell::Number(value) if value == 0.0 || word.iter().any(|it| b".,".contains(it)))
    })
}

fn write_phylip(matrix: &DistanceMatrix, is_lower: bool, out: &mut dyn Write) -> Result<()> {
    // Tabs end a name that has spaces, and one whose end, past the tenth column, could pass for a diagonal.
    let has_spaces = matrix.names().iter().any(|name| name.contains([' ', '\t']));
    let starts_long = matrix.names().first().is_some_and(|name| name.len() > NAME_COLUMNS);
    let delimiter = if has_spaces || is_lower && starts_long { b'\t' } else { b' ' };
    let width = if delimiter == b' ' { NAME_COLUMNS } else { 0 };
    // A diagonal of zeros shows that values which look like similarities are distances, and where a lone name ends.
    let positive = || matrix.lower_triangle().iter().copied().filter(|&value| value > 0.0);
    let has_diagonal = !is_lower
        || matrix.taxa() == 1
        || matches!(
            likeness(matrix.lower_triangle(), &Pattern::All, matrix.names()),
            Likeness::Similarities | Likeness::MaybeSimilarities
        )
        || resembles_percent_identities(positive().fold(f32::MAX, f32::min), positive().fold(0.0, f32::max));
    writeln!(out, "{}", matrix.taxa())?;
    write_rows(matrix, !is_lower, out, |row, values, text| {
        let name = &matrix.names()[row];
        // A name alone on its line has no tab to show where it ends.
        let is_bare = row == 0 && !has_diagonal && name.contains([' ', '\t']);
        let name = if resembles_row(name) { in_quotes(name, "\"").into() } else { field(name, delimiter) };
        text.extend_from_slice(format!("{name:width$}{}", if is_bare { "\t" } else { "" }).as_bytes());
        append_values(if has_diagonal { values } else { &values[..row] }, delimiter, ["-99", ".0"], text);
    })
}

fn write_table(matrix: &DistanceMatrix, delimiter: u8, out: &mut dyn Write) -> Result<()> {
    let mut names: Vec<String> = matrix.names().iter().map(|name| table_field(name, delimiter)).collect();
    // A single row hardly shows its delimiter, and a header must not pass for PHYLIP's counts.
    if names.len() == 1 || leading_counts(names.join(" ").as_bytes()) > 0 {
        names = matrix.names().iter().map(|name| in_quotes(&guard_formula(name), "\"")).collect();
    }
    names.iter().try_for_each(|name| write!(out, "{}{name}", char::from(delimiter)))?;
    writeln!(out)?;
    let by_row = (0..matrix.taxa()).flat_map(|i| (i..matrix.taxa()).map(move |j| matrix.value(i, j)));
    let needless = needless_end(matrix, by_row);
    write_rows(matrix, true, out, |row, values, text| {
        text.extend_from_slice(names[row].as_bytes());
        append_values(values, delimiter, ["NA", needless], text);
    })
}

fn write_nexus(matrix: &DistanceMatrix, out: &mut dyn Write) -> Result<()> {
    // Other programs read a bare underscore as a space, and a bare number as a taxon's place.
    let is_plain = |name: &str| {
        name.starts_with(char::is_alphabetic) && name.bytes().all(|it| it.is_ascii_alphanumeric())
    };
    let label = |name: &String| if is_plain(name) { name.clone() } else { in_quotes(name, "'") };
    let (names, taxa) = (matrix.names().iter().map(label).collect::<Vec<_>>(), matrix.taxa());
    writeln!(out, "#NEXUS\n\nBEGIN TAXA;\n  DIMENSIONS NTAX={taxa};\n  TAXLABELS")?;
    names.iter().try_for_each(|name| writeln!(out, "    {name}"))?;
    writeln!(out, "  ;\nEND;\n\nBEGIN DISTANCES;\n  DIMENSIONS NTAX={taxa};")?;
    writeln!(out, "  FORMAT TRIANGLE=LOWER DIAGONAL LABELS MISSING=?;\n  MATRIX")?;
    write_rows(matrix, false, out, |row, values, text| {
        text.extend_from_slice(format!("    {}", names[row]).as_bytes());
        append_values(values, b' ', ["?", ".0"], text);
    })?;
    Ok(writeln!(out, "  ;\nEND;")?)
}

fn write_edges(matrix: &DistanceMatrix, out: &mut dyn Write) -> Result<()> {
    let names: Vec<String> = matrix.names().iter().map(|name| table_field(name, b'\t')).collect();
    writeln!(out, "{}", super::table::EDGES_HEADER.join("\t"))?;
    let needless = needless_end(matrix, matrix.lower_triangle().iter().copied());
    write_rows(matrix, false, out, |row, values, text| {
        // A taxon with no pair to an earlier one is paired with itself, which keeps it, and its place.
        let is_named =
            values[..row].iter().any(|value| !value.is_nan()) || row == 0 && matrix.get(0, 1).is_some();
        let known =
            values[..row + usize::from(!is_named)].iter().zip(&names).filter(|(value, _)| !value.is_nan());
        for (&value, other) in known {
            [other, "\t", &names[row]].iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
            append_values(&[value], b'\t', ["NA", needless], text);
        }
    })
}

fn write_npy(matrix: &DistanceMatrix, out: &mut dyn Write) -> Result<()> {
    let shape = [matrix.taxa() as u64; 2];
    let mut array = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    for row in 0..matrix.taxa() {
        array.extend((0..matrix.taxa()).map(|column| matrix.value(row, column)))?;
    }
    Ok(array.finish()?)
}
