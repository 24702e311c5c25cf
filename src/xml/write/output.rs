//! The buffer between an output method and its destination: it escapes characters and encodes them.

use std::fmt::Write;
use std::io;

use encoding_rs::Encoder;
use rustc_hash::FxHashMap;

use super::OutputOptions;
use crate::model::{Error, ErrorKind, Result};
use crate::xml::encoding::Encoding;

/// The buffer is written out when it holds this much.
const BATCH: usize = 64 << 10;

/// Where characters stand. Each is a bit of `SPECIAL`.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    Text = 1,
    Attribute = 2,
}

const NOT_ASCII: u8 = 4;

/// For each byte, the contexts in which the character that it starts may need a reference.
const SPECIAL: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        let everywhere = Context::Text as u8 | Context::Attribute as u8;
        table[byte] = match byte as u8 {
            b'"' | b'\t' | b'\n' => Context::Attribute as u8,
            ..b' ' | b'<' | b'>' | b'&' | 0x7F | 0xC2 | 0xE2 => everywhere,
            0xC0.. => NOT_ASCII,
            _ => 0,
        };
        byte += 1;
    }
    table
};

pub struct Output<'a> {
    /// UTF-8, and only characters that the encoding has.
    buffer: String,
    destination: &'a mut dyn io::Write,
    encoding: Encoding,
    encoding_name: String,
    /// It has state: some legacy encodings shift between character sets.
    encoder: Option<Encoder>,
    /// Remembers what a legacy encoding was asked, since asking is slow.
    repertoire: FxHashMap<char, bool>,
}

impl<'a> Output<'a> {
    pub fn new(destination: &'a mut dyn io::Write, options: &OutputOptions) -> Self {
        let (encoding, name) = options.encoding();
        let encoder = match encoding {
            Encoding::Legacy(legacy) | Encoding::SubsetOf(legacy) => Some(legacy.new_encoder()),
            _ => None,
        };
        let is_marked = encoding.is_unicode() && options.byte_order_mark.unwrap_or(name.eq_ignore_ascii_case("UTF-16"));
        let buffer = if is_marked { "\u{FEFF}" } else { "" }.to_owned();
        Self {
            buffer,
            destination,
            encoding,
            encoding_name: name.to_owned(),
            encoder,
            repertoire: FxHashMap::default(),
        }
    }

    /// Writes what every encoding has, or what was checked before.
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.buffer.push_str(text);
    }

    /// Errs towards `true` just after the buffer was written out.
    pub fn is_at_line_start(&self) -> bool {
        matches!(self.buffer.chars().next_back(), None | Some('\n' | '\u{FEFF}'))
    }

    pub fn has(&mut self, character: char) -> bool {
        let encoding = self.encoding;
        character.is_ascii()
            || match self.encoder {
                Some(_) => *self.repertoire.entry(character).or_insert_with(|| encoding.has(character)),
                None => encoding.has(character),
            }
    }

    /// Writes text in which a character reference cannot stand.
    #[inline]
    pub fn verbatim(&mut self, text: &str) -> Result<()> {
        if !self.encoding.is_unicode() {
            self.check(text)?;
        }
        self.push(text);
        Ok(())
    }

    fn check(&mut self, text: &str) -> Result<()> {
        let Some(missing) = text.chars().find(|character| !self.has(*character)) else { return Ok(()) };
        let message = format!("{} has no {missing:?}, and no character reference can stand here", self.encoding_name);
        Err(Error::dynamic("SERE0008", message).with_help("write the result in UTF-8"))
    }

    #[inline]
    pub fn escaped(&mut self, mut text: &str, context: Context) -> Result<()> {
        let mask = context as u8 | if self.encoding.is_unicode() { 0 } else { NOT_ASCII };
        while let Some(offset) = text.bytes().position(|byte| SPECIAL[usize::from(byte)] & mask != 0) {
            self.push(&text[..offset]);
            let mut rest = text[offset..].chars();
            rest.next().map_or(Ok(()), |character| self.special(character))?;
            text = rest.as_str();
        }
        self.push(text);
        Ok(())
    }

    fn special(&mut self, character: char) -> Result<()> {
        match character {
            '<' => self.push("&lt;"),
            '>' => self.push("&gt;"),
            '&' => self.push("&amp;"),
            '"' => self.push("&#34;"),
            '\t' => self.push("&#x9;"),
            '\n' => self.push("&#xA;"),
            '\r' => self.push("&#xD;"),
            ..' ' => return Err(Error::dynamic("SERE0006", format!("XML cannot hold the character {character:?}"))),
            // A reader of XML 1.1 would take some of these for line ends.
            '\u{7F}'..='\u{9F}' | '\u{2028}' => self.reference(character),
            _ if self.has(character) => self.buffer.push(character),
            _ => self.reference(character),
        }
        Ok(())
    }

    fn reference(&mut self, character: char) {
        // Writing to a string cannot fail.
        let _ = write!(self.buffer, "&#x{:x};", character as u32);
    }

    /// Writes the buffer out if it is full.
    #[inline]
    pub fn spill(&mut self) -> Result<()> {
        if self.buffer.len() < BATCH { Ok(()) } else { self.drain(false) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.drain(true)?;
        self.destination.flush().map_err(failure)
    }

    fn drain(&mut self, is_last: bool) -> Result<()> {
        let text = &self.buffer;
        let mut encoded = Vec::new();
        let bytes = match (self.encoding, &mut self.encoder) {
            (Encoding::Utf8 | Encoding::Ascii, _) => text.as_bytes(),
            (encoding, encoder) => {
                match (encoding, encoder) {
                    (_, Some(encoder)) => encode(encoder, text, is_last, &mut encoded),
                    (Encoding::Utf16BigEndian, _) => encoded.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
                    (Encoding::Utf16LittleEndian, _) => encoded.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
                    _ => encoded.extend(text.chars().map(|latin1| latin1 as u8)),
                }
                &encoded
            }
        };
        self.destination.write_all(bytes).map_err(failure)?;
        self.buffer.clear();
        Ok(())
    }
}

fn encode(encoder: &mut Encoder, mut text: &str, is_last: bool, encoded: &mut Vec<u8>) {
    loop {
        encoded.reserve(text.len() + 16);
        let (result, read, _) = encoder.encode_from_utf8_to_vec(text, encoded, is_last);
        text = &text[read..];
        if result == encoding_rs::CoderResult::InputEmpty {
            return;
        }
    }
}

fn failure(error: io::Error) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write the result: {error}"))
}
