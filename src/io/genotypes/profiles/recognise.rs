//! Tells a table of profiles from a matrix or a list of whole numbers, such as counts of SNPs.

use std::borrow::Cow;

use super::Cell;
use crate::io::decode;
use crate::io::head::split_lines;
use crate::io::summaries::is_summary;
use crate::io::text::Delimiter;
use crate::matrix::pairs;

/// The title of the column of names, in the programs that write nothing but profiles under it.
const CORNERS: [&str; 4] = ["FILE", "#Name", "#Strain", "ST"];
/// Under another title, a table needs the loci of classic MLST.
const LEAST_LOCI: usize = 7;
/// No list of pairs has more columns. A round number.
const WIDEST_LIST: usize = 30;
/// Lines among which the header is sought, and rows that are looked at: enough to see that they are not symmetric.
const LINES_TRIED: usize = 12;
/// The rest may be notes on the samples.
const LEAST_SHARE_OF_ALLELES: f64 = 0.8;

type Row<'a> = Vec<Cow<'a, [u8]>>;

/// The delimiter of a line that may be the header, and is no title or comment above it.
pub fn header_delimiter(line: &[u8]) -> Option<Delimiter> {
    let delimiter = Delimiter::Byte(*b"\t,;".iter().find(|byte| line.contains(byte))?);
    let is_comment = line.starts_with(b"##") || line.starts_with(b"# ");
    let is_wide = delimiter.fields(line).filter(|field| !field.is_empty()).nth(2).is_some();
    (is_wide && !is_comment).then_some(delimiter)
}

/// The header, its delimiter, and the lines below it.
fn header(head: &[u8]) -> Option<(&[u8], Delimiter, impl Iterator<Item = &[u8]>)> {
    let mut lines = split_lines(head).filter(|line| !line.trim_ascii().is_empty());
    let found = lines.by_ref().take(LINES_TRIED).find_map(|line| Some((line, header_delimiter(line)?)));
    found.map(|(header, delimiter)| (header, delimiter, lines))
}

pub fn has_header(head: &[u8]) -> bool {
    header(head).is_some()
}

pub fn recognises(head: &[u8]) -> bool {
    let Some((header, delimiter, lines)) = header(head) else { return false };
    let titles: Row = delimiter.fields(header).collect();
    let has_corner = CORNERS.iter().any(|corner| corner.as_bytes() == &titles[0][..]);
    let words = titles[1..].iter().filter(|it| is_text(it) && it.iter().any(u8::is_ascii_alphabetic));
    if (!has_corner && titles.len() <= LEAST_LOCI) || 2 * words.count() < titles.len() - 1 {
        return false;
    }
    let mut rows: Vec<Row> = Vec::new();
    for line in lines.take(LINES_TRIED) {
        let row: Row = delimiter.fields(line).collect();
        if is_summary(&decode(&row[0])) {
            continue;
        }
        // The rows of a matrix are named in its header.
        if titles[1..].contains(&row[0]) {
            return false;
        }
        rows.push(row);
    }
    let cells = || rows.iter().flat_map(|row| &row[1..]);
    let texts = || cells().filter(|cell| is_text(cell));
    if texts().count() as f64 > (1.0 - LEAST_SHARE_OF_ALLELES) * cells().count() as f64 {
        return false;
    }
    let has_decimals = || texts().any(|cell| fast_float2::parse::<f64, _>(cell).is_ok());
    let is_table = rows.len() > 1 && rows[0].len() == titles.len();
    has_corner || (is_table && !has_decimals() && !is_list(&rows) && !is_matrix(&rows))
}

fn is_text(cell: &[u8]) -> bool {
    Cell::of(cell) == Cell::Text
}

/// It is narrow, and has a second name in a row, or a first name in two.
fn is_list(rows: &[Row]) -> bool {
    let repeats = || pairs(rows.len()).any(|(i, j)| rows[i][0] == rows[j][0]);
    rows[0].len() <= WIDEST_LIST && (rows[0][1..].iter().any(|cell| is_text(cell)) || repeats())
}

/// Its diagonal or one half is empty or 0, or it is symmetric and not all one value.
fn is_matrix(rows: &[Row]) -> bool {
    let cell = |(i, j): (usize, usize)| rows[i].get(1 + j).map_or(Cell::Missing, |cell| Cell::of(cell));
    let size = rows.len().min(rows[0].len() - 1);
    let (lower, upper) = (|| pairs(size).map(cell), || pairs(size).map(|(i, j)| cell((j, i))));
    let is_blank = |cell| cell == Cell::Missing;
    (0..size).all(|i| is_blank(cell((i, i))))
        || lower().all(is_blank)
        || upper().all(is_blank)
        || (lower().eq(upper()) && lower().any(|it| it != cell((0, 0))))
}
