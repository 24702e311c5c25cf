//! Follows the nesting of elements with quick-xml, to find where a document can be cut. It judges nothing: what it
//! cannot follow is left for the strict reader to describe.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::parser::{ElementParser, Parser};

use crate::model::{Location, Source};

pub struct Outline {
    /// Where the last markup that was followed ends.
    pub scanned: usize,
    /// The start tags of the open elements that began in earlier parts, outermost first.
    earlier: Vec<Location>,
    /// Those of the others, by their offsets in the text.
    fresh: Vec<usize>,
    has_root: bool,
}

/// Why a scan has stopped.
#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    /// The text ends, perhaps within some markup.
    End,
    /// The markup after `scanned` is not well-formed.
    Fault,
}

/// The end of the first start tag, if `text` shows it.
pub fn root_tag_end(text: &str) -> Result<usize, Stop> {
    let mut end = 0;
    loop {
        let (markup, range) = next_markup(text, end)?;
        match markup {
            Markup::Start | Markup::Empty => return Ok(range.end),
            Markup::End | Markup::Other => end = range.end,
        }
    }
}

impl Outline {
    /// Starts before the root element.
    pub fn at(start: usize) -> Self {
        Self { scanned: start, earlier: Vec::new(), fresh: Vec::new(), has_root: false }
    }

    /// Goes on through `text`, which is that of the last scan and perhaps more.
    pub fn scan(&mut self, text: &str) -> Stop {
        loop {
            let (markup, Range { start, end }) = match next_markup(text, self.scanned) {
                Ok(found) => found,
                Err(stop) => return stop,
            };
            match markup {
                Markup::Start | Markup::Empty if self.is_second_root() => return Stop::Fault,
                Markup::Start => self.fresh.push(start),
                Markup::End if !self.close(text, &text.as_bytes()[start + "</".len()..end]) => return Stop::Fault,
                _ => {}
            }
            self.scanned = end;
        }
    }

    #[inline]
    fn is_second_root(&mut self) -> bool {
        self.fresh.is_empty() && self.earlier.is_empty() && std::mem::replace(&mut self.has_root, true)
    }

    /// Tells whether the rest of an end tag names the innermost open element. If that were not asked, one missing end
    /// tag would draw the rest of the document into a record.
    #[inline]
    fn close(&mut self, text: &str, end_tag: &[u8]) -> bool {
        let ends_name = |byte: u8| byte == b'>' || byte <= b' ';
        let is_named = |start_tag: &[u8]| {
            let mut pairs = start_tag["<".len()..].iter().zip(end_tag);
            pairs
                .find(|(one, other)| one != other || ends_name(**one))
                .is_some_and(|(one, other)| ends_name(*one) && ends_name(*other))
        };
        match self.fresh.pop() {
            Some(start) => is_named(&text.as_bytes()[start..]),
            None => self.earlier.pop().is_some_and(|tag| is_named(&tag.source.text.as_bytes()[tag.offset..])),
        }
    }

    /// The start tags of all open elements. `source` holds the text.
    pub fn open_tags(&self, source: &Arc<Source>) -> Vec<Location> {
        let fresh = self.fresh.iter().map(|&offset| Location { source: source.clone(), offset });
        self.earlier.iter().cloned().chain(fresh).collect()
    }

    /// Where the open element at this depth begins, unless that was in an earlier part. The root is at 0.
    pub fn start_of(&self, depth: usize) -> Option<usize> {
        self.fresh.get(depth.checked_sub(self.earlier.len())?).copied()
    }

    /// Ends a part at `end`, and gives the elements that are open there. The text loses its first `dropped` bytes.
    pub fn cut(&mut self, source: &Arc<Source>, end: usize, dropped: usize) -> Vec<Location> {
        let ended = self.fresh.drain(..self.fresh.partition_point(|start| *start < end));
        self.earlier.extend(ended.map(|offset| Location { source: source.clone(), offset }));
        self.fresh.iter_mut().chain([&mut self.scanned]).for_each(|offset| *offset -= dropped);
        self.earlier.clone()
    }
}

enum Markup {
    Start,
    Empty,
    End,
    /// A comment, a CDATA section, a processing instruction or a DOCTYPE.
    Other,
}

/// The first markup from `offset` on, and where it lies.
#[inline(always)]
fn next_markup(text: &str, offset: usize) -> Result<(Markup, Range<usize>), Stop> {
    let bytes = text.as_bytes();
    let start = match bytes.get(offset) {
        Some(b'<') => offset,
        _ => offset + memchr::memchr(b'<', &bytes[offset..]).ok_or(Stop::End)?,
    };
    let rest = &bytes[start..];
    // Tags are nearly all the work. The reader's events would check their UTF-8 again, and copy their names.
    let (markup, last) = match rest.get(1) {
        Some(b'!' | b'?') => (Markup::Other, other_markup(&text[start..])? - 1),
        Some(b'/') => (Markup::End, rest.iter().position(|byte| *byte == b'>').ok_or(Stop::End)?),
        _ => {
            let last = ElementParser::default().feed(rest).ok_or(Stop::End)?;
            (if rest[last - 1] == b'/' { Markup::Empty } else { Markup::Start }, last)
        }
    };
    Ok((markup, start..start + last + 1))
}

/// The length of what `text` starts with.
#[inline(never)]
fn other_markup(text: &str) -> Result<usize, Stop> {
    let mut reader = Reader::from_str(text);
    let (is_read, length) = (reader.read_event().is_ok(), reader.buffer_position() as usize);
    match text.len() - length {
        _ if is_read => Ok(length),
        // Markup that is cut off takes all the text with it, unless it is too short to show its kind.
        ..=2 => Err(Stop::End),
        _ => Err(Stop::Fault),
    }
}
