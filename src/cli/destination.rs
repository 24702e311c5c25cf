//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tailfold::ErrorKind;
use tempfile::NamedTempFile;

use super::failure::{Failure, Outcome};
use super::options::is_standard_stream;

/// Lets `job` write to `path`, or to standard output if there is none.
pub fn write(path: Option<&Path>, job: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let Some(path) = path.filter(|path| !is_standard_stream(path)) else {
        return stream(io::stdout().lock(), job);
    };
    let existing = fs::metadata(path).ok();
    // A device or a named pipe must stay what it is.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return stream(File::create(path).map_err(|error| cannot_write(path, &error))?, job);
    }
    let target = behind_links(path);
    let mut draft = draft_of(&target, existing).map_err(|error| cannot_write(path, &error))?;
    stream(draft.as_file_mut(), job)?;
    draft.persist(target).map(drop).map_err(|failed| cannot_write(path, &failed.error))
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Command(ErrorKind::Output, format!("cannot write {}: {error}", path.display()))
}

/// The file that a symbolic link leads to is the one to replace.
fn behind_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// A file in the folder of `target`, so that one rename can put it in its place.
fn draft_of(target: &Path, existing: Option<fs::Metadata>) -> io::Result<NamedTempFile> {
    let permissions = existing.map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let folder = target.parent().unwrap_or(Path::new(""));
    // Made like any other file, where the default for a temporary one is to be private.
    let draft = tempfile::Builder::new().prefix(".tailfold-").make_in(folder, |path| File::create_new(path))?;
    permissions.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
    Ok(draft)
}

fn stream(destination: impl Write, job: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let mut out = BufWriter::new(Watched { destination, is_closed: false });
    let outcome = job(&mut out).and_then(|()| Ok(out.flush()?));
    if out.get_ref().is_closed { Err(Failure::ClosedPipe) } else { outcome }
}

/// Notices a closed pipe, whatever error the writer above it makes of that.
struct Watched<W> {
    destination: W,
    is_closed: bool,
}

impl<W> Watched<W> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.destination.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.destination.flush();
        self.watch(result)
    }
}
