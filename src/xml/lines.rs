//! Counts lines while a document is read, since its text is gone afterwards.

use std::ops::Range;
use std::{mem, ptr};

use rustc_hash::FxHashMap;

use crate::model::Source;
use crate::model::tree::Lines;

/// Gives nodes their lines. It goes from each place to the next, which takes linear time as they come nearly in order.
pub struct LineRecorder<'a> {
    lines: Lines,
    current: Cursor<'a>,
    /// Where each of the other sources was left, by its address.
    left: FxHashMap<*const Source, Cursor<'a>>,
}

/// A line of a source.
struct Cursor<'a> {
    source: &'a Source,
    number: u32,
    /// Without the line feed.
    bytes: Range<usize>,
}

impl<'a> LineRecorder<'a> {
    pub fn new(document: &'a Source) -> Self {
        let mut lines = Lines::default();
        lines.enter(&document.name);
        Self { lines, current: Cursor::new(document), left: FxHashMap::default() }
    }

    /// Says that the nodes before the index `end` which have no line yet start at this offset.
    #[inline]
    pub fn place_nodes(&mut self, end: u32, source: &'a Source, offset: usize) {
        if !ptr::eq(source, self.current.source) {
            self.enter(source);
        }
        self.lines.place_nodes(end, self.current.seek(offset));
    }

    /// Forgets the line of a text that has been stripped, and whose index was `end`.
    #[cfg(feature = "html")]
    pub fn take_back(&mut self, end: u32) {
        self.lines.place_nodes(end, self.current.number);
    }

    #[cold]
    fn enter(&mut self, source: &'a Source) {
        let resumed = self.left.remove(&ptr::from_ref(source)).unwrap_or_else(|| Cursor::new(source));
        let left = mem::replace(&mut self.current, resumed);
        self.left.insert(left.source, left);
        self.lines.enter(&source.name);
    }

    pub fn finish(self) -> Lines {
        self.lines
    }
}

impl<'a> Cursor<'a> {
    fn new(source: &'a Source) -> Self {
        Self { source, number: 1, bytes: line_from(source.text.as_bytes(), 0) }
    }

    /// Moves to the line that holds `offset`, and gives its number.
    #[inline]
    fn seek(&mut self, offset: usize) -> u32 {
        let text = self.source.text.as_bytes();
        while offset.min(text.len()) > self.bytes.end {
            (self.number, self.bytes) = (self.number.saturating_add(1), line_from(text, self.bytes.end + 1));
        }
        while offset < self.bytes.start {
            let end = self.bytes.start - 1;
            let start = memchr::memrchr(b'\n', &text[..end]).map_or(0, |feed| feed + 1);
            (self.number, self.bytes) = (self.number - 1, start..end);
        }
        self.number
    }
}

#[inline]
fn line_from(text: &[u8], start: usize) -> Range<usize> {
    start..memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |length| start + length)
}
