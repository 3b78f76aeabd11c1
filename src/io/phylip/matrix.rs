//! PHYLIP matrices: a count, then a named row for each taxon. ngsDist, mash, FastANI and skani write them too.

use super::detect;
use super::row::RowReader;
use crate::error::{Error, ErrorKind, Result};
use crate::io::builder::{Layout, TRIAL_ROWS, is_plain_diagonal};
use crate::io::findings::Reading;
use crate::io::head::is_comment_or_blank;
use crate::io::job::{Job, cut_off};
use crate::io::lines::Ahead;
use crate::io::names::Names;
use crate::io::reader::{NextMatrix, Reader, Sign};
use crate::io::text::{Delimiter, Numbers, ParallelRows, words};
use crate::io::{Format, InputFile, Lines, alignment, decode, limits, table};
use crate::wording::excerpt;

/// The text that shows the decimal mark. A guess, not tuned.
const MARK_TRIAL_BYTES: usize = 1 << 12;
/// What a line of the right length counts for a layout, where a row that is read counts 1. A guess, not tuned.
const LENGTH_WEIGHT: usize = 2;
/// Likewise, what a plain diagonal counts.
const DIAGONAL_WEIGHT: usize = 3;

pub const READER: Reader = Reader {
    holds: |source| Ok(detect::kind(source.head())),
    alignment: Some(|source, ctx| alignment::read_whole(source, ctx, alignment::phylip::parse)),
    ..Reader::of_matrices(Sign::Look, detect::recognises, open)
};

fn open(source: InputFile, job: &Job) -> Result<NextMatrix> {
    let mut lines = Lines::new(source);
    if job.options.format == Format::Auto && is_bare_numbers(&mut lines, job)? {
        return Ok(table::tables(lines));
    }
    Ok(Box::new(move |job| read(&mut lines, job)))
}

/// Reads the next matrix, if there is one.
fn read(lines: &mut Lines, job: &Job) -> Result<Option<Reading>> {
    let mut place = Ahead::default();
    let Some(header) = lines.look(&mut place, is_comment_or_blank)? else { return Ok(None) };
    let count_line = header.number;
    let taxa = count(header.bytes).map_err(|error| error.at_line(count_line))?;
    lines.advance(place);
    let mut numbers = job.numbers();
    let sample = lines.source.head();
    numbers.adapt_to(&sample[..sample.len().min(MARK_TRIAL_BYTES)], Delimiter::Blanks);
    let mut reader = choose_reader(lines, &numbers, taxa)?;
    let mut builder = job.builder(reader.layout, taxa).map_err(|error| error.at_line(count_line))?;
    builder.name_format("PHYLIP format");

    let (mut names, mut values, mut parallel) = (Names::default(), Vec::new(), ParallelRows::default());
    while builder.rows() < taxa {
        let mut place = Ahead::default();
        let Some((label, line)) = reader.read(builder.rows(), lines, &mut place, &mut values)? else {
            return Err(lines.locate(cut_off(builder.rows(), taxa)));
        };
        lines.advance(place);
        builder.push_row(&values)?;
        let (next_line, plain) = (lines.number + 1, RowReader { ten_columns: false, ..reader });
        let more = parallel
            .read(lines, &mut builder, &job.ctx, |row, line, values| plain.read_line(row, line, values))?;
        for (label, line) in std::iter::once((label, line)).chain(more.into_iter().zip(next_line..)) {
            names.add(&label.name, line)?;
            reader.ten_columns &= label.fits_ten_columns;
        }
    }
    if let Some(next) = lines.look(&mut Ahead::default(), is_comment_or_blank)?
        && count(next.bytes).is_err_and(|error| error.kind() == ErrorKind::Input)
    {
        let found = excerpt(&next.text());
        let message =
            format!("'{found}' follows the {taxa} rows that line {count_line} declares; correct that count");
        return Err(Error::input(message).at_line(next.number));
    }
    builder.finish(names.into_list()).map(Some)
}

/// The number of taxa. A second number, which some programs give for the sites, is ignored.
fn count(line: &[u8]) -> Result<usize> {
    let is_count =
        words(line).take(3).enumerate().all(|(index, it)| index < 2 && it.iter().all(u8::is_ascii_digit));
    let first = words(line).next().filter(|word| is_count && word.iter().any(|&digit| digit != b'0'));
    let Some(first) = first else {
        return Err(Error::input(format!("expected the number of taxa, found '{}'", excerpt(&decode(line)))));
    };
    let taxa = decode(first).parse().unwrap_or(u64::MAX);
    limits::require_taxa(taxa)?;
    Ok(taxa as usize)
}

/// Whether a file that starts like PHYLIP is rather bare numbers, whose first line happens to be whole ones.
fn is_bare_numbers(lines: &mut Lines, job: &Job) -> Result<bool> {
    let (mut place, numbers) = (Ahead::default(), job.numbers());
    let Some(first) = lines.look(&mut place, is_comment_or_blank)? else { return Ok(false) };
    let (taxa, counts) = (count(first.bytes).ok(), words(first.bytes).count());
    let Some(second) = lines.look(&mut place, is_comment_or_blank)? else { return Ok(false) };
    if numbers.scan(second.bytes, Delimiter::Blanks, &mut Vec::new()).is_err() {
        return Ok(false);
    }
    let names = job.outside_names(&lines.source)?;
    Ok(counts == 2 || taxa.is_none() || names.is_some_and(|names| Some(names.len()) != taxa))
}

/// The layout that reads the first rows best. For a faulty file, that is the one its fault is told in.
fn choose_reader<'a>(lines: &mut Lines, numbers: &'a Numbers, taxa: usize) -> Result<RowReader<'a>> {
    let rows = taxa.min(TRIAL_ROWS);
    let reader = |has_counts, layout| RowReader { numbers, layout, taxa, has_counts, ten_columns: true };
    let mut best = (reader(false, Layout::Square), (false, 0));
    for reader in
        [false, true].into_iter().flat_map(|counts| Layout::ALL.map(|layout| reader(counts, layout)))
    {
        let (read, has_plain_diagonal) = try_rows(reader, lines, rows)?;
        if read == rows && has_plain_diagonal {
            return Ok(reader);
        }
        let evidence = read
            + LENGTH_WEIGHT * lines_of_right_length(reader, lines, rows)?
            + DIAGONAL_WEIGHT * usize::from(has_plain_diagonal);
        let score = (read == rows, evidence);
        if score > best.1 {
            best = (reader, score);
        }
    }
    Ok(best.0)
}

/// How many of the next `rows` can be read, and whether their diagonal looks like one.
fn try_rows(mut reader: RowReader<'_>, lines: &mut Lines, rows: usize) -> Result<(usize, bool)> {
    let (mut place, mut values, mut names, mut diagonal) =
        (Ahead::default(), Vec::new(), Vec::new(), Vec::new());
    for row in 0..rows {
        match reader.read(row, lines, &mut place, &mut values) {
            Ok(Some((label, _))) if !names.contains(&label.name) => {
                reader.ten_columns &= label.fits_ten_columns;
                names.push(label.name);
                diagonal.extend(reader.layout.diagonal(row).map(|at| values[at]));
            }
            // Reading on after a fault of the input itself could hide it.
            Err(error) if error.file().is_some() || error.kind() != ErrorKind::Input => return Err(error),
            _ => break,
        }
    }
    Ok((names.len(), is_plain_diagonal(&diagonal)))
}

fn lines_of_right_length(reader: RowReader<'_>, lines: &mut Lines, rows: usize) -> Result<usize> {
    let (mut place, mut right) = (Ahead::default(), 0);
    for row in 0..rows {
        let Some(line) = lines.look(&mut place, is_comment_or_blank)? else { break };
        right +=
            usize::from(words(line.bytes).take(reader.wanted(row) + 2).count() == reader.wanted(row) + 1);
    }
    Ok(right)
}
