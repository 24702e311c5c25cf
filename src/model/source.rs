//! Source texts, and places in them.

use std::fmt;
use std::sync::Arc;

/// A text that errors can point into: a stylesheet module, a document or a free-standing expression.
pub struct Source {
    /// What the user knows it by: a path as they typed it, or a URI.
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }
}

/// A byte offset in a source. Lines and columns are counted only when they are asked for.
#[derive(Clone)]
pub struct Location {
    pub source: Arc<Source>,
    pub offset: usize,
}

impl Location {
    fn split(&self) -> (&str, &str) {
        self.source.text.split_at(self.source.text.floor_char_boundary(self.offset))
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        memchr::memchr_iter(b'\n', self.split().0.as_bytes()).count() + 1
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        self.line_parts().0.chars().count() + 1
    }

    /// The text of its line: what stands before this place, and the rest.
    pub fn line_parts(&self) -> (&str, &str) {
        let (before, after) = self.split();
        (before.rsplit('\n').next().unwrap_or(""), after.lines().next().unwrap_or(""))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
