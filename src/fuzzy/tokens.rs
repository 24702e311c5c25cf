//! The words of a text as the token metrics take them: in the order of their code points, with one space between.

use std::cmp::Ordering;

use crate::limits;

pub(super) fn sorted(text: &str, keeps_repeats: bool) -> String {
    // Python, and so RapidFuzz, takes ASCII's four separators for white space too.
    let is_space = |character: char| character.is_whitespace() || ('\u{1c}'..='\u{1f}').contains(&character);
    let mut tokens = Vec::new();
    for token in text.split(is_space).filter(|token| !token.is_empty()) {
        limits::claim_growth::<&str>(tokens.len(), tokens.capacity());
        tokens.push(token);
    }
    tokens.sort_unstable_by(|one, other| compare(one, other));
    if !keeps_repeats {
        tokens.dedup();
    }
    limits::claim(text.len());
    tokens.join(" ")
}

/// Most tokens differ in their first byte, which is quicker than a call.
#[inline]
fn compare(one: &str, other: &str) -> Ordering {
    limits::spend(size_of::<&str>());
    one.as_bytes().first().cmp(&other.as_bytes().first()).then_with(|| one.cmp(other))
}

/// Room to part sorted texts that have no repeats.
#[derive(Default)]
pub(super) struct Partition([String; 3]);

impl Partition {
    /// The tokens that both have, those that only the first has, and those that only the second has.
    pub fn of(&mut self, mut a: &str, mut b: &str) -> [&str; 3] {
        limits::claim(a.len() + b.len());
        self.0.iter_mut().for_each(String::clear);
        let mut add = |part: usize, tokens: &str| {
            let part: &mut String = &mut self.0[part];
            if !part.is_empty() && !tokens.is_empty() {
                part.push(' ');
            }
            part.push_str(tokens);
        };
        let (mut one, mut other) = (first(a), first(b));
        while !one.is_empty() && !other.is_empty() {
            let order = compare(one, other);
            match order {
                Ordering::Equal => add(0, one),
                Ordering::Less => add(1, one),
                Ordering::Greater => add(2, other),
            }
            if order.is_le() {
                a = a.get(one.len() + 1..).unwrap_or_default();
                one = first(a);
            }
            if order.is_ge() {
                b = b.get(other.len() + 1..).unwrap_or_default();
                other = first(b);
            }
        }
        add(1, a);
        add(2, b);
        self.0.each_ref().map(String::as_str)
    }
}

fn first(tokens: &str) -> &str {
    &tokens[..tokens.bytes().position(|byte| byte == b' ').unwrap_or(tokens.len())]
}

/// A Bloom filter of one text's tokens. It tells most pairs of sorted texts that have no token in common, without
/// splitting them, and is quickest when the first text stays the same.
pub(super) struct BloomFilter<'a> {
    text: &'a str,
    /// Whether a token of the text has each hash.
    seen: [bool; 1 << BloomFilter::BITS],
}

impl Default for BloomFilter<'_> {
    fn default() -> Self {
        Self { text: "", seen: [false; _] }
    }
}

impl<'a> BloomFilter<'a> {
    const BITS: u32 = 10;

    pub fn may_share(&mut self, a: &'a str, b: &str) -> bool {
        if !std::ptr::eq(self.text, a) {
            (self.text, self.seen) = (a, [false; _]);
            Self::hashes(a, |hash, is_whole| self.seen[hash] |= is_whole);
        }
        let mut shares = false;
        Self::hashes(b, |hash, is_whole| shares |= self.seen[hash] & is_whole);
        shares
    }

    /// Gives a hash of the last bytes before each position, and whether a token ends there. Nothing branches on the text.
    #[inline]
    fn hashes(text: &str, mut visit: impl FnMut(usize, bool)) {
        let hash = |bytes: u32| (bytes.wrapping_mul(0x9E37_79B9) >> (u32::BITS - Self::BITS)) as usize;
        let mut bytes = 0;
        for byte in text.bytes() {
            visit(hash(bytes), byte == b' ');
            bytes = std::hint::select_unpredictable(byte == b' ', 0, bytes << 3 ^ u32::from(byte));
        }
        visit(hash(bytes), true);
    }
}
