//! Portable scans of bytes, 16 at a time. The last chunk overlaps the one before it, so that there is no loop over the
//! remainder: on short strings a mispredicted branch costs more than all the reading.

use wide::{i8x16, u8x16};

use super::matcher;

const CHUNK: usize = 16;

#[inline(always)]
fn chunk(bytes: &[u8], start: usize) -> u128 {
    bytes[start..start + CHUNK].first_chunk().copied().map_or(0, u128::from_le_bytes)
}

/// Unlike `str::is_ascii`, takes the same branches for all lengths from 4 to 15, and from 16 to 160.
#[inline(always)]
pub(in crate::fuzzy) fn is_ascii(bytes: &[u8]) -> bool {
    /// So many chunks are read from each end.
    const UNROLLED: usize = 5;
    let Some(last) = bytes.len().checked_sub(CHUNK) else {
        let Some(last) = bytes.len().checked_sub(4) else { return bytes.is_ascii() };
        let quarter = |index: usize| bytes[last.min(index * 4)..].first_chunk().copied().map_or(0, u32::from_le_bytes);
        return (0..4).fold(0, |bits, index| bits | quarter(index)) & 0x8080_8080 == 0;
    };
    let load = |chunk: Option<&[u8; CHUNK]>| u8x16::new(chunk.copied().unwrap_or_default());
    let bits = (0..UNROLLED).map(|index| last.min(index * CHUNK)).fold(u8x16::ZERO, |bits, skipped| {
        bits | load(bytes[skipped..].first_chunk()) | load(bytes[..bytes.len() - skipped].last_chunk())
    });
    bytemuck::cast::<u8x16, i8x16>(bits).none() && (bytes.len() <= 2 * UNROLLED * CHUNK || bytes.is_ascii())
}

/// See [`matcher::trim`].
#[inline(always)]
pub(super) fn trim<'a>(a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
    let length = a.len().min(b.len());
    if length < CHUNK {
        return matcher::trim(a, b);
    }
    let prefix = common_bytes(length, |skipped| (chunk(a, skipped) ^ chunk(b, skipped)).trailing_zeros());
    let from_end = |bytes: &[u8], skipped| chunk(bytes, bytes.len() - skipped - CHUNK);
    let suffix = common_bytes(length, |skipped| (from_end(a, skipped) ^ from_end(b, skipped)).leading_zeros());
    let suffix = suffix.min(length - prefix);
    (&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix])
}

/// How many of `length` bytes agree, given how many bits do in the chunk after any number of them.
#[inline(always)]
fn common_bytes(length: usize, common_bits: impl Fn(usize) -> u32) -> usize {
    let mut skipped = 0;
    loop {
        let common = common_bits(skipped) as usize / 8;
        if common < CHUNK || skipped + CHUNK == length {
            return skipped + common;
        }
        skipped = (skipped + CHUNK).min(length - CHUNK);
    }
}

/// Up to 16 bytes, the first one lowest, and zeros after them.
#[inline(always)]
#[cfg(target_arch = "x86_64")]
pub(super) fn padded(bytes: &[u8]) -> u128 {
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (bytes.len() - 8))
    } else {
        bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)).into()
    }
}
