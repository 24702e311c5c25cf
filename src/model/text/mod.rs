//! Strings. The shortest lie in the value itself. The others are slices of shared buffers, so that taking a part or
//! growing an end does not cost the whole.

mod characters;
mod concat;
mod rope;
mod search;
#[cfg(test)]
mod tests;
mod word;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};

use triomphe::Arc;

use self::characters::Census;
pub use self::concat::ShortText;
use self::rope::Rope;
pub(super) use self::search::find;
use super::{Address, Error, Footprint, Result, Weigh, shared};
use crate::limits;

/// An immutable string that is cheap to clone and to slice.
///
/// Every text of up to `INLINE` bytes is *inline*: it has no buffer, and is equal to another if their words are.
#[derive(Clone, Default)]
pub struct Text {
    buffer: Option<Arc<Buffer>>,
    /// With a buffer, the start and above it the end. Without, in the order of memory: the bytes, zeros, the length.
    /// As one integer this lets a text travel in two registers.
    word: u64,
}

/// It holds more than `INLINE` bytes.
struct Buffer {
    /// Empty for a rope.
    text: String,
    census: Census,
    rope: Option<Box<Rope>>,
}

impl Buffer {
    #[inline(always)]
    fn text(&self) -> &str {
        if self.text.is_empty() { self.flattened() } else { &self.text }
    }

    #[cold]
    #[inline(never)]
    fn flattened(&self) -> &str {
        self.rope.as_ref().map_or("", |rope| &rope.flat().text)
    }

    #[inline]
    fn len(&self) -> usize {
        self.rope.as_ref().map_or(self.text.len(), |rope| rope.len)
    }
}

const INLINE: usize = Text::INLINE;

/// Every ASCII character, which spares a text of just one the check that it is UTF-8.
const ASCII: &str = {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut byte) = ([0; 128], 0);
        while byte < bytes.len() {
            bytes[byte] = byte as u8;
            byte += 1;
        }
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
};

impl Text {
    pub const EMPTY: Self = Self { buffer: None, word: 0 };

    /// A text of up to so many bytes owns no memory.
    pub const INLINE: usize = 7;

    /// Offsets are 32 bits wide, which keeps an item in three words.
    pub const LONGEST: usize = u32::MAX as usize;

    /// More than `INLINE` bytes of a buffer.
    #[inline(always)]
    fn view(buffer: Option<Arc<Buffer>>, bytes: Range<usize>) -> Self {
        Self { buffer, word: bytes.start as u64 | (bytes.end as u64) << 32 }
    }

    /// The bytes in `range` of a string that becomes a new buffer.
    #[inline]
    fn owning(text: String, range: Range<usize>) -> Self {
        Self::view(Some(Arc::new(Buffer { text, census: Census::default(), rope: None })), range)
    }

    /// The lowest `len` bytes of `content`, which are at most `INLINE`.
    #[inline(always)]
    fn inline(content: u64, len: usize) -> Self {
        Self { buffer: None, word: (word::first(content, len) | (len as u64) << 56).to_le() }
    }

    /// The bytes of an inline text, the first lowest.
    #[inline(always)]
    fn content(&self) -> u64 {
        word::first(u64::from_le(self.word), INLINE)
    }

    /// Where a text that is not inline starts in its buffer.
    #[inline(always)]
    fn start(&self) -> usize {
        self.word as u32 as usize
    }

    #[inline(always)]
    fn end(&self) -> usize {
        (self.word >> 32) as usize
    }

    /// Whether it owns no memory, and so needs no destructor.
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        self.buffer.is_none()
    }

    /// The decimal form of an integer.
    #[inline]
    pub fn of_integer(value: i64) -> Self {
        let Ok(mut rest @ ..10_000_000) = u32::try_from(value) else { return itoa::Buffer::new().format(value).into() };
        let (mut content, mut len) = (0, 0);
        loop {
            (content, len, rest) = (content << 8 | u64::from(b'0' + (rest % 10) as u8), len + 1, rest / 10);
            if rest == 0 {
                return Self::inline(content, len);
            }
        }
    }

    /// The number that an inline text of nothing but digits stands for.
    #[inline]
    pub fn short_number(&self) -> Option<u32> {
        if self.is_inline() && !self.is_empty() { word::number(self.content(), self.len()) } else { None }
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

    /// As `extend`, by this text.
    #[inline]
    pub fn append_to(&self, whole: &mut String) -> Result<()> {
        Self::check_length(whole.len() + self.len())?;
        if self.len() > whole.capacity() - whole.len() {
            Self::grow(whole, self.len())?;
        }
        self.push_onto(whole);
        Ok(())
    }

    /// As `extend`, by a part whose length is known only once `write` has added it. So it must not be huge itself.
    #[inline]
    pub fn extend_with(whole: &mut String, write: impl FnOnce(&mut String) -> Result<()>) -> Result<()> {
        let capacity = whole.capacity();
        write(whole)?;
        if whole.capacity() > capacity {
            limits::try_claim(whole.len())?;
        }
        Self::check_length(whole.len())
    }

    #[inline]
    fn push_onto(&self, whole: &mut String) {
        if self.is_inline() && word::is_ascii(self.word) {
            // Quicker than checking that the bytes are UTF-8 and then calling `memcpy`.
            self.uncounted_bytes().iter().for_each(|byte| whole.push(char::from(byte & 0x7F)));
        } else {
            whole.push_str(self);
        }
    }

    #[inline(never)]
    fn grow(whole: &mut String, more: usize) -> Result<()> {
        limits::try_claim(whole.len() + more)?;
        whole.try_reserve(more).map_err(|_| Error::out_of_memory())
    }

    /// An inline text is checked to be UTF-8 each time, so hot code does better with `as_bytes`.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.part(0..self.len())
    }

    /// Borrows the bytes in `range`. Only those count as work against the run's limits.
    #[inline]
    pub fn part(&self, range: Range<usize>) -> &str {
        debug_assert!(range.end <= self.len());
        let Some(buffer) = &self.buffer else { return self.inline_part(range) };
        limits::lend(range.end - range.start);
        &buffer.text()[self.start() + range.start..self.start() + range.end]
    }

    fn inline_part(&self, range: Range<usize>) -> &str {
        match &bytemuck::bytes_of(&self.word)[range] {
            [] => "",
            &[byte @ ..0x80] => &ASCII[usize::from(byte)..usize::from(byte) + 1],
            bytes => str::from_utf8(bytes).unwrap_or_default(),
        }
    }

    /// The length in bytes. Unlike those of `str`, this and the next two do not wait to read the text's ends.
    #[inline(always)]
    pub fn len(&self) -> usize {
        if self.is_inline() { (u64::from_le(self.word) >> 56) as usize & INLINE } else { self.end() - self.start() }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.word == 0
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        limits::lend(self.len());
        self.uncounted_bytes()
    }

    /// As `part`, without looking for the boundaries of characters.
    #[inline(always)]
    pub fn part_bytes(&self, range: Range<usize>) -> &[u8] {
        limits::lend(range.len());
        &self.uncounted_bytes()[range]
    }

    #[inline(always)]
    fn uncounted_bytes(&self) -> &[u8] {
        match &self.buffer {
            // The test of the bounds also finds a rope.
            Some(buffer) => match buffer.text.as_bytes().get(self.start()..self.end()) {
                Some(bytes) => bytes,
                None => &buffer.flattened().as_bytes()[self.start()..self.end()],
            },
            None => &bytemuck::bytes_of(&self.word)[..self.len()],
        }
    }

    /// The bytes in `range`, whose ends are character boundaries, with no allocation.
    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> Self {
        if range.len() <= INLINE {
            return self.short_slice(range);
        }
        Self::view(self.buffer.clone(), self.start() + range.start..self.start() + range.end)
    }

    /// As `slice`, handing on this text's reference to the buffer instead of counting a new one.
    #[inline]
    pub fn into_slice(mut self, range: Range<usize>) -> Self {
        if range.len() <= INLINE {
            return self.short_slice(range);
        }
        Self::view(self.buffer.take(), self.start() + range.start..self.start() + range.end)
    }

    #[inline(always)]
    fn short_slice(&self, range: Range<usize>) -> Self {
        let content = match &self.buffer {
            _ if range.is_empty() => return Self::EMPTY,
            Some(buffer) => word::at(buffer.text().as_bytes(), self.start() + range.start),
            None => self.content() >> (8 * range.start),
        };
        Self::inline(content, range.len())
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

    /// `None` if it is inline.
    pub fn address(&self) -> Option<Address> {
        Some(Address { buffer: Arc::as_ptr(self.buffer.as_ref()?).addr(), range: self.start()..self.end() })
    }

    #[inline(always)]
    fn is_same_view(&self, other: &Self) -> bool {
        self.word == other.word && self.buffer.as_ref().map(Arc::as_ptr) == other.buffer.as_ref().map(Arc::as_ptr)
    }

    /// For two texts of one length that are not inline.
    fn has_bytes_of(&self, other: &Self) -> bool {
        let (left, right) = (self.as_bytes(), other.uncounted_bytes());
        left.last_chunk::<8>() == right.last_chunk()
            && if left.len() <= 16 { left.first_chunk::<8>() == right.first_chunk() } else { left == right }
    }

    fn cmp_bytes(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl Drop for Text {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(buffer) = self.buffer.take() {
            shared::release(buffer);
        }
    }
}

/// The string has passed `Text::check_length`, or cannot be longer than texts that exist.
impl From<String> for Text {
    fn from(text: String) -> Self {
        if text.len() <= INLINE {
            return Self::inline(word::load(text.as_bytes()), text.len());
        }
        limits::spend(text.len());
        let end = text.floor_char_boundary(Self::LONGEST);
        Self::owning(text, 0..end)
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        if text.len() <= INLINE {
            Self::inline(word::load(text.as_bytes()), text.len())
        } else {
            text.to_owned().into()
        }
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

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.is_inline(), other.is_inline()) {
            (true, true) => self.word == other.word,
            (false, false) => self.is_same_view(other) || (self.len() == other.len() && self.has_bytes_of(other)),
            _ => false,
        }
    }
}

impl Eq for Text {}

/// By code points, which is how UTF-8 sorts by its bytes.
impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.is_inline() && other.is_inline() {
            u64::from_be(self.word).cmp(&u64::from_be(other.word))
        } else {
            self.cmp_bytes(other)
        }
    }
}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Not the hash of the same `str`.
impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.is_inline() { state.write_u64(self.word) } else { state.write(self.as_bytes()) }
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
            buffer.rope.iter().for_each(|rope| rope.weigh(footprint));
        }
    }
}
