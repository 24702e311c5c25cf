//! The files that a stylesheet is compiled from, kept so that it can be compiled again where they are not.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tailfold::{Input, Settings};

/// By URI.
pub type Files = BTreeMap<String, Vec<u8>>;

#[derive(Clone)]
pub struct Modules(Arc<Mutex<Files>>);

impl Modules {
    pub fn new(files: Files) -> Self {
        Self(Arc::new(Mutex::new(files)))
    }

    pub fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Settings that read the kept files from here.
    pub fn serving(&self, settings: Settings) -> Settings {
        Self::serving_all([self].into_iter(), settings)
    }

    /// The same for those of several stylesheets.
    pub fn serving_all<'a>(all: impl Iterator<Item = &'a Self>, settings: Settings) -> Settings {
        let all = Vec::from_iter(all.cloned());
        settings.resolver(move |uri| all.iter().find_map(|modules| modules.files().get(uri).cloned().map(Ok)))
    }

    /// As `serving`, and any other local file that is read is kept.
    ///
    /// No sandbox confines a resolver, so this one asks it of each file but those that the caller has `named`.
    pub fn recording(&self, settings: Settings, named: Vec<PathBuf>) -> Settings {
        let (modules, sandbox) = (self.clone(), settings.clone());
        let admitted = move |path: PathBuf| if named.contains(&path) { Some(path) } else { sandbox.admit(path).ok() };
        settings.resolver(move |uri| {
            let known = modules.files().get(uri).cloned();
            // The engine reports a file that cannot be read, after it has tried its catalogs.
            let bytes = known.or_else(|| fs::read(admitted(Input::uri(uri).path()?)?).ok())?;
            modules.files().insert(uri.to_owned(), bytes.clone());
            Some(Ok(bytes))
        })
    }
}
