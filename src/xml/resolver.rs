//! The one door to files.

use std::io;
use std::sync::Arc;

use crate::model::{Error, ErrorKind, Result, uri};

/// Serves a URI, or leaves it to the file system with `None`.
pub type Hook = Arc<dyn Fn(&str) -> Option<io::Result<Vec<u8>>> + Send + Sync>;

/// Reads what an absolute URI names. It never uses the network.
#[derive(Clone, Default)]
pub struct Resolver {
    hook: Option<Hook>,
}

impl Resolver {
    /// A resolver that asks `hook` first.
    pub fn with_hook(hook: Hook) -> Self {
        Self { hook: Some(hook) }
    }

    pub fn read(&self, uri: &str) -> Result<Vec<u8>> {
        let failure = |reason: &dyn std::fmt::Display| {
            let message = format!("cannot read {}: {reason}", Self::display_name(uri));
            Error::new(ErrorKind::Input, message).with_code("FODC0002")
        };
        if let Some(served) = self.hook.as_ref().and_then(|hook| hook(uri)) {
            return served.map_err(|error| failure(&error));
        }
        match uri::to_path(uri) {
            Some(path) => std::fs::read(path).map_err(|error| failure(&error)),
            None => Err(failure(&"it is not a local file")
                .with_help("Tailfold never uses the network: save a copy, and refer to that")),
        }
    }

    /// The names and values of the environment variables.
    pub fn environment_variables(&self) -> impl Iterator<Item = (String, String)> {
        std::env::vars_os().map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
    }

    /// What a message calls the resource: the path of a file, otherwise its URI.
    pub fn display_name(uri: &str) -> String {
        uri::to_path(uri).map_or_else(|| uri.to_owned(), |path| path.display().to_string())
    }
}
