//! Stockholm and Clustal: blocks of lines that each hold a name and a stretch of its sequence.

use rustc_hash::FxHashMap;

use super::rows::{Rows, first_word, lines};
use crate::error::{Error, Result};
use crate::io::names::repeated_name;

pub fn parse_stockholm(text: &str) -> Result<Rows> {
    let mut blocks = Blocks::default();
    let mut lines = lines(text).map(|(number, line)| (number, line.trim()));
    let mut last = 1;
    while let Some((number, line)) = lines.next() {
        last = number;
        if line == "//" {
            return match lines.find(|(_, line)| !line.is_empty()) {
                Some((number, _)) => Err(several_alignments().at_line(number)),
                None => blocks.finish(),
            };
        } else if line.is_empty() {
            blocks.block_start = number;
        } else if !line.starts_with('#') && (blocks.rows.len() > 0 || !line.starts_with([';', '%'])) {
            blocks.add(line, number)?;
        }
    }
    Err(Error::input("expected // after the last sequence; is the file cut off?").at_line(last))
}

pub fn parse_clustal(text: &str, header_line: u64) -> Result<Rows> {
    let mut blocks = Blocks::default();
    for (number, line) in lines(text).skip(header_line as usize) {
        let is_conservation = line.chars().all(|sign| sign.is_whitespace() || "*:.".contains(sign));
        if is_conservation {
            blocks.block_start = number;
        } else if line.starts_with("CLUSTAL ") && line.contains("alignment") {
            return Err(several_alignments().at_line(number));
        } else {
            let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
            let counted = line.trim_end().rsplit_once(char::is_whitespace).filter(|(_, last)| is_count(last));
            blocks.add(counted.map_or(line, |(before, _)| before), number)?;
        }
    }
    blocks.finish()
}

pub fn several_alignments() -> Error {
    Error::input("expected the end of the file after the alignment; put each alignment in a file of its own")
}

#[derive(Default)]
struct Blocks<'a> {
    rows: Rows,
    /// Each name's row, and the last line that added to it.
    seen: FxHashMap<&'a str, (usize, u64)>,
    block_start: u64,
    repeated: Option<Error>,
}

impl<'a> Blocks<'a> {
    fn add(&mut self, line: &'a str, number: u64) -> Result<()> {
        let (name, letters) = first_word(line);
        let (row, last) = self.seen.entry(name).or_insert_with(|| (self.rows.start(name, number), 0));
        if *last > self.block_start {
            self.repeated.get_or_insert_with(|| repeated_name(name, *last, number));
        }
        *last = number;
        self.rows.extend(*row, letters.trim(), number)
    }

    /// If the rows come out even, a name that came twice in a block only shows a lost blank line.
    fn finish(self) -> Result<Rows> {
        match self.repeated {
            Some(error) if self.rows.first_uneven().is_some() || self.rows.len() == 1 => Err(error),
            _ => Ok(self.rows),
        }
    }
}
