//! Makes a temporary document. One that is nothing but text shares that text, so that it can serve as an accumulator.

use smallvec::SmallVec;

use super::{Builder, Node};
use crate::model::{Attribute, Namespaces, QName, Receiver, Result, Text};

/// More pieces than this are quicker to copy as they come.
const MOST_PIECES: usize = 16;

pub struct TemporaryDocument {
    /// All the content, until there is a builder.
    pieces: SmallVec<[Text; 2]>,
    /// On the heap, as a recursion can hold a document at each level.
    builder: Option<Box<Builder>>,
    base_uri: Option<Text>,
}

impl TemporaryDocument {
    pub fn new(base_uri: Option<Text>) -> Self {
        Self { pieces: SmallVec::new(), builder: None, base_uri }
    }

    pub fn finish(mut self) -> Result<Node> {
        match self.builder {
            Some(builder) => builder.finish(),
            None => Ok(Node::text_document(Text::concat(&mut self.pieces)?, self.base_uri)),
        }
    }

    #[inline]
    fn builder(&mut self) -> Result<&mut Builder> {
        let builder = self.builder.get_or_insert_with(|| Box::new(Builder::document(self.base_uri.take())));
        if !self.pieces.is_empty() {
            self.pieces.drain(..).try_for_each(|piece| builder.text(&piece))?;
        }
        Ok(builder)
    }
}

impl Receiver for TemporaryDocument {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.builder()?.start_element(name, namespaces, attributes)
    }

    fn end_element(&mut self) -> Result<()> {
        self.builder()?.end_element()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.builder()?.text(text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.builder()?.unescaped_text(text)
    }

    fn shared_text(&mut self, text: &Text) -> Result<()> {
        if self.builder.is_some() || self.pieces.len() == MOST_PIECES {
            return self.text(text);
        }
        self.pieces.push(text.clone());
        Ok(())
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.builder()?.comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.builder()?.processing_instruction(target, data)
    }
}
