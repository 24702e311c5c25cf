//! Finding a part of a text. Setting up a vector search costs more than finding a delimiter nearby.

use super::word;

/// So many bytes are searched a word at a time.
const NEARBY: usize = 64;

/// Where `part` first occurs.
#[inline(always)]
pub fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    if let [byte] = part { find_byte(text, *byte) } else { find_several(text, part) }
}

#[inline(never)]
fn find_several(text: &[u8], part: &[u8]) -> Option<usize> {
    match part {
        [] => Some(0),
        _ if text.len() <= NEARBY => find_nearby(text, part),
        _ => memchr::memmem::find(text, part),
    }
}

#[inline]
fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    let (words, rest) = text[..text.len().min(NEARBY)].as_chunks::<8>();
    for (place, bytes) in words.iter().enumerate() {
        if let Some(found) = word::position(u64::from_le_bytes(*bytes), byte) {
            return Some(8 * place + found);
        }
    }
    let found = match text.get(NEARBY..) {
        Some(far) => find_far(far, byte),
        None => word::position(word::load(rest), byte).filter(|found| *found < rest.len()),
    };
    found.map(|found| 8 * words.len() + found)
}

#[inline(never)]
fn find_far(text: &[u8], byte: u8) -> Option<usize> {
    memchr::memchr(byte, text)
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
