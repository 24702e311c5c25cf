//! Qualified names.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use siphasher::sip128::{Hasher128, SipHasher13};
use triomphe::Arc;

use super::Text;
use crate::limits;

/// The namespaces that the engine knows by name.
pub mod ns {
    pub const ARRAY: &str = "http://www.w3.org/2005/xpath-functions/array";
    pub const ERR: &str = "http://www.w3.org/2005/xqt-errors";
    pub const EXSL: &str = "http://exslt.org/common";
    pub const SAXON6: &str = "http://icl.com/saxon";
    pub const FN: &str = "http://www.w3.org/2005/xpath-functions";
    pub const FUZZY: &str = "urn:tailfold:fuzzy";
    pub const MAP: &str = "http://www.w3.org/2005/xpath-functions/map";
    pub const MATH: &str = "http://www.w3.org/2005/xpath-functions/math";
    pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
    pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
    pub const XS: &str = "http://www.w3.org/2001/XMLSchema";
    pub const XSL: &str = "http://www.w3.org/1999/XSL/Transform";

    /// The prefixes that a free-standing expression, or a built-in's declaration, may use undeclared.
    pub const STANDARD: &[(&str, &str)] =
        &[("array", ARRAY), ("err", ERR), ("fn", FN), ("fuzzy", FUZZY), ("map", MAP), ("math", MATH), ("xs", XS)];
}

/// An expanded name as one integer: a 128-bit SipHash of its namespace and local part.
///
/// Any stylesheet and any document therefore agree on it without sharing a pool of names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameId(u64, u64);

impl NameId {
    pub fn of(uri: &str, local: &str) -> Self {
        let mut hasher = SipHasher13::new();
        hasher.write(uri.as_bytes());
        // No UTF-8 text holds this byte, so the two parts cannot run into each other.
        hasher.write_u8(0xFF);
        hasher.write(local.as_bytes());
        let hash = hasher.finish128();
        Self(hash.h1, hash.h2)
    }
}

impl Hash for NameId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0);
    }
}

/// A name with its prefix. The prefix plays no part in equality. An empty URI or prefix means none.
#[derive(Clone)]
pub struct QName(Arc<Parts>);

struct Parts {
    id: NameId,
    uri: Box<str>,
    /// `prefix:local`, or `local`.
    lexical: Box<str>,
    local_start: usize,
    /// A copy of `lexical` that values can share, made when the first one needs it.
    shared: OnceLock<Text>,
}

impl QName {
    pub fn new(prefix: &str, uri: &str, local: &str) -> Self {
        let lexical: Box<str> = if prefix.is_empty() { local.into() } else { [prefix, ":", local].concat().into() };
        let local_start = lexical.len() - local.len();
        limits::lend(uri.len());
        let (id, shared) = (NameId::of(uri, local), OnceLock::new());
        Self(Arc::new(Parts { id, uri: uri.into(), lexical, local_start, shared }))
    }

    /// A name in no namespace.
    pub fn unqualified(local: &str) -> Self {
        Self::new("", "", local)
    }

    #[inline]
    pub fn id(&self) -> NameId {
        self.0.id
    }

    pub fn prefix(&self) -> &str {
        &self.0.lexical[..self.0.local_start.saturating_sub(1)]
    }

    pub fn uri(&self) -> &str {
        &self.0.uri
    }

    pub fn local(&self) -> &str {
        &self.0.lexical[self.0.local_start..]
    }

    /// The name as XML writes it: `prefix:local`, or `local`.
    pub fn lexical(&self) -> &str {
        &self.0.lexical
    }

    /// The same as a value, with no allocation after the first call.
    pub fn lexical_text(&self) -> Text {
        self.0.shared.get_or_init(|| self.lexical().into()).clone()
    }

    pub fn local_text(&self) -> Text {
        self.lexical_text().slice(self.0.local_start..self.0.lexical.len())
    }

    pub fn is(&self, uri: &str, local: &str) -> bool {
        self.local() == local && self.uri() == uri
    }

    /// Whether the two are the same name with the same prefix.
    #[inline]
    pub fn is_identical(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self == other && self.lexical() == other.lexical())
    }
}

impl PartialEq for QName {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for QName {}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

/// The lexical form, or `Q{uri}local` where that would hide the namespace.
impl fmt::Display for QName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.prefix().is_empty() && !self.uri().is_empty() {
            write!(out, "Q{{{}}}", self.uri())?;
        }
        out.write_str(self.lexical())
    }
}

impl fmt::Debug for QName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
