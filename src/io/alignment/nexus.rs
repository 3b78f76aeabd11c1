//! The DATA or CHARACTERS block of a NEXUS file.

use rustc_hash::FxHashMap;

use super::rows::{Rows, is_site, not_a_site};
use crate::alignment::Alphabet;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::names::repeated_name;
use crate::io::nexus::Lexer;

/// What DIMENSIONS and FORMAT say.
#[derive(Default)]
struct Layout {
    taxa: Option<usize>,
    sites: Option<usize>,
    alphabet: Option<Alphabet>,
    interleaved: bool,
    /// The signs for a gap and for missing data.
    unknown: Vec<char>,
    same_as_first: Option<char>,
}

/// Stands for MATCHCHAR until all rows are read. No reader takes it as a letter.
const SAME_AS_FIRST: u8 = b'=';

pub fn parse(text: &str, file: &str, ctx: &Context) -> Result<Rows> {
    let mut lexer = Lexer::new(text);
    let mut layout = Layout::default();
    if next_characters(&mut lexer)? {
        while let Some(command) = lexer.next_command()? {
            let line = lexer.line();
            match command.as_str() {
                "dimensions" | "format" => {
                    for (key, value) in lexer.settings()? {
                        layout.set(&key, &value.unwrap_or_default()).map_err(|error| error.at_line(line))?;
                    }
                }
                "matrix" => {
                    let rows = layout.read_matrix(&mut lexer)?;
                    // The sequences are whole, whatever is wrong after them.
                    if lexer.skip_block().and_then(|()| next_characters(&mut lexer)).unwrap_or(false) {
                        ctx.warn(format!("{file} has several blocks of characters; only the first is read"));
                    }
                    return Ok(rows);
                }
                _ => _ = lexer.rest_of_command()?,
            }
        }
    }
    Err(Error::input("expected a DATA or CHARACTERS block with a MATRIX").at_line(lexer.line()))
}

fn next_characters(lexer: &mut Lexer) -> Result<bool> {
    while let Some(block) = lexer.next_block()? {
        if block == "data" || block == "characters" {
            return Ok(true);
        }
        lexer.skip_block()?;
    }
    Ok(false)
}

impl Layout {
    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let count =
            || value.parse().map_err(|_| Error::input(format!("{key} must be a number, not '{value}'")));
        let is_on = !value.eq_ignore_ascii_case("no");
        let unsupported =
            || Err(Error::input(format!("{key} is not supported; write a named row for each taxon")));
        match key {
            "ntax" => self.taxa = Some(count()?),
            "nchar" => self.sites = Some(count()?),
            "interleave" | "interleaved" => self.interleaved = is_on,
            "gap" | "missing" => self.unknown.extend(value.chars().next()),
            "matchchar" => self.same_as_first = value.chars().next(),
            "transpose" | "nolabels" if is_on => return unsupported(),
            "labels" if !is_on => return unsupported(),
            "datatype" => match value.to_ascii_lowercase().as_str() {
                "dna" | "rna" | "nucleotide" => self.alphabet = Some(Alphabet::Dna),
                "protein" => self.alphabet = Some(Alphabet::Protein),
                "standard" | "continuous" | "restriction" => {
                    return Err(Error::input(format!(
                        "expected DNA, RNA or protein, but DATATYPE is {value}"
                    )));
                }
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn read_matrix(&self, lexer: &mut Lexer) -> Result<Rows> {
        let no_count = || Error::input("expected DIMENSIONS NCHAR= before MATRIX").at_line(lexer.line());
        let sites = self.sites.filter(|&sites| sites > 0).ok_or_else(no_count)?;
        let start = lexer.clone();
        // Files often leave INTERLEAVE out, or have it and wrap whole sequences.
        let mut rows = self.read_rows(lexer, sites, self.interleaved).or_else(|error| {
            *lexer = start;
            self.read_rows(lexer, sites, !self.interleaved).map_err(|_| error)
        })?;
        rows.alphabet = self.alphabet;
        if self.same_as_first.is_some() {
            rows.expand_matches(SAME_AS_FIRST);
        }
        Ok(rows)
    }

    fn read_rows(&self, lexer: &mut Lexer, sites: usize, interleaved: bool) -> Result<Rows> {
        let mut rows = Rows::default();
        let mut row_of = FxHashMap::default();
        let (mut current, mut line, mut before_line, mut open_set) = (None::<usize>, 0, 0, None);
        while let Some(word) = lexer.next_argument()? {
            let starts_line = std::mem::replace(&mut line, word.line) != word.line;
            let goes_on =
                |&row: &usize| if interleaved { !starts_line } else { rows.letters[row].len() < sites };
            let Some(row) = current.filter(goes_on) else {
                let row = *row_of.entry(word.text).or_insert_with_key(|name| rows.start(name, line));
                if rows.letters[row].len() >= sites {
                    return Err(repeated_name(&rows.names[row], rows.lines[row], line));
                }
                (current, before_line) = (Some(row), 0);
                continue;
            };
            if starts_line {
                before_line = rows.letters[row].len();
            }
            let outcome = self.append(&word.text, &mut rows.letters[row], &mut open_set);
            let length = rows.letters[row].len();
            if length > sites {
                // On a later line, the row was short and has run into the next taxon.
                return Err(rows.wrong_length(
                    row,
                    if before_line > 0 { before_line } else { length },
                    sites,
                ));
            }
            outcome.map_err(|error| error.at_line(line).for_taxon(&rows.names[row]))?;
        }
        rows.require_shape(self.taxa, sites)?;
        Ok(rows)
    }

    /// `open_set` holds the letters so far of a site such as `{A G}`, which may span words.
    fn append(&self, word: &str, letters: &mut Vec<u8>, open_set: &mut Option<Vec<u8>>) -> Result<()> {
        for sign in word.chars() {
            match (u8::try_from(sign), &mut *open_set) {
                (Ok(b'{' | b'('), None) => *open_set = Some(Vec::new()),
                (Ok(b'}' | b')'), Some(states)) => {
                    letters.push(if let [only] = states[..] { only } else { b'?' });
                    *open_set = None;
                }
                (Ok(b',' | b'/'), Some(_)) => {}
                (Ok(byte), Some(states)) if is_site(byte) => states.push(byte),
                _ if self.unknown.iter().any(|unknown| unknown.eq_ignore_ascii_case(&sign)) => {
                    letters.push(b'-')
                }
                _ if self.same_as_first == Some(sign) => letters.push(SAME_AS_FIRST),
                (Ok(byte), None) if is_site(byte) => letters.push(byte),
                _ => return Err(not_a_site(sign)),
            }
        }
        Ok(())
    }
}
