//! The `MATRIX` command of a `DISTANCES` block.

use super::style::Style;
use super::{Lexer, Token, canonical};
use crate::error::{Error, Result};
use crate::io::Values;
use crate::io::builder::{Claim, Layout};
use crate::io::findings::Reading;
use crate::io::job::{Job, cut_off, wrong_length};
use crate::io::names::Names;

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
        // A later block may spell a name in another way.
        let is_later_block = self.style.is_interleaved && self.names.list().len() == self.count;
        let respelled = || self.names.list().iter().position(|other| canonical(other) == canonical(name));
        let row = known
            .or_else(|| is_later_block.then(respelled)?)
            .map_or_else(|| self.names.add(name, label.line), Ok)?;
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
        while let Some(mut token) = lexer.next_argument()? {
            let goes_on = |&row: &usize| {
                if self.style.is_interleaved { self.rows[row].1 == token.line } else { !self.is_full(row) }
            };
            let (row, is_label) = match current.filter(goes_on) {
                Some(row) => (row, false),
                None if self.style.has_labels => {
                    lexer.finish_name(&mut token);
                    (self.labelled(&token, current)?, true)
                }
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

pub fn read_matrix(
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
    builder.declare(Claim::Is(Values::Distance));
    builder.name_format("a NEXUS DISTANCES block");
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
