//! Counting and indexing the characters of a text, without walking a long one each time.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use super::{Buffer, Text, word};

/// What is known of the characters in a buffer.
#[derive(Default)]
pub struct Census {
    /// `UNKNOWN`, `ASCII` or `MIXED`. Threads that find out at once store the same.
    repertoire: AtomicU8,
    /// Made when a long slice is first indexed.
    totals: OnceLock<Box<Totals>>,
}

const UNKNOWN: u8 = 0;
const ASCII: u8 = 1;
/// It holds, or once held, other characters.
const MIXED: u8 = 2;

/// The number of characters before each `STRIDE` bytes.
struct Totals(Vec<u32>);

pub const STRIDE: usize = 128;

/// A buffer up to this long is scanned whole for the sake of any slice.
const SHORT_BUFFER: usize = 4096;

#[inline]
fn count_characters(bytes: &[u8]) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    let whole: usize = words.iter().map(|bytes| word::starts(u64::from_le_bytes(*bytes))).sum();
    // The zeros that pad the last word count as characters.
    whole + word::starts(word::load(rest)) - (8 - rest.len())
}

/// Where a character starts, or the length if there are fewer.
#[inline]
fn offset_in(bytes: &[u8], mut character: usize) -> usize {
    let mut offset = 0;
    while offset < bytes.len() {
        let word = word::at(bytes, offset);
        match character.checked_sub(word::starts(word)) {
            Some(left) => (character, offset) = (left, offset + 8),
            None => return bytes.len().min(offset + word::start_of(word, character)),
        }
    }
    bytes.len()
}

impl Totals {
    fn catch_up(&mut self, text: &str) {
        let mut total = self.0.last().copied().unwrap_or(0);
        for block in text.as_bytes().chunks_exact(STRIDE).skip(self.0.len() - 1) {
            total += count_characters(block) as u32;
            self.0.push(total);
        }
    }
}

impl Census {
    pub fn knowing(is_ascii: bool) -> Self {
        Self { repertoire: AtomicU8::new(if is_ascii { ASCII } else { MIXED }), totals: OnceLock::new() }
    }

    /// Follows a buffer that has become `text` by gaining `parts`, and whether they all came after its old end.
    pub fn update<'a>(&mut self, text: &str, mut parts: impl Iterator<Item = &'a Text>, were_appended: bool) {
        let repertoire = self.repertoire.get_mut();
        if *repertoire == ASCII && !parts.all(|part| part.uncounted_bytes().is_ascii()) {
            *repertoire = MIXED;
        }
        match self.totals.get_mut() {
            Some(totals) if were_appended => totals.catch_up(text),
            Some(_) => _ = self.totals.take(),
            None => {}
        }
    }
}

impl Buffer {
    fn totals(&self) -> &[u32] {
        let make = || {
            let mut totals = Box::new(Totals(vec![0]));
            totals.catch_up(self.text());
            totals
        };
        &self.census.totals.get_or_init(make).0
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / STRIDE;
        self.totals()[block] as usize + count_characters(&self.text().as_bytes()[block * STRIDE..offset])
    }

    fn offset_of(&self, character: usize) -> usize {
        let totals = self.totals();
        let block = totals.partition_point(|before| *before as usize <= character) - 1;
        block * STRIDE + offset_in(&self.text().as_bytes()[block * STRIDE..], character - totals[block] as usize)
    }
}

impl Text {
    /// The buffer, if this slice is long enough for its totals to pay.
    #[inline]
    fn indexed(&self) -> Option<&Buffer> {
        self.buffer.as_deref().filter(|buffer| self.len() > (4 * STRIDE).max(buffer.len() / 256))
    }

    /// Whether each byte is a character, as far as that is cheap to know.
    #[inline(always)]
    fn is_known_ascii(&self) -> bool {
        let Some(buffer) = &self.buffer else { return word::is_ascii(self.word) };
        let repertoire = buffer.census.repertoire.load(Ordering::Relaxed);
        repertoire == ASCII || (repertoire == UNKNOWN && self.survey(buffer))
    }

    #[inline(never)]
    fn survey(&self, buffer: &Buffer) -> bool {
        if buffer.text.len() > SHORT_BUFFER && self.indexed().is_none() {
            return false;
        }
        let is_ascii = buffer.text.is_ascii();
        buffer.census.repertoire.store(if is_ascii { ASCII } else { MIXED }, Ordering::Relaxed);
        is_ascii
    }

    /// The number of characters.
    #[inline]
    pub fn character_count(&self) -> usize {
        if self.is_known_ascii() { self.len() } else { self.count_mixed() }
    }

    fn count_mixed(&self) -> usize {
        match self.indexed() {
            _ if let Some(rope) = self.rope().filter(|rope| rope.len == self.len()) => rope.character_count,
            Some(buffer) => buffer.characters_before(self.end()) - buffer.characters_before(self.start()),
            None => count_characters(self.as_bytes()),
        }
    }

    /// The characters in `range`, counted from 0 and cut to those that exist.
    #[inline]
    pub fn characters(&self, range: Range<usize>) -> Self {
        self.slice(self.byte_range(range))
    }

    /// As `characters` of the slice `bytes`. A short part of an ASCII text then counts no reference to the buffer.
    #[inline]
    pub fn characters_within(&self, bytes: Range<usize>, range: Range<usize>) -> Self {
        if self.len() > SHORT_BUFFER || !self.is_known_ascii() {
            return self.slice(bytes).into_characters(range);
        }
        let [start, end] = [range.start, range.end].map(|offset| bytes.start + offset.min(bytes.len()));
        self.slice(start..end)
    }

    /// As `characters`, in the way of `into_slice`.
    #[inline]
    pub fn into_characters(self, range: Range<usize>) -> Self {
        let bytes = self.byte_range(range);
        self.into_slice(bytes)
    }

    /// Where those characters lie.
    #[inline(always)]
    pub fn byte_range(&self, range: Range<usize>) -> Range<usize> {
        if self.is_known_ascii() { range.start..range.end.min(self.len()) } else { self.mixed_byte_range(range) }
    }

    fn mixed_byte_range(&self, range: Range<usize>) -> Range<usize> {
        let start = self.skip(0, range.start);
        start..self.skip(start, range.len())
    }

    /// The offset of the character that lies `count` after the one at `offset`, or the length if there are fewer.
    #[inline(always)]
    fn skip(&self, offset: usize, count: usize) -> usize {
        if count >= self.len() - offset {
            return self.len();
        }
        if count > STRIDE
            && let Some(buffer) = self.indexed()
        {
            let start = self.start();
            return (buffer.offset_of(buffer.characters_before(start + offset) + count) - start).min(self.len());
        }
        offset + offset_in(&self.uncounted_bytes()[offset..], count)
    }
}
