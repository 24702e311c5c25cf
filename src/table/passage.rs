//! Whole lines of a text table, which are written again as they were, with new text near their ends.

use std::ops::Range;

use encoding_rs::EncoderResult;
use memchr::{memchr2, memchr2_iter, memrchr};

use super::unwritable;
use crate::model::{Error, Result};
use crate::xml::{Encoding, Support};

/// An escape sequence of ISO-2022-JP, which says what the bytes after it mean.
type Shift = [u8; 3];

const ESCAPE: u8 = 0x1B;
const TO_ASCII: Shift = *b"\x1B(B";
/// To a set that is ASCII but for `\` and `~`.
const TO_ROMAN: Shift = *b"\x1B(J";

pub struct Passage {
    pub text: String,
    pub encoding: Encoding,
    /// `None` if encoding the text gives the same bytes.
    pub original: Option<Original>,
}

/// The bytes of whole lines in a legacy encoding, which may have several codes for one character.
///
/// In each such encoding, a carriage return or a line feed is the same byte as in ASCII, and is no part of another
/// character. So the line breaks show which bytes belong to which text.
pub struct Original {
    pub bytes: Vec<u8>,
    /// What holds before the first byte.
    shift: Shift,
}

impl Original {
    pub fn new() -> Self {
        Self { bytes: Vec::new(), shift: TO_ASCII }
    }

    /// Removes the bytes of its first lines, which are `text`. Only the last line of a file may lack a line break.
    pub fn take(&mut self, text: &str) -> Self {
        let length = if text.ends_with(['\n', '\r']) { last_line_start(&self.bytes, text) } else { self.bytes.len() };
        let taken = Self { bytes: self.bytes.drain(..length).collect(), shift: self.shift };
        self.shift = last_shift(&taken.bytes).unwrap_or(self.shift);
        taken
    }
}

impl Passage {
    pub fn splicer(&self) -> Splicer<'_> {
        let shift = self.original.as_ref().map_or(TO_ASCII, |original| original.shift);
        let (text, bytes) = match &self.original {
            Some(original) => (String::new(), Vec::with_capacity(2 * original.bytes.len())),
            None => (String::with_capacity(2 * self.text.len()), Vec::new()),
        };
        Splicer { passage: self, text, bytes, text_done: 0, bytes_done: 0, shift }
    }
}

/// Copies a passage, and inserts text on the way.
pub struct Splicer<'a> {
    passage: &'a Passage,
    /// The result grows as bytes if the passage has its original, and otherwise as text.
    text: String,
    bytes: Vec<u8>,
    /// How much of the passage has been copied.
    text_done: usize,
    bytes_done: usize,
    shift: Shift,
}

impl Splicer<'_> {
    /// Inserts `new` at `offset`, after which the line has only ASCII. Offsets must ascend.
    #[inline]
    pub fn insert(&mut self, offset: usize, new: &str) -> Result<()> {
        let Passage { text, encoding, original } = self.passage;
        let row = std::mem::replace(&mut self.text_done, offset)..offset;
        if !encoding.is_unicode() {
            self.check(new, row.clone())?;
        }
        let Some(original) = original else {
            self.text.extend([&text[row], new]);
            return Ok(());
        };
        let rest = &original.bytes[self.bytes_done..];
        let kept = &rest[..byte_length(rest, text, row)];
        self.bytes_done += kept.len();
        self.bytes.extend(kept);
        let new = encoded(new, *encoding, kept)?;
        if encoding.is_shifting() {
            self.shift = last_shift(kept).unwrap_or(self.shift);
            self.bytes.extend(shifted(new, self.shift));
        } else {
            self.bytes.extend(new);
        }
        Ok(())
    }

    /// New text may repeat its row, even where that goes beyond what the name of the encoding stands for.
    fn check(&self, new: &str, row: Range<usize>) -> Result<()> {
        let Passage { text, encoding, .. } = self.passage;
        let lacks = |it: &char| encoding.support(*it) == Support::Absent && !text[row.clone()].contains(*it);
        new.chars().find(lacks).map_or(Ok(()), |character| Err(missing(character)))
    }

    pub fn finish(mut self) -> Vec<u8> {
        let Passage { text, encoding, original } = self.passage;
        if let Some(original) = original {
            self.bytes.extend(&original.bytes[self.bytes_done..]);
            return self.bytes;
        }
        self.text.push_str(&text[self.text_done..]);
        if *encoding == Encoding::Utf8 { self.text.into_bytes() } else { encoding.encode(&self.text).into() }
    }
}

/// Where in `bytes` the last line of `text` starts. Both start at the same place.
fn last_line_start(bytes: &[u8], text: &str) -> usize {
    let breaks = memchr2_iter(b'\n', b'\r', bytes).zip(memchr2_iter(b'\n', b'\r', text.as_bytes()));
    breaks.last().map_or(0, |(at, _)| at + 1)
}

/// How many of `bytes` make a part of `text`, after which its line has only ASCII.
fn byte_length(bytes: &[u8], text: &str, part: Range<usize>) -> usize {
    let line_length = |bytes: &[u8]| memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
    let (start, after) = (last_line_start(bytes, &text[part.clone()]), &text.as_bytes()[part.end..]);
    let end = start + line_length(&bytes[start..]);
    // Each is searched for, as escapes may stand between them.
    after[..line_length(after)].iter().rfold(end, |end, byte| memrchr(*byte, &bytes[..end]).unwrap_or(end))
}

/// The bytes of `text`. `encoding_rs` reads some codes that it does not write, and those are copied from `row`.
fn encoded(text: &str, encoding: Encoding, row: &[u8]) -> Result<Vec<u8>> {
    if text.is_ascii() {
        return Ok(text.into());
    }
    if let Encoding::Dos(page) = encoding {
        return text.chars().map(|character| page.encode(character).ok_or_else(|| missing(character))).collect();
    }
    let table = encoding.table();
    let (text, mut encoder, mut bytes) = (encoding.respelled(text), table.new_encoder(), Vec::new());
    let mut rest = &*text;
    loop {
        bytes.reserve(rest.len() + 16);
        let (result, read) = encoder.encode_from_utf8_to_vec_without_replacement(rest, &mut bytes, true);
        rest = &rest[read..];
        match result {
            EncoderResult::InputEmpty => return Ok(bytes),
            EncoderResult::OutputFull => {}
            EncoderResult::Unmappable(character) => {
                let is_its_code = |code: &&[u8]| table.decode_without_bom_handling(code).0.chars().eq([character]);
                let code = (2..=4).flat_map(|length| row.windows(length)).find(is_its_code);
                bytes.extend(code.ok_or_else(|| missing(character))?);
            }
        }
    }
}

fn last_shift(bytes: &[u8]) -> Option<Shift> {
    bytes[memrchr(ESCAPE, bytes)?..].first_chunk().copied()
}

/// Fits ISO-2022-JP that starts and ends in ASCII into a place where `shift` holds. No two escapes may be adjacent.
fn shifted(bytes: Vec<u8>, shift: Shift) -> Vec<u8> {
    match (shift, bytes.iter().position(|byte| matches!(*byte, ESCAPE | b'\\' | b'~'))) {
        (TO_ASCII, _) | (TO_ROMAN, None) => bytes,
        (TO_ROMAN, Some(first)) => {
            let (common, rest) = bytes.split_at(first);
            let opening: &[u8] = if rest[0] == ESCAPE { &[] } else { &TO_ASCII };
            [common, opening, rest.strip_suffix(&TO_ASCII).unwrap_or(rest), &TO_ROMAN].concat()
        }
        // Only the end of the file can come in another set.
        _ => [&TO_ASCII[..], &bytes].concat(),
    }
}

fn missing(character: char) -> Error {
    unwritable(format_args!("the new column has {character:?}, which the table's encoding lacks"))
        .with_help("save the table as UTF-8 first")
}
