//! Where the versions of XML differ: in the characters that a text may hold, and in what ends a line.

use std::sync::Arc;

use super::ill_formed;
use crate::model::{Location, Result, Source, lexical};

const NEXT_LINE: char = '\u{85}';
const LINE_SEPARATOR: char = '\u{2028}';

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Version {
    #[default]
    Xml10,
    Xml11,
}

impl Version {
    /// Any later version is read as 1.0, as that one's fifth edition asks.
    pub fn named(number: Option<&str>) -> Self {
        if number == Some("1.1") { Self::Xml11 } else { Self::Xml10 }
    }

    /// Whether a character reference may stand for the character.
    #[inline]
    pub fn has(self, character: char) -> bool {
        lexical::is_xml_char(character) || (self == Self::Xml11 && lexical::is_xml11_char(character))
    }

    /// Whether the character stands for itself where it is written out.
    pub fn is_literal(self, character: char) -> bool {
        let is_reserved = self == Self::Xml11 && matches!(character, '\u{7F}'..='\u{9F}' | LINE_SEPARATOR);
        lexical::is_xml_char(character) && character != '\r' && !is_reserved
    }

    /// Splits a text at its first line end that is not a line feed.
    #[inline]
    pub fn split_line(self, text: &str) -> Option<(&str, char, &str)> {
        let at = match self {
            Self::Xml10 => memchr::memchr(b'\r', text.as_bytes())?,
            Self::Xml11 => text.find(['\r', NEXT_LINE, LINE_SEPARATOR])?,
        };
        let mut rest = text[at..].chars();
        Some((&text[..at], rest.next()?, rest.as_str()))
    }

    /// The text after a carriage return, without the character that only completes that line's end.
    #[inline]
    pub fn after_return(self, text: &str) -> &str {
        text.strip_prefix(|next| next == '\n' || (next == NEXT_LINE && self == Self::Xml11)).unwrap_or(text)
    }

    /// The text with line feeds for line ends, unless it has a character that this version forbids.
    pub fn source(self, name: String, mut text: String) -> Result<Arc<Source>> {
        let mut irregular = self.first_irregular(&text);
        if irregular.is_some() {
            text = self.normalize_line_ends(text)?;
            irregular = self.first_irregular(&text);
        }
        let source = Source::new(name, text);
        self.refuse(irregular, &source).map(|()| source)
    }

    /// Fails if a source whose line ends are line feeds has a character that this version forbids.
    pub fn check_characters(self, source: &Arc<Source>) -> Result<()> {
        self.refuse(self.first_irregular(&source.text), source)
    }

    fn refuse(self, irregular: Option<(usize, char)>, source: &Arc<Source>) -> Result<()> {
        let Some((offset, character)) = irregular else { return Ok(()) };
        let code = u32::from(character);
        let error = match self.has(character) {
            true => ill_formed(format!("XML 1.1 allows the character U+{code:04X} only as a reference"))
                .with_help(format!("write &#x{code:X};")),
            false => ill_formed(format!("the character U+{code:04X} is not allowed in XML")),
        };
        Err(error.at(Location { source: source.clone(), offset }))
    }

    pub fn normalize_line_ends(self, text: String) -> Result<String> {
        if self == Self::Xml10 {
            return replace_returns(text);
        }
        let (mut normalized, mut rest) = (String::with_capacity(text.len()), &*text);
        while let Some((line, end, after)) = self.split_line(rest) {
            normalized.extend([line, "\n"]);
            rest = if end == '\r' { self.after_return(after) } else { after };
        }
        Ok(normalized + rest)
    }

    /// The first character that is not literal.
    fn first_irregular(self, text: &str) -> Option<(usize, char)> {
        // Without branches, so that they are vectorised. U+FFFE and U+FFFF start with 0xEF.
        let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\n') & (byte != b'\t')) | (byte == 0xEF);
        match self {
            Self::Xml10 => self.search(text, is_suspect),
            Self::Xml11 => self.search(text, |byte| is_suspect(byte) | matches!(byte, 0x7F | 0xC2 | 0xE2)),
        }
    }

    /// Looks closely only at the blocks in which a suspect byte stands.
    fn search(self, text: &str, is_suspect: impl Fn(u8) -> bool) -> Option<(usize, char)> {
        const BLOCK: usize = 128;
        let blocks = (0..).step_by(BLOCK).zip(text.as_bytes().chunks(BLOCK));
        let mut suspects = blocks.filter(|(_, block)| block.iter().fold(false, |any, byte| any | is_suspect(*byte)));
        suspects.find_map(|(start, _)| {
            let (start, end) = (text.ceil_char_boundary(start), text.ceil_char_boundary(start + BLOCK));
            let (offset, character) = text[start..end].char_indices().find(|(_, found)| !self.is_literal(*found))?;
            Some((start + offset, character))
        })
    }
}

/// In place, as a copy would be the peak of a run's memory.
fn replace_returns(text: String) -> Result<String> {
    let (mut bytes, mut read, mut written) = (text.into_bytes(), 0, 0);
    while read < bytes.len() {
        let length = memchr::memchr(b'\r', &bytes[read..]).unwrap_or(bytes.len() - read);
        bytes.copy_within(read..read + length, written);
        (read, written) = (read + length + 1, written + length);
        if read <= bytes.len() && bytes.get(read) != Some(&b'\n') {
            bytes[written] = b'\n';
            written += 1;
        }
    }
    bytes.truncate(written);
    String::from_utf8(bytes).map_err(|error| ill_formed(error.to_string()))
}
