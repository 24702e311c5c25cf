//! A cursor over text that knows where it is, with the small productions that all markup shares.

use std::sync::Arc;

use super::ill_formed;
use crate::model::{Error, Location, Result, Source, lexical};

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

    #[inline]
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

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    #[inline]
    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("'{token}'"))) }
    }

    /// Whether there was any.
    #[inline]
    pub fn skip_space(&mut self) -> bool {
        !self.take_until(|byte| !lexical::is_space(byte.into())).is_empty()
    }

    /// Takes all before `end`, and skips that.
    pub fn delimited(&mut self, end: &str) -> Result<&'a str> {
        let (taken, rest) = self.rest.split_once(end).ok_or_else(|| self.error(format!("no '{end}' closes this")))?;
        self.rest = rest;
        Ok(taken)
    }

    pub fn name_token(&mut self) -> Result<&'a str> {
        let end = self.rest.find(|character| character != ':' && !lexical::is_name_char(character));
        Some(self.take(end.unwrap_or(self.rest.len())))
            .filter(|name| !name.is_empty())
            .ok_or_else(|| self.expected("a name"))
    }

    /// The name of an element or an attribute.
    pub fn qname(&mut self) -> Result<&'a str> {
        self.name_that(|name| lexical::split_qname(name).is_some())
    }

    /// The name of anything else.
    pub fn ncname(&mut self) -> Result<&'a str> {
        self.name_that(lexical::is_ncname)
    }

    fn name_that(&mut self, is_valid: impl Fn(&str) -> bool) -> Result<&'a str> {
        let name = self.name_token()?;
        if is_valid(name) { Ok(name) } else { Err(self.over(name).error(format!("'{name}' is not a valid name"))) }
    }

    /// The text between quotes.
    #[inline]
    pub fn literal(&mut self) -> Result<&'a str> {
        let [quote @ (b'"' | b'\''), after @ ..] = self.rest.as_bytes() else { return Err(self.expected("a quote")) };
        let length =
            after.iter().position(|byte| byte == quote).ok_or_else(|| self.error("this quote is not closed"))?;
        Ok(&self.take(length + 2)[1..=length])
    }

    /// `= "literal"`
    #[inline]
    pub fn assigned_literal(&mut self) -> Result<&'a str> {
        self.skip_space();
        self.expect("=")?;
        self.skip_space();
        self.literal()
    }

    /// A reference, from its `&` to its `;`.
    pub fn reference(&mut self) -> Result<Reference<'a>> {
        let start = *self;
        self.expect("&")?;
        let name = self.take_until(|byte| matches!(byte, b';' | b'&' | b'<' | b' ' | b'\n'));
        match (self.eat(";"), lexical::referenced_character(name)) {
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
