//! Opening the input, and telling what kind it is.

use std::path::Path;

use super::dataset::Data;
use super::files;
use super::input::Place;
use super::options::{InputOptions, refuse};
use super::report::Report;
use crate::alignment::{self, Alignment};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::{self, InputKind, Source};

const NAMES_SHOWN: usize = 8;

pub fn load(place: Place<'_>, options: &InputOptions, report: &mut Report, ctx: &Context) -> Result<Data> {
    let paths = match place {
        Place::Files(paths) => files::expand(&paths)?,
        Place::Memory(convert) => {
            options.require_relevant(true, false)?;
            report.input = "matrix";
            return Ok(Data::Matrix(Some(convert(None, &options.for_reading(), ctx)?)));
        }
    };
    refuse(&[(paths.is_empty(), "there is no input; name a file")])?;
    report.files = paths.iter().map(|path| path.display().to_string()).collect();
    refuse(&[(paths.len() > 1, "name one file")])?;
    let (source, kind) = open(&paths[0], options)?;
    options.require_relevant(kind == InputKind::Matrix, kind == InputKind::Alignment)?;
    Ok(match kind {
        InputKind::Matrix => {
            report.input = "matrix";
            Data::Matrices(Box::new(io::read_matrices(source, &options.for_reading(), ctx)))
        }
        InputKind::Alignment => {
            report.input = "alignment";
            let name = source.name().to_owned();
            let alignment = without_absent_taxa(alignment::read(source, ctx)?, ctx);
            Data::Alignment(alignment.map_err(|error| error.in_file(name))?)
        }
        InputKind::Trees => {
            return Err(Error::input("expected a matrix or an alignment").in_file(source.name()));
        }
    })
}

pub fn open(path: &Path, options: &InputOptions) -> Result<(Source, InputKind)> {
    let mut source = Source::open(path)?;
    let kind = io::detect(&mut source, &options.for_reading())?;
    Ok((source, kind))
}

fn without_absent_taxa(alignment: Alignment, ctx: &Context) -> Result<Alignment> {
    let absent = alignment.absent_taxa();
    if absent.is_empty() {
        return Ok(alignment);
    }
    if absent.len() == alignment.taxa() {
        return Err(Error::input("every sequence is only gaps or unknown residues"));
    }
    let more = if absent.len() > NAMES_SHOWN {
        format!(", and {} more", absent.len() - NAMES_SHOWN)
    } else {
        String::new()
    };
    let (count, names) =
        (io::counted(absent.len() as u64, "sequence"), absent[..absent.len().min(NAMES_SHOWN)].join(", "));
    ctx.warn(format!("dropped {count} of only gaps or unknown residues: {names}{more}"));
    Ok(alignment.without_absent_taxa())
}
