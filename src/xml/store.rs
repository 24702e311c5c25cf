//! The one door through which a run writes files.

use std::sync::Arc;
use std::{fmt, fs, io};

use super::Resolver;
use super::whole_file::{Draft, WholeFile};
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
    /// Takes what `job` writes, unless it fails. A handler gets it at once, while a file waits among the drafts.
    pub fn write(
        &self,
        uri: &str,
        resolver: &Resolver,
        job: impl FnOnce(&mut dyn io::Write) -> Result<()>,
    ) -> Result<Drafts> {
        let failure = |error| unwritable(Resolver::display_name(uri), error);
        if let Self::Handler(handler) = self {
            let mut bytes = Vec::new();
            job(&mut bytes)?;
            return handler(uri, &bytes).map(|()| Drafts::default()).map_err(failure);
        }
        let path = uri::to_path(uri).ok_or_else(|| unwritable(uri, "it is not a local file"))?;
        let mut whole = resolver.admit(&path).and_then(|path| WholeFile::create_ahead(&path)).map_err(failure)?;
        job(&mut whole)?;
        Ok(Drafts(whole.close().into_iter().collect()))
    }
}

/// Finished files, which leave no trace unless they are committed.
#[derive(Default)]
#[must_use]
pub struct Drafts(Vec<Draft>);

impl Drafts {
    pub fn append(&mut self, later: Self) {
        self.0.extend(later.0);
    }

    /// Makes all the folders first, since that can still fail, and then puts each file in its place.
    pub fn commit(self) -> Result<()> {
        for folder in self.0.iter().filter_map(|draft| draft.target.parent()) {
            fs::create_dir_all(folder).map_err(|error| unwritable(folder.display(), error))?;
        }
        self.0.into_iter().try_for_each(|draft| {
            let target = draft.target.clone();
            draft.commit().map_err(|error| unwritable(target.display(), error))
        })
    }
}

fn unwritable(name: impl fmt::Display, reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {name}: {reason}"))
}
