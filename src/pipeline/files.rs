//! The files of an input, on a disk or in memory.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::io::InputFile;

/// A file that is not yet open.
pub enum File {
    Path(PathBuf),
    Contents { name: String, bytes: Vec<u8> },
}

impl File {
    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub fn open(self) -> Result<InputFile> {
        match self {
            Self::Path(path) => InputFile::open(&path),
            Self::Contents { name, bytes } => InputFile::from_bytes(name, bytes),
        }
    }
}

impl fmt::Display for File {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(out),
            Self::Contents { name, .. } => name.fmt(out),
        }
    }
}

/// `given`, with each folder replaced by its visible files in the order of their names.
pub fn expand(given: Vec<File>) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for file in given {
        match file.path().filter(|&path| path != "-" && path.is_dir()) {
            Some(folder) => {
                let inside = visible_files(folder).map_err(|error| error.in_file(&file))?;
                files.extend(inside.into_iter().map(File::Path));
            }
            None => files.push(file),
        }
    }
    if files.is_empty() { Err(Error::usage("there is no input; name a file")) } else { Ok(files) }
}

fn visible_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir()?.collect::<std::io::Result<Vec<_>>>()?;
    let visible = entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).filter(|path| !path.is_dir()).collect();
    paths.sort();
    if paths.is_empty() { Err(Error::input("this folder holds no file")) } else { Ok(paths) }
}
