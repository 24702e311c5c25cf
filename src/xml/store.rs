//! The one door through which a run writes files.

use std::io;
use std::sync::Arc;

use super::Resolver;
use crate::files::{WholeFile, unwritable};
use crate::limits;
use crate::model::{Result, memory, uri};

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
    /// Takes what `job` writes, unless it fails. A handler gets it at once, while a file is given back as a draft.
    pub fn write(
        &self,
        uri: &str,
        resolver: &Resolver,
        job: impl FnOnce(&mut dyn io::Write) -> Result<()>,
    ) -> Result<Option<WholeFile>> {
        let failure = |error| unwritable(Resolver::display_name(uri), error);
        if let Self::Handler(handler) = self {
            let mut bytes = Vec::new();
            job(&mut memory::Buffer(&mut bytes))?;
            return limits::suspended(|| handler(uri, &bytes)).map(|()| None).map_err(failure);
        }
        let path = uri::to_path(uri).ok_or_else(|| unwritable(uri, "it is not a local file"))?;
        let mut file = resolver.file_set().create(resolver.admit(&path).map_err(failure)?)?;
        job(&mut file).map(|()| Some(file))
    }
}
