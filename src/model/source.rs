//! Source texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::lexical;

/// A text that errors can point into: a stylesheet module, a document or a free-standing expression.
#[derive(Clone)]
pub struct Source {
    /// What the user knows it by: a path as they typed it, or a URI.
    pub name: String,
    /// The absolute URI of the text, if it has one.
    pub uri: Option<String>,
    pub text: String,
    /// What the file has before `text`, if that is only a part of it.
    pub before: Extent,
}

/// How far a text reaches: its line feeds, and the characters after the last of them.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    lines: usize,
    columns: usize,
}

impl Extent {
    pub fn followed_by(self, text: &str) -> Self {
        let lines = self.lines + memchr::memchr_iter(b'\n', text.as_bytes()).count();
        match memchr::memrchr(b'\n', text.as_bytes()) {
            Some(last) => Self { lines, columns: text[last + 1..].chars().count() },
            None => Self { lines, columns: self.columns + text.chars().count() },
        }
    }
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), uri: None, text: text.into(), before: Extent::default() })
    }

    /// Gives a new source its URI. One that is already shared would be copied.
    pub fn with_uri(mut self: Arc<Self>, uri: Option<&str>) -> Arc<Self> {
        Arc::make_mut(&mut self).uri = uri.map(str::to_owned);
        self
    }
}

/// A byte offset in a source. Lines and columns are counted only when they are asked for.
#[derive(Clone)]
pub struct Location {
    pub source: Arc<Source>,
    pub offset: usize,
}

impl Location {
    fn split(&self) -> (&str, &str) {
        self.source.text.split_at(self.source.text.floor_char_boundary(self.offset))
    }

    fn extent(&self) -> Extent {
        self.source.before.followed_by(self.split().0)
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.extent().lines + 1
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        self.extent().columns + 1
    }

    /// Those of its line, without the line break.
    pub fn line_bytes(&self) -> Range<usize> {
        let (place, (before, after)) = (self.split().0.len(), self.line_parts());
        place - before.len()..place + after.len()
    }

    /// The markup that starts here: a start tag's name, an attribute, an attribute's value, a reference or a text.
    pub fn markup(self) -> Region {
        let (before, rest) = self.split();
        let until =
            |start: usize, ends: &dyn Fn(char) -> bool| rest[start..].find(ends).map_or(rest.len(), |end| start + end);
        let name_end = |start| until(start, &|character| character != ':' && !lexical::is_name_char(character));
        let opened = |quote| matches!(quote, '"' | '\'').then_some(quote);
        let value = rest[name_end(0)..].trim_start().strip_prefix('=').map(str::trim_start);
        let length = if rest.starts_with('<') {
            name_end(1)
        } else if rest.starts_with('&') {
            until(0, &|character| character == ';') + 1
        } else if let Some(quote) = before.chars().next_back().and_then(opened) {
            until(0, &|character| character == quote)
        } else if let Some(value) = value
            && let Some(quote) = value.chars().next().and_then(opened)
        {
            until(rest.len() - value.len() + 1, &|character| character == quote) + 1
        } else {
            rest[..until(0, &|character| character == '<')].trim_end().len()
        };
        Region { bytes: self.offset..self.offset + length, location: self }
    }

    /// The text of its line: what stands before this place, and the rest.
    pub fn line_parts(&self) -> (&str, &str) {
        let (before, after) = self.split();
        (before.rsplit('\n').next().unwrap_or(""), after.lines().next().unwrap_or(""))
    }
}

/// A place, with the bytes round it that are at fault: for an operator, its operands too.
#[derive(Clone, Debug)]
pub struct Region {
    pub location: Location,
    pub bytes: Range<usize>,
}

impl Region {
    /// The line of its place: what stands before the region, the region as far as that line goes, and the rest.
    pub fn parts_of(&self, line: Range<usize>) -> (&str, &str, &str) {
        let (text, Range { start: first, end: last }) = (&self.location.source.text, line);
        let place = self.location.split().0.len().clamp(first, last);
        let start = text.floor_char_boundary(self.bytes.start).clamp(first, place);
        let end = text.floor_char_boundary(self.bytes.end).clamp(place, last);
        let start = place - text[start..place].trim_start().len();
        let end = place + text[place..end].trim_end().len();
        (&text[first..start], &text[start..end], &text[end..last])
    }
}

impl From<Location> for Region {
    fn from(location: Location) -> Self {
        Self { bytes: location.offset..location.offset, location }
    }
}

/// Finds the lines of many places in linear time, if they come in order.
#[derive(Default)]
pub struct LineCounter(Option<(Location, Extent)>);

/// Where a place lies in its line.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: usize,
    pub column: usize,
    pub bytes: Range<usize>,
}

impl LineCounter {
    /// The line of `place`. `previous` is what this gave last, which spares a search of the same long line.
    pub fn line_of(&mut self, place: &Location, previous: Option<&Line>) -> Line {
        let is_same_source = self.0.as_ref().is_some_and(|(last, _)| Arc::ptr_eq(&last.source, &place.source));
        let (number, column) = self.count_to(place.clone());
        let same = previous.filter(|previous| is_same_source && previous.number == number);
        Line { number, column, bytes: same.map_or_else(|| place.line_bytes(), |same| same.bytes.clone()) }
    }

    /// The line and the column of `place`.
    pub fn count_to(&mut self, place: Location) -> (usize, usize) {
        let last = self.0.take().filter(|(last, _)| Arc::ptr_eq(&last.source, &place.source));
        let onwards = last.and_then(|(last, extent)| Some(extent.followed_by(place.split().0.get(last.offset..)?)));
        let extent = onwards.unwrap_or_else(|| place.extent());
        self.0 = Some((place, extent));
        (extent.lines + 1, extent.columns + 1)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
