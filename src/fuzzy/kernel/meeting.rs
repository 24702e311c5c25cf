//! The one-word Levenshtein kernel for SIMD, which walks in from both ends of the text at once.
//!
//! Each step of a walk has to wait for the last, which leaves half the processor idle; a second walk fills it. The
//! distance is then the cheapest cell of the column where the two meet.

use super::column::{Across, Column, Deltas, Levenshtein};
use super::matcher::Matcher;

/// What a matcher needs for the second walk.
pub(super) trait Mirror: Matcher<u8> {
    /// Prepares 1 to 64 symbols in reverse order.
    fn load_reversed(self, symbols: &[u8]) -> Self::Pattern;

    /// How far the sum of a column and an upside-down one, both of `rows` rows, drops below its value at the top.
    ///
    /// Each row changes the sum by -2 to 2, and not all 64 can add 2, which needs `forward` still at its
    /// start and `backward` 64 steps in. So the sum fits a byte.
    fn deepest_drop(self, forward: Deltas, backward: Deltas, rows: usize) -> usize;
}

/// The distance for a pattern of 1 to 64 symbols and a text that is not empty.
#[inline(always)]
pub(super) fn distance<M: Mirror>(matcher: M, pattern: &[u8], text: &[u8]) -> usize {
    let (loaded, reversed) = (matcher.load(pattern), matcher.load_reversed(pattern));
    let start = Levenshtein(Deltas::RISING);
    let (mut forward, mut backward) = (start, start);
    let (left, right) = text.split_at(text.len() / 2);
    // Whether a symbol is left over is a coin toss, so its step is taken anyway and then kept or dropped.
    backward.advance(matcher.matches(&reversed, text[text.len() - 1]), Across::FIRST_ROW);
    backward = std::hint::select_unpredictable(right.len() > left.len(), backward, start);
    for (&first, &last) in left.iter().zip(right[..left.len()].iter().rev()) {
        forward.advance(matcher.matches(&loaded, first), Across::FIRST_ROW);
        backward.advance(matcher.matches(&reversed, last), Across::FIRST_ROW);
    }
    backward.0.descend(text.len(), pattern.len()) - matcher.deepest_drop(forward.0, backward.0, pattern.len())
}
