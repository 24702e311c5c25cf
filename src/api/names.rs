//! Names as callers write them.

use crate::model::{Error, ErrorKind, Namespaces, QName, Result, ns};

/// The prefixes that need no declaration.
pub fn standard_namespaces() -> Namespaces {
    ns::STANDARD.iter().copied().collect()
}

/// Reads `local` or `Q{uri}local`.
pub fn expanded(name: &str) -> Result<QName> {
    resolved(name, &Namespaces::default())
}

/// Reads `local`, `Q{uri}local`, or `prefix:local` with a prefix from `namespaces`.
pub fn resolved(name: &str, namespaces: &Namespaces) -> Result<QName> {
    namespaces.resolve(name).ok_or_else(|| {
        Error::new(ErrorKind::Usage, format!("'{name}' is not a name, or its prefix is not declared"))
            .with_help("write a local name, or Q{uri}local for a name in a namespace")
    })
}

/// Whether `text` is this name as it was written, or as `Q{uri}local`.
pub fn is_spelling(text: &str, name: &QName) -> bool {
    match text.strip_prefix("Q{").and_then(|braced| braced.rsplit_once('}')) {
        Some((uri, local)) => name.is(uri, local),
        None => name.lexical() == text,
    }
}
