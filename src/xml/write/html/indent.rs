//! Indentation of HTML. Lines break only where a browser shows no difference.

use crate::model::{Receiver, Result};
use crate::xml::write::indent::column;
use crate::xml::write::markup::Markup;

/// A line of text breaks at the first space after this many characters.
const LINE_LENGTH: usize = 80;

#[derive(Clone, Copy, Default, PartialEq)]
enum Last {
    #[default]
    Other,
    InlineEnd,
    BlockEnd,
}

#[derive(Default)]
pub struct Indenter {
    last: Last,
    /// For each open element, whether it is inline.
    open: Vec<bool>,
    /// The depth of the element whose content is left alone.
    suppressed_at: Option<usize>,
}

impl Indenter {
    pub fn start_tag(&mut self, markup: &mut Markup, is_inline: bool, keeps_content: bool) {
        let depth = self.open.len();
        if !is_inline && self.last != Last::InlineEnd && self.suppressed_at.is_none() && depth > 0 {
            markup.new_line(column(depth));
        }
        if keeps_content {
            self.suppressed_at.get_or_insert(depth);
        }
        self.open.push(is_inline);
        self.last = Last::Other;
    }

    pub fn end_tag(&mut self, markup: &mut Markup) {
        let is_inline = self.open.pop().unwrap_or_default();
        let depth = self.open.len();
        if !is_inline && self.last == Last::BlockEnd && self.suppressed_at.is_none() {
            markup.new_line(column(depth));
        }
        self.suppressed_at.take_if(|suppressed| *suppressed == depth);
        self.last = if is_inline { Last::InlineEnd } else { Last::BlockEnd };
    }

    pub fn comment(&mut self, markup: &mut Markup) {
        if self.last == Last::BlockEnd && self.suppressed_at.is_none() && !self.open.is_empty() {
            markup.new_line(column(self.open.len()));
            self.last = Last::Other;
        }
    }

    /// Writes text, with its own lines and its long ones indented.
    pub fn text(&mut self, markup: &mut Markup, mut text: &str) -> Result<()> {
        self.unbroken_text();
        while let Some(end) = self.suppressed_at.is_none().then(|| line_end(text)).flatten() {
            markup.text(&text[..end])?;
            markup.new_line(column(self.open.len()));
            text = text[end + 1..].trim_start_matches(' ');
        }
        markup.text(text)
    }

    pub fn unbroken_text(&mut self) {
        self.last = Last::Other;
    }
}

fn line_end(text: &str) -> Option<usize> {
    if text.len() <= LINE_LENGTH {
        return memchr::memchr(b'\n', text.as_bytes());
    }
    let mut characters = text.char_indices().enumerate();
    characters.find_map(|(count, (offset, character))| {
        (character == '\n' || (character == ' ' && count > LINE_LENGTH)).then_some(offset)
    })
}
