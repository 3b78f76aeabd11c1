//! MEGA distance files: `!` commands, `#` names, then a triangle of values.

use super::Values;
use super::builder::{Claim, Layout};
use super::findings::Reading;
use super::head::has_mark;
use super::job::{Job, wrong_length};
use super::names::Names;
use super::nexus::Lexer;
use super::reader::{Reader, Sign, only};
use super::text::{Delimiter, Numbers};
use crate::error::{Error, Result};
use crate::matrix::pair_count;
use crate::wording::excerpt;

pub const READER: Reader = Reader::of_matrices(Sign::Mark, recognises, |source, job| {
    read(&source.read_unquestioned_text(&job.ctx)?, job).map(only)
});

fn recognises(head: &[u8]) -> bool {
    has_mark(head, "#mega") && !head.trim_ascii_start().get("#mega".len()).is_some_and(u8::is_ascii_graphic)
}

struct Mega {
    numbers: Numbers,
    is_upper: bool,
    declared_taxa: Option<String>,
    names: Names,
    /// The values of each row that a `[1]` numbers, with its last line; or of all rows, in the first.
    rows: Vec<(Vec<f32>, u64)>,
    row: usize,
}

fn read(text: &str, job: &Job) -> Result<Reading> {
    let mut mega = Mega {
        numbers: job.numbers(),
        is_upper: false,
        declared_taxa: None,
        names: Names::default(),
        rows: Vec::new(),
        row: 0,
    };
    let (mut command, mut depth, mut last_line) = (None::<String>, 0, 1);
    for (line, number) in text.lines().zip(1..).skip_while(|(line, _)| line.trim().is_empty()).skip(1) {
        let mut rest = line.trim();
        // Free text in a command, such as a title, may hold any bracket.
        while depth == 0 && (command.is_some() || rest.starts_with('!')) && !rest.is_empty() {
            let (part, after) = rest.split_at(rest.find(';').map_or(rest.len(), |end| end + 1));
            command.get_or_insert_default().extend([part, "\n"]);
            if let Some(command) = command.take_if(|_| part.ends_with(';')) {
                mega.obey(&command).map_err(|error| error.at_line(number))?;
            }
            rest = after.trim_start();
        }
        mega.read_line(rest, &mut depth, number).map_err(|error| error.at_line(number))?;
        last_line = number;
    }
    mega.finish(job).map_err(|error| error.at_line(last_line))
}

impl Mega {
    fn obey(&mut self, command: &str) -> Result<()> {
        if !command.get(..7).is_some_and(|name| name.eq_ignore_ascii_case("!format")) {
            return Ok(());
        }
        for (key, value) in Lexer::new(command).settings()? {
            let value = value.unwrap_or_default().to_ascii_lowercase();
            match key.as_str() {
                "datatype" if !value.starts_with("dist") => {
                    return Err(Error::input(
                        "this MEGA file holds sequences, not distances; export them as FASTA",
                    ));
                }
                "dataformat" => self.is_upper = value.starts_with("upper"),
                "ntaxa" | "nseqs" => self.declared_taxa = Some(value),
                "missing" | "missingdata" => self.numbers.add_missing(&value),
                _ => {}
            }
        }
        Ok(())
    }

    fn read_line(&mut self, line: &str, depth: &mut usize, number: u64) -> Result<()> {
        let tag =
            line.strip_prefix('[').and_then(|rest| rest.split_once(']')?.0.trim().parse::<usize>().ok());
        let tag = tag.filter(|tag| *depth == 0 && (1..=self.names.list().len()).contains(tag));
        let content = without_comments(line, depth);
        let content = content.trim();
        if let Some(names) = content.strip_prefix('#') {
            return names.split(" #").try_for_each(|name| self.names.add(name.trim(), number).map(drop));
        }
        // Old files have a title without its `!`.
        if self.names.list().is_empty() {
            return Ok(());
        }
        self.row = tag.map_or(self.row, |tag| tag - 1);
        if !content.is_empty() {
            self.rows.resize(self.rows.len().max(self.row + 1), (Vec::new(), number));
            let (values, last_line) = &mut self.rows[self.row];
            *last_line = number;
            self.numbers.adapt_to(content.as_bytes(), Delimiter::Blanks);
            let scanned = self.numbers.scan(content.as_bytes(), Delimiter::Blanks, values);
            let name = tag.map(|tag| &self.names.list()[tag - 1]);
            scanned.map_err(|bad| name.into_iter().fold(Error::from(bad), Error::for_taxon))?;
        }
        Ok(())
    }

    fn finish(self, job: &Job) -> Result<Reading> {
        let (names, taxa) = (self.names.list(), self.names.list().len());
        if let Some(declared) = self.declared_taxa.filter(|declared| declared.parse() != Ok(taxa)) {
            let message =
                format!("NTaxa is {}, but {taxa} names follow; is the file cut off?", excerpt(&declared));
            return Err(Error::input(message));
        }
        let found: usize = self.rows.iter().map(|(values, _)| values.len()).sum();
        let layout = match (self.is_upper, found == pair_count(taxa + 1)) {
            (false, false) => Layout::Lower,
            (false, true) => Layout::LowerWithDiagonal,
            (true, false) => Layout::Upper,
            (true, true) => Layout::UpperWithDiagonal,
        };
        let is_one_stream = self.rows.len() <= 1;
        if is_one_stream && found != pair_count(taxa) && layout.diagonal(0).is_none() || taxa < 2 {
            let wanted = pair_count(taxa).max(1);
            return Err(Error::input(format!(
                "expected {wanted} distances for {taxa} taxa, found {found}; is the file cut off?"
            )));
        }
        let mut builder = job.builder(layout, taxa)?;
        builder.declare(Claim::Is(Values::Distance));
        builder.name_format("MEGA format");
        let mut stream = self.rows.first().map_or(&[][..], |(values, _)| values);
        for (row, name) in names.iter().enumerate() {
            let (wanted, numbered) = (layout.columns(row, taxa).len(), self.rows.get(row));
            let values =
                if is_one_stream { stream.split_off(..wanted) } else { numbered.map(|(it, _)| &it[..]) };
            let values = values.unwrap_or_default();
            if values.len() != wanted {
                let error = wrong_length(values.len(), wanted, layout).for_taxon(name);
                return Err(numbered.map(|(_, line)| *line).into_iter().fold(error, Error::at_line));
            }
            builder.push_row(values)?;
        }
        builder.finish(self.names.into_list())
    }
}

/// `depth` carries open comments from line to line.
fn without_comments(line: &str, depth: &mut usize) -> String {
    let keep = |character: char| {
        match character {
            '[' => *depth += 1,
            ']' if *depth > 0 => {
                *depth -= 1;
                return (*depth == 0).then_some(' ');
            }
            _ => {}
        }
        (*depth == 0).then_some(if character == '\t' { ' ' } else { character })
    };
    line.chars().filter_map(keep).collect()
}
