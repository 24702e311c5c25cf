//! The serializer: events to bytes, by one of the output methods.

mod adaptive;
mod indent;
mod markup;
mod options;
mod output;
mod prolog;

use std::io;

use crate::model::{Attribute, Error, Item, Namespaces, QName, Receiver, Result, stack};
use markup::Markup;
use options::Method;
use output::Output;

pub use adaptive::adaptive;
pub use options::OutputOptions;

/// Writes one result. It buffers, so nothing is complete before `finish`.
pub struct Serializer<'a> {
    writer: Writer<'a>,
    item_separator: Option<String>,
    /// Whether the last item was atomic, if there was one.
    last_was_atomic: Option<bool>,
}

enum Writer<'a> {
    Xml(Box<Markup<'a>>),
    Text(Box<Output<'a>>),
}

impl<'a> Serializer<'a> {
    pub fn new(destination: &'a mut dyn io::Write, options: &OutputOptions) -> Result<Self> {
        let output = Output::new(destination, options);
        let writer = match options.method {
            Some(Method::Text) => Writer::Text(Box::new(output)),
            Some(Method::Xml) | None => Writer::Xml(Box::new(Markup::new(output, options)?)),
        };
        Ok(Self { writer, item_separator: options.item_separator().map(str::to_owned), last_was_atomic: None })
    }

    /// Writes the next item of a sequence, after the separator that is due. An array stands for its members.
    pub fn item(&mut self, item: &Item) -> Result<()> {
        match item {
            Item::Atomic(value) => self.separate(true).and_then(|()| self.text(&value.to_text())),
            Item::Node(node) => self.separate(false).and_then(|()| node.send(self, true)),
            Item::Array(members) => {
                stack::guarded(|| members.iter().flat_map(|member| member.iter()).try_for_each(|item| self.item(&item)))
            }
            _ => Err(Error::dynamic("SENR0001", format!("{} cannot be written as XML or text", item.describe()))),
        }
    }

    fn separate(&mut self, is_atomic: bool) -> Result<()> {
        match (self.last_was_atomic.replace(is_atomic), self.item_separator.clone()) {
            (Some(_), Some(separator)) => self.text(&separator),
            (Some(true), None) if is_atomic => self.text(" "),
            _ => Ok(()),
        }
    }

    /// Writes what is left, and flushes the destination.
    pub fn finish(self) -> Result<()> {
        match self.writer {
            Writer::Xml(markup) => markup.finish(),
            Writer::Text(output) => output.finish(),
        }
    }

    /// Passes on an event that the text method leaves out.
    #[inline]
    fn markup(&mut self, event: impl FnOnce(&mut Markup<'a>) -> Result<()>) -> Result<()> {
        match &mut self.writer {
            Writer::Xml(markup) => event(markup),
            Writer::Text(_) => Ok(()),
        }
    }
}

impl Receiver for Serializer<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.markup(|markup| markup.start_element(name, namespaces, attributes))
    }

    fn end_element(&mut self) -> Result<()> {
        self.markup(Markup::end_element)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        match &mut self.writer {
            Writer::Xml(markup) => markup.text(text),
            Writer::Text(output) => output.verbatim(text).and_then(|()| output.spill()),
        }
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        match &mut self.writer {
            Writer::Xml(markup) => markup.unescaped_text(text),
            Writer::Text(_) => self.text(text),
        }
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.markup(|markup| markup.comment(text))
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.markup(|markup| markup.processing_instruction(target, data))
    }
}
