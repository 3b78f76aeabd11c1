//! Undoing gzip, xz, zstd and bzip2. Each may come as several streams in a row, as parallel compressors write.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::error::Error;

/// The most that a stream may ask to keep of its past: four times what `xz -9` and twice what `zstd --long` do.
const MAX_WINDOW_BYTES: u32 = 1 << 28;

pub type Stream = Box<dyn Read + Send>;
type Packed = Box<dyn BufRead + Send>;

#[derive(Clone, Copy)]
pub struct Compression {
    name: &'static str,
    decoder: fn(Packed) -> Stream,
}

impl Compression {
    /// The one whose mark starts `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        let (name, decoder): (_, fn(Packed) -> Stream) = match head {
            [0x1f, 0x8b, 8, ..] => ("gzip", |it| Box::new(GzipMembers(Some(GzDecoder::new(it))))),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                ("xz", |it| Box::new(XzReader::new_mem_limit(it, true, MAX_WINDOW_BYTES / 1024)))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                ("zstd", |it| Box::new(ZstdFrames::new(it)))
            }
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', _, 0x17, b'r', b'E', ..] => {
                ("bzip2", |it| Box::new(MultiBzDecoder::new(it)))
            }
            _ => return None,
        };
        Some(Self { name, decoder })
    }

    pub fn undo(self, source: Packed) -> Stream {
        Box::new(Decompressed { name: self.name, decoder: (self.decoder)(source) })
    }
}

/// Words a decoder's errors as faults of the input.
struct Decompressed {
    name: &'static str,
    decoder: Stream,
}

impl Read for Decompressed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let is_worded = error.get_ref().is_some_and(|inner| inner.is::<Error>());
            if is_worded || error.raw_os_error().is_some() || error.kind() == ErrorKind::Interrupted {
                return error;
            }
            io::Error::other(Error::input(format!("the {} data are cut off or damaged ({error})", self.name)))
        })
    }
}

/// Tapes and some downloads pad a file with zeros, which gzip itself passes over.
struct GzipMembers(Option<GzDecoder<Packed>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(source: &mut Packed) -> io::Result<bool> {
    loop {
        match source.fill_buf()? {
            [] => return Ok(false),
            [1..=u8::MAX, ..] => return Ok(true),
            bytes => {
                let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
                source.consume(zeros);
            }
        }
    }
}

struct ZstdFrames {
    source: Packed,
    frame: FrameDecoder,
    is_open: bool,
}

impl ZstdFrames {
    fn new(source: Packed) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_WINDOW_BYTES.into());
        Self { source, frame, is_open: false }
    }

    /// Passes over the frames that hold no data, and returns whether another frame came.
    fn open_frame(&mut self) -> io::Result<bool> {
        while !self.source.fill_buf()?.is_empty() {
            let bytes = match self.frame.reset(&mut self.source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => u64::from(length),
                outcome => return outcome.map(|()| true).map_err(io::Error::other),
            };
            if io::copy(&mut self.source.by_ref().take(bytes), &mut io::sink())? < bytes {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(false)
    }
}

impl Read for ZstdFrames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.is_open || self.open_frame()? {
            self.is_open = true;
            while self.frame.can_collect() == 0 && !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
            }
            let count = self.frame.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let stored = self.frame.get_checksum_from_data();
            if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("wrong checksum"));
            }
            self.is_open = false;
        }
        Ok(0)
    }
}
