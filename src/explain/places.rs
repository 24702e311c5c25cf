//! Where things are written, and what is written there.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::{Draft, Span};
use crate::model::{Location, Source};

pub struct SourceLine {
    location: Location,
    /// Counted from 1.
    pub line: usize,
    line_bytes: Range<usize>,
}

/// The offsets of each source's line feeds, so that it is searched only once.
#[derive(Default)]
pub struct LineFinder(FxHashMap<*const Source, Vec<usize>>);

impl LineFinder {
    pub fn find(&mut self, draft: &Draft, span: Span) -> Option<SourceLine> {
        let mut location = draft.program.sources.location(span)?;
        let text = &location.source.text;
        location.offset = text.floor_char_boundary(location.offset);
        let search = || memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        let feeds = self.0.entry(&raw const *location.source).or_insert_with(search);
        let before = feeds.partition_point(|feed| *feed < location.offset);
        let start = feeds[..before].last().map_or(0, |feed| feed + 1);
        let line_bytes = start..feeds.get(before).copied().unwrap_or(text.len());
        Some(SourceLine { location, line: before + 1, line_bytes })
    }
}

impl SourceLine {
    pub fn file(&self) -> &str {
        &self.location.source.name
    }

    pub fn offset(&self) -> usize {
        self.location.offset
    }

    /// The text of its line: what stands before this place, and the rest.
    pub fn line_parts(&self) -> (&str, &str) {
        self.location.source.text[self.line_bytes.clone()].split_at(self.offset() - self.line_bytes.start)
    }
}

/// The name or the start of a tag with which a text begins.
pub fn first_word(text: &str) -> &str {
    let ends_it = |(offset, character): &(usize, char)| {
        !(character.is_alphanumeric() || "-_.:".contains(*character) || (*offset, *character) == (0, '<'))
    };
    text.char_indices().find(ends_it).map_or(text, |(end, _)| &text[..end])
}

/// Whether a form was made of the braces of a value template.
pub fn is_at_brace(draft: &Draft, span: Span) -> bool {
    draft.program.sources.location(span).is_some_and(|it| it.source.text.as_bytes().get(it.offset) == Some(&b'{'))
}

pub fn word_at(draft: &Draft, span: Span) -> Option<String> {
    let Location { source, offset } = draft.program.sources.location(span)?;
    Some(first_word(source.text.get(offset..)?).to_owned())
}

/// The name of the element that a form was made of, if it was not made of an expression.
pub fn instruction_at(draft: &Draft, span: Span) -> Option<String> {
    word_at(draft, span)?.strip_prefix('<').filter(|name| !name.is_empty()).map(str::to_owned)
}
