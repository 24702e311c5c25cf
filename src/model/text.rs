//! Strings as slices of shared buffers, so that taking a part or growing an end does not cost the whole.

use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::sync::OnceLock;

use triomphe::Arc;

use super::{Error, Footprint, Result, Weigh};
use crate::limits;

/// An immutable string that is cheap to clone and to slice.
#[derive(Clone, Default)]
pub struct Text {
    buffer: Option<Arc<Buffer>>,
    /// The start, and above it the end. As one word they let a text travel in two registers.
    bounds: u64,
}

struct Buffer {
    text: String,
    /// The number of characters before each `STRIDE` bytes. Made when a long slice is first indexed.
    census: OnceLock<Box<Census>>,
}

struct Census(Vec<u32>);

const STRIDE: usize = 128;

fn is_leading(byte: u8) -> bool {
    byte as i8 >= -0x40
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| is_leading(**byte)).count()
}

impl Census {
    fn catch_up(&mut self, text: &str) {
        let mut total = self.0.last().copied().unwrap_or(0);
        for block in text.as_bytes().chunks_exact(STRIDE).skip(self.0.len() - 1) {
            total += count_characters(block) as u32;
            self.0.push(total);
        }
    }
}

impl Buffer {
    fn census(&self) -> &[u32] {
        let make = || {
            let mut census = Box::new(Census(vec![0]));
            census.catch_up(&self.text);
            census
        };
        &self.census.get_or_init(make).0
    }

    fn characters_before(&self, offset: usize) -> usize {
        let block = offset / STRIDE;
        self.census()[block] as usize + count_characters(&self.text.as_bytes()[block * STRIDE..offset])
    }

    fn offset_of(&self, character: usize) -> usize {
        let census = self.census();
        let block = census.partition_point(|before| *before as usize <= character) - 1;
        block * STRIDE + offset_in(&self.text.as_bytes()[block * STRIDE..], character - census[block] as usize)
    }
}

/// Where a character starts, or the length if there are fewer.
fn offset_in(bytes: &[u8], character: usize) -> usize {
    let mut starts = bytes.iter().enumerate().filter(|(_, byte)| is_leading(**byte));
    starts.nth(character).map_or(bytes.len(), |(offset, _)| offset)
}

impl Text {
    pub const EMPTY: Self = Self { buffer: None, bounds: 0 };

    /// Offsets are 32 bits wide, which keeps an item in three words.
    pub const LONGEST: usize = u32::MAX as usize;

    #[inline(always)]
    fn new(buffer: Option<Arc<Buffer>>, bytes: Range<usize>) -> Self {
        Self { buffer, bounds: bytes.start as u64 | (bytes.end as u64) << 32 }
    }

    #[inline(always)]
    fn start(&self) -> usize {
        self.bounds as u32 as usize
    }

    #[inline(always)]
    fn end(&self) -> usize {
        (self.bounds >> 32) as usize
    }

    /// Refuses a string of more than `LONGEST` bytes. Whatever can make one asks here first.
    pub fn check_length(bytes: usize) -> Result<()> {
        if bytes > Self::LONGEST { Err(Error::limit("a string would be longer than 4 GiB")) } else { Ok(()) }
    }

    /// Adds to a string that is to become a text, unless it would be too long or there is no memory for it.
    #[inline]
    pub fn extend(whole: &mut String, part: &str) -> Result<()> {
        Self::check_length(whole.len() + part.len())?;
        if part.len() > whole.capacity() - whole.len() {
            Self::grow(whole, part.len())?;
        }
        whole.push_str(part);
        Ok(())
    }

    #[inline(never)]
    fn grow(whole: &mut String, more: usize) -> Result<()> {
        limits::try_claim(whole.len() + more)?;
        whole.try_reserve(more).map_err(|_| Error::out_of_memory())
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        self.part(0..self.len())
    }

    /// Borrows the bytes in `range`. Only those count as work against the run's limits.
    #[inline]
    pub fn part(&self, range: Range<usize>) -> &str {
        debug_assert!(range.end <= self.len());
        limits::lend(range.end - range.start);
        self.buffer.as_ref().map_or("", |buffer| &buffer.text[self.start() + range.start..self.start() + range.end])
    }

    /// The length in bytes. Unlike those of `str`, this and the next two do not wait to read the text's ends.
    #[inline]
    pub fn len(&self) -> usize {
        self.end() - self.start()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start() == self.end()
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        limits::lend(self.len());
        self.uncounted_bytes()
    }

    #[inline]
    fn uncounted_bytes(&self) -> &[u8] {
        self.buffer.as_ref().map_or(&[], |buffer| &buffer.text.as_bytes()[self.start()..self.end()])
    }

    /// The bytes in `range`, whose ends are character boundaries, without a copy.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Self {
        if range.is_empty() {
            return Self::EMPTY;
        }
        Self::new(self.buffer.clone(), self.start() + range.start..self.start() + range.end)
    }

    /// Shares `part`, a slice that was borrowed from this text. Any other string is copied.
    #[inline]
    pub fn share(&self, part: &str) -> Self {
        let offset = (part.as_ptr() as usize).wrapping_sub(self.uncounted_bytes().as_ptr() as usize);
        if offset <= self.len() && part.len() <= self.len() - offset {
            self.slice(offset..offset + part.len())
        } else {
            part.into()
        }
    }

    /// The buffer, if this slice is long enough for its census to pay.
    fn indexed(&self) -> Option<&Buffer> {
        self.buffer.as_deref().filter(|buffer| self.len() > (4 * STRIDE).max(buffer.text.len() / 256))
    }

    /// The number of characters, without walking a long text each time.
    pub fn character_count(&self) -> usize {
        match self.indexed() {
            Some(buffer) => buffer.characters_before(self.end()) - buffer.characters_before(self.start()),
            None if self.as_bytes().is_ascii() => self.len(),
            None => self.chars().count(),
        }
    }

    /// The characters in `range`, counted from 0 and cut to those that exist.
    pub fn characters(&self, range: Range<usize>) -> Self {
        self.slice(self.byte_offset(range.start)..self.byte_offset(range.end))
    }

    fn byte_offset(&self, character: usize) -> usize {
        if character >= self.len() {
            return self.len();
        }
        match self.indexed() {
            Some(buffer) if character > STRIDE => {
                let start = self.start();
                (buffer.offset_of(buffer.characters_before(start) + character) - start).min(self.len())
            }
            _ if self.uncounted_bytes()[..character].is_ascii() => character,
            _ => offset_in(self.uncounted_bytes(), character),
        }
    }

    /// Joins `parts`. If nothing else holds the longest one's buffer, the others are written round it in place.
    pub fn concat(parts: &mut [Self]) -> Result<Self> {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        Self::check_length(length)?;
        let Some(longest) = (0..parts.len()).max_by_key(|index| parts[*index].len()) else { return Ok(Self::EMPTY) };
        let mut joined = std::mem::take(&mut parts[longest]);
        let (before, after) = (&parts[..longest], &parts[longest + 1..]);
        let lead: usize = before.iter().map(|part| part.len()).sum();
        if joined.len() == length || joined.grow_in_place(before, lead, after, length) {
            return Ok(joined);
        }
        // A long text that grows at the front is likely to do so again: leave it room there, unless it doubles anyway.
        let room = if lead > 0 && joined.len() > STRIDE.max(lead) { length.min(Self::LONGEST - length) } else { 0 };
        let mut text = String::new();
        limits::try_claim(room + length)?;
        text.try_reserve_exact(room + length).map_err(|_| Error::out_of_memory())?;
        text.extend(std::iter::repeat_n(' ', room));
        before.iter().chain([&joined]).chain(after).for_each(|part| text.push_str(part));
        Ok(Self::new(Self::from(text).buffer, room..room + length))
    }

    fn grow_in_place(&mut self, before: &[Self], lead: usize, after: &[Self], length: usize) -> bool {
        let (Some(start), end) = (self.start().checked_sub(lead), self.end()) else { return false };
        let Some(buffer) = self.buffer.as_mut().and_then(Arc::get_mut) else { return false };
        let mostly_dead = start > 2 * length + STRIDE;
        if mostly_dead || start + length > Self::LONGEST || !buffer.text.is_char_boundary(start) {
            return false;
        }
        if buffer.text.try_reserve((start + length).saturating_sub(buffer.text.len())).is_err() {
            return false;
        }
        if lead > 0 || buffer.text.len() > end {
            buffer.census.take();
        }
        buffer.text.truncate(end);
        if lead > 0 {
            let front: String = before.iter().map(Self::as_str).collect();
            buffer.text.replace_range(start..start + lead, &front);
        }
        after.iter().for_each(|part| buffer.text.push_str(part));
        if let Some(census) = buffer.census.get_mut() {
            census.catch_up(&buffer.text);
        }
        *self = Self::new(self.buffer.take(), start..start + length);
        true
    }
}

/// The string has passed `Text::check_length`, or cannot be longer than texts that exist.
impl From<String> for Text {
    fn from(text: String) -> Self {
        if text.is_empty() {
            return Self::EMPTY;
        }
        limits::spend(text.len());
        let end = text.floor_char_boundary(Self::LONGEST);
        Self::new(Some(Arc::new(Buffer { text, census: OnceLock::new() })), 0..end)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.as_bytes() == other.as_bytes()
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl Weigh for Text {
    fn weigh(&self, footprint: &mut Footprint) {
        if let Some(buffer) = self.buffer.as_deref().filter(|buffer| footprint.is_new(*buffer)) {
            footprint.bytes += size_of::<Buffer>() + buffer.text.capacity();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slicing_and_joining_agree_with_plain_strings() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut text, mut expected) = (Text::EMPTY, Vec::<char>::new());
        for _ in 0..4000 {
            let piece: Vec<char> = (0..random.usize(..9)).map(|_| ['a', 'é', '東', '😀'][random.usize(..4)]).collect();
            let addition = Text::from(piece.iter().collect::<String>());
            match random.u8(..8) {
                0 => {
                    let range = random.usize(..4).min(expected.len())..expected.len();
                    (text, expected) = (text.characters(range.clone()), expected[range].to_vec());
                }
                1 | 2 => {
                    text = Text::concat(&mut [addition, text]).unwrap();
                    expected.splice(..0, piece);
                }
                _ => {
                    text = Text::concat(&mut [text, addition]).unwrap();
                    expected.extend(piece);
                }
            }
            assert_eq!(text.character_count(), expected.len());
            let at = random.usize(..=expected.len());
            assert_eq!(text.characters(at..at + 3).as_str(), expected.iter().skip(at).take(3).collect::<String>());
        }
    }

    #[test]
    fn an_unshared_text_grows_in_its_own_buffer() {
        let mut buffer = String::with_capacity(64);
        buffer.push_str("grow");
        let address = buffer.as_ptr();
        let grown = Text::concat(&mut [buffer.into(), "n".into()]).unwrap();
        assert_eq!((grown.as_str(), grown.as_ptr()), ("grown", address));
        let again = Text::concat(&mut [grown.clone(), "!".into()]).unwrap();
        assert_eq!((grown.as_str(), again.as_str()), ("grown", "grown!"));
    }
}
