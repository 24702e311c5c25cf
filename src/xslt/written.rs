//! The text of an attribute or a text node of a stylesheet, with the place of each of its bytes.

use crate::ir::Span;
use crate::model::{Node, Result, Text, lexical};

#[derive(Clone)]
pub struct Written {
    pub text: Text,
    start: Span,
    /// For the end of each reference such as `&lt;`, its offset in the text and its offset as written.
    references: Box<[(usize, usize)]>,
}

impl Written {
    /// `source` is the place of the first byte of the node's module.
    pub fn of(node: &Node, source: Span) -> Self {
        let text = node.string_value();
        let Some(location) = node.location_within(0) else {
            return Self { text, start: Span::NONE, references: Box::default() };
        };
        let references = references(location.source.text.get(location.offset..).unwrap_or(""), text.len());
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

    /// Where the byte at `offset` was written.
    pub fn span(&self, offset: usize) -> Span {
        let passed = &self.references[..self.references.partition_point(|(end, _)| *end <= offset)];
        let (in_text, as_written) = passed.last().copied().unwrap_or_default();
        self.start.advanced(as_written + offset - in_text)
    }
}

/// The character references in the part of `written` that stands for `length` bytes, up to any declared entity.
fn references(written: &str, length: usize) -> Box<[(usize, usize)]> {
    let (mut found, mut in_text, mut as_written) = (Vec::new(), 0, 0);
    let within = |start: usize, length: usize| &written.as_bytes()[start..written.len().min(start + length)];
    while let Some(distance) = memchr::memchr(b'&', within(as_written, length.saturating_sub(in_text))) {
        let name = written[as_written + distance + 1..].split(';').next().unwrap_or("");
        let Some(character) = lexical::referenced_character(name) else { break };
        in_text += distance + character.len_utf8();
        as_written = (as_written + distance + name.len() + "&;".len()).min(written.len());
        found.push((in_text, as_written));
    }
    found.into()
}
