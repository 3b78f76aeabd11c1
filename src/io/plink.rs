//! PLINK's matrices: numbers without names, as text or binary.

use npyz::TypeChar;

use super::binary::Element;
use super::builder::Layout;
use super::encoding::is_binary;
use super::findings::Reading;
use super::job::Job;
use super::reader::{NextMatrix, Reader, Sign, only};
use super::{InputFile, Lines, table, tools};
use crate::error::{Error, Result};
use crate::matrix::pair_count;

pub const READER: Reader = Reader::of_matrices(Sign::Binary, is_binary, open);

fn open(mut source: InputFile, job: &Job) -> Result<NextMatrix> {
    if is_binary(source.head()) {
        read_binary(&mut source, job).map(only)
    } else {
        Ok(table::tables(Lines::new(source)))
    }
}

/// The number of names and the file's size give the layout and the precision.
fn read_binary(source: &mut InputFile, job: &Job) -> Result<Reading> {
    let names = job.outside_names(source)?.ok_or_else(|| {
        Error::input(
            "this file has bytes that text does not, such as NUL, and is in no known format; a PLINK matrix needs its .id file \
             beside it, or --names",
        )
    })?;
    let size = match source.size() {
        Some(size) => size,
        None => {
            let bytes = source.read_bytes(&job.ctx)?;
            source.unread(&bytes);
            bytes.len() as u64
        }
    };
    let taxa = names.len();
    let layouts = [
        (Layout::Square, taxa * taxa),
        (Layout::Lower, pair_count(taxa)),
        (Layout::LowerWithDiagonal, pair_count(taxa + 1)),
    ];
    let fitting = |(layout, cells): (Layout, usize)| {
        Some((layout, [8, 4].into_iter().find(|it| (it * cells) as u64 == size)?))
    };
    let (layout, bytes) = layouts.into_iter().find_map(fitting).ok_or_else(|| {
        Error::input(format!(
            "{size} bytes are no square or triangle of the {taxa} taxa in its file of names (a square of float64 \
             has {}); is the file cut off?",
            8 * taxa * taxa
        ))
    })?;
    let is_misfit = (taxa, layout, bytes) == (3, Layout::Lower, 8) && has_diagonal_of_three(source.head());
    let (layout, bytes) = if is_misfit { (Layout::LowerWithDiagonal, 4) } else { (layout, bytes) };
    let mut builder = job.builder(layout, taxa)?;
    builder.name_format("binary numbers");
    tools::name_by_suffix(source.name(), &mut builder);
    Element { kind: TypeChar::Float, bytes, is_big_endian: false }.read_rows(source, layout, &mut builder)?;
    builder.finish(names)
}

/// Three taxa alone have two triangles of one size: float64 without the diagonal, and float32 with it. In the
/// second, the diagonal's three cells are equal, and the last distance is not.
fn has_diagonal_of_three(bytes: &[u8]) -> bool {
    matches!(bytes.as_chunks::<4>().0, [first, _, second, _, last, third] if first == second && first == third && first != last)
}
