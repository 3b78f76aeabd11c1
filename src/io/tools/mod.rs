//! The layouts of other programs' results. [`layouts::TOOLS`] lists them all.

mod arlequin;
mod clustal;
mod emboss;
mod genepop;
mod layouts;
mod mafft;
#[cfg(feature = "internals")]
mod manual;
mod report;
mod tool;

#[cfg(feature = "internals")]
pub use manual::layouts_in_markdown;
pub use tool::{Key, Pairs, Repeats, Sign};

use self::layouts::TOOLS;
use self::report::Report;
use self::tool::{Kind, Tool};
use super::InputFile;
use super::builder::{Claim, MatrixBuilder};
use super::job::Job;
use super::reader::{self, NextMatrix, Reader, only};
use crate::error::{Error, Result};

/// The tools that have a reader of their own.
pub const READER: Reader =
    Reader::of_matrices(reader::Sign::Title, |head| report_in(head).is_some(), read_report);

/// The tools that write lists of pairs, in the order to try them.
pub fn lists() -> impl Iterator<Item = (&'static str, &'static Pairs)> {
    TOOLS
        .iter()
        .filter_map(|tool| if let Kind::Pairs(pairs) = &tool.kind { Some((tool.name, pairs)) } else { None })
}

/// The tool whose own reader takes the file that starts with `head`.
fn report_in(head: &[u8]) -> Option<(&'static str, &'static Report)> {
    TOOLS.iter().find_map(|tool| match &tool.kind {
        Kind::Report(report) if (report.recognises)(head) => Some((tool.name, report)),
        _ => None,
    })
}

fn read_report(source: InputFile, job: &Job) -> Result<NextMatrix> {
    let (name, report) =
        report_in(source.head()).ok_or_else(|| Error::input("this is no report of a known program"))?;
    (report.read)(source, job)?.into_matrix(name, report.values, job).map(only)
}

/// The tool whose table starts with `head`.
pub fn table_in(head: &[u8]) -> Option<&'static str> {
    let starts =
        |tool: &&Tool| matches!(tool.kind, Kind::Table { start } if head.starts_with(start.as_bytes()));
    TOOLS.iter().find(starts).map(|tool| tool.name)
}

/// Tells `builder` what the name of a `file` of bare numbers says of them.
pub fn name_by_suffix(file: &str, builder: &mut MatrixBuilder) {
    let stem = [".gz", ".xz", ".zst", ".bz2", ".bin"].iter().fold(file, |name, it| name.trim_end_matches(it));
    for tool in TOOLS {
        if let Kind::Numbers { suffix, values } = tool.kind
            && stem.ends_with(suffix)
        {
            builder.declare(Claim::Is(values));
            builder.name_format(&format!("the layout of {}", tool.name));
        }
    }
}
