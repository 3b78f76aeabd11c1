//! What the readers of reports share: a matrix that stands among other text.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::io::builder::{Claim, Layout};
use crate::io::findings::Reading;
use crate::io::head::split_lines;
use crate::io::job::{Job, cut_off, wrong_length};
use crate::io::names::Names;
use crate::io::text::{Delimiter, Numbers};
use crate::io::{InputFile, Values, decode};

#[cfg_attr(not(feature = "internals"), expect(dead_code, reason = "two fields are for the manual"))]
pub struct Report {
    /// How it is recognised and what is read, for the manual.
    pub sign: &'static str,
    pub part: &'static str,
    pub values: Values,
    /// Takes the start of a file.
    pub recognises: fn(&[u8]) -> bool,
    pub read: fn(InputFile, &Job) -> Result<Rows>,
}

/// A line's number, and its text without the blanks around it.
pub type Line<'a> = (u64, &'a str);

/// The lines of `text` that are not blank.
pub fn lines(text: &str) -> Vec<Line<'_>> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).collect()
}

/// As [`lines`], for the start of a file that may hold anything.
pub fn first_lines(head: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    split_lines(head).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()).map(decode)
}

/// The lines from the first one of `head` that has `words` on.
pub fn lines_from<'a>(head: &'a [u8], words: &str) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
    first_lines(&head[memchr::memmem::find(head, words.as_bytes()).unwrap_or(head.len())..])
}

/// The last number of a line that counts up, as above the columns of a table.
pub fn counts_to(line: &str) -> Option<usize> {
    let mut numbers = line.split_whitespace().map(|word| word.parse::<usize>().ok());
    let first = numbers.next()??;
    numbers.try_fold(first, |last, next| next.filter(|&next| Some(next) == last.checked_add(1)))
}

/// The text after a line's leading `number` and `mark`.
pub fn after_number<'a>(line: &'a str, number: usize, mark: &str) -> Option<&'a str> {
    let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (first.strip_suffix(mark)?.parse() == Ok(number)).then(|| rest.trim_start())
}

/// The names in the lines `1 name`, `2 name` and so on that start `lines`, with `mark` after each number.
pub fn numbered_names(lines: &[Line<'_>], mark: &str) -> Vec<(u64, String)> {
    let name = |(&(line, text), number): (&Line<'_>, usize)| {
        Some((line, after_number(text, number, mark)?.to_owned()))
    };
    lines.iter().zip(1..).map_while(name).collect()
}

/// A matrix as a report gives it.
pub struct Rows {
    pub layout: Layout,
    pub taxa: usize,
    /// Each with its line; none if the report has no names.
    pub names: Vec<(u64, String)>,
    /// Each row's last line and its values.
    pub rows: Vec<(u64, Vec<f32>)>,
    numbers: Numbers,
}

impl Rows {
    pub fn new(layout: Layout, taxa: usize, job: &Job) -> Self {
        Self { layout, taxa, names: Vec::new(), rows: Vec::new(), numbers: job.numbers() }
    }

    /// Appends the values in `text` to `row`, before which at most one row is still to come.
    pub fn extend(&mut self, row: usize, (line, text): Line<'_>) -> Result<()> {
        if row > self.rows.len() + 1 || row >= self.taxa {
            let message =
                format!("a row {} does not belong here, in a matrix of {} taxa", row + 1, self.taxa);
            return Err(Error::input(message).at_line(line));
        }
        self.rows.resize(self.rows.len().max(row + 1), (line, Vec::new()));
        self.rows[row].0 = line;
        self.numbers.adapt_to(text.as_bytes(), Delimiter::Blanks);
        let scanned = self.numbers.scan(text.as_bytes(), Delimiter::Blanks, &mut self.rows[row].1);
        scanned.map_err(|bad| Error::from(bad).at_line(line))
    }

    /// Reads the table that starts `lines`: its columns' numbers, maybe after a `corner`, then rows that start
    /// with their own. A wide table may come in several blocks of columns.
    pub fn read_numbered(&mut self, lines: &[Line<'_>], corner: &str) -> Result<()> {
        for &(line, text) in lines {
            if let Some(last) = text.strip_prefix(corner).and_then(counts_to) {
                self.taxa = self.taxa.max(last.saturating_add((self.layout == Layout::Lower).into()));
                continue;
            }
            let (number, values) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            let Ok(number @ 1..) = number.parse::<usize>() else { break };
            self.taxa = self.taxa.max(number);
            self.extend(number - 1, (line, values))?;
        }
        Ok(())
    }

    pub(super) fn into_matrix(self, tool: &str, values: Values, job: &Job) -> Result<Reading> {
        let (layout, taxa) = (self.layout, self.taxa.max(self.names.len()));
        let mut builder = job.builder(layout, taxa)?;
        builder.declare(Claim::Is(values));
        builder.name_format(&format!("the layout of {tool}"));
        for row in 0..taxa.max(2) {
            let wanted = layout.columns(row, taxa).len();
            match self.rows.get(row) {
                Some((_, values)) if values.len() == wanted => builder.push_row(values)?,
                Some((line, values)) => return Err(wrong_length(values.len(), wanted, layout).at_line(*line)),
                None if wanted == 0 && taxa > 1 => builder.push_row(&[])?,
                None => return Err(cut_off(row, taxa).at_line(self.rows.last().map_or(1, |(line, _)| *line))),
            }
        }
        let given = job.given_names()?;
        if self.names.is_empty() || given.is_some() {
            return builder.finish(job.name_taxa(given, taxa)?);
        }
        let mut names = Names::default();
        self.names.iter().try_for_each(|(line, name)| names.add(name, *line).map(drop))?;
        if names.list().len() < taxa {
            let message =
                format!("the matrix has {taxa} taxa, but {} are named; pass --names", names.list().len());
            return Err(Error::input(message));
        }
        builder.finish(names.into_list())
    }
}
