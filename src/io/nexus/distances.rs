//! NEXUS `DISTANCES` blocks.

use super::matrix::read_matrix;
use super::style::Style;
use super::{Lexer, warn_if_disobeyed};
use crate::error::{Error, Result};
use crate::io::findings::Reading;
use crate::io::job::Job;
use crate::io::names::Names;
use crate::io::reader::NextMatrix;
use crate::io::{InputFile, limits};
use crate::wording::excerpt;

/// A NEXUS file, and how far it is read.
struct Distances {
    text: String,
    offset: usize,
    line: u64,
    /// From the last `TAXA` block.
    taxa: Names,
}

pub fn open(source: InputFile, job: &Job) -> Result<NextMatrix> {
    let (file, text) = (source.name().to_owned(), source.read_unquestioned_text(&job.ctx)?);
    let mut distances = Distances { text, offset: 0, line: 1, taxa: Names::default() };
    Ok(Box::new(move |job| distances.read(&file, job)))
}

impl Distances {
    /// Reads the next `DISTANCES` block, if there is one.
    fn read(&mut self, file: &str, job: &Job) -> Result<Option<Reading>> {
        let mut lexer = Lexer::resume(&self.text[self.offset..], self.line);
        let mut reading = None;
        while reading.is_none()
            && let Some(block) = lexer.next_block()?
        {
            match block.as_str() {
                "taxa" | "distances" => reading = read_block(&mut lexer, &block, &mut self.taxa, job)?,
                _ => {
                    while let Some(command) = lexer.next_command()? {
                        let line = lexer.line();
                        let arguments = lexer.rest_of_command()?;
                        if command == "delete" {
                            warn_if_disobeyed(&command, arguments, file, line, &job.ctx);
                        }
                    }
                }
            }
        }
        (self.offset, self.line) = (self.text.len() - lexer.rest().len(), lexer.line());
        Ok(reading)
    }
}

fn read_block(lexer: &mut Lexer<'_>, block: &str, taxa: &mut Names, job: &Job) -> Result<Option<Reading>> {
    let (mut style, mut count, mut reading) = (Style::new(job.numbers()), None, None);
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
    while let Some(label) = lexer.next_name()? {
        names.add(&label.text, label.line)?;
    }
    match (count, names.list().len()) {
        (Some(count), found) if count != found => Err(Error::input(format!(
            "NTAX is {count}, but TAXLABELS has {found} names; put a name with spaces in single quotes"
        ))),
        _ => Ok(names),
    }
}
