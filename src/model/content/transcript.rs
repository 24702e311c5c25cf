//! A readable copy of parts of some content, from which a trace learns what each call wrote.

use std::mem;

use super::Content;
use crate::model::tree::NodeRef;
use crate::model::{Attribute, Item, Namespaces, QName, Receiver, Result, abridged, abridged_content};

/// Markup for people to read, so nothing is escaped. It keeps only the `WINDOW` bytes that follow each mark.
#[derive(Default)]
pub struct Transcript {
    text: String,
    /// The length at which it stops growing, until the next mark.
    end: usize,
    /// The names of the open elements that started in it.
    open: Vec<QName>,
    /// How many attributes it has of a start tag that is still held back.
    held_attributes: Option<usize>,
    /// Whether it ends with an item that a `Recording` holds.
    after_item: bool,
}

/// A place in a transcript.
#[derive(Clone, Copy)]
pub struct Mark {
    offset: usize,
    /// What comes next and is not the marker's own: the end of a start tag, or the space between two values.
    foreign: Option<char>,
}

impl Transcript {
    /// It holds more characters than an abridgement shows, so none shows a gap.
    const WINDOW: usize = 256;

    fn is_full(&self) -> bool {
        self.text.len() >= self.end
    }

    fn write(&mut self, parts: &[&str]) {
        self.after_item = false;
        for part in parts {
            self.text.push_str(&part[..part.ceil_char_boundary(self.end.saturating_sub(self.text.len()))]);
        }
    }

    /// Writes as much of a start tag as is new, without its closing bracket.
    fn start_tag(&mut self, name: &QName, attributes: &[Attribute]) {
        let known = self.held_attributes.replace(attributes.len());
        if known.is_none() {
            self.write(&["<", name.lexical()]);
        }
        for Attribute { name, value } in attributes.iter().skip(known.unwrap_or(0)) {
            self.write(&[" ", name.lexical(), "=\"", value, "\""]);
        }
    }
}

impl Content<'_> {
    /// Has `job` go on with this content, which meanwhile keeps a transcript.
    pub fn transcribing<T>(&mut self, job: impl FnOnce(&mut Content<'_>) -> T) -> T {
        let mut tee = Tee { receiver: self.receiver, transcript: Transcript::default() };
        let (tag, open) = (mem::take(&mut self.tag), mem::take(&mut self.open));
        let mut inner = Content { receiver: &mut tee, tag, open, parent: self.parent, after_atomic: self.after_atomic };
        let result = job(&mut inner);
        (self.tag, self.open, self.parent, self.after_atomic) =
            (inner.tag, inner.open, inner.parent, inner.after_atomic);
        result
    }

    /// The transcript, if one is kept, with any start tag that is held back.
    pub fn transcript(&mut self) -> Option<&mut Transcript> {
        let transcript = self.receiver.transcript()?;
        self.tag.pending().into_iter().for_each(|(name, attributes)| transcript.start_tag(name, attributes));
        Some(transcript)
    }

    pub fn mark(&mut self) -> Option<Mark> {
        let (after_atomic, transcript) = (self.after_atomic, self.transcript()?);
        transcript.end = transcript.text.len() + Transcript::WINDOW;
        let space = (after_atomic || transcript.after_item).then_some(' ');
        Some(Mark { offset: transcript.text.len(), foreign: transcript.held_attributes.map(|_| '>').or(space) })
    }

    /// What was written after a mark, abridged.
    pub fn since(&mut self, Mark { offset, foreign }: Mark) -> Option<String> {
        let (after_atomic, transcript) = (self.after_atomic, self.transcript()?);
        let text = transcript.text.get(offset..)?;
        let text = foreign.and_then(|foreign| text.strip_prefix(foreign)).unwrap_or(text);
        Some(abridged_content(
            &text[..text.floor_char_boundary(Transcript::WINDOW)],
            after_atomic || transcript.after_item,
        ))
    }
}

/// Passes events on, and transcribes them.
struct Tee<'a> {
    receiver: &'a mut dyn Receiver,
    transcript: Transcript,
}

impl Receiver for Tee<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.transcript.start_tag(name, attributes);
        self.transcript.held_attributes = None;
        self.transcript.write(&[">"]);
        self.transcript.open.push(name.clone());
        self.receiver.start_element(name, namespaces, attributes)
    }

    fn end_element(&mut self) -> Result<()> {
        let name = self.transcript.open.pop();
        self.transcript.write(&["</", name.as_ref().map_or("", QName::lexical), ">"]);
        self.receiver.end_element()
    }

    fn graft(&mut self, element: NodeRef<'_>) -> Result<bool> {
        if self.transcript.is_full() { self.receiver.graft(element) } else { Ok(false) }
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.transcript.write(&[text]);
        self.receiver.text(text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.transcript.write(&[text]);
        self.receiver.unescaped_text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.transcript.write(&["<!--", text, "-->"]);
        self.receiver.comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.transcript.write(&["<?", target.lexical(), " ", data, "?>"]);
        self.receiver.processing_instruction(target, data)
    }

    fn hold(&mut self, item: Item, copy_namespaces: bool) -> Result<()> {
        if !self.transcript.is_full() {
            self.transcript
                .write(&[if self.transcript.after_item { " " } else { "" }, &abridged(&item.clone().into())]);
        }
        self.transcript.after_item = true;
        self.receiver.hold(item, copy_namespaces)
    }

    fn transcript(&mut self) -> Option<&mut Transcript> {
        Some(&mut self.transcript)
    }
}
