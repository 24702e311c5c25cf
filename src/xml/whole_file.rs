//! A file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

const DRAFT_PREFIX: &str = ".tailfold-";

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
    /// In or above the folder of its target, so that one rename can put it in its place.
    Draft(NamedTempFile, PathBuf),
    /// A device or a named pipe must stay what it is, and so is written at once.
    Special(File),
}

impl WholeFile {
    /// Starts a file that will have the permissions of any that it replaces. A device or a pipe is written at once.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::create_in(path.as_ref(), Path::parent)
    }

    /// Starts a file whose folder may not exist until its draft is committed.
    pub(super) fn create_ahead(path: &Path) -> io::Result<Self> {
        Self::create_in(path, |target| target.ancestors().skip(1).find(|folder| folder.exists()))
    }

    fn create_in(path: &Path, draft_folder: fn(&Path) -> Option<&Path>) -> io::Result<Self> {
        let permissions = match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => return File::create(path).map(Target::Special).map(Self),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            existing => Some(existing?.permissions()),
        };
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // The file that a symbolic link leads to is the one to replace.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = draft_folder(&target).unwrap_or(Path::new(""));
        // Made like any other file, where the default for a temporary one is to be private.
        let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, |path| File::create_new(path))?;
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
        self.close().map_or(Ok(()), Draft::commit)
    }

    /// A device or a pipe has no draft.
    pub(super) fn close(self) -> Option<Draft> {
        let Target::Draft(file, target) = self.0 else { return None };
        Some(Draft { file: file.into_temp_path(), target })
    }
}

/// A finished file that is not yet in its place. It holds no descriptor, and is deleted if it is dropped.
pub(super) struct Draft {
    file: TempPath,
    pub target: PathBuf,
}

impl Draft {
    pub fn commit(self) -> io::Result<()> {
        self.file.persist(self.target).map_err(|failed| failed.error)
    }
}

pub(super) fn is_draft(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(DRAFT_PREFIX.as_bytes()))
}

impl io::Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
