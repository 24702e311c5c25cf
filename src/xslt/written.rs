//! The text of an attribute or a text node of a stylesheet, with the place of each of its bytes.

use std::ops::Range;

use crate::ir::Span;
use crate::model::{Location, Node, Result, Text, lexical};

#[derive(Clone)]
pub struct Written {
    pub text: Text,
    start: Span,
    references: Box<[Reference]>,
}

/// Such as `&lt;`.
#[derive(Clone)]
struct Reference {
    /// Where it was written, from the start of the value.
    written: Range<usize>,
    /// The offset in the text after what it stands for.
    end: usize,
}

impl Written {
    /// `source` is the place of the first byte of the node's module.
    pub fn of(node: &Node, source: Span) -> Self {
        let text = node.string_value();
        let Some(location) = node.location_within(0) else {
            return Self { text, start: Span::NONE, references: Box::default() };
        };
        let references = references(&location, &text);
        Self { text, start: source.advanced(location.offset), references }
    }

    /// Adds the text that follows a comment or a processing instruction.
    pub fn append(&mut self, next: Self) -> Result<()> {
        self.text = Text::concat(&mut [std::mem::replace(&mut self.text, Text::EMPTY), next.text])?;
        Ok(())
    }

    /// Takes a computed text in place of the one that was written.
    pub fn replace(&mut self, text: Text) {
        (self.text, self.references) = (text, Box::default());
    }

    pub fn trimmed(&self) -> &str {
        lexical::trim(&self.text)
    }

    pub fn start(&self) -> Span {
        self.start
    }

    /// Where the byte at `offset` was written. One that comes out of a reference is placed at its start.
    pub fn span(&self, offset: usize) -> Span {
        let (passed, rest) = self.references.split_at(self.references.partition_point(|it| it.end <= offset));
        let written = passed.last().map_or(offset, |last| last.written.end + offset - last.end);
        self.start.advanced(rest.first().map_or(written, |next| written.min(next.written.start)))
    }
}

/// The references in the value that is written at `start`, and that stands for `text`.
fn references(start: &Location, text: &str) -> Box<[Reference]> {
    let (before, written) = start.source.text.split_at_checked(start.offset).unwrap_or_default();
    let (mut found, mut in_text, mut as_written) = (Vec::new(), 0, 0);
    let within = |start: usize, length: usize| &written.as_bytes()[start..written.len().min(start + length)];
    while let Some(distance) = memchr::memchr(b'&', within(as_written, text.len().saturating_sub(in_text))) {
        let (ampersand, closer) = (as_written + distance, before.chars().next_back().filter(|it| "\"'".contains(*it)));
        let after = &written[ampersand + 1..];
        let name = after.split(|character| character != '#' && !lexical::is_name_char(character)).next().unwrap_or("");
        let Some(following) = after[name.len()..].strip_prefix(';') else { break };
        let length = lexical::referenced_character(name).map(char::len_utf8);
        let replaced = || replacement_length(text.get(in_text + distance..)?, following, closer.unwrap_or('<'));
        let Some(length) = length.or_else(replaced) else { break };
        (in_text, as_written) = (in_text + distance + length, written.len() - following.len());
        found.push(Reference { written: ampersand..as_written, end: in_text });
    }
    found.into()
}

/// How much of the start of `text` came out of a declared entity. The DTD is gone, but what is `following` shows it.
fn replacement_length(text: &str, following: &str, closer: char) -> Option<usize> {
    let (plain, rest) = following.split_at(following.find(['&', closer])?);
    if rest.starts_with(closer) {
        return text.len().checked_sub(plain.len());
    }
    text.find(plain).or_else(|| text.find(&plain.replace(lexical::is_space, " ")))
}
