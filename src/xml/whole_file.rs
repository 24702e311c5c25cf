//! A file that is replaced whole or not at all. The library and the command both compile this module.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// What is written to it has no effect before `commit`.
pub enum WholeFile {
    /// In the folder of its target, so that one rename can put it in its place.
    Draft(NamedTempFile, PathBuf),
    /// A device or a named pipe must stay what it is, and so is written at once.
    Special(File),
}

impl WholeFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let permissions = match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => return File::create(path).map(Self::Special),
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
        Ok(Self::Draft(draft, target))
    }

    pub fn file(&mut self) -> &mut File {
        match self {
            Self::Draft(draft, _) => draft.as_file_mut(),
            Self::Special(file) => file,
        }
    }

    pub fn commit(self) -> io::Result<()> {
        let Self::Draft(draft, target) = self else { return Ok(()) };
        draft.persist(target).map(drop).map_err(|failed| failed.error)
    }
}
