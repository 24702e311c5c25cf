//! Makes a temporary document. One that is nothing but text shares that text, so that it can serve as an accumulator.

use smallvec::SmallVec;

use super::{Builder, Node, NodeRef};
use crate::model::{Attribute, Namespaces, QName, Receiver, Result, Text};

/// More pieces than this are quicker to copy as they come.
const MOST_PIECES: usize = 16;
/// So is a piece up to this long, once there is another.
const SHORT_PIECE: usize = 128;

pub struct TemporaryDocument {
    /// All the content until there is a builder: first these, then `tail`.
    pieces: SmallVec<[Text; 2]>,
    tail: String,
    /// On the heap, as a recursion can hold a document at each level.
    builder: Option<Box<Builder>>,
    base_uri: Option<Text>,
}

impl TemporaryDocument {
    pub fn new(base_uri: Option<Text>) -> Self {
        Self { pieces: SmallVec::new(), tail: String::new(), builder: None, base_uri }
    }

    pub fn finish(mut self) -> Result<Node> {
        if let Some(builder) = self.builder {
            return builder.finish();
        }
        self.close_tail();
        let text = match &mut self.pieces[..] {
            [only] => std::mem::take(only),
            pieces => Text::concat(pieces)?,
        };
        Ok(Node::text_document(text, self.base_uri))
    }

    #[inline]
    fn close_tail(&mut self) {
        if !self.tail.is_empty() {
            self.pieces.push(std::mem::take(&mut self.tail).into());
        }
    }

    /// Where copied text goes. A short piece before it moves in, so that it need not be joined later.
    #[inline]
    fn tail(&mut self) -> Result<&mut String> {
        if self.tail.capacity() == 0 {
            self.tail = String::with_capacity(SHORT_PIECE / 2);
            if self.pieces.last().is_some_and(|last| last.len() <= SHORT_PIECE) {
                self.pieces.pop().unwrap_or_default().append_to(&mut self.tail)?;
            }
        }
        Ok(&mut self.tail)
    }

    #[inline]
    fn builder(&mut self) -> Result<&mut Builder> {
        let builder = self.builder.get_or_insert_with(|| Box::new(Builder::document(self.base_uri.take())));
        if !self.pieces.is_empty() || !self.tail.is_empty() {
            self.pieces.drain(..).try_for_each(|piece| builder.text(&piece))?;
            builder.text(&std::mem::take(&mut self.tail))?;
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

    fn graft(&mut self, element: NodeRef<'_>) -> Result<bool> {
        self.builder()?.graft(element)
    }

    fn text(&mut self, text: &str) -> Result<()> {
        match &mut self.builder {
            Some(builder) => builder.text(text),
            None => Text::extend(self.tail()?, text),
        }
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.builder()?.unescaped_text(text)
    }

    fn shared_text(&mut self, text: &Text) -> Result<()> {
        if let Some(builder) = &mut self.builder {
            return builder.text(text);
        }
        let is_first = self.pieces.is_empty() && self.tail.is_empty();
        if !is_first && (text.len() <= SHORT_PIECE || self.pieces.len() >= MOST_PIECES) {
            return text.append_to(self.tail()?);
        }
        self.close_tail();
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
