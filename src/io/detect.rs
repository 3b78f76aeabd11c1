//! Finding the reader of a file.

use super::alignment::{clustal, fasta, stockholm};
use super::genotypes::{bcf, bed, profiles, vcf};
use super::reader::{InputKind, Reader};
use super::{BUFFER_BYTES, Format, InputFile, mega, newick, nexus, npy, phylip, plink, table, tools, xlsx};
use crate::choice::Choice;
use crate::error::{Error, Result};

/// Enough for the header and a few rows of a table of 25,000 loci.
const BYTES_OF_WIDE_ROWS: usize = 1 << 21;

fn own_reader(format: Format) -> &'static Reader {
    match format {
        // Programs' reports have no name for `--format`.
        Format::Auto => &tools::READER,
        Format::Phylip => &phylip::READER,
        Format::Table | Format::Edges => &table::READER,
        Format::Xlsx => &xlsx::READER,
        Format::Mega => &mega::READER,
        Format::Nexus => &nexus::READER,
        Format::Npy => &npy::READER,
        Format::Plink => &plink::READER,
        Format::Fasta => &fasta::READER,
        Format::Stockholm => &stockholm::READER,
        Format::Clustal => &clustal::READER,
        Format::Newick => &newick::READER,
        Format::Vcf => &vcf::READER,
        Format::Bcf => &bcf::READER,
        Format::Bed => &bed::READER,
        Format::Profiles => &profiles::READER,
    }
}

/// The reader of `format` if it is given, or else of the one that the content shows. It consumes nothing.
pub fn reader_of(source: &mut InputFile, format: Format) -> Result<&'static Reader> {
    if memchr::memchr_iter(b'\n', source.head()).nth(2).is_none() && profiles::has_header(source.head()) {
        source.peek(BYTES_OF_WIDE_ROWS)?;
    }
    let head = source.head();
    if head.trim_ascii_start().is_empty() && head.len() < BUFFER_BYTES / 2 {
        return Err(Error::input("the file is empty").in_file(source.name()));
    }
    Ok(match format {
        Format::Auto => {
            let mut readers: Vec<&Reader> = Format::ENTRIES.iter().map(|it| own_reader(it.value)).collect();
            readers.sort_by_key(|reader| reader.sign);
            readers.into_iter().find(|reader| (reader.recognises)(head)).unwrap_or(&table::READER)
        }
        // These also say which of the two a workbook holds.
        Format::Table | Format::Edges if xlsx::recognises(head) => &xlsx::READER,
        given => own_reader(given),
    })
}

/// Tells what `source` holds, and consumes nothing.
pub fn detect(source: &mut InputFile, format: Format) -> Result<InputKind> {
    (reader_of(source, format)?.holds)(source)
}
