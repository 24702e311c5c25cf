//! The serializer: events or items to bytes, by one of the output methods.

mod adaptive;
mod escape;
mod html;
mod indent;
mod json;
mod layers;
mod libxslt;
mod markup;
mod normalization;
mod options;
mod output;
mod parameters;
mod plain;
mod prolog;
mod tag;

use std::io;

use crate::model::tree::Builder;
use crate::model::{Attribute, Item, Namespaces, QName, Receiver, Result, Sequence, lexical};
use html::Page;
use libxslt::Libxslt;
use markup::Markup;
use normalization::WholeText;
use options::Method;
use output::{Destination, Output};
use plain::Plain;

pub use adaptive::{adaptive, adaptive_start};
pub use layers::parameter_document;
pub use normalization::Form as NormalizationForm;
pub use options::OutputOptions;
pub(super) use output::failure;
pub use parameters::is_parameter_element;

/// An output method that writes events as they come.
trait Writer: Receiver {
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Writes one result, given as events or as items. It buffers, so nothing is complete before `finish`.
pub struct Serializer<'a> {
    options: OutputOptions,
    /// It passes to the writer, once there is one.
    output: Option<Output<'a>>,
    /// There is none while the method is open, nor for the methods that write items.
    writer: Option<Box<dyn Writer + 'a>>,
    /// The events that came while there was no writer.
    held: Option<Box<Builder>>,
    /// Whether the last item was atomic, if there was one.
    last_was_atomic: Option<bool>,
    is_blank: bool,
}

impl<'a> Serializer<'a> {
    pub fn new(destination: &'a mut dyn io::Write, options: &OutputOptions) -> Result<Self> {
        Self::start(Destination::Bytes(destination), options)
    }

    /// The result as characters. The encoding only decides which of them must be escaped.
    pub fn to_text(options: &OutputOptions, send: impl FnOnce(&mut Serializer) -> Result<()>) -> Result<String> {
        let mut text = String::new();
        let mut serializer = Serializer::start(Destination::Text(&mut text), options)?;
        send(&mut serializer)?;
        serializer.finish().map(|()| text)
    }

    fn start(destination: Destination<'a>, options: &OutputOptions) -> Result<Self> {
        let output = Some(Output::new(destination, options));
        let mut serializer =
            Self { options: options.clone(), output, writer: None, held: None, last_was_atomic: None, is_blank: true };
        if let Some(output) = serializer.output.take_if(|_| options.as_libxslt) {
            // It chooses the method for itself, once it has the whole result.
            serializer.writer = Some(Box::new(Libxslt::new(output, options)));
        }
        options.method.map_or(Ok(()), |method| serializer.choose(method)).map(|()| serializer)
    }

    fn choose(&mut self, method: Method) -> Result<()> {
        self.options.method = Some(method);
        let Some(output) = self.output.take_if(|_| !method.writes_items()) else { return Ok(()) };
        let options = &self.options;
        let mut writer: Box<dyn Writer> = match method {
            Method::Text => Box::new(Plain(output)),
            Method::Html | Method::Xhtml => Box::new(Page::new(output, options)?),
            _ => Box::new(Markup::new(output, options)?),
        };
        if options.normalization.is_some() {
            writer = Box::new(WholeText::new(writer));
        }
        let writer = self.writer.insert(writer);
        self.held.take().map_or(Ok(()), |held| held.finish()?.send(writer.as_mut(), true))
    }

    /// Whether it has been given nothing. Then it has not touched its destination either.
    pub fn is_blank(&self) -> bool {
        self.is_blank && self.last_was_atomic.is_none()
    }

    /// Writes the next item of a sequence, after the separator that is due.
    pub fn item(&mut self, item: &Item) -> Result<()> {
        if self.options.is_raw() {
            return self.whole_item(item);
        }
        // Sequence normalization, in which an array stands for its members.
        let (mut items, mut later) = (Sequence::from(item.clone()).into_iter(), Vec::new());
        loop {
            match items.next() {
                Some(Item::Atomic(value)) => self.separate(true).and_then(|()| self.text(&value.to_text()))?,
                Some(Item::Node(node)) => self.separate(false).and_then(|()| node.send(self, true))?,
                Some(Item::Array(members)) => {
                    later.push(std::mem::replace(&mut items, Sequence::EMPTY.into_iter()));
                    later.extend(members.iter().rev().map(Sequence::iter));
                }
                Some(other) => return Err(other.unwritable()),
                None => match later.pop() {
                    Some(next) => items = next,
                    None => return Ok(()),
                },
            }
        }
    }

    fn separate(&mut self, is_atomic: bool) -> Result<()> {
        match (self.last_was_atomic.replace(is_atomic), self.options.item_separator.clone()) {
            (Some(_), Some(separator)) => self.text(&separator),
            (Some(true), None) if is_atomic => self.text(" "),
            _ => Ok(()),
        }
    }

    /// Writes an item by the json or the adaptive method.
    fn whole_item(&mut self, item: &Item) -> Result<()> {
        let is_first = self.last_was_atomic.replace(false).is_none();
        let (Some(output), options) = (&mut self.output, &self.options) else { return Ok(()) };
        match options.method {
            Some(Method::Json) if is_first => json::write(output, item.clone().into(), options),
            Some(Method::Json) => Err(json::several_items()),
            _ => {
                output.verbatim(if is_first { "" } else { options.item_separator.as_deref().unwrap_or("\n") })?;
                adaptive::write(output, item, options)
            }
        }
    }

    /// Writes what is left, and flushes the destination.
    pub fn finish(mut self) -> Result<()> {
        self.settle(|| Some(Method::Xml))?;
        if let Some(writer) = self.writer {
            return writer.finish();
        }
        if self.held.is_some() || !self.options.is_raw() {
            let document = self.held.take().map_or_else(|| Builder::document(None), |held| *held).finish()?;
            self.last_was_atomic = None;
            self.whole_item(&document.into())?;
        }
        let Some(mut output) = self.output else { return Ok(()) };
        if self.options.method == Some(Method::Json) && self.last_was_atomic.is_none() {
            json::write(&mut output, Sequence::EMPTY, &self.options)?;
        }
        output.finish()
    }

    /// If the method is still open, takes the one that an event calls for.
    #[inline]
    fn settle(&mut self, called_for: impl FnOnce() -> Option<Method>) -> Result<()> {
        if self.options.method.is_some() { Ok(()) } else { called_for().map_or(Ok(()), |method| self.choose(method)) }
    }

    #[inline]
    fn settle_by_text(&mut self, text: &str) -> Result<()> {
        self.settle(|| (!text.chars().all(lexical::is_space)).then_some(Method::Xml))
    }

    #[inline]
    fn receiver(&mut self) -> &mut dyn Receiver {
        self.is_blank = false;
        match &mut self.writer {
            Some(writer) => writer.as_mut(),
            None => self.held.get_or_insert_with(|| Box::new(Builder::document(None))).as_mut(),
        }
    }
}

impl Receiver for Serializer<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        let infers_xhtml = !self.options.has_1_0_defaults;
        self.settle(|| Some(html::method_for(name, infers_xhtml)))?;
        self.receiver().start_element(name, namespaces, attributes)
    }

    fn end_element(&mut self) -> Result<()> {
        self.receiver().end_element()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.settle_by_text(text)?;
        self.receiver().text(text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.settle_by_text(text)?;
        self.receiver().unescaped_text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.receiver().comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.receiver().processing_instruction(target, data)
    }
}
