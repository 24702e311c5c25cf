//! Follows the nesting of elements with quick-xml, to find where a document can be cut. It judges nothing: what it
//! cannot follow is left for the strict reader to describe.

use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::events::Event;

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
    let mut events = Events::new(text, 0);
    loop {
        if let Event::Start(_) | Event::Empty(_) = events.next()? {
            return Ok(events.offset());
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
        let mut events = Events::new(text, self.scanned);
        loop {
            let start = events.offset();
            match events.next() {
                Ok(Event::Text(_) | Event::GeneralRef(_)) => continue,
                Ok(Event::Start(_) | Event::Empty(_)) if self.is_second_root() => return Stop::Fault,
                Ok(Event::Start(_)) => self.fresh.push(start),
                Ok(Event::End(tag)) if !self.close(text, tag.name().as_ref()) => return Stop::Fault,
                Ok(_) => {}
                Err(stop) => return stop,
            }
            self.scanned = events.offset();
        }
    }

    #[inline]
    fn is_second_root(&mut self) -> bool {
        self.fresh.is_empty() && self.earlier.is_empty() && std::mem::replace(&mut self.has_root, true)
    }

    /// Tells whether this is the name of the innermost open element. If it were not asked, one missing end tag would
    /// draw the rest of the document into a record.
    #[inline]
    fn close(&mut self, text: &str, name: &str) -> bool {
        let is_named = |tag: &str| {
            tag.as_bytes()[1..].strip_prefix(name.as_bytes()).is_some_and(|rest| matches!(rest, [b'>' | ..=b' ', ..]))
        };
        match self.fresh.pop() {
            Some(start) => is_named(&text[start..]),
            None => self.earlier.pop().is_some_and(|tag| is_named(&tag.source.text[tag.offset..])),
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

struct Events<'a> {
    reader: Reader<&'a [u8]>,
    length: usize,
}

impl<'a> Events<'a> {
    fn new(text: &'a str, start: usize) -> Self {
        // It starts at markup, since the reader would take U+FEFF in a text for a byte-order mark.
        let mut reader = Reader::from_str(text[start..].find('<').map_or("", |skipped| &text[start + skipped..]));
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
        Self { reader, length: text.len() }
    }

    #[inline]
    fn offset(&self) -> usize {
        self.length - self.reader.get_ref().len()
    }

    #[inline]
    fn next(&mut self) -> Result<Event<'a>, Stop> {
        match self.reader.read_event() {
            // Markup that is cut off takes all the text with it, unless it is too short to show its kind.
            Err(_) if self.reader.get_ref().len() > "<!".len() => Err(Stop::Fault),
            Ok(Event::Eof) | Err(_) => Err(Stop::End),
            Ok(event) => Ok(event),
        }
    }
}
