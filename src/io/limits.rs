//! The stated limits on input. Each is a round number far above real use, and stops a broken or hostile
//! file early.

use crate::error::{Error, Result};
use crate::wording::excerpt;

pub const MAX_TAXA: usize = 1_000_000;
pub const MAX_NAME_BYTES: usize = 4096;
pub const MAX_LINE_BYTES: usize = 256_000_000;
/// The longest run of blank lines, or of comment lines.
pub const MAX_IDLE_LINES: u64 = 1_000_000;
pub const MAX_IDLE_BYTES: usize = MAX_LINE_BYTES;

pub fn require_taxa(taxa: u64) -> Result<()> {
    if taxa <= MAX_TAXA as u64 {
        return Ok(());
    }
    Err(Error::limit(format!("{taxa} taxa are more than the limit of {MAX_TAXA}")))
}

/// The one rule for a name in any file. A tab is no fault, since FASTA headers have them.
pub fn require_name(name: &str) -> Result<()> {
    require_name_length(name)?;
    let Some(found) = name.bytes().find(|&byte| byte.is_ascii_control() && byte != b'\t') else {
        return Ok(());
    };
    let what = if b"\r\n".contains(&found) { "a line break" } else { "a control character" };
    let shown = excerpt(&name.escape_debug().to_string());
    Err(Error::input(format!("the name '{shown}' has {what} (U+{found:04X}); remove it")))
}

pub(super) fn require_name_length(name: &str) -> Result<()> {
    if name.len() <= MAX_NAME_BYTES {
        return Ok(());
    }
    let (start, bytes) = (excerpt(name), name.len());
    Err(Error::limit(format!(
        "the name '{start}' has {bytes} bytes, more than the limit of {MAX_NAME_BYTES}"
    )))
}

pub(super) fn long_line() -> Error {
    Error::limit(format!("this line is longer than the limit of {} MB", MAX_LINE_BYTES / 1_000_000))
}

pub(super) fn out_of_memory() -> Error {
    Error::limit("memory ran out while reading")
}

/// Counts a run of lines that hold no data.
#[derive(Default)]
pub(super) struct IdleRun {
    lines: u64,
    bytes: usize,
}

impl IdleRun {
    pub fn add(&mut self, line_bytes: usize) -> Result<()> {
        self.lines += 1;
        self.bytes += line_bytes;
        if self.lines <= MAX_IDLE_LINES && self.bytes <= MAX_IDLE_BYTES {
            return Ok(());
        }
        Err(Error::limit(format!(
            "lines without data run past the limit of {MAX_IDLE_LINES} lines or {} MB",
            MAX_IDLE_BYTES / 1_000_000
        )))
    }
}
