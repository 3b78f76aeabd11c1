//! Files that name the taxa of a matrix: that of `--names`, or one that lies beside the matrix.

use std::path::{Path, PathBuf};

use super::names::{QualifiedName, Qualify, qualified};
use super::text::Delimiter;
use super::{InputFile, Lines, decode, limits};
use crate::context::Context;
use crate::error::{Error, Result};

/// The suffixes that may follow the name that a matrix shares with its `.id` file, as in `.bin.gz`.
const MAX_SUFFIXES: usize = 2;

pub fn with_id_suffix(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".id");
    name.into()
}

/// `x.dist.id` for `x.dist`, `x.dist.gz` or `x.dist.bin`; or else sourmash's `x.labels.txt` for `x`.
pub fn id_file_beside(path: &Path) -> Option<PathBuf> {
    let stems =
        std::iter::successors(Some(path.to_owned()), |it| it.extension().map(|_| it.with_extension("")));
    stems
        .take(1 + MAX_SUFFIXES)
        .map(|stem| with_id_suffix(&stem))
        .chain([path.with_added_extension("labels.txt")])
        .find(|file| file != path && file.is_file())
}

/// Reads a name a line. Of two columns, as in PLINK's `.id` files, the second is the name, and the first tells
/// apart those that are the same.
pub fn read_names(path: &Path, encoding: Option<&str>, ctx: &Context) -> Result<Vec<String>> {
    let is_id_file = path.extension().is_some_and(|extension| extension == "id");
    let mut lines = Lines::new(InputFile::open(path)?.in_encoding(encoding, ctx)?);
    let (mut taxa, mut columns) = (Vec::<QualifiedName>::new(), 2);
    let in_file = |error: Error| error.in_file(path.display());
    while let Some(line) = lines.next_line()? {
        let (text, number) = (line.bytes.trim_ascii(), line.number);
        if number == 1 && text.starts_with(b"#IID") {
            columns = 1;
        }
        if text.is_empty() || number == 1 && (text.starts_with(b"#FID") || columns == 1) {
            continue;
        }
        let has_two_words =
            is_id_file && !text.contains(&b'\t') && Delimiter::Blanks.fields(text).count() == 2;
        let delimiter = if has_two_words { Delimiter::Blanks } else { Delimiter::TAB };
        let mut fields: Vec<String> =
            delimiter.fields(text).take(columns).map(|it| decode(&it).into()).collect();
        let (name, family) = (fields.pop().unwrap_or_default(), fields.pop().unwrap_or_default());
        limits::require_name(&name)
            .and(limits::require_name(&family))
            .and(limits::require_taxa(taxa.len() as u64 + 1))
            .map_err(|error| in_file(error).at_line(number))?;
        taxa.push((name, family, number));
    }
    if taxa.is_empty() {
        return Err(in_file(Error::input("this file has no names")));
    }
    let names = qualified(&taxa, Qualify::Prefix).map_err(in_file)?;
    lines.code_page().require_plausible(&names, lines.name(), ctx)?;
    Ok(names)
}
