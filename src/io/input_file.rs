//! An input file or pipe, with look-ahead.

use std::fs::File;
use std::io::{self, BufRead, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::BUFFER_BYTES;
use super::code_page::{self, CodePage, encoding_named};
use super::compression::{Compression, Stream};
use super::encoding::{self, MacLineEnds};
use super::limits::{self, MAX_LINE_BYTES};
use crate::context::Context;
use crate::error::{Error, Result};

/// A download may compress a compressed file again; more layers than that are a bomb.
const COMPRESSION_LAYERS: usize = 2;

/// Bytes with compression, byte-order marks, UTF-16 and Mac line ends undone.
///
/// [`Self::in_encoding`] undoes a code page that is given or clear. Windows-1252 shows only where a non-ASCII
/// byte does, so [`Self::read_text`] and [`super::Lines`] undo it; those who read bytes use [`super::decode`].
pub struct InputFile {
    name: String,
    path: Option<PathBuf>,
    reader: Stream,
    /// `buffer[start..end]` is read but not consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    is_drained: bool,
    /// The size in bytes, where it is known without reading.
    size: Option<u64>,
    /// The encoding is settled: the bytes are UTF-8 now.
    is_decoded: bool,
    code_page: CodePage,
}

impl InputFile {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin());
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Self { path: Some(path.to_owned()), size, ..Self::raw(name, Box::new(file)) }.unwrapped()
    }

    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        Self { size: Some(bytes.len() as u64), ..Self::raw(name.into(), Box::new(Cursor::new(bytes))) }
            .unwrapped()
    }

    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Result<Self> {
        Self::raw(name.into(), Box::new(reader)).unwrapped()
    }

    fn raw(name: String, reader: Stream) -> Self {
        let (path, buffer, start, end, is_drained, size, is_decoded, code_page) = Default::default();
        Self { name, path, reader, buffer, start, end, is_drained, size, is_decoded, code_page }
    }

    fn unwrapped(mut self) -> Result<Self> {
        self.peek(BUFFER_BYTES)?;
        for _ in 0..COMPRESSION_LAYERS {
            if let Some(compression) = Compression::of(self.head()) {
                self = self.through(|inner| compression.undo(Box::new(inner)))?;
            }
        }
        if let Some(reason) = encoding::unsupported(self.head()) {
            return Err(Error::input(reason).in_file(self.name));
        }
        if let Some(flavour) = encoding::utf16_flavour(self.head()) {
            self = self.decoded(flavour)?;
        }
        if !encoding::is_binary(self.head()) {
            while self.head().starts_with("\u{feff}".as_bytes()) {
                self.consume('\u{feff}'.len_utf8());
            }
            if encoding::has_mac_line_ends(self.head()) {
                self = self.through(|inner| Box::new(MacLineEnds(inner)))?;
            }
        }
        Ok(self)
    }

    /// Reads the text in the encoding that `given` names, or else in one that it shows beyond doubt. Binary
    /// data, and text that shows itself to be Unicode, stay as they are.
    pub fn in_encoding(self, given: Option<&str>, ctx: &Context) -> Result<Self> {
        let given = given.map(encoding_named).transpose()?;
        let (head, is_utf8) = (self.head(), code_page::is_utf8(self.head()));
        if self.is_decoded || encoding::is_binary(head) || is_utf8 && !head.is_ascii() {
            return Ok(self);
        }
        if let Some(encoding) = given.filter(|it| it.is_ascii_compatible()) {
            return self.decoded(encoding);
        }
        let Some(encoding) = (!is_utf8).then(|| code_page::sure_encoding(head)).flatten() else {
            return Ok(self);
        };
        let name = encoding.name().to_ascii_lowercase();
        ctx.note(format!("{}: not UTF-8, and read as {name}; --encoding names another", self.name));
        self.decoded(encoding)
    }

    fn decoded(self, encoding: &'static Encoding) -> Result<Self> {
        let decoder = |inner| -> Stream {
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(inner))
        };
        Ok(Self { is_decoded: true, ..self.through(decoder)? })
    }

    fn through(self, filter: impl FnOnce(Self) -> Stream) -> Result<Self> {
        let (path, is_decoded) = (self.path.clone(), self.is_decoded);
        let mut outer = Self { path, is_decoded, ..Self::raw(self.name.clone(), filter(self)) };
        outer.peek(BUFFER_BYTES)?;
        Ok(outer)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// What is read but not consumed: at first 64 kB or more, or the whole of a shorter input.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Extends [`Self::head`] to at least `bytes`, unless the input ends first.
    pub fn peek(&mut self, bytes: usize) -> Result<&[u8]> {
        while self.end - self.start < bytes && !self.is_drained {
            if self.end == self.buffer.len() {
                self.make_room(bytes)?;
            }
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.is_drained = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::from(error).in_file(&self.name)),
            }
        }
        Ok(self.head())
    }

    fn make_room(&mut self, wanted: usize) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let size = (self.end + self.end / 4).min(wanted) + BUFFER_BYTES;
        if let Some(more) = size.checked_sub(self.buffer.len()) {
            let refusal = |_| limits::out_of_memory().in_file(&self.name);
            self.buffer.try_reserve_exact(more).map_err(refusal)?;
            self.buffer.resize(size, 0);
        }
        Ok(())
    }

    /// Where the line that starts at `offset` in [`Self::head`] ends, after its line feed if it has one.
    pub(super) fn line_end(&mut self, offset: usize) -> Result<Option<usize>> {
        let mut searched = offset;
        loop {
            let found = memchr::memchr(b'\n', &self.head()[searched..]);
            searched = found.map_or(self.head().len(), |at| searched + at + 1);
            if searched - offset > MAX_LINE_BYTES {
                return Err(limits::long_line().in_file(&self.name));
            }
            if found.is_some() || self.peek(searched + BUFFER_BYTES)?.len() == searched {
                return Ok((searched > offset).then_some(searched));
            }
        }
    }

    /// Consumes the first `bytes` of [`Self::head`].
    pub(super) fn take_head(&mut self, bytes: usize) -> &[u8] {
        self.code_page.watch(&self.head()[..bytes]);
        self.start += bytes;
        &self.buffer[self.start - bytes..self.start]
    }

    /// Consumes all of [`Self::head`], without a copy.
    pub(super) fn take_buffer(&mut self) -> Vec<u8> {
        let mut bytes = std::mem::take(&mut self.buffer);
        bytes.truncate(self.end);
        bytes.drain(..self.start);
        (self.start, self.end) = (0, 0);
        bytes
    }

    /// Puts `bytes` back, to be read next.
    pub(super) fn unread(&mut self, bytes: &[u8]) {
        if self.start == self.end {
            self.start = self.buffer.len();
            self.end = self.start;
        }
        if let Some(start) = self.start.checked_sub(bytes.len()) {
            self.buffer[start..self.start].copy_from_slice(bytes);
            self.start = start;
        } else {
            self.buffer = [bytes, self.head()].concat();
            (self.start, self.end) = (0, self.buffer.len());
        }
    }

    /// Whether names that were read as Windows-1252 can be trusted. It outlives the file.
    pub fn code_page(&self) -> CodePage {
        self.code_page.clone()
    }
}

impl Read for InputFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && !self.is_drained && buffer.len() >= BUFFER_BYTES / 4 {
            return self.reader.read(buffer);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for InputFile {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(io::Error::other)
    }

    fn consume(&mut self, bytes: usize) {
        self.start = (self.start + bytes).min(self.end);
    }
}
