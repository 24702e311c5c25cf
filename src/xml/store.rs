//! The one door through which a run writes files.

use std::sync::Arc;
use std::{fmt, fs, io};

use super::Resolver;
use super::whole_file::WholeFile;
use crate::model::{Error, ErrorKind, Result, uri};

/// Takes the bytes that belong at a URI.
pub type Handler = Arc<dyn Fn(&str, &[u8]) -> io::Result<()> + Send + Sync>;

/// Keeps documents under absolute URIs. It never uses the network.
#[derive(Clone, Default)]
pub enum Store {
    /// Local files, with their folders made as they are needed.
    #[default]
    Files,
    Handler(Handler),
}

impl Store {
    /// Keeps what `job` writes, unless it fails.
    pub fn write(&self, uri: &str, job: impl FnOnce(&mut dyn io::Write) -> Result<()>) -> Result<()> {
        let failure = |error| unwritable(uri, error);
        if let Self::Handler(handler) = self {
            let mut bytes = Vec::new();
            job(&mut bytes)?;
            return handler(uri, &bytes).map_err(failure);
        }
        let path = uri::to_path(uri).ok_or_else(|| unwritable(uri, "it is not a local file"))?;
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(failure)?;
        let mut whole = WholeFile::create(&path).map_err(failure)?;
        job(&mut whole)?;
        whole.commit().map_err(failure)
    }
}

fn unwritable(uri: &str, reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {}: {reason}", Resolver::display_name(uri)))
}
