//! Text files as people save them: decoded a block at a time, and written back a batch at a time.

use std::io::{self, Read, Write};
use std::str;

use encoding_rs::{Decoder, DecoderResult, UTF_8, WINDOWS_1252};

use super::passage::{Original, Passage};
use super::unwritable;
use crate::limits;
use crate::model::setting::TABLE_ENCODING;
use crate::model::{Result, Text};
use crate::records::{Format, Job, Scorer, unreadable};
use crate::xml::Encoding;

const BLOCK: usize = 1 << 16;
const LONGEST_CHARACTER: usize = 4;
pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// The lines of a text file, such as a word list, without its byte-order mark and line ends.
///
/// UTF-8 and UTF-16 are recognised. Anything else is read as Windows-1252 unless its encoding is named.
///
/// ```
/// let lines = tailfold::TextLines::new("words.txt", &b"caf\xE9\r\ntea\r\n"[..]);
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["café", "tea"]);
/// # Ok::<(), tailfold::Error>(())
/// ```
pub struct TextLines<R> {
    reader: TextReader<R>,
    text: String,
    start: usize,
    /// Whether a line feed would only complete the last line's end.
    follows_return: bool,
}

impl<R: Read> TextLines<R> {
    /// Reads from `source`, which errors call `name`.
    pub fn new(name: impl Into<String>, source: R) -> Self {
        Self { reader: TextReader::new(name.into(), source), text: String::new(), start: 0, follows_return: false }
    }

    /// Names the encoding, as in `windows-1250`. A byte-order mark overrules it.
    pub fn encoding(mut self, label: &str) -> Result<Self> {
        self.reader.named = Some(encoding_named(label)?);
        Ok(self)
    }

    /// What the user should be told if the lines so far were read in an encoding that is only a guess.
    pub fn warning(&self) -> Option<String> {
        self.reader.warning()
    }

    fn line(&mut self) -> Result<Option<String>> {
        let mut line = String::new();
        loop {
            if self.start == self.text.len() {
                self.text.clear();
                self.start = 0;
                if !self.reader.append_to(&mut self.text)? {
                    return Ok(Some(line).filter(|line| !line.is_empty()));
                }
            }
            let rest = &self.text[self.start..];
            if std::mem::take(&mut self.follows_return) && rest.starts_with('\n') {
                self.start += 1;
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes());
            // Files that were joined have a mark at the start of each part.
            let part = &rest[..end.unwrap_or(rest.len())];
            let part = if line.is_empty() { part.trim_start_matches(BYTE_ORDER_MARK) } else { part };
            Text::extend(&mut line, part)?;
            self.start += end.map_or(rest.len(), |end| end + 1);
            if let Some(end) = end {
                self.follows_return = rest[end..].starts_with('\r');
                return Ok(Some(line));
            }
        }
    }
}

impl<R: Read> Iterator for TextLines<R> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.line().transpose()
    }
}

/// Decodes a stream. A byte-order mark stays in the text, so that encoding the text gives the same bytes.
pub(super) struct TextReader<R> {
    name: String,
    source: R,
    pub named: Option<Encoding>,
    /// The bytes that are in no passage yet, if they are kept.
    original: Option<Original>,
    /// `None` while all has been ASCII.
    decoder: Option<Decoder>,
    undecoded: Vec<u8>,
    line: usize,
    guessed_at: Option<usize>,
    has_begun: bool,
    has_ended: bool,
}

impl<R: Read> TextReader<R> {
    pub fn new(name: String, source: R) -> Self {
        let (named, original, decoder, guessed_at, undecoded) = Default::default();
        Self {
            name,
            source,
            named,
            original,
            decoder,
            undecoded,
            line: 1,
            guessed_at,
            has_begun: false,
            has_ended: false,
        }
    }

    /// Prepares for passages. Text in Unicode or in Windows-1252, which need no name, gives back its bytes by itself.
    pub fn keep_original(&mut self) {
        self.original = self.named.map(|_| Original::new());
    }

    /// Joins the next lines of the file, which are `text`, with their bytes.
    pub fn passage(&mut self, text: String) -> Passage {
        let original = self.original.as_mut().map(|original| original.take(&text));
        let encoding = self.named.filter(|_| original.is_some()).or_else(|| Encoding::named(self.table().name()));
        Passage { text, encoding: encoding.unwrap_or(Encoding::Utf8), original }
    }

    /// The bytes after the last passage, which can only be an escape that makes no text.
    pub fn remainder(&self) -> &[u8] {
        self.original.as_ref().map_or(&[], |original| &original.bytes)
    }

    /// What the text so far was decoded by.
    fn table(&self) -> &'static encoding_rs::Encoding {
        self.decoder.as_ref().map_or(UTF_8, Decoder::encoding)
    }

    pub fn warning(&self) -> Option<String> {
        let (name, line) = (&self.name, self.guessed_at?);
        Some(format!(
            "line {line} of {name} is not UTF-8, so it was read as Windows-1252; {TABLE_ENCODING} names another"
        ))
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Adds some text, unless there is no more. There is none after an error.
    pub fn append_to(&mut self, text: &mut String) -> Result<bool> {
        let length = text.len();
        while text.len() == length && !self.has_ended {
            self.read().and_then(|()| self.decode(text)).inspect_err(|_| self.has_ended = true)?;
        }
        Ok(text.len() > length)
    }

    fn read(&mut self) -> Result<()> {
        limits::spend(BLOCK);
        let mut block = [0; BLOCK];
        match self.source.read(&mut block) {
            Ok(0) => self.has_ended = true,
            Ok(count) => self.undecoded.extend(&block[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.downcast().unwrap_or_else(|error| unreadable(&self.name, error))),
        }
        Ok(())
    }

    fn decode(&mut self, text: &mut String) -> Result<()> {
        if !self.has_begun {
            if self.is_too_little_to_judge() {
                return Ok(());
            }
            self.begin()?;
        }
        if self.decoder.is_none() {
            let ascii = self.undecoded.drain(..encoding_rs::Encoding::ascii_valid_up_to(&self.undecoded));
            self.line += line_feeds(ascii.as_slice());
            Text::extend(text, str::from_utf8(ascii.as_slice()).unwrap_or_default())?;
            drop(ascii);
            if self.undecoded.is_empty() || self.is_too_little_to_judge() {
                return Ok(());
            }
            // A stray byte among characters of UTF-8 is damage, not a code page.
            let has_utf8 = self.undecoded.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
            self.guessed_at = (!has_utf8).then_some(self.line);
        }
        let encoding = if self.guessed_at.is_some() { WINDOWS_1252 } else { UTF_8 };
        let decoder = self.decoder.get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
        let room = decoder.max_utf8_buffer_length_without_replacement(self.undecoded.len());
        let mut decoded = String::with_capacity(room.unwrap_or_default());
        let (result, _) = match self.named {
            // The decoder only stands in for the page, unless a byte-order mark has overruled the name.
            Some(Encoding::Dos(page)) if decoder.encoding() == WINDOWS_1252 => {
                page.decode(&self.undecoded, &mut decoded)
            }
            _ => decoder.decode_to_string_without_replacement(&self.undecoded, &mut decoded, self.has_ended),
        };
        if let Some(original) = &mut self.original {
            original.bytes.extend(&self.undecoded);
        }
        self.undecoded.clear();
        self.line += line_feeds(decoded.as_bytes());
        Text::extend(text, &decoded)?;
        if result == DecoderResult::InputEmpty {
            return Ok(());
        }
        let name = self.named.filter(|named| named.table() == self.table()).map_or(self.table().name(), Encoding::name);
        Err(unreadable(&self.name, format_args!("line {} is not {name}", self.line)).with_help(format!(
            "name its encoding, as in {}, or save it again as UTF-8",
            TABLE_ENCODING.with_text("windows-1252")
        )))
    }

    /// A whole line is always enough, because whoever typed it is waiting for an answer.
    fn is_too_little_to_judge(&self) -> bool {
        self.undecoded.len() < LONGEST_CHARACTER && !self.has_ended && !self.undecoded.ends_with(b"\n")
    }

    fn begin(&mut self) -> Result<()> {
        self.has_begun = true;
        let encoding = Format::evident_encoding(&self.undecoded).or(self.named.map(Encoding::table));
        if encoding.unwrap_or(UTF_8).decode_without_bom_handling(&self.undecoded).0.chars().take(32).any(|c| c == '\0')
        {
            return Err(unreadable(&self.name, "it is not text in UTF-8, UTF-16 or a code page")
                .with_help("unpack it if it is compressed, or save it as text in UTF-8"));
        }
        self.decoder = encoding.map(encoding_rs::Encoding::new_decoder_without_bom_handling);
        // `encoding_rs` writes UTF-8 for every form of Unicode.
        self.original.take_if(|_| encoding.is_none_or(|encoding| encoding.output_encoding() == UTF_8));
        Ok(())
    }
}

/// Tables in UTF-16 come from Windows, so without a byte order that is little-endian.
pub(super) fn encoding_named(label: &str) -> Result<Encoding> {
    let is_little_endian = encoding_rs::Encoding::for_label(label.as_bytes()) == Some(encoding_rs::UTF_16LE);
    if is_little_endian { Ok(Encoding::Utf16LittleEndian) } else { Encoding::requested(label) }
}

/// Writes what `annotated` makes of each batch. `share` tells how much of the file has been read.
pub(super) fn write_batches<Batch>(
    job: &Job,
    batches: impl Iterator<Item = Result<Batch>> + Send,
    annotated: impl Fn(Batch, &mut Scorer) -> Result<Vec<u8>> + Sync,
    share: &dyn Fn() -> Option<f64>,
    out: &mut dyn Write,
) -> Result<()> {
    job.in_order(
        batches,
        |batch, (): &mut (), scorer| annotated(batch, scorer),
        |results| {
            for bytes in results {
                out.write_all(&bytes?).map_err(unwritable)?;
                job.report(share());
            }
            Ok(())
        },
    )
}

/// Ends the output after the last batch.
pub(super) fn finish(job: &Job, reader: &TextReader<impl Read>, out: &mut dyn Write) -> Result<()> {
    out.write_all(reader.remainder()).and_then(|()| out.flush()).map_err(unwritable)?;
    reader.warning().inspect(|warning| job.warn(warning));
    Ok(())
}

fn line_feeds(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}
