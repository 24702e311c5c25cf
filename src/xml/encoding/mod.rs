//! Character encodings by their names.
//!
//! `encoding_rs` follows the browsers, for which Latin-1 and ASCII mean Windows-1252 and UTF-16 is never written.

mod aliases;
mod code_page;
mod repertoire;

use std::borrow::Cow;

use encoding_rs::{BIG5, DecoderResult, ISO_2022_JP};

use crate::model::{Error, ErrorKind};
use code_page::CodePage;
use repertoire::Repertoire;
pub use repertoire::Support;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16BigEndian,
    Utf16LittleEndian,
    Latin1,
    Ascii,
    /// All of the table is read, but only the repertoire is written.
    Legacy(&'static encoding_rs::Encoding, Repertoire),
    Dos(CodePage),
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim_ascii().to_ascii_lowercase();
        match aliases::code_page(&name) {
            Some(950) => Some(Self::Legacy(BIG5, Repertoire::Windows950)),
            number => (number.and_then(CodePage::numbered).map(Self::Dos))
                .or_else(|| Self::labelled(&name))
                .or_else(|| Self::labelled(&aliases::label(&name)?)),
        }
    }

    /// By a name that browsers know, in lower case.
    fn labelled(name: &str) -> Option<Self> {
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())?;
        let is_code_page = name.ends_with("1252");
        Some(match known.name() {
            "UTF-8" => Self::Utf8,
            "UTF-16LE" if name == "utf-16le" => Self::Utf16LittleEndian,
            "UTF-16LE" | "UTF-16BE" => Self::Utf16BigEndian,
            "windows-1252" if matches!(name, "us-ascii" | "ascii" | "ansi_x3.4-1968") => Self::Ascii,
            "windows-1252" if !is_code_page => Self::Latin1,
            _ => Self::Legacy(known, Repertoire::of(known, name)),
        })
    }

    /// Whether text in the encoding of this name starts with a byte-order mark.
    pub fn is_marked(name: &str) -> bool {
        aliases::is_marked(name)
    }

    /// The encoding that a user names for an input.
    pub fn requested(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("the encoding '{name}' is not supported"))
                .with_help("name one such as utf-8, utf-16le, windows-1252 or iso-8859-2")
        })
    }

    /// The nearest that `encoding_rs` has, which for Latin-1, ASCII and the pages of DOS is Windows-1252.
    pub fn table(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16BigEndian => encoding_rs::UTF_16BE,
            Self::Utf16LittleEndian => encoding_rs::UTF_16LE,
            Self::Latin1 | Self::Ascii | Self::Dos(_) => encoding_rs::WINDOWS_1252,
            Self::Legacy(table, _) => table,
        }
    }

    /// The name of what is read.
    pub fn name(self) -> &'static str {
        match self {
            Self::Latin1 => "ISO-8859-1",
            Self::Ascii => "US-ASCII",
            Self::Dos(page) => page.name(),
            _ => self.table().name(),
        }
    }

    /// Whether the meaning of a byte, even one of ASCII, depends on the escapes before it.
    pub fn is_shifting(self) -> bool {
        self.table() == ISO_2022_JP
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
            Self::Legacy(table, _) if !table.is_single_byte() => 6,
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
            Self::Dos(page) => {
                let mut text = String::with_capacity(bytes.len());
                if page.decode(&bytes, &mut text).1 == bytes.len() { Ok(text) } else { Err(text) }
            }
            _ => decode_strictly(self.table(), &bytes),
        }
    }

    /// The bytes of a text in which no character is absent from this encoding.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Utf8 | Self::Ascii => text.as_bytes().into(),
            Self::Latin1 => text.chars().map(|latin1| latin1 as u8).collect(),
            Self::Utf16BigEndian => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf16LittleEndian => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Dos(page) => text.chars().filter_map(|character| page.encode(character)).collect(),
            Self::Legacy(..) if text.is_ascii() => text.as_bytes().into(),
            Self::Legacy(table, _) => table.encode(&self.respelled(text)).0.into_owned().into(),
        }
    }

    /// The text as an encoder of `encoding_rs` needs it, with the look-alikes that it knows.
    pub fn respelled(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Legacy(_, repertoire) if text.contains(|it| repertoire.look_alike(it).is_some()) => {
                text.chars().map(|it| repertoire.look_alike(it).unwrap_or(it)).collect()
            }
            _ => text.into(),
        }
    }

    /// Whether every program would read the character back as itself.
    pub fn has(self, character: char) -> bool {
        self.support(character) == Support::Agreed
    }

    pub fn support(self, character: char) -> Support {
        match self {
            _ if character.is_ascii() || self.is_unicode() => Support::Agreed,
            Self::Latin1 if character <= '\u{FF}' => Support::Agreed,
            // Windows fills the gaps of these with control characters.
            Self::Dos(page) if !character.is_control() && page.encode(character).is_some() => Support::Agreed,
            Self::Legacy(_, repertoire) if repertoire.look_alike(character).is_some() => Support::Disputed,
            Self::Legacy(table, repertoire) => {
                let mut buffer = [0; 4];
                let text = &*character.encode_utf8(&mut buffer);
                let (bytes, ..) = table.encode(text);
                // Browsers fill the gaps of a code page with control characters.
                let fills_gap = character.is_control() && bytes.len() == 1 && !table.name().starts_with("ISO-8859");
                // An encoder may put another character in its place, such as a backslash for the yen sign.
                let is_exact = table.decode_without_bom_handling(&bytes).0 == text;
                if is_exact && !fills_gap { repertoire.support(character, &bytes) } else { Support::Absent }
            }
            _ => Support::Absent,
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
