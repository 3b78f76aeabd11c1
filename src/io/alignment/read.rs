//! The alignment of a file, in whatever format.

use super::rows::no_alignment;
use crate::alignment::Alignment;
use crate::context::Context;
use crate::error::Result;
use crate::io::detect::reader_of;
use crate::io::{Format, InputFile, decode};

/// Reads FASTA, A2M, PHYLIP, NEXUS, Stockholm or Clustal. Taxa with no residue are kept.
pub fn read(source: InputFile, format: Format, ctx: &Context) -> Result<Alignment> {
    let mut source = source.in_encoding(None, ctx)?;
    let (file, reader) = (source.name().to_owned(), reader_of(&mut source, format)?);
    let read = || {
        let read = reader.alignment.ok_or_else(|| no_alignment(&decode(source.head())))?;
        let (code_page, rows) = (source.code_page(), read(source, ctx)?);
        code_page.require_plausible(&rows.names, &file, ctx)?;
        rows.pack(&file, ctx)
    };
    read().map_err(|error| error.in_file(&file))
}
