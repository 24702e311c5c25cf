//! A file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A destination that replaces a file only at [`commit`](Self::commit), so that a run that fails leaves it alone.
///
/// ```no_run
/// let mut page = tailfold::WholeFile::create("page.html")?;
/// std::io::Write::write_all(&mut page, b"<p>Done</p>")?;
/// page.commit()?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct WholeFile(Target);

#[derive(Debug)]
enum Target {
    /// In the folder of its target, so that one rename can put it in its place.
    Draft(NamedTempFile, PathBuf),
    /// A device or a named pipe must stay what it is, and so is written at once.
    Special(File),
}

impl WholeFile {
    /// Starts a file that will have the permissions of any that it replaces. A device or a pipe is written at once.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let permissions = match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => return File::create(path).map(Target::Special).map(Self),
            existing => existing.ok().map(|existing| existing.permissions()),
        };
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // The file that a symbolic link leads to is the one to replace.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().unwrap_or(Path::new(""));
        // Made like any other file, where the default for a temporary one is to be private.
        let draft = tempfile::Builder::new().prefix(".tailfold-").make_in(folder, |path| File::create_new(path))?;
        permissions.map_or(Ok(()), |permissions| draft.as_file().set_permissions(permissions))?;
        Ok(Self(Target::Draft(draft, target)))
    }

    fn file(&mut self) -> &mut File {
        match &mut self.0 {
            Target::Draft(draft, _) => draft.as_file_mut(),
            Target::Special(file) => file,
        }
    }

    /// Puts what was written in the file's place.
    pub fn commit(self) -> io::Result<()> {
        let Target::Draft(draft, target) = self.0 else { return Ok(()) };
        draft.persist(target).map(drop).map_err(|failed| failed.error)
    }
}

impl io::Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
