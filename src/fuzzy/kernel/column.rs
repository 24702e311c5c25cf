//! The bit-parallel step, and the kernels for patterns that fit in one or two words.

use super::matcher::Matcher;

/// How cells differ from their neighbours, a bit for each row. Neighbours differ by at most one.
#[derive(Clone, Copy)]
pub(super) struct Deltas {
    pub rises: u64,
    pub falls: u64,
}

impl Deltas {
    /// The first column, and the first row: each cell is one more than the last.
    pub const RISING: Self = Self { rises: u64::MAX, falls: 0 };

    /// Moves this column one to the right, and returns how each of its cells differs from the one on its left.
    /// The top bits of `above` say the same of the row above the word.
    #[inline(always)]
    pub fn advance(&mut self, matches: u64, above: Self) -> Self {
        let Self { rises, falls } = *self;
        // A fall starts at a match and runs down through rising cells, just as a carry runs through ones.
        let sum = (matches & rises).wrapping_add(rises).wrapping_add(above.falls >> 63);
        let falls_above = sum ^ (rises & !matches);
        let not_rising = (sum | rises | matches) & !falls;
        let not_rising_above = not_rising << 1 | !above.rises >> 63;
        let level = matches | falls;
        *self = Self { rises: falls_above | (not_rising_above & !level), falls: level & !not_rising_above };
        Self { rises: !not_rising, falls: rises & (matches | falls_above) }
    }

    /// The cell `rows` (1 to 64) below one that holds `top`.
    #[inline(always)]
    pub fn descend(self, top: usize, rows: usize) -> usize {
        let count = |bits: u64| (bits << (64 - rows)).count_ones() as usize;
        top + count(self.rises) - count(self.falls)
    }
}

/// The distance for a pattern of 1 to 64 symbols.
#[inline(always)]
pub(super) fn one_word<T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
    let loaded = matcher.load(pattern);
    let mut column = Deltas::RISING;
    for &symbol in text {
        column.advance(matcher.matches(&loaded, symbol), Deltas::RISING);
    }
    column.descend(text.len(), pattern.len())
}

/// The distance for a pattern of 65 to 128 symbols.
#[inline(always)]
pub(super) fn two_words<T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
    let (upper_pattern, lower_pattern) = (matcher.load(pattern), matcher.load(&pattern[64..]));
    let (mut upper, mut lower) = (Deltas::RISING, Deltas::RISING);
    for &symbol in text {
        let between = upper.advance(matcher.matches(&upper_pattern, symbol), Deltas::RISING);
        lower.advance(matcher.matches(&lower_pattern, symbol), between);
    }
    lower.descend(upper.descend(text.len(), 64), pattern.len() - 64)
}
