//! Character expansion: character maps, then normalization, then the escapes of XML, HTML or JSON.

use std::borrow::Cow;

use super::output::Output;
use crate::model::{Error, Result};

/// The language whose rules for characters apply.
#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Xml10,
    Xml11,
    Html4,
    /// HTML 4 where no version was asked for. Browsers take it for HTML5, and so it may hold what that may.
    AnyHtml,
    Html5,
}

impl Syntax {
    pub fn is_html(self) -> bool {
        matches!(self, Self::Html4 | Self::AnyHtml | Self::Html5)
    }
}

/// Where characters stand. Each is a bit of `SPECIAL`.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Text = 1,
    Attribute = 2,
    /// An attribute between apostrophes.
    Apostrophes = 4,
    /// Markup in which no reference can stand: a comment, a processing instruction or a script.
    Literal = 8,
    Json = 16,
    Plain = 32,
}

const NOT_ASCII: u8 = 128;

/// For each byte, the contexts in which the character that it starts may need more than copying.
const SPECIAL: [u8; 256] = {
    let attributes = Context::Attribute as u8 | Context::Apostrophes as u8;
    let (escaped, json) = (Context::Text as u8 | attributes, Context::Json as u8);
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'"' => Context::Attribute as u8 | json,
            b'\'' => Context::Apostrophes as u8,
            b'\\' | b'/' => json,
            b'\t' | b'\n' => attributes | json,
            b'\r' => escaped | json,
            b'<' | b'>' | b'&' => escaped,
            ..b' ' | 0x7F => escaped | json | Context::Literal as u8,
            0xC2 => escaped | json | Context::Literal as u8 | NOT_ASCII,
            0xE2 => escaped | NOT_ASCII,
            0xC0.. => NOT_ASCII,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// So many bytes are looked at together.
const BLOCK: usize = 16;

/// Whether no byte is special in text or between quotation marks. It has no branch, so it compiles to vector code.
#[inline]
fn is_ordinary(block: &[u8; BLOCK]) -> bool {
    // `"` and `&` differ in one bit, as do `<` and `>`. Adding one puts all that is not printable ASCII below `!`.
    let is_doubtful = |byte: u8| (byte.wrapping_add(1).cast_signed() <= 0x20) | (byte | 4 == b'&') | (byte | 2 == b'>');
    !block.iter().fold(false, |found, byte| found | is_doubtful(*byte))
}

/// The offset of the first byte that is special in one of the contexts in `mask`.
#[inline]
fn find_special(bytes: &[u8], mask: u8) -> Option<usize> {
    let find = |bytes: &[u8]| bytes.iter().position(|byte| SPECIAL[usize::from(*byte)] & mask != 0);
    let last = bytes.last_chunk().filter(|_| mask & (Context::Apostrophes as u8 | Context::Json as u8) == 0);
    let Some(last) = last else { return find(bytes) };
    let search = |start, block| if is_ordinary(block) { None } else { find(block).map(|offset| start + offset) };
    let mut blocks = bytes.as_chunks().0.iter().enumerate();
    blocks.find_map(|(count, block)| search(count * BLOCK, block)).or_else(|| search(bytes.len() - BLOCK, last))
}

impl Output<'_> {
    /// Writes the characters of a text node, an attribute or a string.
    #[inline]
    pub fn expanded(&mut self, text: &str, context: Context) -> Result<()> {
        if self.character_map.is_none() && self.normalization.is_none() {
            return self.escaped(text, context);
        }
        self.mapped(text, context)
    }

    fn mapped(&mut self, text: &str, context: Context) -> Result<()> {
        let mut start = 0;
        if let Some(map) = self.character_map.clone() {
            for (offset, character) in text.char_indices() {
                let Some(replacement) = map.get(&character) else { continue };
                self.escaped(&self.normalized(&text[start..offset])?, context)?;
                self.verbatim(replacement)?;
                self.spill()?;
                start = offset + character.len_utf8();
            }
        }
        self.escaped(&self.normalized(&text[start..])?, context)
    }

    pub fn normalized<'t>(&self, text: &'t str) -> Result<Cow<'t, str>> {
        self.normalization.map_or(Ok(text.into()), |form| form.apply(text))
    }

    /// Writes `="value"`, with apostrophes if a character map brings a quotation mark into it.
    #[inline]
    pub fn attribute_value(&mut self, value: &str) -> Result<()> {
        let has_quote = self.character_map.as_ref().is_some_and(|map| {
            value.chars().filter_map(|character| map.get(&character)).any(|replacement| replacement.contains('"'))
        });
        if has_quote {
            self.push("='");
            return self.expanded(value, Context::Apostrophes).map(|()| self.push("'"));
        }
        self.push("=\"");
        self.expanded(value, Context::Attribute).map(|()| self.push("\""))
    }

    /// Writes `="uri"`, to which no character map applies.
    pub fn uri_value(&mut self, uri: &str) -> Result<()> {
        self.push("=\"");
        self.escaped(uri, Context::Attribute).map(|()| self.push("\""))
    }

    #[inline]
    pub fn escaped(&mut self, mut text: &str, context: Context) -> Result<()> {
        let mask = context as u8 | if self.is_unicode() { 0 } else { NOT_ASCII };
        while let Some(offset) = find_special(text.as_bytes(), mask) {
            self.push(&text[..offset]);
            let mut rest = text[offset..].chars();
            if let Some(character) = rest.next() {
                self.special(character, rest.as_str(), context)?;
                self.spill()?;
            }
            text = rest.as_str();
        }
        self.push(text);
        Ok(())
    }

    /// Writes text whose escaping is disabled, which it cannot be for a character that the encoding lacks.
    pub fn unescaped(&mut self, text: &str) -> Result<()> {
        if self.is_unicode() {
            return self.verbatim(text);
        }
        for character in text.chars() {
            match self.has(character) {
                true => self.push(character.encode_utf8(&mut [0; 4])),
                false => self.reference(character),
            }
            self.spill()?;
        }
        Ok(())
    }

    fn reference(&mut self, character: char) {
        match self.has_1_0_defaults && !(self.syntax == Syntax::AnyHtml && character.is_control()) {
            true => self.formatted(format_args!("&#{};", u32::from(character))),
            false => self.formatted(format_args!("&#x{:x};", u32::from(character))),
        }
    }

    fn special(&mut self, character: char, rest: &str, context: Context) -> Result<()> {
        let is_html = self.syntax.is_html();
        let mut bytes = [0; 4];
        let escape = match (context, character) {
            (Context::Json, _) => {
                self.json_escape(character);
                return Ok(());
            }
            (Context::Plain | Context::Literal, _) => return self.unescapable(character),
            (Context::Attribute | Context::Apostrophes, '<') if is_html => "<",
            (Context::Attribute | Context::Apostrophes, '&') if is_html && rest.starts_with('{') => "&",
            (_, '<') => "&lt;",
            (_, '>') => "&gt;",
            (_, '&') => "&amp;",
            (_, '"') => "&#34;",
            (_, '\'') => "&#39;",
            (_, '\t') => "&#x9;",
            (_, '\n') => "&#xA;",
            (_, '\r') => "&#xD;",
            (_, '\u{A0}') if is_html && !self.has_1_0_defaults => "&nbsp;",
            _ if self.forbids(character) => return Err(self.forbidden(character)),
            // A reader of XML 1.1 would take some of these for line ends.
            _ if character.is_control() || character == '\u{2028}' || !self.has(character) => {
                self.reference(character);
                return Ok(());
            }
            _ => character.encode_utf8(&mut bytes),
        };
        self.push(escape);
        Ok(())
    }

    fn unescapable(&mut self, character: char) -> Result<()> {
        let is_restricted = self.syntax == Syntax::Xml11 && character.is_control() && character != '\u{85}';
        // As in Saxon, a script or a comment of HTML 4 may hold the controls of Latin-1.
        if is_restricted || (self.forbids(character) && character < '\u{7F}') {
            return Err(self.forbidden(character));
        }
        self.verbatim(character.encode_utf8(&mut [0; 4]))
    }

    fn forbids(&self, character: char) -> bool {
        match self.syntax {
            Syntax::Xml10 => character < ' ',
            Syntax::Html4 => character.is_control(),
            Syntax::Xml11 | Syntax::AnyHtml | Syntax::Html5 => character == '\0',
        }
    }

    fn forbidden(&self, character: char) -> Error {
        let (code, language) = if self.syntax.is_html() { ("SERE0014", "HTML") } else { ("SERE0006", "XML") };
        let message =
            format!("this version of {language} cannot hold the character U+{:04X} here", u32::from(character));
        match self.syntax {
            Syntax::Xml10 => Error::dynamic(code, message).with_help(r#"write XML 1.1: <xsl:output version="1.1"/>"#),
            _ => Error::dynamic(code, message),
        }
    }

    fn json_escape(&mut self, character: char) {
        match character {
            '"' => self.push("\\\""),
            '\\' => self.push("\\\\"),
            '/' => self.push("\\/"),
            '\u{8}' => self.push("\\b"),
            '\u{C}' => self.push("\\f"),
            '\n' => self.push("\\n"),
            '\r' => self.push("\\r"),
            '\t' => self.push("\\t"),
            _ if !character.is_control() && self.has(character) => self.push(character.encode_utf8(&mut [0; 4])),
            _ => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    self.formatted(format_args!("\\u{unit:04X}"));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_hide_no_special_byte() {
        for (byte, mask) in (0..=u8::MAX).flat_map(|byte| (0..8).map(move |bit| (byte, 1 << bit))) {
            for offset in [0, 15, 16, 36] {
                let mut bytes = [b'a'; 37];
                bytes[offset] = byte;
                assert_eq!(find_special(&bytes, mask), (SPECIAL[usize::from(byte)] & mask != 0).then_some(offset));
            }
        }
    }
}
