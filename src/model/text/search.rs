//! Finding a part of a text. Setting up a vector search costs more than finding a delimiter nearby.

use super::word;

/// So many bytes are searched a word at a time.
const NEARBY: usize = 64;

/// Where `part` first occurs.
#[inline]
pub fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    match part {
        [] => Some(0),
        [byte] => find_byte(text, *byte),
        _ if text.len() <= NEARBY => find_nearby(text, part),
        _ => memchr::memmem::find(text, part),
    }
}

#[inline]
fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    let mut offset = 0;
    while offset < text.len() {
        if offset == NEARBY {
            return memchr::memchr(byte, &text[offset..]).map(|found| offset + found);
        }
        if let Some(found) = word::position(word::at(text, offset), byte) {
            return Some(offset + found).filter(|found| *found < text.len());
        }
        offset += 8;
    }
    None
}

fn find_nearby(text: &[u8], part: &[u8]) -> Option<usize> {
    let (last_start, mut start) = (text.len().checked_sub(part.len())?, 0);
    loop {
        start += find_byte(&text[start..last_start + 1], part[0])?;
        if text[start..].iter().zip(part).all(|(left, right)| left == right) {
            return Some(start);
        }
        start += 1;
    }
}
