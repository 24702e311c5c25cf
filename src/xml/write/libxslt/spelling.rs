//! What the methods have in common: characters, quoted strings and the parts of tags.

use super::outline::{Element, Node};
use crate::model::{Namespaces, Result};
use crate::xml::write::output::Output;
use crate::xml::write::tag::declarations;

/// Writes text as it is. What the encoding lacks becomes a decimal reference, even where none can stand.
pub fn literal(output: &mut Output, text: &str) -> Result<()> {
    if text.is_ascii() {
        output.push(text);
    } else {
        output.unescaped(text)?;
    }
    output.spill()
}

pub fn literals(output: &mut Output, texts: &[&str]) -> Result<()> {
    texts.iter().try_for_each(|text| literal(output, text))
}

/// The escape of a character that would be taken for markup.
pub fn markup_escape(byte: u8) -> Option<&'static str> {
    match byte {
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'&' => Some("&amp;"),
        _ => None,
    }
}

/// Gives `write` the pieces of a text, with each character of ASCII that has an escape replaced by it.
pub fn escape(
    mut text: &str,
    escape_of: impl Fn(u8) -> Option<&'static str>,
    mut write: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    while let Some((offset, escape)) = text.bytes().enumerate().find_map(|(at, byte)| Some((at, escape_of(byte)?))) {
        write(&text[..offset])?;
        write(escape)?;
        text = &text[offset + 1..];
    }
    write(text)
}

/// Writes a text between quotation marks, or between apostrophes if that saves escaping one.
pub fn quoted(output: &mut Output, text: &str) -> Result<()> {
    match (text.contains('"'), text.contains('\'')) {
        (false, _) => literals(output, &["\"", text, "\""]),
        (true, false) => literals(output, &["'", text, "'"]),
        (true, true) => literals(output, &["\"", &text.replace('"', "&quot;"), "\""]),
    }
}

/// Writes a start tag as far as its attributes, and tells whether that declared any namespace.
pub fn open_tag(output: &mut Output, node: Node, element: &Element) -> Result<bool> {
    literals(output, &["<", element.name.lexical()])?;
    let (none, mut declares) = (Namespaces::default(), false);
    let outer = node.parent().element().map_or(&none, |parent| &parent.namespaces);
    if outer.identity() != element.namespaces.identity() {
        for (prefix, uri) in declarations(outer, &element.namespaces, false) {
            literals(output, &[if prefix.is_empty() { " xmlns" } else { " xmlns:" }, prefix, "="])?;
            // libxml2's parser leaves an ampersand in a namespace as it is, and so its serializer spoils the result.
            quoted(output, &uri.replace('&', "&amp;").replace('<', "&lt;"))?;
            declares = true;
        }
    }
    Ok(declares)
}

pub fn end_tag(output: &mut Output, element: &Element) -> Result<()> {
    literals(output, &["</", element.name.lexical(), ">"])
}
