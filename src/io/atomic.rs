//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::error::{Error, ErrorKind, Result};
use crate::threads::lock;

type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

/// The files that are being written, and are yet to be renamed.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Keeps a file in [`DRAFTS`] while it lives.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        lock(&DRAFTS).retain(|path| *path != self.0);
    }
}

/// Removes the files that are being written, and calls `end` before another can be begun.
#[cfg(unix)]
pub fn discard_drafts(end: impl FnOnce()) {
    let drafts = lock(&DRAFTS);
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    end();
}

/// Writes beside `path`, then renames. Standard output (`-`), devices and pipes are written directly.
///
/// The reader of standard output may stop early, as `head` does. That is no error, so a run's other files are written.
pub fn write_atomically(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let written = if path == "-" {
        write_buffered(&mut io::stdout(), Box::new(content))
    } else {
        replace(path, Box::new(content))
    };
    let is_standard = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == *name);
    written.or_else(|error| match error.kind() {
        ErrorKind::Io(io::ErrorKind::BrokenPipe) if is_standard => Ok(()),
        ErrorKind::Io(_) if path != "-" => Err(error.in_file(path.display())),
        _ => Err(error),
    })
}

/// Waits until `file` is on the disk. A full disk or quota may show only now, above all over a network.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // Some file systems cannot. On macOS their code for that has no kind.
        Err(error)
            if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
                || is_not_supported(&error) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

fn is_not_supported(error: &io::Error) -> bool {
    const ENOTSUP: i32 = 45;
    cfg!(target_os = "macos") && error.raw_os_error() == Some(ENOTSUP)
}

/// The folder that `path` lies in, which is never the empty path.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` is standard output, a device or a pipe, and so no file to replace or to put another beside.
pub(super) fn is_stream(path: &Path) -> bool {
    // `/dev/stdout` may stand for a regular file that the shell holds open.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    path == "-" || is_descriptor || fs::metadata(path).is_ok_and(|about| !about.is_file())
}

fn replace(path: &Path, content: Content<'_>) -> Result<()> {
    if is_stream(path) {
        return write_buffered(&mut File::options().append(true).open(path)?, content);
    }
    // A symbolic link stays, and its target is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&target);
    // Not `tempfile_in`, which makes the file private whatever the umask.
    let (_listed, mut draft) = {
        let mut drafts = lock(&DRAFTS);
        let draft =
            tempfile::Builder::new().prefix(".starjoin-").make_in(folder, |it| File::create_new(it))?;
        drafts.push(draft.path().to_owned());
        (Listed(draft.path().to_owned()), draft)
    };
    if let Ok(about) = fs::metadata(path) {
        draft.as_file().set_permissions(about.permissions())?;
    }
    write_buffered(draft.as_file_mut(), content)?;
    sync(draft.as_file())?;
    draft.persist(&target).map_err(|failure| Error::from(failure.error))?;
    // This saves the new name. Not every system opens a folder, and either name leads to a whole file.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

fn write_buffered(out: &mut dyn Write, content: Content<'_>) -> Result<()> {
    let mut out = BufWriter::with_capacity(super::BUFFER_BYTES, out);
    content(&mut out)?;
    Ok(out.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_file_in_shared_memory_is_no_stream() {
        let paths = ["-", "/dev/null", "/dev/stdout", "/dev/fd/7", "/dev/shm/matrix.npy", "matrix.npy"];
        assert_eq!(paths.map(|path| is_stream(Path::new(path))), [true, true, true, true, false, false]);
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tree.nwk");
        write_atomically(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let failure = write_atomically(&path, |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(Error::input("no tree"))
        });
        assert_eq!(failure.unwrap_err().to_string(), "no tree");
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
