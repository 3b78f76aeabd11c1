//! NumPy's `.npy`.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::array::ArrayShape;
use super::binary::Element;
use super::builder::{Layout, MatrixBuilder};
use super::findings::Reading;
use super::job::Job;
use super::reader::{Reader, Sign};
use super::{InputFile, ReadOptions, Triangle};
use crate::error::{Error, Result};

/// NumPy pads the header of a plain array to 128 bytes, so this is ample.
const MAX_NPY_HEADER_BYTES: usize = 4096;
/// Numbers with this many digits between them have a product that fits `u64`.
const MAX_NPY_HEADER_DIGITS: usize = u64::MAX.ilog10() as usize;

pub const READER: Reader = Reader::of_matrices(Sign::Mark, recognises, |mut source, job| {
    job.options.require_no_columns()?;
    Ok(Box::new(move |job| read(&mut source, job)))
});

fn recognises(head: &[u8]) -> bool {
    head.starts_with(b"\x93NUMPY")
}

/// Reads the next array, if there is one.
fn read(source: &mut InputFile, job: &Job) -> Result<Option<Reading>> {
    if source.peek(MAX_NPY_HEADER_BYTES)?.is_empty() {
        return Ok(None);
    }
    let header = read_header(source)?;
    let element = match header.dtype() {
        DType::Plain(it) => Some(Element {
            kind: it.type_char(),
            bytes: it.size_field() as usize,
            is_big_endian: it.endianness() == Endianness::Big,
        }),
        _ => None,
    };
    let is_number = |it: &Element| {
        matches!(
            (it.kind, it.bytes),
            (TypeChar::Float, 4 | 8) | (TypeChar::Int | TypeChar::Uint, 1 | 2 | 4 | 8)
        )
    };
    let element = element.filter(is_number).ok_or_else(not_numbers)?;
    let (layout, taxa) = match *header.shape() {
        [rows, columns] if rows == columns => (Layout::Square, rows as usize),
        [length] => ArrayShape::Condensed.layout_and_taxa(length as usize)?,
        ref shape => {
            return Err(Error::input(format!(
                "expected a square or condensed array, found the shape {shape:?}"
            )));
        }
    };
    // Fortran order only swaps the two halves.
    let triangle = match (job.options.triangle, header.order() == Order::Fortran && layout == Layout::Square)
    {
        (Some(Triangle::Lower), true) => Some(Triangle::Upper),
        (Some(Triangle::Upper), true) => Some(Triangle::Lower),
        (triangle, _) => triangle,
    };
    let mut builder =
        MatrixBuilder::new(layout, taxa, &ReadOptions { triangle, ..job.options.clone() }, &job.ctx)?;
    builder.name_format("a NumPy array");
    element.read_rows(source, layout, &mut builder)?;
    builder.finish(job.name_taxa(job.outside_names(source)?, taxa)?).map(Some)
}

fn not_numbers() -> Error {
    Error::input("this is no plain NumPy array of float32, float64 or integers; save it with astype(float)")
}

fn read_header(source: &mut InputFile) -> Result<NpyHeader> {
    let damaged = || Error::input("the NumPy header is cut off or damaged");
    let (start, length) = match *source.head() {
        [0x93, _, _, _, _, _, 1, _, low, high, ..] => (10, usize::from(u16::from_le_bytes([low, high]))),
        [0x93, _, _, _, _, _, _, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => return Err(damaged()),
    };
    let text = source
        .head()
        .get(start..start + length)
        .filter(|_| length < MAX_NPY_HEADER_BYTES)
        .ok_or_else(damaged)?;
    // The header's parser takes exponential time on nested brackets, and multiplies the shape unchecked.
    let count = |wanted: &[u8]| text.iter().filter(|byte| wanted.contains(byte)).count();
    if count(b"([{") > 2 || count(b"xX") > 0 {
        return Err(not_numbers());
    }
    if count(b"0123456789") > MAX_NPY_HEADER_DIGITS {
        return Err(Error::limit(format!(
            "the array's shape is past the limit of {} taxa",
            super::limits::MAX_TAXA
        )));
    }
    NpyHeader::from_reader(source).map_err(|_| damaged())
}
