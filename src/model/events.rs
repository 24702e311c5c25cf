//! The stream of events that trees are built from and written as.

use super::tree::NodeRef;
use super::{Item, Namespaces, QName, Result, Text, Transcript};

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: QName,
    pub value: Text,
}

/// Takes the content of one document or element, in order. The sender has made it well-formed.
pub trait Receiver {
    /// `namespaces` is the whole set in scope, and binds every prefix used. No two attributes have one name.
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()>;

    fn end_element(&mut self) -> Result<()>;

    /// Takes a copy of a whole element, with its namespaces as they are, or says that it needs the events instead.
    fn graft(&mut self, _element: NodeRef<'_>) -> Result<bool> {
        Ok(false)
    }

    /// Adjacent pieces belong to one text node.
    fn text(&mut self, text: &str) -> Result<()>;

    /// Text that the receiver may keep instead of copying.
    fn shared_text(&mut self, text: &Text) -> Result<()> {
        self.text(text)
    }

    /// Text with output escaping disabled, which only a serializer tells from other text.
    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()>;

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()>;

    /// Keeps an item as it is. Only a `Recording` is sent any.
    fn hold(&mut self, item: Item, _copy_namespaces: bool) -> Result<()> {
        Err(item.unwritable())
    }

    /// What it has noted down of its events, if it is there for a trace.
    fn transcript(&mut self) -> Option<&mut Transcript> {
        None
    }
}
