//! One row of a PHYLIP matrix. Where its name ends is settled by how many values it must have.

use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::head::is_comment_or_blank;
use crate::io::job::wrong_length;
use crate::io::lines::Ahead;
use crate::io::text::{Cell, Delimiter, Numbers, words};
use crate::io::{Lines, decode};
use crate::wording::excerpt;

/// The width of a name in strict PHYLIP.
pub const NAME_COLUMNS: usize = 10;
/// How far into a row the end of a name with spaces is looked for. A guess, not tuned.
const MAX_NAME_WORDS: usize = 64;

pub struct Label {
    pub name: String,
    /// The name lies within ten columns, and no value does.
    pub fits_ten_columns: bool,
}

/// One way to part a line into a name and values.
struct Split<'a> {
    name: &'a [u8],
    values: Option<&'a [u8]>,
    delimiter: Delimiter,
}

#[derive(Clone, Copy)]
pub struct RowReader<'a> {
    pub numbers: &'a Numbers,
    pub layout: Layout,
    pub taxa: usize,
    /// Each value is followed by its number of subreplicates.
    pub has_counts: bool,
    /// Every row so far fits ten columns, so this one's name may end at the tenth whatever follows.
    pub ten_columns: bool,
}

impl RowReader<'_> {
    pub fn wanted(&self, row: usize) -> usize {
        self.layout.columns(row, self.taxa).len() << usize::from(self.has_counts)
    }

    /// Appends the values of a row that is whole on `line`.
    pub fn read_line(&self, row: usize, line: &[u8], values: &mut Vec<f32>) -> Option<Label> {
        if is_comment_or_blank(line) {
            return None;
        }
        // Where the likeliest split leaves values short, the row may wrap: that takes `read`.
        let start = values.len();
        let split = self.splits(line).find(|split| self.scan(split, row, start, values))?;
        (values.len() - start == self.wanted(row)).then(|| self.accept(line, &split, start, values))
    }

    /// Reads the row at `place` into `values`, and returns its label and line, or `None` at the end.
    pub fn read(
        &self,
        row: usize,
        lines: &mut Lines,
        place: &mut Ahead,
        values: &mut Vec<f32>,
    ) -> Result<Option<(Label, u64)>> {
        let Some(line) = lines.look(place, is_comment_or_blank)? else { return Ok(None) };
        let (number, line, wanted) = (line.number, line.bytes.to_vec(), self.wanted(row));
        let mut fault = None;
        for split in self.splits(&line) {
            if !self.scan(&split, row, 0, values) {
                continue;
            }
            let mut end = *place;
            let bad_word = self.read_wrapped(lines, &mut end, wanted, values)?;
            if values.len() == wanted {
                *place = end;
                return Ok(Some((self.accept(&line, &split, 0, values), number)));
            }
            let error = bad_word.unwrap_or_else(|| wrong_length(values.len(), wanted, self.layout));
            fault.get_or_insert(error.for_taxon(decode(split.name)));
        }
        let fault = self.word_among_values(&line, wanted).or(fault);
        let unreadable =
            || Error::input(format!("expected a name and numbers, found '{}'", excerpt(&decode(&line))));
        Err(fault.unwrap_or_else(unreadable).at_line(number))
    }

    /// Appends lines of values until there are `wanted`. Returns the fault of a line with a word among them.
    fn read_wrapped(
        &self,
        lines: &mut Lines,
        place: &mut Ahead,
        wanted: usize,
        values: &mut Vec<f32>,
    ) -> Result<Option<Error>> {
        while values.len() < wanted {
            let Some(line) = lines.look(place, is_comment_or_blank)? else { break };
            if !words(line.bytes).next().is_some_and(|word| self.is_value(word)) {
                break;
            }
            let before = values.len();
            let outcome = self.numbers.scan(line.bytes, Delimiter::Blanks, values);
            if outcome.is_err() || values.len() > wanted {
                values.truncate(before);
                return Ok(outcome.err().map(|bad| Error::from(bad).at_line(line.number)));
            }
        }
        Ok(None)
    }

    fn word_among_values(&self, line: &[u8], wanted: usize) -> Option<Error> {
        let line = line.trim_ascii();
        let delimiter = if line.contains(&b'\t') { Delimiter::TAB } else { Delimiter::Blanks };
        let count = delimiter.fields(line).count();
        let mut fields = delimiter.fields(line);
        let name = fields.next()?;
        // Words before the last `wanted` belong to the name; so may those of a row that is too short.
        let mut values = fields
            .skip(count.saturating_sub(wanted + 1))
            .skip_while(|it| count <= wanted && !self.is_value(it));
        let bad = values.find_map(|field| self.numbers.value(&field).err())?;
        Some(Error::from(bad).for_taxon(excerpt(&decode(&name))))
    }

    fn scan(&self, split: &Split<'_>, row: usize, start: usize, values: &mut Vec<f32>) -> bool {
        values.truncate(start);
        split
            .values
            .is_none_or(|text| self.numbers.scan_row(text, split.delimiter, self.wanted(row), values).is_ok())
    }

    fn accept(&self, line: &[u8], split: &Split<'_>, start: usize, values: &mut Vec<f32>) -> Label {
        if self.has_counts {
            let count = (values.len() - start) / 2;
            for index in 0..count {
                let (value, subreplicates) = (values[start + 2 * index], values[start + 2 * index + 1]);
                values[start + index] = if subreplicates > 0.0 { value } else { f32::NAN };
            }
            values.truncate(start + count);
        }
        let is_quoted = split.name.starts_with(b"\"");
        let name = if is_quoted { Delimiter::TAB.fields(split.name).next() } else { None };
        let name = decode(name.as_deref().unwrap_or(split.name)).into_owned();
        let rest = split.values.unwrap_or_default().trim_ascii_start();
        let fits_ten_columns = name.chars().count() <= NAME_COLUMNS
            && (rest.is_empty() || line.len() - rest.len() >= NAME_COLUMNS);
        Label { name, fits_ten_columns }
    }

    fn is_value(&self, word: &[u8]) -> bool {
        self.numbers.cell(word) != Cell::Text
    }

    fn is_decimal(&self, word: &[u8]) -> bool {
        word.iter().any(|byte| b".,".contains(byte)) && matches!(self.numbers.cell(word), Cell::Number(_))
    }

    /// The ways to split `line`, likeliest first.
    fn splits<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = Split<'a>> {
        let text = line.trim_ascii_start();
        let first_field = move |delimiter: Delimiter| {
            let mut fields = delimiter.fields(text);
            fields.next();
            let end = text.len() - fields.rest().map_or(0, |rest| rest.len() + 1);
            Split { name: text[..end].trim_ascii(), values: fields.rest(), delimiter }
        };
        let has_tabs = memchr::memchr(b'\t', text.trim_ascii_end()).is_some();
        let ends_in_tab = !has_tabs && text.ends_with(b"\t");
        let tabbed = has_tabs.then(|| first_field(Delimiter::TAB));
        // A name before a tab is whole, unless spaces have joined distances to it.
        let blanks_may_split = tabbed.as_ref().is_none_or(|split| {
            let mut more = words(split.name).skip(1).peekable();
            more.peek().is_none_or(|word| *word == b"0") || more.any(|word| self.is_decimal(word))
        });
        let at_blanks = move |end: usize| Split {
            name: line[..end].trim_ascii(),
            values: Some(&line[end..]),
            delimiter: Delimiter::Blanks,
        };
        let longer_names = std::iter::once_with(move || self.longer_name_ends(line)).flatten().flatten();
        tabbed
            .into_iter()
            .chain(blanks_may_split.then(|| first_field(Delimiter::Blanks)))
            .chain(longer_names.take(if has_tabs { 0 } else { usize::MAX }).map(at_blanks))
            .chain(ends_in_tab.then(|| first_field(Delimiter::TAB)))
    }

    /// Where a name may end that is not just the first word: after its last word that is no number, after a
    /// whole number that follows such words, or at the tenth column, counted in characters or in bytes.
    fn longer_name_ends(&self, line: &[u8]) -> [Option<usize>; 4] {
        let end_of = |word: &[u8]| word.as_ptr().addr() - line.as_ptr().addr() + word.len();
        let leading = words(line).skip(1).take(MAX_NAME_WORDS).take_while(|word| !self.is_decimal(word));
        let spaced = leading.filter(|word| !self.is_value(word)).last().map(end_of);
        let numbered = spaced.and_then(|end| {
            let word = words(&line[end..]).next()?;
            (word.iter().all(u8::is_ascii_digit) && end_of(word) == end + 1 + word.len())
                .then(|| end_of(word))
        });
        let start = line[..line.len().min(size_of::<char>() * NAME_COLUMNS)]
            .utf8_chunks()
            .next()
            .map_or("", |it| it.valid());
        let characters = start.char_indices().nth(NAME_COLUMNS).map(|(end, _)| end);
        let in_columns = |end: &usize| self.ten_columns && self.may_end_name(line, *end);
        let bytes = Some(NAME_COLUMNS.min(line.len())).filter(|&end| Some(end) != characters);
        [spaced, characters.filter(in_columns), bytes.filter(in_columns), numbered]
    }

    fn may_end_name(&self, line: &[u8], end: usize) -> bool {
        let (name, rest) = line.split_at(end);
        if words(name).skip(1).any(|word| self.is_decimal(word)) {
            return false;
        }
        let touches =
            name.last().is_some_and(|&byte| byte > b' ') && rest.first().is_some_and(|&byte| byte > b' ');
        // The end of a longer name must not pass for a number, so it has to look like the number after it.
        let decimals = |word: &[u8]| word.iter().rev().position(|&byte| byte == b'.');
        let mut values = words(rest);
        !touches
            || match (values.next().unwrap_or_default(), values.find(|word| word[0].is_ascii_digit())) {
                ([b'0', b'0'..=b'9', ..], _) => false,
                ([b'-', ..] | b"0", _) | (_, None) => true,
                (touching, Some(next)) => decimals(touching) == decimals(next),
            }
    }
}
