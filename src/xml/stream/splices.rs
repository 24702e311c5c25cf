//! Changes to start tags, as the stretches of text that they replace.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use quick_xml::parser::{ElementParser, Parser};

use super::Piece;
use crate::model::setting::NAME;
use crate::model::{Atomic, Error, Namespaces, Node, QName, Result, lexical, ns};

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
        let mut namespaces = Cow::Borrowed(element.namespaces());
        for (name, value) in names.iter().zip(values).filter_map(|(name, value)| Some((name, value.as_ref()?))) {
            let prefix = match name.uri() {
                "" => String::new(),
                _ => self.prefix_for(name, namespaces.to_mut(), piece)?,
            };
            let mut write = |value: &str| self.write_attribute(&prefix, name.local(), value, piece);
            match value {
                // The usual value needs no allocation.
                Atomic::Integer(integer) => write(itoa::Buffer::new().format(*integer))?,
                other => write(&other.to_text())?,
            }
        }
        let end = start + end_of_attributes(tag);
        self.list.push((end..end, self.text.len()));
        Ok(())
    }

    /// A prefix that stands for the name's namespace in this tag, where it is declared if need be.
    fn prefix_for(&mut self, name: &QName, namespaces: &mut Namespaces, piece: &Piece) -> Result<String> {
        let own = if name.uri() == ns::XML { "xml" } else { name.prefix() };
        let spare = |number| if own.is_empty() { format!("ns{number}") } else { format!("{own}_{}", number + 1) };
        let mut candidates = (!own.is_empty()).then(|| own.to_owned()).into_iter().chain((0_usize..).map(spare));
        let prefix = candidates.find(|it| namespaces.uri(it).is_none_or(|uri| uri == name.uri())).unwrap_or_default();
        if !namespaces.binds(&prefix, name.uri()) {
            namespaces.bind(&prefix, name.uri());
            self.write_attribute("xmlns", &prefix, name.uri(), piece)?;
        }
        Ok(prefix)
    }

    #[inline]
    fn write_attribute(&mut self, prefix: &str, local: &str, value: &str, piece: &Piece) -> Result<()> {
        let Piece { encoding, version, .. } = *piece;
        if let Some(missing) = prefix.chars().chain(local.chars()).find(|character| !encoding.has(*character)) {
            let message = format!("the document's encoding has no {missing:?}, so a name cannot hold it");
            return Err(Error::dynamic("SERE0008", message).with_help(format!("choose another name with {NAME}")));
        }
        self.text.push(' ');
        if !prefix.is_empty() {
            self.text.extend([prefix, ":"]);
        }
        self.text.extend([local, "=\""]);
        // The escapes before the value must go on holding after it.
        let is_shifting = encoding.is_shifting();
        let is_unsafe = |it: char| {
            it.is_control() || !version.is_literal(it) || !encoding.has(it) || is_shifting && (it >= '~' || it == '\\')
        };
        for character in value.chars() {
            match character {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&#34;"),
                _ if !version.has(character) => {
                    return Err(Error::dynamic("SERE0006", format!("XML 1.0 cannot hold the character {character:?}")));
                }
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
