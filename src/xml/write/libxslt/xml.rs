//! The XML method.

use super::doctype::Doctype;
use super::outline::{Characters, Element, Kind, Node, Outline, Visitor};
use super::spelling::{end_tag, escape, literal, literals, markup_escape, open_tag};
use super::xhtml;
use crate::model::Result;
use crate::xml::write::OutputOptions;
use crate::xml::write::options::Method;
use crate::xml::write::output::Output;

/// Deeper levels are indented no further.
const DEEPEST_INDENTATION: usize = 30;

pub fn write(output: &mut Output, outline: &Outline, options: &OutputOptions) -> Result<()> {
    if !options.omit_declaration {
        declaration(output, options)?;
    }
    let document = outline.document();
    let root = document.elements().next();
    let doctype = Doctype::declared(options).zip(root);
    let is_xhtml = doctype.is_some_and(|(doctype, _)| doctype.is_xhtml());
    // The top level has its line ends unless indentation is refused outright.
    let line_end = if options.indent == Some(false) { "" } else { "\n" };
    let mut writer = Xml { output, options, is_xhtml, depth: 0, indented: usize::from(options.indent == Some(true)) };
    for (count, node) in document.children().enumerate() {
        if let Some((doctype, (root, element))) = doctype
            && if options.is_secondary { node.place == root.place } else { count == 0 }
        {
            doctype.write(writer.output, element.name.lexical(), Method::Xml)?;
            writer.output.push(line_end);
        }
        node.walk(&mut writer)?;
        if matches!(node.kind(), Kind::Comment(_)) || node.next().is_none() {
            writer.output.push(line_end);
        }
    }
    Ok(())
}

fn declaration(output: &mut Output, options: &OutputOptions) -> Result<()> {
    literals(output, &["<?xml version=\"", options.xml_version(), "\""])?;
    if let Some((_, name)) = &options.encoding {
        literals(output, &[" encoding=\"", name, "\""])?;
    }
    if let Some(is_standalone) = options.standalone {
        output.push(if is_standalone { " standalone=\"yes\"" } else { " standalone=\"no\"" });
    }
    output.push("?>\n");
    Ok(())
}

struct Xml<'w, 'a> {
    output: &'w mut Output<'a>,
    options: &'w OutputOptions,
    is_xhtml: bool,
    /// The number of open elements.
    depth: usize,
    /// How many of the document and the open elements, from the outside, have a line for each child.
    indented: usize,
}

impl Xml<'_, '_> {
    /// Whether the children of the innermost open node have a line each.
    fn is_indenting(&self) -> bool {
        self.indented > self.depth
    }

    fn new_line(&mut self, level: usize) {
        self.output.new_line(2 * level.min(DEEPEST_INDENTATION));
    }

    fn attribute(&mut self, name: &str, value: &str) -> Result<()> {
        let escape_of = |byte| match byte {
            b'"' => Some("&quot;"),
            b'\t' => Some("&#9;"),
            b'\n' => Some("&#10;"),
            b'\r' => Some("&#13;"),
            _ => markup_escape(byte),
        };
        let (output, has_encoding) = (&mut *self.output, self.options.encoding.is_some());
        literals(output, &[" ", name, "=\""])?;
        escape(value, escape_of, |piece| {
            if has_encoding || piece.is_ascii() {
                return literal(output, piece);
            }
            piece.chars().try_for_each(|character| {
                match character.is_ascii() {
                    true => output.push(character.encode_utf8(&mut [0; 4])),
                    false => output.formatted(format_args!("&#x{:X};", u32::from(character))),
                }
                output.spill()
            })
        })?;
        literal(output, "\"")
    }

    /// Writes all of an element that is empty, and otherwise its start tag.
    fn start(&mut self, node: Node, element: &Element) -> Result<bool> {
        let declares = open_tag(self.output, node, element)?;
        if self.is_xhtml {
            xhtml::attributes(element, declares).try_for_each(|(name, value)| self.attribute(name, value))?;
        } else {
            element.attributes.iter().try_for_each(|it| self.attribute(it.name.lexical(), &it.value))?;
        }
        let is_empty = node.first_child().is_none();
        if is_empty && (!self.is_xhtml || xhtml::is_void(element)) {
            self.output.push(if self.is_xhtml { " />" } else { "/>" });
            return Ok(false);
        }
        self.output.push(">");
        if self.is_xhtml && xhtml::lacks_content_type(node) {
            self.content_type(is_empty)?;
        }
        if is_empty {
            return end_tag(self.output, element).map(|()| false);
        }
        let is_text = |child: Node| child.is_text() || (!self.is_xhtml && matches!(child.kind(), Kind::Text(..)));
        if self.is_indenting() && !node.children().any(is_text) {
            self.indented += 1;
        }
        self.depth += 1;
        Ok(true)
    }

    fn content_type(&mut self, is_alone: bool) -> Result<()> {
        if self.is_indenting() {
            self.new_line(self.depth + 1);
        }
        let start = "<meta http-equiv=\"Content-Type\" content=\"text/html; charset=";
        let end = if is_alone && self.is_indenting() { "\" />\n" } else { "\" />" };
        literals(self.output, &[start, self.options.encoding().1, end])
    }
}

impl Visitor for Xml<'_, '_> {
    fn enter(&mut self, node: Node) -> Result<bool> {
        if self.depth > 0 && self.is_indenting() {
            self.new_line(if self.is_xhtml && node.element().is_none() { 0 } else { self.depth });
        }
        let output = &mut *self.output;
        match node.kind() {
            Kind::Document => {}
            Kind::Element(element) => return self.start(node, element),
            Kind::Text(Characters::Escaped, text) => {
                let escape_of = |byte| if byte == b'\r' { Some("&#13;") } else { markup_escape(byte) };
                escape(text, escape_of, |piece| literal(output, piece))?;
            }
            Kind::Text(Characters::Unescaped, text) => literal(output, text)?,
            Kind::Text(Characters::Section, text) => {
                literals(output, &["<![CDATA[", &text.replace("]]>", "]]]]><![CDATA[>"), "]]>"])?;
            }
            Kind::Comment(text) => literals(output, &["<!--", text, "-->"])?,
            Kind::Instruction(text) => literals(output, &["<?", text, "?>"])?,
        }
        Ok(false)
    }

    fn leave(&mut self, node: Node) -> Result<()> {
        if self.is_indenting() {
            self.indented -= 1;
            self.new_line(self.depth - 1);
        }
        self.depth -= 1;
        node.element().map_or(Ok(()), |element| end_tag(self.output, element))
    }
}
