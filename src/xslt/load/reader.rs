//! From the text or the URI of a module to its outermost element.

use crate::model::{Error, ErrorKind, Node, Result};
use crate::runtime::Environment;
use crate::xml::{self, ReadOptions};

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub environment: &'a Environment,
    pub load_external: bool,
    pub tolerant: bool,
}

impl Reader<'_> {
    /// A fragment identifier picks a module that is embedded in a document.
    pub fn read_uri(self, uri: &str, name: &str) -> Result<Node> {
        let (uri, fragment) = uri.split_once('#').unwrap_or((uri, ""));
        outermost(xml::load(uri, &ReadOptions { name, ..self.options() }, &self.environment.files.resolver), fragment)
    }

    pub fn read_text(self, text: &str, name: &str, uri: Option<&str>) -> Result<Node> {
        outermost(
            xml::read_text(text, &ReadOptions { name, uri, ..self.options() }, &self.environment.files.resolver),
            "",
        )
    }

    fn options(&self) -> ReadOptions<'_> {
        ReadOptions {
            locations: true,
            load_external: self.load_external,
            tolerant: self.tolerant,
            xinclude: self.environment.files.reading.xinclude_in_modules,
            ..self.environment.files.reading.common_options()
        }
    }
}

fn outermost(document: Result<Node>, fragment: &str) -> Result<Node> {
    let document = document.map_err(|error| match error.kind() {
        ErrorKind::Limit => error,
        _ => error.with_kind(ErrorKind::Static).with_code("XTSE0165"),
    })?;
    let root = if fragment.is_empty() { document.document_element() } else { document.element_with_id(fragment) };
    root.ok_or_else(|| Error::compile("XTSE0165", format!("no element has the ID '{fragment}'")))
}
