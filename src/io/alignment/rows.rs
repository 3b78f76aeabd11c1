//! Named rows of letters, as every reader gathers them.

use crate::alignment::{Alignment, Alphabet, Composition, not_aligned};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::InputFile;
use crate::io::head::is_comment_or_blank;
use crate::io::names::Names;
use crate::simd::LANES;

/// It ends a file under DOS.
pub const DOS_END: char = '\x1a';

/// For a format whose `parse` takes a file's whole text, and its name.
pub fn read_whole(
    source: InputFile,
    ctx: &Context,
    parse: fn(&str, &str, &Context) -> Result<Rows>,
) -> Result<Rows> {
    let (file, text) = (source.name().to_owned(), source.read_unquestioned_text(ctx)?);
    parse(text.trim_end_matches(DOS_END), &file, ctx)
}

/// The lines of `text` with their numbers, whichever way they end.
pub fn lines(mut text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len());
        let (line, rest) = text.split_at(end);
        text = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default();
        Some(line)
    }))
}

/// The first line that is neither blank nor a comment, with its number.
pub fn first_content(text: &str) -> (u64, &str) {
    lines(text).find(|(_, line)| !is_comment_or_blank(line.as_bytes())).unwrap_or((1, ""))
}

pub fn no_alignment(text: &str) -> Error {
    Error::input("expected an alignment in FASTA, PHYLIP, NEXUS, Stockholm or Clustal format")
        .at_line(first_content(text).0)
}

/// A line's first word, and the rest.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    line.split_once(char::is_whitespace).unwrap_or((line, ""))
}

/// Letters, and the signs that programs write for a gap, an unknown, a stop or a frameshift.
pub fn is_site(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | matches!(byte, b'-' | b'.' | b'?' | b'*' | b'~' | b'!')
}

pub fn not_a_site(found: char) -> Error {
    Error::input(format!("expected a DNA or protein letter or a gap, but found {found:?}"))
}

#[derive(Default)]
pub struct Rows {
    pub names: Vec<String>,
    pub letters: Vec<Vec<u8>>,
    /// Where each row starts.
    pub lines: Vec<u64>,
    /// What the file says it holds.
    pub alphabet: Option<Alphabet>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Adds an empty row, and returns its index.
    pub fn start(&mut self, name: &str, line: u64) -> usize {
        self.names.push(name.to_owned());
        self.letters.push(Vec::new());
        self.lines.push(line);
        self.len() - 1
    }

    /// Appends the sites in `text`, which may hold blanks.
    pub fn extend(&mut self, row: usize, text: &str, line: u64) -> Result<()> {
        let letters = &mut self.letters[row];
        if text.bytes().fold(true, |clean, byte| clean & is_site(byte)) {
            letters.extend_from_slice(text.as_bytes());
            return Ok(());
        }
        for found in text.chars().filter(|found| !found.is_whitespace()) {
            match u8::try_from(found) {
                Ok(byte) if is_site(byte) => letters.push(byte),
                _ => return Err(not_a_site(found).at_line(line).for_taxon(&self.names[row])),
            }
        }
        Ok(())
    }

    /// The first row that is not as long as the first.
    pub fn first_uneven(&self) -> Option<usize> {
        self.letters.iter().position(|row| row.len() != self.letters[0].len())
    }

    /// Replaces `sign` by the first row's letter at that site.
    pub fn expand_matches(&mut self, sign: u8) {
        if let Some((first, others)) = self.letters.split_first_mut() {
            for (letter, &above) in others.iter_mut().flat_map(|row| row.iter_mut().zip(&*first)) {
                *letter = if *letter == sign { above } else { *letter };
            }
        }
    }

    /// Fails unless the rows are as many and as long as a header says.
    pub fn require_shape(&self, taxa: Option<usize>, sites: usize) -> Result<()> {
        if let Some(taxa) = taxa.filter(|&taxa| taxa != self.len()) {
            let hint = if self.len() < taxa { "; is the file cut off?" } else { "" };
            let message = format!("the header says {taxa} sequences, but there are {}{hint}", self.len());
            return Err(Error::input(message).at_line(self.lines.last().copied().unwrap_or(1)));
        }
        match self.letters.iter().position(|row| row.len() != sites) {
            Some(row) => Err(self.wrong_length(row, self.letters[row].len(), sites)),
            None => Ok(()),
        }
    }

    pub fn wrong_length(&self, row: usize, found: usize, sites: usize) -> Error {
        let cause = match self.letters.iter().position(|letters| letters.len() == sites) {
            Some(other) if other != row => {
                format!(
                    "'{}' has that many, so the sequences are not aligned or the file is cut off",
                    self.names[other]
                )
            }
            _ => "the header is wrong, the sequences are not aligned, or the file is cut off".to_owned(),
        };
        Error::input(format!("this sequence has {found} sites, but the header says {sites}: {cause}"))
            .at_line(self.lines[row])
            .for_taxon(&self.names[row])
    }

    pub fn require_distinct(&self) -> Result<()> {
        let mut seen = Names::default();
        self.names.iter().zip(&self.lines).try_for_each(|(name, &line)| seen.add(name, line).map(drop))
    }

    pub fn pack(self, file: &str, ctx: &Context) -> Result<Alignment> {
        let Some(first) = self.letters.first() else {
            return Err(Error::input("the alignment has no sequences"));
        };

        self.require_distinct()?;
        if let Some(row) = self.first_uneven() {
            let error =
                not_aligned((&self.names[0], first.len()), (&self.names[row], self.letters[row].len()));
            return Err(error.at_line(self.lines[row]));
        }
        let alphabet = self.alphabet.unwrap_or_else(|| {
            let composition = Composition::of(&self.letters);
            if composition.alphabet() == Alphabet::Protein && composition.is_mostly_bases() {
                ctx.warn(format!(
                    "{file} is read as protein, but is mostly A, C, G and T; if it holds genes of both kinds, give --partitions"
                ));
            }
            composition.alphabet()
        });
        let packed_bits = self.len().next_multiple_of(LANES) * first.len() * alphabet.planes();
        ctx.require_memory((self.len() * first.len() + packed_bits / 8) as u64, "reading this alignment")?;
        Alignment::from_rows_in(alphabet, self.names, &self.letters)
    }
}
