//! Tells the formats apart by their first line.

use super::rows::{Rows, lines};
use super::{Alignment, blocks, fasta, nexus, phylip};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::Source;

/// Reads FASTA, A2M, PHYLIP, NEXUS, Stockholm or Clustal. Taxa with no residue are kept.
pub fn read(source: Source, ctx: &Context) -> Result<Alignment> {
    let file = source.name().to_owned();
    let read = || {
        let text = source.read_text(ctx)?;
        // 0x1a ends a file under DOS.
        let rows = parse(text.trim_end_matches('\x1a'), &file, ctx)?;
        drop(text);
        rows.pack(&file, ctx)
    };
    read().map_err(|error| error.in_file(&file))
}

fn parse(text: &str, file: &str, ctx: &Context) -> Result<Rows> {
    for (number, line) in lines(text).filter(|(_, line)| !line.trim().is_empty()) {
        let start = line.trim_start().chars().take(80).collect::<String>().to_ascii_uppercase();
        return if start.starts_with('>') {
            fasta::parse(text, file, ctx)
        } else if start.starts_with("#NEXUS") {
            nexus::parse(text, file, ctx)
        } else if start.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("STOCKHOLM")) {
            blocks::parse_stockholm(text)
        } else if start.starts_with(['#', ';', '%']) {
            continue;
        } else if start.starts_with("CLUSTAL") || start.contains("MULTIPLE SEQUENCE ALIGNMENT") {
            blocks::parse_clustal(text, number)
        } else if let Some(header) = phylip::Header::parse(line) {
            phylip::parse(text, number, header)
        } else {
            let expected = "expected an alignment in FASTA, PHYLIP, NEXUS, Stockholm or Clustal format";
            Err(Error::input(expected).at_line(number))
        };
    }
    Err(Error::input("expected an alignment, but the file is empty"))
}
