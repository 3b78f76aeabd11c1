//! NEXUS `DISTANCES` blocks.

use super::{Lexer, Token};
use crate::error::{Error, Result};
use crate::io::builder::Layout;
use crate::io::findings::Reading;
use crate::io::job::{Job, cut_off, wrong_length};
use crate::io::names::Names;
use crate::io::text::Numbers;
use crate::io::{Values, limits};
use crate::wording::excerpt;

/// A NEXUS file, and how far it is read.
pub struct Distances {
    text: String,
    offset: usize,
    line: u64,
    /// From the last `TAXA` block.
    taxa: Names,
}

impl Distances {
    pub fn new(text: String) -> Self {
        Self { text, offset: 0, line: 1, taxa: Names::default() }
    }

    /// Reads the next `DISTANCES` block, if there is one.
    pub fn read(&mut self, job: &Job) -> Result<Option<Reading>> {
        let mut lexer = Lexer::resume(&self.text[self.offset..], self.line);
        let mut reading = None;
        while reading.is_none()
            && let Some(block) = lexer.next_block()?
        {
            match block.as_str() {
                "taxa" | "distances" => reading = read_block(&mut lexer, &block, &mut self.taxa, job)?,
                _ => lexer.skip_block()?,
            }
        }
        (self.offset, self.line) = (self.text.len() - lexer.rest().len(), lexer.line());
        Ok(reading)
    }
}

struct Style {
    triangle: String,
    has_diagonal: bool,
    has_labels: bool,
    is_interleaved: bool,
    numbers: Numbers,
}

fn read_block(lexer: &mut Lexer<'_>, block: &str, taxa: &mut Names, job: &Job) -> Result<Option<Reading>> {
    let (triangle, numbers) = ("lower".to_owned(), job.numbers());
    let mut style = Style { triangle, has_diagonal: true, has_labels: true, is_interleaved: false, numbers };
    let (mut count, mut reading) = (None, None);
    while let Some(command) = lexer.next_command()? {
        let line = lexer.line();
        let outcome = match command.as_str() {
            "dimensions" => read_count(lexer).map(|declared| count = declared),
            "format" => style.read(lexer),
            "taxlabels" => read_labels(lexer, count).map(|labels| *taxa = labels),
            "matrix" => read_matrix(lexer, &style, count.unwrap_or(taxa.list().len()), taxa, job)
                .map(|it| reading = Some(it)),
            _ => lexer.rest_of_command().map(drop),
        };
        outcome.map_err(|error| error.at_line(line))?;
    }
    if block == "distances" && reading.is_none() {
        return Err(Error::input("this DISTANCES block has no MATRIX").at_line(lexer.line()));
    }
    Ok(reading)
}

fn read_count(lexer: &mut Lexer<'_>) -> Result<Option<usize>> {
    let Some((_, value)) = lexer.settings()?.into_iter().find(|(key, _)| key == "ntax") else {
        return Ok(None);
    };
    let value = value.unwrap_or_default();
    let count = value
        .parse()
        .map_err(|_| Error::input(format!("NTAX must be a count, not '{}'", excerpt(&value))))?;
    limits::require_taxa(count)?;
    Ok(Some(count as usize))
}

fn read_labels(lexer: &mut Lexer<'_>, count: Option<usize>) -> Result<Names> {
    let mut names = Names::default();
    while let Some(label) = lexer.next_argument()? {
        names.add(&label.text, label.line)?;
    }
    match (count, names.list().len()) {
        (Some(count), found) if count != found => Err(Error::input(format!(
            "NTAX is {count}, but TAXLABELS has {found} names; put a name with spaces in single quotes"
        ))),
        _ => Ok(names),
    }
}

impl Style {
    fn read(&mut self, lexer: &mut Lexer<'_>) -> Result<()> {
        for (key, value) in lexer.settings()? {
            let word = value.as_deref().unwrap_or("yes").to_ascii_lowercase();
            let is_on = !key.starts_with("no") && word != "no" && word != "false";
            match key.strip_prefix("no").unwrap_or(&key) {
                "triangle" => self.triangle = word,
                "diagonal" => self.has_diagonal = is_on,
                "labels" => self.has_labels = is_on,
                "interleave" | "interleaved" => self.is_interleaved = is_on,
                "missing" => self.numbers.add_missing(&value.unwrap_or_default()),
                _ => {}
            }
        }
        Ok(())
    }

    fn layout(&self) -> Result<Layout> {
        Ok(match (self.triangle.as_str(), self.has_diagonal) {
            ("both", _) => Layout::Square,
            ("lower", true) => Layout::LowerWithDiagonal,
            ("lower", false) => Layout::Lower,
            ("upper", true) => Layout::UpperWithDiagonal,
            ("upper", false) => Layout::Upper,
            (other, _) => {
                return Err(Error::input(format!(
                    "TRIANGLE must be LOWER, UPPER or BOTH, not '{}'",
                    excerpt(other)
                )));
            }
        })
    }
}

/// The rows of a `MATRIX` command as they come, whole or in pieces.
struct Rows<'a> {
    style: &'a Style,
    layout: Layout,
    count: usize,
    taxa: &'a Names,
    names: Names,
    /// Each row's values and last line.
    rows: Vec<(Vec<f32>, u64)>,
}

impl Rows<'_> {
    fn wanted(&self, row: usize) -> usize {
        self.layout.columns(row, self.count).len()
            - usize::from(self.layout == Layout::Square && !self.style.has_diagonal)
    }

    fn is_full(&self, row: usize) -> bool {
        self.rows[row].0.len() >= self.wanted(row)
    }

    fn fault(&self, row: usize, surplus: usize) -> Error {
        let (values, line) = &self.rows[row];
        wrong_length(values.len() + surplus, self.wanted(row), self.layout)
            .at_line(*line)
            .for_taxon(&self.names.list()[row])
    }

    /// The row that `label` starts or goes on with. A label may be a taxon's number.
    fn labelled(&mut self, label: &Token<'_>, previous: Option<usize>) -> Result<usize> {
        let is_declared = label.quoted || self.taxa.index(&label.text).is_some();
        let number = label.text.parse::<usize>().ok().filter(|_| !is_declared);
        let numbered = number.and_then(|number| self.taxa.list().get(number.checked_sub(1)?));
        if let Some(previous) = previous
            && !is_declared
            && self.rows[previous].1 == label.line
            && label.text.contains('.')
            && self.style.numbers.value(label.text.as_bytes()).is_ok()
        {
            return Err(self.fault(previous, 1));
        }
        let name = numbered.map_or(&*label.text, String::as_str);
        let known = self.names.index(name).filter(|_| self.style.is_interleaved);
        let row = known.map_or_else(|| self.names.add(name, label.line), Ok)?;
        if row == self.count {
            let message =
                format!("this is one row more than the {} taxa of NTAX; correct that count", self.count);
            return Err(Error::input(message).at_line(label.line).for_taxon(name));
        }
        self.rows.resize(self.names.list().len(), Default::default());
        Ok(row)
    }

    /// Without labels, values go to the next row that has room.
    fn unlabelled(&self, token: &Token<'_>, previous: Option<usize>) -> Result<usize> {
        let next = previous.map_or(0, |row| row + 1);
        let row = (next..self.count).chain(0..next).find(|&row| !self.is_full(row));
        row.ok_or_else(|| {
            Error::input(format!("there are more values than {} taxa have", self.count)).at_line(token.line)
        })
    }

    fn read(&mut self, lexer: &mut Lexer<'_>) -> Result<()> {
        let mut current: Option<usize> = None;
        while let Some(token) = lexer.next_argument()? {
            let goes_on = |&row: &usize| {
                if self.style.is_interleaved { self.rows[row].1 == token.line } else { !self.is_full(row) }
            };
            let (row, is_label) = match current.filter(goes_on) {
                Some(row) => (row, false),
                None if self.style.has_labels => (self.labelled(&token, current)?, true),
                None => (self.unlabelled(&token, current)?, false),
            };
            if !is_label {
                match self.style.numbers.value(token.text.as_bytes()) {
                    Ok(value) => self.rows[row].0.push(value),
                    // A word that starts a line is the next row's label.
                    Err(_) if self.style.has_labels && self.rows[row].1 != token.line => {
                        return Err(self.fault(row, 0));
                    }
                    Err(bad) => {
                        return Err(Error::from(bad).at_line(token.line).for_taxon(&self.names.list()[row]));
                    }
                }
            }
            (current, self.rows[row].1) = (Some(row), token.line);
        }
        Ok(())
    }
}

fn read_matrix(
    lexer: &mut Lexer<'_>,
    style: &Style,
    count: usize,
    taxa: &Names,
    job: &Job,
) -> Result<Reading> {
    if count == 0 || !style.has_labels && taxa.list().len() != count {
        return Err(Error::input(
            "this MATRIX needs a TAXA block before it, or DIMENSIONS NTAX and labelled rows",
        ));
    }
    let layout = style.layout()?;
    let mut builder = job.builder(layout, count)?;
    builder.declare(Values::Distance);
    let mut rows = Rows { style, layout, count, taxa, names: Names::default(), rows: Vec::new() };
    if !style.has_labels {
        taxa.list().iter().try_for_each(|name| rows.names.add(name, lexer.line()).map(drop))?;
        rows.rows.resize(count, (Vec::new(), lexer.line()));
    }
    rows.read(lexer)?;
    if let Some(row) = (0..rows.rows.len()).find(|&row| rows.rows[row].0.len() != rows.wanted(row)) {
        return Err(rows.fault(row, 0));
    }
    if rows.rows.len() < count {
        return Err(cut_off(rows.rows.len(), count).at_line(lexer.line()));
    }
    for (row, (mut values, _)) in rows.rows.into_iter().enumerate() {
        if layout == Layout::Square && !style.has_diagonal {
            values.insert(row, 0.0);
        }
        builder.push_row(&values)?;
    }
    builder.finish(rows.names.into_list())
}
