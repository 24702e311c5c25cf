//! The one door through which a run writes files.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Resolver;
use crate::files::{FileSet, WholeFile, unwritable};
use crate::limits;
use crate::model::{Result, memory, uri};

/// Takes the bytes that belong at a URI.
pub type Handler = Arc<dyn Fn(&str, &[u8]) -> io::Result<()> + Send + Sync>;

/// Says whether a file may be written.
pub type Check = Arc<dyn Fn(&Path) -> io::Result<()> + Send + Sync>;

/// Keeps documents under absolute URIs. It never uses the network.
#[derive(Clone, Default)]
pub struct Store {
    /// Without one, they become local files, with their folders made as they are needed.
    pub handler: Option<Handler>,
    pub check: Option<Check>,
}

impl Store {
    /// Takes what `job` writes, unless it fails. A handler gets it at once, while a file is given back as a draft.
    pub fn write(
        &self,
        uri: &str,
        resolver: &Resolver,
        job: impl FnOnce(&mut dyn io::Write) -> Result<()>,
    ) -> Result<Option<WholeFile>> {
        let failure = |error| unwritable(Resolver::display_name(uri), error);
        if let Some(handler) = &self.handler {
            let mut bytes = Vec::new();
            job(&mut memory::Buffer(&mut bytes))?;
            return limits::suspended(|| handler(uri, &bytes)).map(|()| None).map_err(failure);
        }
        let mut file = resolver.file_set().create(self.path(uri, resolver)?)?;
        job(&mut file).map(|()| Some(file))
    }

    /// Adds to the file that waits in `files`, or else to a copy of the one on the disk.
    pub fn append(&self, uri: &str, resolver: &Resolver, bytes: &[u8], files: &mut FileSet) -> Result<()> {
        if self.handler.is_some() {
            return Err(unwritable(Resolver::display_name(uri), "only a file can be appended to"));
        }
        files.append(&self.path(uri, resolver)?, bytes)
    }

    fn path(&self, uri: &str, resolver: &Resolver) -> Result<PathBuf> {
        let path = uri::to_path(uri).ok_or_else(|| unwritable(uri, "it is not a local file"))?;
        let checked = |admitted| self.check.as_ref().map_or(Ok(()), |check| check(&path)).map(|()| admitted);
        resolver.admit(&path).and_then(checked).map_err(|error| unwritable(path.display(), error))
    }
}
