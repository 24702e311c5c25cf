//! The buffer between an output method and its destination: it encodes characters.

use std::fmt::{self, Write};
use std::io;
use std::sync::Arc;

use encoding_rs::Encoder;
use rustc_hash::FxHashMap;

use super::escape::Syntax;
use super::normalization::Form;
use super::options::{CharacterMap, OutputOptions};
use crate::limits;
use crate::model::{Error, ErrorKind, Result, Text};
use crate::xml::encoding::{Encoding, Support};

/// The buffer is written out when it holds this much.
const BATCH: usize = 64 << 10;

/// Deeper levels are indented no further, or the output of a deep tree would be quadratic.
pub const DEEPEST_INDENTATION: usize = 100;

pub enum Destination<'a> {
    Bytes(&'a mut dyn io::Write),
    /// Takes the characters as they are, with no byte order mark.
    Text(&'a mut String),
}

pub struct Output<'a> {
    /// UTF-8, and only characters that the encoding has.
    buffer: String,
    destination: Destination<'a>,
    pub syntax: Syntax,
    /// Whether characters are written as by xsltproc: as themselves if they can be, and otherwise in decimal.
    pub has_1_0_defaults: bool,
    pub character_map: Option<Arc<CharacterMap>>,
    pub normalization: Option<Form>,
    encoding: Encoding,
    encoding_name: String,
    /// It has state: some legacy encodings shift between character sets.
    encoder: Option<Encoder>,
    /// Remembers what a legacy encoding was asked, since asking is slow.
    repertoire: FxHashMap<char, Support>,
}

impl<'a> Output<'a> {
    pub fn new(destination: Destination<'a>, options: &OutputOptions) -> Self {
        let (encoding, name) = options.encoding();
        let encoder = matches!(encoding, Encoding::Legacy(..)).then(|| encoding.table().new_encoder());
        let is_marked = matches!(destination, Destination::Bytes(_)) && options.is_marked();
        let buffer = if is_marked { "\u{FEFF}" } else { "" }.to_owned();
        Self {
            buffer,
            destination,
            syntax: Syntax::Xml10,
            has_1_0_defaults: options.has_1_0_defaults,
            character_map: options.character_map.clone(),
            normalization: options.normalization,
            encoding,
            encoding_name: name.to_owned(),
            encoder,
            repertoire: FxHashMap::default(),
        }
    }

    /// Writes what every encoding has, or what was checked before.
    #[inline]
    pub fn push(&mut self, text: &str) {
        // An empty string may point nowhere, which `memcpy` is slow to find out.
        if !text.is_empty() {
            self.buffer.push_str(text);
        }
    }

    pub fn formatted(&mut self, text: fmt::Arguments) {
        // Writing to a string cannot fail.
        let _ = self.buffer.write_fmt(text);
    }

    pub fn new_line(&mut self, column: usize) {
        const LINE: &str = "\n                                                                ";
        let near = column.min(LINE.len() - 1);
        self.push(&LINE[..=near]);
        self.buffer.extend(std::iter::repeat_n(' ', column - near));
    }

    #[inline]
    pub fn is_unicode(&self) -> bool {
        self.encoding.is_unicode()
    }

    /// Errs towards `true` just after the buffer was written out.
    pub fn is_at_line_start(&self) -> bool {
        matches!(self.buffer.chars().next_back(), None | Some('\n' | '\u{FEFF}'))
    }

    /// Whether the character needs no reference, where one can stand.
    pub fn has(&mut self, character: char) -> bool {
        self.support(character) == Support::Agreed
    }

    fn support(&mut self, character: char) -> Support {
        let encoding = self.encoding;
        if character.is_ascii() || self.encoder.is_none() {
            return encoding.support(character);
        }
        *self.repertoire.entry(character).or_insert_with(|| encoding.support(character))
    }

    /// Writes text in which a character reference cannot stand.
    #[inline]
    pub fn verbatim(&mut self, text: &str) -> Result<()> {
        if !self.is_unicode() {
            self.check(text)?;
        }
        self.push(text);
        Ok(())
    }

    fn check(&mut self, text: &str) -> Result<()> {
        let Some(missing) = text.chars().find(|it| self.support(*it) == Support::Absent) else { return Ok(()) };
        let message = format!("{} has no {missing:?}, and no character reference can stand here", self.encoding_name);
        Err(Error::dynamic("SERE0008", message).with_help("write the result in UTF-8"))
    }

    /// Writes the buffer out if it is full.
    #[inline]
    pub fn spill(&mut self) -> Result<()> {
        if self.buffer.len() < BATCH { Ok(()) } else { self.drain(false) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.drain(true)?;
        match self.destination {
            Destination::Bytes(destination) => destination.flush().map_err(failure),
            Destination::Text(_) => Ok(()),
        }
    }

    fn drain(&mut self, is_last: bool) -> Result<()> {
        let text = &self.buffer;
        limits::spend(text.len());
        let destination = match &mut self.destination {
            Destination::Bytes(destination) => destination,
            Destination::Text(whole) => {
                Text::extend(whole, text)?;
                self.buffer.clear();
                return Ok(());
            }
        };
        let bytes = match &mut self.encoder {
            Some(encoder) => encode(encoder, &self.encoding.respelled(text), is_last).into(),
            None => self.encoding.encode(text),
        };
        destination.write_all(&bytes).map_err(failure)?;
        self.buffer.clear();
        Ok(())
    }
}

fn encode(encoder: &mut Encoder, mut text: &str, is_last: bool) -> Vec<u8> {
    let mut encoded = Vec::new();
    loop {
        encoded.reserve(text.len() + 16);
        let (result, read, _) = encoder.encode_from_utf8_to_vec(text, &mut encoded, is_last);
        text = &text[read..];
        if result == encoding_rs::CoderResult::InputEmpty {
            return encoded;
        }
    }
}

pub fn failure(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(ErrorKind::Output, format!("cannot write the result: {error}")))
}
