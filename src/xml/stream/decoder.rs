//! Decodes bytes as they come, with line feeds for line ends, and finds the bytes that a stretch of text came from.

use encoding_rs::{DecoderResult, mem};

use crate::xml::Encoding;
use crate::xml::read::Version;

const BUFFER: usize = 16 << 10;
/// A decoder makes headway only if it has room for so many bytes.
const LONGEST_CHARACTER: usize = 4;
/// The escapes by which ISO-2022-JP returns to the characters of markup.
const SHIFTS_TO_ASCII: [&[u8]; 2] = [b"\x1B(B", b"\x1B(J"];

pub struct Decoder {
    encoding: Encoding,
    version: Version,
    /// `None` for Latin-1, ASCII and the pages of DOS, which `encoding_rs` would take for Windows-1252.
    state: Option<encoding_rs::Decoder>,
    buffer: String,
    /// Whether a line feed would only complete the last line's end.
    follows_return: bool,
    /// The first line end, once all of it has been seen.
    line_end: Option<&'static str>,
}

/// How far one step of decoding got.
struct Step {
    read: usize,
    result: DecoderResult,
}

impl Decoder {
    pub fn new(encoding: Encoding, version: Version) -> Self {
        let known =
            (!matches!(encoding, Encoding::Latin1 | Encoding::Ascii | Encoding::Dos(_))).then(|| encoding.table());
        let state = known.map(encoding_rs::Encoding::new_decoder_without_bom_handling);
        Self { encoding, version, state, buffer: "\0".repeat(BUFFER), follows_return: false, line_end: None }
    }

    /// The first line end that was decoded, or a line feed if there was none.
    pub fn line_end(&self) -> &'static str {
        self.line_end.unwrap_or(if self.follows_return { "\r" } else { "\n" })
    }

    /// Adds the text of `bytes`, and tells whether all of them are valid. If not, it stops before the fault.
    pub fn append(&mut self, mut bytes: &[u8], is_last: bool, text: &mut String) -> bool {
        loop {
            let Step { read, result } = self.step(bytes, BUFFER, is_last, |part| text.push_str(part));
            match result {
                DecoderResult::OutputFull => bytes = &bytes[read..],
                finished => return finished == DecoderResult::InputEmpty,
            }
        }
    }

    /// Passes over the bytes that make `length` bytes of text, and tells how many they are.
    pub fn skip(&mut self, bytes: &[u8], mut length: usize) -> usize {
        let is_verbatim = |bytes: &[u8]| {
            memchr::memchr(b'\r', bytes).is_none() && (self.version == Version::Xml10 || bytes.is_ascii())
        };
        if self.encoding == Encoding::Utf8 && !self.follows_return && bytes.get(..length).is_some_and(is_verbatim) {
            return length;
        }
        let mut skipped = 0;
        while length > 0 && skipped < bytes.len() {
            // The last characters are read a byte at a time, so that no byte of the next is taken.
            let (end, room) = match length.saturating_sub(LONGEST_CHARACTER) {
                ..LONGEST_CHARACTER => (skipped + 1, BUFFER),
                room => (bytes.len(), room.min(BUFFER)),
            };
            let count = |part: &str| length = length.saturating_sub(part.len());
            skipped += self.step(&bytes[skipped..end], room, false, count).read;
        }
        let is_shifting = self.encoding.is_shifting();
        match SHIFTS_TO_ASCII.iter().find(|shift| is_shifting && bytes[skipped..].starts_with(shift)) {
            Some(shift) => skipped + self.step(shift, BUFFER, false, |_| ()).read,
            None => skipped,
        }
    }

    /// Decodes up to `room` bytes of text, or less than a character more, and gives them to `take`.
    fn step(&mut self, bytes: &[u8], room: usize, is_last: bool, mut take: impl FnMut(&str)) -> Step {
        let (result, read, written) = self.fill(bytes, room, is_last);
        let mut rest = &self.buffer[..written];
        while !rest.is_empty() {
            if std::mem::take(&mut self.follows_return) {
                self.line_end.get_or_insert(if rest.starts_with('\n') { "\r\n" } else { "\r" });
                rest = self.version.after_return(rest);
            }
            let split = self.version.split_line(rest);
            let line = split.map_or(rest, |(line, ..)| line);
            if self.line_end.is_none() && line.contains('\n') {
                self.line_end = Some("\n");
            }
            take(line);
            let Some((_, end, after)) = split else { break };
            (rest, self.follows_return) = (after, end == '\r');
            take("\n");
        }
        Step { read, result }
    }

    /// Decodes into the buffer, and tells how many bytes it has read and written.
    fn fill(&mut self, bytes: &[u8], room: usize, is_last: bool) -> (DecoderResult, usize, usize) {
        if let Encoding::Dos(page) = self.encoding {
            self.buffer.clear();
            return match page.decode(&bytes[..bytes.len().min(room / LONGEST_CHARACTER)], &mut self.buffer) {
                (DecoderResult::InputEmpty, read) if read < bytes.len() => {
                    (DecoderResult::OutputFull, read, self.buffer.len())
                }
                (result, read) => (result, read, self.buffer.len()),
            };
        }
        // The buffer's last text may have a character across the end of the room.
        let room = self.buffer.ceil_char_boundary(room);
        let buffer = &mut self.buffer[..room];
        match &mut self.state {
            Some(state) => state.decode_to_str_without_replacement(bytes, buffer, is_last),
            None => decode_latin1(bytes, buffer, self.encoding == Encoding::Ascii),
        }
    }
}

fn decode_latin1(bytes: &[u8], buffer: &mut str, is_ascii: bool) -> (DecoderResult, usize, usize) {
    let near = &bytes[..bytes.len().min(buffer.len())];
    let valid = if is_ascii { encoding_rs::Encoding::ascii_valid_up_to(near) } else { near.len() };
    let (read, written) = mem::convert_latin1_to_str_partial(&near[..valid], buffer);
    let result = match read {
        _ if read == bytes.len() => DecoderResult::InputEmpty,
        _ if read == valid && valid < near.len() => DecoderResult::Malformed(1, 0),
        _ => DecoderResult::OutputFull,
    };
    (result, read, written)
}
