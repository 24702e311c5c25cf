//! A file that is replaced whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{self, Path};

use super::draft::{Draft, Transaction};
use super::place;

/// A destination that replaces a file only at [`commit`](Self::commit), so that a run that fails leaves it alone.
///
/// ```no_run
/// let mut page = tailfold::WholeFile::create("page.html")?;
/// std::io::Write::write_all(&mut page, b"<p>Done</p>")?;
/// page.commit()?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct WholeFile {
    file: File,
    /// A device, a pipe or a descriptor must stay what it is, and so has none.
    pub(super) draft: Option<Draft>,
}

impl WholeFile {
    /// Starts a file that will have the owner, permissions and links of any that it replaces. Missing folders are made
    /// at the end. A device, a pipe or a descriptor such as `/dev/stdout` is written at once.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let (name, target) = (path.as_ref(), place::resolve(path.as_ref())?);
        if matches!(name.to_string_lossy().rsplit(path::is_separator).next(), Some("" | "." | "..")) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let at_once = |file| Self { file, draft: None };
        if place::is_descriptor(&target) {
            return place::duplicate(&target)
                .map_or_else(|| OpenOptions::new().append(true).open(name), Ok)
                .map(at_once);
        }
        if place::is_device(&target) {
            return OpenOptions::new().write(true).open(name).map(at_once);
        }
        let replaced = match fs::metadata(&target) {
            Ok(existing) if !existing.is_file() => return File::create(name).map(at_once),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            existing => Some(existing?),
        };
        let (file, draft) = Draft::start(name, target, replaced.as_ref())?;
        Ok(Self { file, draft: Some(draft) })
    }

    /// Whether what is written waits for the commit, as for an ordinary file.
    pub fn is_draft(&self) -> bool {
        self.draft.is_some()
    }

    /// Puts what was written in the file's place.
    pub fn commit(self) -> io::Result<()> {
        let mut transaction = Transaction::default();
        self.close()?.map_or(Ok(()), |draft| transaction.install(draft, true)).map(|()| transaction.finish())
    }

    pub(super) fn close(self) -> io::Result<Option<Draft>> {
        self.draft.map(|draft| draft.finish(&self.file)).transpose()
    }
}

impl io::Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
