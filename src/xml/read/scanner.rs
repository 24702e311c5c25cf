//! A cursor over text that knows where it is, with the small productions that all markup shares.

use std::sync::Arc;

use wide::u8x16;

use super::{Version, ill_formed};
use crate::model::{Error, Location, Result, Source, lexical};

/// What does not stand for itself in the literal of an attribute.
pub const SPECIAL_IN_ATTRIBUTE: [u8; 5] = *b"<&\t\n\r";

const IS_ASCII_NAME_CHAR: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = lexical::is_name_char(byte as char);
        byte += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub rest: &'a str,
    /// The source that `rest` is a slice of. The replacement text of an internal entity has none.
    source: Option<&'a Arc<Source>>,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Arc<Source>) -> Self {
        Self { rest: &source.text, source: Some(source) }
    }

    /// Its errors have no place, until whoever followed the reference to `text` gives them that one.
    pub fn detached(text: &'a str) -> Self {
        Self { rest: text, source: None }
    }

    /// A scanner over another slice of the same text.
    #[inline]
    pub fn over(&self, part: &'a str) -> Self {
        Self { rest: part, source: self.source }
    }

    pub fn offset(&self) -> Option<usize> {
        let text = &self.source?.text;
        (self.rest.as_ptr() as usize).checked_sub(text.as_ptr() as usize).filter(|offset| *offset <= text.len())
    }

    /// The same as `location`, but borrowed.
    #[inline]
    pub fn source_and_offset(&self) -> Option<(&'a Source, usize)> {
        Some((self.source?, self.offset()?))
    }

    pub fn location(&self) -> Option<Location> {
        Some(Location { source: self.source?.clone(), offset: self.offset()? })
    }

    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Error {
        ill_formed(message).at(self.location())
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        match self.rest.chars().next() {
            Some(found) => self.error(format!("expected {what}, found {found:?}")),
            None => self.error(format!("expected {what}")),
        }
    }

    #[inline(always)]
    pub fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// Takes all before the first byte that `stops` accepts, which must be one that starts a character.
    #[inline]
    pub fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().position(stops).unwrap_or(self.rest.len()))
    }

    /// Takes all before the first of these ASCII characters. For short runs it beats a call of `memchr`.
    #[inline(always)]
    pub fn take_run<const N: usize>(&mut self, stops: [u8; N]) -> &'a str {
        let (bytes, mut length) = (self.rest.as_bytes(), 0);
        while let Some(block) = bytes[length..].first_chunk() {
            let marks = stops
                .iter()
                .fold(u8x16::splat(0), |marks, stop| marks | u8x16::new(*block).cmp_eq(u8x16::splat(*stop)));
            match marks.move_mask() {
                0 => length += block.len(),
                bits => return self.take(length + bits.trailing_zeros() as usize),
            }
        }
        self.take(length + bytes[length..].iter().take_while(|byte| !stops.contains(byte)).count())
    }

    /// What has been taken since this scanner was at `start`.
    #[inline]
    pub fn since(&self, start: Self) -> &'a str {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    /// Text, up to markup or a reference.
    #[inline(always)]
    pub fn character_data(&mut self) -> Result<&'a str> {
        let start = *self;
        loop {
            self.take_run(*b"<&]");
            if !self.eat("]") {
                return Ok(self.since(start));
            } else if self.rest.starts_with("]>") {
                let place = self.over(&start.rest[self.since(start).len() - 1..]);
                return Err(place.error("text cannot hold ']]>'").with_help("write ]]&gt;"));
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    #[inline(always)]
    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("'{token}'"))) }
    }

    /// Whether there was any.
    #[inline(always)]
    pub fn skip_space(&mut self) -> bool {
        !self.take_until(|byte| !lexical::is_space(byte.into())).is_empty()
    }

    /// Takes all before `end`, and skips that.
    pub fn delimited(&mut self, end: &str) -> Result<&'a str> {
        let mut candidates = memchr::memchr_iter(end.as_bytes()[0], self.rest.as_bytes());
        let length = candidates.find(|offset| self.rest[*offset..].starts_with(end));
        let taken = self.take(length.ok_or_else(|| self.error(format!("no '{end}' closes this")))?);
        self.take(end.len());
        Ok(taken)
    }

    pub fn name_token(&mut self) -> Result<&'a str> {
        let start = *self;
        self.take_until(|byte| !IS_ASCII_NAME_CHAR[usize::from(byte)]);
        let end = self.rest.find(|character| character != ':' && !lexical::is_name_char(character));
        self.take(end.unwrap_or(self.rest.len()));
        Some(self.since(start)).filter(|name| !name.is_empty()).ok_or_else(|| self.expected("a name"))
    }

    /// The name of an element or an attribute.
    pub fn qname(&mut self) -> Result<&'a str> {
        self.name_that(|name| lexical::split_qname(name).is_some())
    }

    /// The name of anything else.
    pub fn ncname(&mut self) -> Result<&'a str> {
        self.name_that(lexical::is_ncname)
    }

    #[inline]
    fn name_that(&mut self, is_valid: impl Fn(&str) -> bool) -> Result<&'a str> {
        // Nearly every name is ASCII and has no colon, and then one look at each byte settles it.
        let bytes = self.rest.as_bytes();
        let length = bytes.iter().take_while(|byte| IS_ASCII_NAME_CHAR[usize::from(**byte)]).count();
        let ends_there = bytes.get(length).is_none_or(|next| next.is_ascii() && *next != b':');
        if ends_there && bytes.first().is_some_and(|first| first.is_ascii_alphabetic()) {
            return Ok(self.take(length));
        }
        let name = self.name_token()?;
        if is_valid(name) { Ok(name) } else { Err(self.over(name).error(format!("'{name}' is not a valid name"))) }
    }

    /// The text between quotes.
    #[inline]
    pub fn literal(&mut self) -> Result<&'a str> {
        let [quote @ (b'"' | b'\''), after @ ..] = self.rest.as_bytes() else { return Err(self.expected("a quote")) };
        let length = memchr::memchr(*quote, after).ok_or_else(|| self.error("this quote is not closed"))?;
        Ok(&self.take(length + 2)[1..=length])
    }

    /// The text between quotes, if it is an attribute's value as it stands.
    #[inline(always)]
    pub fn plain_literal(&mut self) -> Option<&'a str> {
        let quote @ (b'"' | b'\'') = *self.rest.as_bytes().first()? else { return None };
        let mut ahead = self.over(&self.rest[1..]);
        let [less, ampersand, tab, feed, carriage] = SPECIAL_IN_ATTRIBUTE;
        let value = ahead.take_run([quote, less, ampersand, tab, feed, carriage]);
        (ahead.rest.as_bytes().first() == Some(&quote)).then(|| {
            self.rest = &ahead.rest[1..];
            value
        })
    }

    /// `=`, with any white space round it.
    #[inline(always)]
    pub fn equals(&mut self) -> Result<()> {
        self.skip_space();
        self.expect("=")?;
        self.skip_space();
        Ok(())
    }

    /// A reference, from its `&` to its `;`.
    pub fn reference(&mut self, version: Version) -> Result<Reference<'a>> {
        let start = *self;
        self.expect("&")?;
        let name = self.take_until(|byte| matches!(byte, b';' | b'&' | b'<' | b' ' | b'\n'));
        match (self.eat(";"), lexical::referenced_character(name)) {
            (true, Some(character)) if !version.has(character) => Err(start
                .error(format!("&{name}; is not a character of XML 1.0"))
                .with_help("XML 1.1 allows it: declare version=\"1.1\"")),
            (true, Some(character)) if name.starts_with('#') => Ok(Reference::Character(character)),
            (true, Some(character)) => Ok(Reference::Predefined(character)),
            (true, None) if lexical::is_ncname(name) => Ok(Reference::Entity(name)),
            (true, None) if name.starts_with('#') => Err(start.error(format!("&{name}; is not a character of XML"))),
            _ => Err(start.error("this '&' does not start a reference").with_help("write &amp; for an ampersand")),
        }
    }

    /// The text of a comment, after its `<!--`.
    pub fn comment(&mut self) -> Result<&'a str> {
        let text = self.delimited("--")?;
        if self.eat(">") { Ok(text) } else { Err(self.error("a comment cannot hold '--'")) }
    }

    /// The target and data of a processing instruction, after its `<?`.
    pub fn instruction(&mut self) -> Result<(&'a str, &'a str)> {
        let target = self.ncname()?;
        if target.eq_ignore_ascii_case("xml") {
            return Err(self.over(target).error("an XML declaration must stand first, and read <?xml version=\"1.0\""));
        }
        if !self.skip_space() && !self.rest.starts_with("?>") {
            return Err(self.expected("white space or '?>'"));
        }
        Ok((target, self.delimited("?>")?))
    }
}

pub enum Reference<'a> {
    Character(char),
    Predefined(char),
    Entity(&'a str),
}
