//! The grammar of JSON, as a stream of events. Nesting is kept on a list, not on the stack.

use super::strings::escape_sequence;
use crate::model::{Error, Location, Result, Source, lexical};

/// A string as it is written between its quotes. Its escape sequences are valid.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub text: &'a str,
    /// Whether it is known to hold no backslash and no control character.
    pub is_plain: bool,
}

pub enum Event<'a> {
    StartObject,
    StartArray,
    /// Of the innermost object or array.
    End,
    String(Written<'a>),
    Number(&'a str),
    Boolean(bool),
    Null,
}

pub struct Parser<'a> {
    text: &'a str,
    /// What messages call the text.
    name: &'a str,
    offset: usize,
    /// Allows trailing commas, unquoted keys, leading zeros and control characters in strings.
    liberal: bool,
    /// The closing bracket of each open object and array.
    closers: Vec<u8>,
    /// Whether a value has just ended.
    after_value: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, name: &'a str, liberal: bool) -> Self {
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        Self { text, name, offset: 0, liberal, closers: Vec::new(), after_value: false }
    }

    /// The next event, with its key if it starts a member of an object. `None` at the end of the text.
    pub fn read(&mut self) -> Result<Option<(Option<Written<'a>>, Event<'a>)>> {
        self.skip_space();
        let Some(&closer) = self.closers.last() else {
            return match (self.after_value, self.peek()) {
                (false, _) => Ok(Some((None, self.value()?))),
                (true, None) => Ok(None),
                (true, Some(_)) => Err(self.expected("the end of the text")),
            };
        };
        let has_comma = self.after_value && self.eat(b",");
        self.skip_space();
        if (!has_comma || self.liberal) && self.eat(&[closer]) {
            self.closers.pop();
            self.after_value = true;
            return Ok(Some((None, Event::End)));
        }
        if self.after_value && !has_comma {
            return Err(self.expected(&format!("',' or '{}'", char::from(closer))));
        }
        let key = if closer == b'}' { Some(self.key()?) } else { None };
        Ok(Some((key, self.value()?)))
    }

    /// Passes over the rest of the value that `start` began.
    pub fn skip(&mut self, start: &Event) -> Result<()> {
        let depth = self.closers.len();
        while matches!(start, Event::StartObject | Event::StartArray) && self.closers.len() >= depth {
            self.read()?;
        }
        Ok(())
    }

    fn key(&mut self) -> Result<Written<'a>> {
        let key = match self.peek() {
            Some(b'"') => self.string()?,
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') if self.liberal => {
                Written { text: self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_'), is_plain: true }
            }
            _ => return Err(self.expected("a key in double quotes")),
        };
        self.skip_space();
        if !self.eat(b":") {
            return Err(self.expected("':'"));
        }
        self.skip_space();
        Ok(key)
    }

    fn value(&mut self) -> Result<Event<'a>> {
        self.after_value = true;
        Ok(match self.peek() {
            Some(b'{') => self.open(b'}', Event::StartObject),
            Some(b'[') => self.open(b']', Event::StartArray),
            Some(b'"') => Event::String(self.string()?),
            Some(b'-' | b'0'..=b'9') => Event::Number(self.number()?),
            _ if self.eat_word("true") => Event::Boolean(true),
            _ if self.eat_word("false") => Event::Boolean(false),
            _ if self.eat_word("null") => Event::Null,
            _ => return Err(self.expected("a value")),
        })
    }

    fn open(&mut self, closer: u8, event: Event<'a>) -> Event<'a> {
        self.closers.push(closer);
        self.offset += 1;
        self.after_value = false;
        event
    }

    fn string(&mut self) -> Result<Written<'a>> {
        self.offset += 1;
        let (start, mut is_plain) = (self.offset, true);
        loop {
            self.take_while(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            self.offset += match self.peek() {
                Some(b'"') => break,
                Some(b'\\') => escape_sequence(self.rest()).ok_or_else(|| self.expected("a valid escape sequence"))?.1,
                Some(_) if self.liberal => 1,
                _ => return Err(self.expected("the '\"' that ends the string")),
            };
            is_plain = false;
        }
        self.offset += 1;
        Ok(Written { text: &self.text[start..self.offset - 1], is_plain })
    }

    fn number(&mut self) -> Result<&'a str> {
        let start = self.offset;
        self.eat(b"-");
        if self.liberal || !self.eat(b"0") {
            self.digits()?;
        }
        if self.eat(b".") {
            self.digits()?;
        }
        if self.eat(b"eE") {
            self.eat(b"+-");
            self.digits()?;
        }
        Ok(&self.text[start..self.offset])
    }

    fn digits(&mut self) -> Result<()> {
        if self.take_while(|byte| byte.is_ascii_digit()).is_empty() { Err(self.expected("a digit")) } else { Ok(()) }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn eat(&mut self, choices: &[u8]) -> bool {
        let is_there = self.peek().is_some_and(|byte| choices.contains(&byte));
        self.offset += usize::from(is_there);
        is_there
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.rest().starts_with(word).then(|| self.offset += word.len()).is_some()
    }

    /// `accepts` must treat all bytes beyond ASCII alike, so that no character is cut.
    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().position(|byte| !accepts(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn skip_space(&mut self) {
        self.take_while(|byte| lexical::is_space(byte.into()));
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let found = self.rest().chars().next().map_or("the end".to_owned(), |character| format!("{character:?}"));
        Error::dynamic("FOJS0001", format!("this is not JSON: expected {what}, found {found}"))
            .at(Location { source: Source::new(self.name, self.text), offset: self.offset })
    }
}
