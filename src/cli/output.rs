//! Where results go.

use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::io::{folder_of, write_atomically};
use crate::tree::Tree;

#[derive(clap::Args)]
pub struct Output {
    /// Write the result to FILE, not to standard output
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    path: Option<PathBuf>,
}

impl Output {
    pub fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new("-"))
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        write_text(self.path(), text)
    }

    pub fn write_trees(&self, trees: &[Tree]) -> Result<()> {
        write_trees(self.path(), trees)
    }
}

/// A tree a line.
pub fn write_trees(path: &Path, trees: &[Tree]) -> Result<()> {
    write_atomically(path, |out| trees.iter().try_for_each(|tree| Ok(writeln!(out, "{}", tree.to_newick())?)))
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_atomically(path, |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn print(text: &str) -> Result<()> {
    write_text(Path::new("-"), text)
}

/// Refuses, before any work, outputs that cannot be written or would replace an input or each other.
/// Each output comes with the option that names it.
pub fn require_writable<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: &[(&str, Option<&Path>)],
) -> Result<()> {
    let inputs: Vec<&Path> = inputs.into_iter().collect();
    if inputs.iter().filter(|&&input| input == "-").count() > 1 {
        return Err(Error::usage("standard input ('-') can be read only once"));
    }
    let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    let mut taken: Vec<(&str, PathBuf)> = Vec::new();
    for (option, path) in outputs.iter().filter_map(|&(option, path)| Some((option, path?))) {
        let Some(place) = resolve(path).map_err(|error| error.in_file(path.display()))? else { continue };
        if inputs.contains(&place) {
            return Err(Error::usage(format!("{option} would replace this input; name another file"))
                .in_file(path.display()));
        }
        if let Some(folder) = place.parent().filter(|&folder| inputs.iter().any(|input| input == folder)) {
            let folder = folder.display();
            return Err(Error::usage(format!(
                "{option} would go into {folder}, whose files are all read as genes; write elsewhere"
            )));
        }
        if let Some((other, _)) = taken.iter().find(|(_, earlier)| *earlier == place) {
            let shown = if path == "-" { "standard output".into() } else { path.display().to_string() };
            return Err(Error::usage(format!(
                "{other} and {option} both go to {shown}; give each its own file"
            )));
        }
        taken.push((option, place));
    }
    Ok(())
}

/// The one name of an output, or `None` for a device or pipe, which can be shared.
fn resolve(path: &Path) -> Result<Option<PathBuf>> {
    if path == "-" {
        return Ok(Some(path.to_owned()));
    }
    match path.metadata() {
        Ok(found) if found.is_dir() => Err(Error::new(
            ErrorKind::Io(std::io::ErrorKind::IsADirectory),
            "this is a folder; name a file to write",
        )),
        Ok(found) => Ok(path.canonicalize().ok().filter(|_| found.is_file())),
        Err(_) => {
            let folder = folder_of(path);
            let unwritable = |error: std::io::Error| {
                Error::new(
                    ErrorKind::Io(error.kind()),
                    format!("cannot write in {}: {}", folder.display(), error.kind()),
                )
            };
            tempfile::tempfile_in(folder).map_err(unwritable)?;
            Ok(Some(folder.canonicalize().map_err(unwritable)?.join(path.file_name().unwrap_or_default())))
        }
    }
}
