//! The stretch of a document's text that is in memory, and the bytes that it came from.

use std::io::Read;
use std::mem;
use std::sync::Arc;

use super::decoder::Decoder;
use crate::model::{Error, Extent, Location, Result, Source, Text, memory};
use crate::xml::Encoding;
use crate::xml::read::{Claim, ReadOptions, Version, unreadable};

const BLOCK: usize = 64 << 10;
/// A part has so many bytes of text on either side, which is more than an error shows.
const MARGIN: usize = 512;
/// So many characters outside ASCII are all the evidence that an encoding is judged by.
const SAMPLE: usize = 6;

pub struct Window<'a, R> {
    reader: R,
    pub claim: Claim,
    decoder: Decoder,
    evidence: Evidence,
    warn: &'a (dyn Fn(&str) + Sync),
    pub text: String,
    /// How many bytes of text came before, and how far they reach.
    pub position: u64,
    before: Extent,
    /// What has been read since this was last taken.
    pub bytes: Vec<u8>,
    pub has_ended: bool,
}

impl<'a, R: Read> Window<'a, R> {
    /// A `known` encoding overrules the declaration.
    pub fn open(mut reader: R, known: Option<Encoding>, options: &ReadOptions<'a>) -> Result<Self> {
        let (name, mut bytes) = (options.display_name(), Vec::new());
        let mut has_ended = read_block(&mut reader, &name, &mut bytes)?;
        while !has_ended && !bytes[bytes.len() - BLOCK..].contains(&b'>') {
            has_ended = read_block(&mut reader, &name, &mut bytes)?;
        }
        let claim = Claim::of(&bytes, known, name)?;
        let (decoder, evidence, start) =
            (Decoder::new(claim.encoding, claim.version), Evidence::new(), claim.mark_length);
        let (text, position, before) = Default::default();
        let mut window =
            Self { reader, claim, decoder, evidence, warn: options.warn, text, position, before, bytes, has_ended };
        window.decode(start).map(|()| window)
    }

    /// Reads until the text reaches a margin beyond `end`, or the document ends.
    pub fn fill(&mut self, end: usize) -> Result<()> {
        while self.text.len() < end.saturating_add(MARGIN) && !self.has_ended {
            let start = self.bytes.len();
            self.has_ended = read_block(&mut self.reader, &self.claim.name, &mut self.bytes)?;
            self.decode(start)?;
        }
        Ok(())
    }

    /// Reads all of a document of about `size` bytes, and gives them unless the text is the same.
    pub fn read_whole(&mut self, size: usize) -> Result<Option<Vec<u8>>> {
        let size = size.min(Text::LONGEST) + 3 * BLOCK;
        let _ = self.text.try_reserve_exact(size);
        // So much of the text stands for bytes that need not be kept.
        let mut verbatim = 0;
        while self.bytes.starts_with(&self.text.as_bytes()[verbatim..]) {
            self.bytes.drain(..self.text.len() - mem::replace(&mut verbatim, self.text.len()));
            if self.has_ended {
                break;
            }
            self.fill(verbatim)?;
        }
        if self.has_ended && self.bytes.is_empty() {
            return Ok(None);
        }
        let _ = self.bytes.try_reserve_exact(size);
        self.bytes.splice(..0, self.text[..verbatim].bytes());
        self.fill(usize::MAX).map(|()| Some(mem::take(&mut self.bytes)))
    }

    fn decode(&mut self, start: usize) -> Result<()> {
        let (bytes, encoding) = (&self.bytes[start..], self.claim.encoding);
        let most = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        self.text.try_reserve(most + 3 * (bytes.len() - most)).map_err(|_| Error::out_of_memory())?;
        let is_valid = self.decoder.append(bytes, self.has_ended, &mut self.text);
        Text::check_length(self.text.len())?;
        if self.claim.is_doubtful {
            self.evidence.note(bytes, encoding, self.has_ended);
        }
        // A claim of UTF-16 is settled by the first bytes.
        if is_valid && !self.has_ended && !encoding.is_utf16() {
            return Ok(());
        }
        let likelier = self.claim.likelier(self.evidence.sample())?;
        if !is_valid {
            let source = self.source(self.text.len());
            return Err(self.claim.undecodable(likelier).at(Location { offset: source.text.len(), source }));
        }
        if self.has_ended {
            self.claim.warnings(likelier, self.evidence.has_stray_controls).for_each(|warning| (self.warn)(&warning));
        }
        Ok(())
    }

    /// A copy of the text up to a margin beyond `end`.
    pub fn source(&self, end: usize) -> Arc<Source> {
        let text = self.text[..self.text.floor_char_boundary(end + MARGIN)].to_owned();
        Arc::new(Source { name: self.claim.name.clone(), uri: None, text, before: self.before })
    }

    /// All the text, without a copy.
    pub fn take_source(&mut self) -> Arc<Source> {
        Arc::new(Source {
            name: self.claim.name.clone(),
            uri: None,
            text: mem::take(&mut self.text),
            before: self.before,
        })
    }

    /// Drops the text up to a margin before `start`, and tells how long that was.
    pub fn advance(&mut self, start: usize) -> usize {
        let dropped = self.text.floor_char_boundary(start.saturating_sub(MARGIN));
        self.before = self.before.followed_by(&self.text[..dropped]);
        self.position += dropped as u64;
        self.text.drain(..dropped);
        dropped
    }

    /// The line end that a document lacks if it ends with `text`.
    pub fn missing_line_end(&self, text: &str) -> &'static str {
        if text.ends_with('\n') { "" } else { self.decoder.line_end() }
    }
}

/// Tells whether the reader has ended.
fn read_block(reader: impl Read, name: &str, bytes: &mut Vec<u8>) -> Result<bool> {
    memory::reserve(bytes, BLOCK)?;
    Ok(reader.take(BLOCK as u64).read_to_end(bytes).map_err(|error| unreadable(name, error))? < BLOCK)
}

/// What a stream has shown that speaks against its declared encoding.
struct Evidence {
    /// `None` once the bytes have proved not to be UTF-8.
    as_utf8: Option<Decoder>,
    sample: String,
    has_stray_controls: bool,
}

impl Evidence {
    fn new() -> Self {
        Self {
            as_utf8: Some(Decoder::new(Encoding::Utf8, Version::Xml10)),
            sample: String::new(),
            has_stray_controls: false,
        }
    }

    fn note(&mut self, bytes: &[u8], declared: Encoding, is_last: bool) {
        self.has_stray_controls = self.has_stray_controls || declared.has_stray_controls(bytes);
        let mut text = String::new();
        self.as_utf8.take_if(|decoder| !decoder.append(bytes, is_last, &mut text));
        if !text.is_ascii() {
            self.sample = self.sample.chars().chain(text.chars().filter(|it| !it.is_ascii())).take(SAMPLE).collect();
        }
    }

    /// A few bytes that are judged as all of them would be.
    fn sample(&self) -> &[u8] {
        if self.as_utf8.is_some() { self.sample.as_bytes() } else { b"\xFF" }
    }
}
