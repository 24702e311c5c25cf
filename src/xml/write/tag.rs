//! What a start tag is made of.

use super::output::Output;
use crate::model::{Attribute, Namespaces, QName, Result};

/// How an element ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// `<a/>` if it is empty.
    Minimized,
    /// `<a />` if it is empty.
    Spaced,
    /// Always with an end tag.
    Paired,
    /// Never with an end tag.
    Omitted,
}

/// How the text children of an element are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Escaped,
    Sections,
    Script,
}

/// An element as it is to be written.
pub struct Tag<'t> {
    pub name: &'t QName,
    pub spelling: &'t str,
    pub namespaces: &'t Namespaces,
    pub attributes: &'t [Attribute],
    pub ending: Ending,
    pub content: Content,
}

/// The declarations that turn `outer` into `inner`. XML 1.0 can undeclare only the default namespace.
pub fn declarations<'n>(
    outer: &'n Namespaces,
    inner: &'n Namespaces,
    undeclares_prefixes: bool,
) -> impl Iterator<Item = (&'n str, &'n str)> {
    inner.changes_from(outer).filter(move |(prefix, uri)| undeclares_prefixes || prefix.is_empty() || !uri.is_empty())
}

/// Writes `xmlns:prefix="uri"`.
pub fn declaration(output: &mut Output, prefix: &str, uri: &str) -> Result<()> {
    output.push(if prefix.is_empty() { "xmlns" } else { "xmlns:" });
    output.verbatim(prefix)?;
    output.uri_value(uri)
}
