//! The serializer of the XSLT 1.0 dialect, which gives the bytes of libxslt 1.1.35 over libxml2 2.9.14.
//!
//! Its layout of an element depends on all the children, so it holds the whole result and writes it at the end.

mod doctype;
mod html;
mod outline;
mod parameters;
mod spelling;
mod xhtml;
mod xml;

use super::options::Method;
use super::output::Output;
use super::{OutputOptions, Writer};
use crate::model::{Attribute, Namespaces, QName, Receiver, Result, lexical};
use outline::{Characters, Element, Kind, Outline};

pub struct Libxslt<'a> {
    output: Output<'a>,
    options: OutputOptions,
    outline: Outline,
}

impl<'a> Libxslt<'a> {
    pub fn new(mut output: Output<'a>, options: &OutputOptions) -> Self {
        output.has_1_0_defaults = true;
        Self { output, options: options.clone(), outline: Outline::default() }
    }

    /// In a CDATA section it makes no difference whether escaping is disabled.
    fn characters(&mut self, characters: Characters, text: &str) -> Result<()> {
        let OutputOptions { method, cdata_elements, .. } = &self.options;
        let is_listed = |parent: &Element| cdata_elements.contains(&parent.name);
        let is_section = matches!(method, None | Some(Method::Xml)) && self.outline.open().is_some_and(is_listed);
        self.outline.add_text(if is_section { Characters::Section } else { characters }, text)
    }
}

/// The method for a result for which none was asked.
fn default_method(outline: &Outline) -> Method {
    let decisive = outline.document().children().find_map(|node| match node.kind() {
        Kind::Element(root) => Some(root.name.uri().is_empty() && root.is("html")),
        Kind::Text(_, text) if !text.chars().all(lexical::is_space) => Some(false),
        _ => None,
    });
    if decisive == Some(true) { Method::Html } else { Method::Xml }
}

impl Writer for Libxslt<'_> {
    fn finish(self: Box<Self>) -> Result<()> {
        let Self { mut output, options, mut outline } = *self;
        // An empty result has no declaration, and not even a byte order mark.
        if outline.document().first_child().is_none() {
            return Ok(());
        }
        match options.method.unwrap_or_else(|| default_method(&outline)) {
            Method::Html => html::write(&mut output, &mut outline, &options)?,
            Method::Text => outline.texts().try_for_each(|text| spelling::literal(&mut output, text))?,
            _ => xml::write(&mut output, &outline, &options)?,
        }
        output.finish()
    }
}

impl Receiver for Libxslt<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.outline.start(Element {
            name: name.clone(),
            namespaces: namespaces.clone(),
            attributes: attributes.into(),
        });
        Ok(())
    }

    fn end_element(&mut self) -> Result<()> {
        self.outline.end();
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.characters(Characters::Escaped, text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.characters(Characters::Unescaped, text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.outline.add(Kind::Comment(text.to_owned()));
        Ok(())
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        let space = if data.is_empty() { "" } else { " " };
        self.outline.add(Kind::Instruction(format!("{}{space}{data}", target.local())));
        Ok(())
    }
}
