//! Character encodings by their registered names.
//!
//! `encoding_rs` follows the browsers, for which Latin-1 and ASCII mean Windows-1252 and UTF-16 is never written.

use std::borrow::Cow;

use encoding_rs::DecoderResult;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16BigEndian,
    Utf16LittleEndian,
    Latin1,
    Ascii,
    Legacy(&'static encoding_rs::Encoding),
    /// An ISO encoding that is a Windows code page without the characters from 0x80 to 0x9F.
    SubsetOf(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())?;
        let is_code_page = ["windows-", "cp125", "x-cp", "dos-"].iter().any(|start| name.starts_with(start));
        Some(match known.name() {
            "UTF-8" => Self::Utf8,
            "UTF-16LE" if name == "utf-16le" => Self::Utf16LittleEndian,
            "UTF-16LE" | "UTF-16BE" => Self::Utf16BigEndian,
            "windows-1252" if matches!(&*name, "us-ascii" | "ascii" | "ansi_x3.4-1968") => Self::Ascii,
            "windows-1252" if !is_code_page => Self::Latin1,
            "windows-1254" | "windows-874" if !is_code_page => Self::SubsetOf(known),
            _ => Self::Legacy(known),
        })
    }

    pub fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16BigEndian | Self::Utf16LittleEndian)
    }

    pub fn is_unicode(self) -> bool {
        self == Self::Utf8 || self.is_utf16()
    }

    /// The encoding that bytes with no mark are likely to be in, if the ASCII declaration that names this one is wrong.
    pub fn likelier(self, bytes: &[u8]) -> Option<&'static str> {
        let is_utf8 = || str::from_utf8(bytes).is_ok();
        // A character or two of an East Asian encoding can be UTF-8 by chance.
        let evidence = match self {
            Self::Utf8 => return None,
            _ if self.is_utf16() => return Some(if is_utf8() { "UTF-8" } else { "windows-1252" }),
            Self::Legacy(encoding) if !encoding.is_single_byte() => 6,
            _ => 2,
        };
        (is_utf8() && bytes.iter().filter(|byte| !byte.is_ascii()).nth(evidence - 1).is_some()).then_some("UTF-8")
    }

    /// Whether text that is said to be Latin-1 has control characters where Windows has its punctuation.
    pub fn has_stray_controls(self, bytes: &[u8]) -> bool {
        self == Self::Latin1 && bytes.iter().any(|byte| (0x80..0xA0).contains(byte))
    }

    /// The text; or, if a byte is wrong, the text before it. UTF-8 keeps its buffer.
    pub fn decode(self, bytes: Vec<u8>) -> Result<String, String> {
        let before = |bytes: &[u8], end: usize| String::from_utf8_lossy(&bytes[..end]).into_owned();
        match self {
            Self::Ascii if !bytes.is_ascii() => Err(before(&bytes, encoding_rs::Encoding::ascii_valid_up_to(&bytes))),
            Self::Utf8 | Self::Ascii => {
                String::from_utf8(bytes).map_err(|error| before(error.as_bytes(), error.utf8_error().valid_up_to()))
            }
            Self::Latin1 => Ok(encoding_rs::mem::decode_latin1(&bytes).into_owned()),
            Self::Utf16BigEndian => decode_strictly(encoding_rs::UTF_16BE, &bytes),
            Self::Utf16LittleEndian => decode_strictly(encoding_rs::UTF_16LE, &bytes),
            Self::Legacy(encoding) | Self::SubsetOf(encoding) => decode_strictly(encoding, &bytes),
        }
    }

    /// The bytes of a text that has only this encoding's characters.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Utf8 | Self::Ascii => text.as_bytes().into(),
            Self::Latin1 => text.chars().map(|latin1| latin1 as u8).collect(),
            Self::Utf16BigEndian => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16LittleEndian => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Legacy(encoding) | Self::SubsetOf(encoding) => encoding.encode(text).0,
        }
    }

    /// Whether the character would be read back as itself. Some legacy encoders put a look-alike in its place.
    pub fn has(self, character: char) -> bool {
        match self {
            Self::Utf8 | Self::Utf16BigEndian | Self::Utf16LittleEndian => true,
            Self::Latin1 => character <= '\u{FF}',
            Self::Ascii => character.is_ascii(),
            Self::Legacy(encoding) | Self::SubsetOf(encoding) => {
                let mut buffer = [0; 4];
                let text = &*character.encode_utf8(&mut buffer);
                let (bytes, ..) = encoding.encode(text);
                encoding.decode_without_bom_handling(&bytes).0 == text
                    && !matches!((self, &*bytes), (Self::SubsetOf(_), [0x80..=0x9F]))
            }
        }
    }
}

/// The form of Unicode that a byte-order mark shows, or else the zero bytes of a first character that is ASCII.
/// With it comes the length of the mark.
pub fn unicode_form(bytes: &[u8]) -> Option<(&'static str, usize)> {
    Some(match bytes {
        [0, 0, 0xFE, 0xFF, ..] => ("UTF-32BE", 4),
        [0xFF, 0xFE, 0, 0, ..] => ("UTF-32LE", 4),
        [0xEF, 0xBB, 0xBF, ..] => ("UTF-8", 3),
        [0xFE, 0xFF, ..] => ("UTF-16BE", 2),
        [0xFF, 0xFE, ..] => ("UTF-16LE", 2),
        [0, 0, 0, 1..0x80, ..] => ("UTF-32BE", 0),
        [1..0x80, 0, 0, 0, ..] => ("UTF-32LE", 0),
        [0, 1..0x80, ..] => ("UTF-16BE", 0),
        [1..0x80, 0, ..] => ("UTF-16LE", 0),
        _ => return None,
    })
}

fn decode_strictly(encoding: &'static encoding_rs::Encoding, mut bytes: &[u8]) -> Result<String, String> {
    let (mut decoder, mut text) = (encoding.new_decoder_without_bom_handling(), String::new());
    loop {
        text.reserve(bytes.len() + 16);
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => return Ok(text),
            (DecoderResult::Malformed(..), _) => return Err(text),
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
        }
    }
}
