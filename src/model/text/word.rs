//! Eight bytes of UTF-8 at a time, as one integer whose lowest byte is the first.

/// A one in each byte.
const ONES: u64 = u64::MAX / 0xFF;
const HIGH_BITS: u64 = ONES * 0x80;

/// The first eight bytes, with zeros for those that are missing.
#[inline(always)]
pub fn load(bytes: &[u8]) -> u64 {
    if let Some(word) = bytes.first_chunk() {
        return u64::from_le_bytes(*word);
    }
    // Loads that overlap need no loop.
    if let (Some(low), Some(high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << (8 * (bytes.len() - 4));
    }
    let byte = |index: usize| u64::from(bytes[index]) << (8 * index);
    if bytes.is_empty() { 0 } else { byte(0) | byte(bytes.len() / 2) | byte(bytes.len() - 1) }
}

/// As `load` from an offset before the end. With eight bytes or more in all, it does not branch on how many are left.
#[inline(always)]
pub fn at(bytes: &[u8], offset: usize) -> u64 {
    let start = offset.min(bytes.len().saturating_sub(8));
    load(&bytes[start..]) >> (8 * (offset - start))
}

/// Keeps `count` bytes, which are fewer than eight.
#[inline(always)]
pub fn first(word: u64, count: usize) -> u64 {
    word & ((1 << (8 * count)) - 1)
}

#[inline(always)]
pub fn is_ascii(word: u64) -> bool {
    word & HIGH_BITS == 0
}

/// For each byte, how many characters start up to and with it.
#[inline(always)]
fn running_starts(word: u64) -> u64 {
    ((!word >> 7 | word >> 6) & ONES).wrapping_mul(ONES)
}

/// How many bytes do not continue a character.
#[inline(always)]
pub fn starts(word: u64) -> usize {
    (running_starts(word) >> 56) as usize
}

/// Where a character starts, counted from 0 and less than `starts`.
#[inline(always)]
pub fn start_of(word: u64, character: usize) -> usize {
    ((running_starts(word) + (0x7F - character as u64) * ONES) & HIGH_BITS).trailing_zeros() as usize / 8
}

/// Where a byte first occurs.
#[inline(always)]
pub fn position(word: u64, byte: u8) -> Option<usize> {
    let differences = word ^ (u64::from(byte) * ONES);
    let zeros = differences.wrapping_sub(ONES) & !differences & HIGH_BITS;
    (zeros != 0).then(|| zeros.trailing_zeros() as usize / 8)
}

/// The number in the first `count` bytes, from one to eight, if all are digits.
#[inline(always)]
pub fn number(word: u64, count: usize) -> Option<u32> {
    let digits = (word ^ (u64::from(b'0') * ONES)) << (8 * (8 - count));
    if (digits | digits.wrapping_add(6 * ONES)) & (0xF0 * ONES) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some(fours as u32 * 10_000 + (fours >> 32) as u32)
}
