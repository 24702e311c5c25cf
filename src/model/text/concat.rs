//! Joining texts, so that an accumulator can grow at either end without being copied.

use triomphe::Arc;

use super::characters::STRIDE;
use super::rope::WORTH_SHARING;
use super::{INLINE, Text, word};
use crate::limits;
use crate::model::{Error, Result};

/// Joins texts that are short in all. Copying them is quicker than looking for one to grow in place.
pub struct ShortText {
    /// An inline text is written as a whole word, so there is one to spare.
    bytes: [u8; SHORT + 8],
    len: usize,
}

const SHORT: usize = 64;

impl ShortText {
    pub const EMPTY: Self = Self { bytes: [0; SHORT + 8], len: 0 };

    /// `None` if the whole would be too long.
    #[inline(always)]
    pub fn push(&mut self, part: &Text) -> Option<()> {
        let (start, end) = (self.len, Some(self.len + part.len()).filter(|end| *end <= SHORT)?);
        match part.is_inline() {
            true => *self.bytes[start..].first_chunk_mut()? = part.word.to_ne_bytes(),
            false => self.bytes[start..end].copy_from_slice(part.uncounted_bytes()),
        }
        self.len = end;
        Some(())
    }

    #[inline(always)]
    pub fn finish(&self) -> Option<Text> {
        if self.len <= INLINE {
            return Some(Text::inline(word::load(&self.bytes), self.len));
        }
        Some(Text::owning(str::from_utf8(&self.bytes[..self.len]).ok()?.to_owned(), 0..self.len))
    }
}

impl Text {
    /// Joins `parts`. If nothing else holds the longest one's buffer, the others are written round it in place.
    /// Otherwise a much longer one is shared.
    #[inline]
    pub fn concat(parts: &mut [Self]) -> Result<Self> {
        let length: usize = parts.iter().map(Self::len).sum();
        if length > INLINE {
            return Self::concat_long(parts, length);
        }
        let content = parts.iter().rev().fold(0, |later, part| later << (8 * part.len()) | part.content());
        Ok(Self::inline(content, length))
    }

    fn concat_long(parts: &mut [Self], length: usize) -> Result<Self> {
        Self::check_length(length)?;
        let Some(longest) = (0..parts.len()).max_by_key(|index| parts[*index].len()) else { return Ok(Self::EMPTY) };
        let mut joined = std::mem::take(&mut parts[longest]);
        if joined.rope().is_some() {
            joined = joined.settled();
        }
        let (before, after) = (&parts[..longest], &parts[longest + 1..]);
        let lead: usize = before.iter().map(Self::len).sum();
        if joined.len() == length || joined.grow_in_place(before, lead, after, length) {
            return Ok(joined);
        }
        let is_shared = joined.buffer.as_ref().is_some_and(|buffer| buffer.rope.is_some() || !buffer.is_unique());
        if is_shared && joined.len() >= WORTH_SHARING.max(4 * (length - joined.len())) {
            let (before, after) = parts.split_at_mut(longest);
            return Self::tied(Self::concat(before)?, Self::tied(joined, Self::concat(after)?)?);
        }
        // A long text that grows at the front is likely to do so again: leave it room there, unless it doubles anyway.
        let room = if lead > 0 && joined.len() > STRIDE.max(lead) { length.min(Self::LONGEST - length) } else { 0 };
        limits::try_claim(room + length)?;
        let mut text = String::new();
        if length <= STRIDE {
            // Allocators round up as much, and the spare bytes may let it grow in place.
            text = String::with_capacity(length.next_multiple_of(16));
        } else {
            text.try_reserve_exact(room + length).map_err(|_| Error::out_of_memory())?;
            text.extend(std::iter::repeat_n(' ', room));
        }
        before.iter().for_each(|part| part.push_onto(&mut text));
        joined.push_onto(&mut text);
        after.iter().for_each(|part| part.push_onto(&mut text));
        Ok(Self::owning(text, room..room + length))
    }

    #[inline]
    fn grow_in_place(&mut self, before: &[Self], lead: usize, after: &[Self], length: usize) -> bool {
        let (Some(start), end) = (self.start().checked_sub(lead), self.end()) else { return false };
        let Some(buffer) = self.buffer.as_mut().and_then(Arc::get_mut).filter(|it| it.rope.is_none()) else {
            return false;
        };
        let mostly_dead = start > 2 * length + STRIDE;
        if mostly_dead || start + length > Self::LONGEST || !buffer.text.is_char_boundary(start) {
            return false;
        }
        if buffer.text.try_reserve((start + length).saturating_sub(buffer.text.len())).is_err() {
            return false;
        }
        let only_appends = lead == 0 && buffer.text.len() == end;
        buffer.text.truncate(end);
        match before {
            _ if lead == 0 => {}
            [front] => buffer.text.replace_range(start..start + lead, front),
            _ => buffer.text.replace_range(start..start + lead, &before.iter().map(Self::as_str).collect::<String>()),
        }
        after.iter().for_each(|part| part.push_onto(&mut buffer.text));
        buffer.census.update(&buffer.text, before.iter().chain(after), only_appends);
        *self = Self::view(self.buffer.take(), start..start + length);
        true
    }
}
