//! Changes to start tags, as the stretches of text that they replace.

use std::fmt::Write;
use std::ops::Range;

use encoding_rs::ISO_2022_JP;
use quick_xml::parser::{ElementParser, Parser};

use super::Piece;
use crate::model::{Atomic, Error, Node, QName, Result, lexical, ns};
use crate::xml::Encoding;

/// Changes to one piece, in document order.
#[derive(Default)]
pub struct Splices {
    /// What each removes from the piece's source, and where its new text ends.
    list: Vec<(Range<usize>, usize)>,
    /// The new texts, end to end.
    text: String,
}

impl Splices {
    /// Takes any attributes of these names out of an element's start tag, and adds those that have a value at its end.
    pub fn set_attributes(
        &mut self,
        piece: &Piece,
        element: &Node,
        names: &[QName],
        values: &[Option<Atomic>],
    ) -> Result<()> {
        let Some((start, tag)) = piece.tag_of(element) else { return Ok(()) };
        for old in element.attributes().filter(|old| old.name().is_some_and(|name| names.contains(name))) {
            self.list.extend(old.source_offset().map(|offset| (attribute_span(piece.text(), offset), self.text.len())));
        }
        let mut namespaces = None;
        for (name, value) in names.iter().zip(values).filter_map(|(name, value)| Some((name, value.as_ref()?))) {
            let (mut digits, text);
            let value = match value {
                Atomic::Integer(integer) => {
                    digits = itoa::Buffer::new();
                    digits.format(*integer)
                }
                other => {
                    text = other.to_text();
                    &text
                }
            };
            if name.uri().is_empty() {
                self.write_attribute("", name.local(), value, piece.encoding)?;
                continue;
            }
            let namespaces = namespaces.get_or_insert_with(|| element.namespaces().clone());
            let mut prefix = name.prefix().to_owned();
            for attempt in 0.. {
                match namespaces.uri(&prefix) {
                    _ if prefix.is_empty() => {}
                    Some(uri) if uri == name.uri() => break,
                    Some(_) => {}
                    None => {
                        namespaces.bind(&prefix, name.uri());
                        self.write_attribute("xmlns", &prefix, name.uri(), piece.encoding)?;
                        break;
                    }
                }
                prefix = spare_prefix(name, attempt);
            }
            self.write_attribute(&prefix, name.local(), value, piece.encoding)?;
        }
        let end = start + end_of_attributes(tag);
        self.list.push((end..end, self.text.len()));
        Ok(())
    }

    #[inline]
    fn write_attribute(&mut self, prefix: &str, local: &str, value: &str, encoding: Encoding) -> Result<()> {
        let lacks = |character: char| !character.is_ascii() && !encoding.has(character);
        if let Some(missing) = prefix.chars().chain(local.chars()).find(|character| lacks(*character)) {
            let message = format!("the document's encoding has no {missing:?}, so a name cannot hold it");
            return Err(Error::dynamic("SERE0008", message).with_help("choose another name with --name"));
        }
        self.text.push(' ');
        if !prefix.is_empty() {
            self.text.extend([prefix, ":"]);
        }
        self.text.extend([local, "=\""]);
        // There even the meaning of ASCII depends on the escapes before it, which must go on holding after it.
        let is_shifting = encoding == Encoding::Legacy(ISO_2022_JP);
        let is_unsafe = |it: char| it.is_control() || lacks(it) || is_shifting && (it >= '~' || it == '\\');
        for character in value.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&#34;"),
                // Writing to a string cannot fail.
                _ if is_unsafe(character) => _ = write!(self.text, "&#x{:X};", u32::from(character)),
                _ => self.text.push(character),
            }
        }
        self.text.push('"');
        Ok(())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        let mut start = 0;
        self.list.iter().map(move |(old, end)| (old.clone(), &self.text[std::mem::replace(&mut start, *end)..*end]))
    }
}

/// For a name that has no prefix, or whose own means something else at this place.
fn spare_prefix(name: &QName, attempt: usize) -> String {
    match name.prefix() {
        "" if name.uri() == ns::XML => "xml".to_owned(),
        "" => format!("ns{attempt}"),
        taken => format!("{taken}_{}", attempt + 1),
    }
}

/// The attribute whose name is at `offset`, with the white space before it.
fn attribute_span(text: &str, offset: usize) -> Range<usize> {
    let mut quotes = text[offset..].match_indices(['"', '\'']);
    let closing = quotes.next().and_then(|(_, opening)| quotes.find(|(_, quote)| *quote == opening));
    text[..offset].trim_end_matches(lexical::is_space).len()..closing.map_or(offset, |(at, _)| offset + at + 1)
}

/// Where the last attribute, or else the name, ends in a well-formed start tag.
#[inline]
fn end_of_attributes(tag: &str) -> usize {
    let inside = &tag[..ElementParser::default().feed(tag.as_bytes()).unwrap_or(tag.len())];
    inside.strip_suffix('/').unwrap_or(inside).trim_ascii_end().len()
}
