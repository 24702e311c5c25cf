//! The Jaro-Winkler similarity (Winkler, 1990).
//!
//! Each symbol of the text in turn is paired with the first equal one of the pattern that is within reach and still
//! free. The score comes from how many are paired, and how many of those are out of order.

use std::array::from_fn;
use std::hash::Hash;

use hashbrown::HashMap;

use super::matcher::{Hashed, Matcher, common_prefix};
use super::{Kernel, Level};
use crate::limits;

/// A common beginning of up to so many symbols earns a bonus.
const LONGEST_PREFIX: usize = 4;
/// Each of them makes up this share of what is missing.
const PREFIX_WEIGHT: f64 = 0.1;
/// But only for a score above this.
const BONUS_THRESHOLD: f64 = 0.7;

/// The similarity. One that is below `floor` may be `None`, so the floor must leave room for rounding.
#[derive(Clone, Copy)]
pub(in crate::fuzzy) struct JaroWinkler {
    pub floor: f64,
}

impl JaroWinkler {
    pub fn of(self, a: &str, b: &str) -> Option<f64> {
        limits::lend(a.len() + b.len());
        Level::best().measure(self, a, b)
    }

    pub fn of_symbols<T: Copy + Eq + Hash>(self, a: &[T], b: &[T]) -> Option<f64> {
        self.run(Hashed, a, b)
    }

    /// Whether so many pairs could reach the floor, if all were in order. It takes no division.
    #[inline(always)]
    fn is_enough(self, pairs: usize, lengths: [usize; 2], prefix: usize) -> bool {
        let ([a, b], unearned) = (lengths.map(|length| length as f64), 1.0 - prefix as f64 * PREFIX_WEIGHT);
        (2.0 * a * b - pairs as f64 * (a + b)) * unearned <= 3.0 * a * b * (1.0 - self.floor)
    }
}

impl Kernel for JaroWinkler {
    type Value = f64;

    #[inline(always)]
    fn rules_out(self, lengths: impl FnOnce() -> [usize; 2]) -> bool {
        self.floor > 0.0 && {
            let [a, b] = lengths();
            !self.is_enough(a.min(b), [a, b], LONGEST_PREFIX)
        }
    }

    #[inline(always)]
    fn run<T: Copy + Eq + Hash, M: Matcher<T>>(self, matcher: M, a: &[T], b: &[T]) -> Option<f64> {
        let (short, long) = std::hint::select_unpredictable(a.len() <= b.len(), (a, b), (b, a));
        if short.is_empty() {
            return Some(f64::from(long.is_empty()));
        }
        let prefix = common_prefix(&short[..short.len().min(LONGEST_PREFIX)], long);
        let is_enough = |pairs| self.is_enough(pairs, [a.len(), b.len()], prefix);
        if !is_enough(short.len()) {
            return None;
        }
        let reach = (long.len() / 2).saturating_sub(1);
        let long = &long[..long.len().min(short.len() + reach)];
        let Pairing { pairs, displaced } = match (short.len(), long.len()) {
            (_, ..=64) => in_words::<1, T, M>(matcher, long, short, reach, is_enough)?,
            (..=64, _) => in_words::<1, T, M>(matcher, short, long, reach, is_enough)?,
            (..=128, _) => in_words::<2, T, M>(matcher, short, long, reach, is_enough)?,
            _ => in_chains(short, long, reach),
        };
        let [a, b, pairs, in_order] = [a.len(), b.len(), pairs, pairs - displaced / 2].map(|count| count as f64);
        // The mean of pairs / a, pairs / b and in_order / pairs, as one fraction of whole numbers, which is rounded once.
        // A sum of three quotients can make a score that equals the threshold seem to exceed it.
        let jaro = (pairs * pairs * (a + b) + in_order * (a * b)) / (3.0 * (pairs.max(1.0) * (a * b)));
        Some(if jaro > BONUS_THRESHOLD { jaro + prefix as f64 * PREFIX_WEIGHT * (1.0 - jaro) } else { jaro })
    }
}

/// The same whichever string is the pattern.
struct Pairing {
    pairs: usize,
    /// At how many places the paired symbols of the two strings, read in order, differ.
    displaced: usize,
}

/// For a pattern of up to 128 symbols, with a bit for each. Gives `None` if the pairs are too few.
#[inline(always)]
fn in_words<const WORDS: usize, T: Copy + Eq, M: Matcher<T>>(
    matcher: M,
    pattern: &[T],
    text: &[T],
    reach: usize,
    is_enough: impl Fn(usize) -> bool,
) -> Option<Pairing> {
    let first = |count: usize| -> [u64; WORDS] {
        from_fn(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word).min(64) as u32))
    };
    let loaded = [matcher.load(pattern), matcher.load(if WORDS > 1 { &pattern[64..] } else { &[] })];
    let (all, mut window) = (first(pattern.len()), first(reach + 1));
    let (mut free, mut pairs, mut paired) = (all, 0, [text[0]; 129]);
    for (column, &symbol) in text.iter().enumerate() {
        let (mut unpaired, mut carry) = (u64::MAX, u64::from(column < reach));
        for word in 0..WORDS {
            let candidates = matcher.matches(&loaded[word], symbol) & window[word] & unpaired & free[word];
            free[word] ^= candidates & candidates.wrapping_neg();
            unpaired &= u64::from(candidates != 0).wrapping_sub(1);
            (window[word], carry) = (window[word] << 1 | carry, window[word] >> 63);
        }
        // Whether it found a partner is a coin toss, so it is written anyway and then kept or overwritten.
        paired[pairs] = symbol;
        pairs += usize::from(unpaired == 0);
    }
    if !is_enough(pairs) {
        return None;
    }
    let (mut place, mut displaced) = (0, 0);
    for word in 0..WORDS {
        let mut taken = all[word] ^ free[word];
        while taken != 0 {
            displaced += usize::from(pattern[64 * word + taken.trailing_zeros() as usize] != paired[place]);
            (place, taken) = (place + 1, taken & (taken - 1));
        }
    }
    Some(Pairing { pairs, displaced })
}

/// For any length, in linear time: the positions of each symbol form a chain, which is used up from the front.
#[inline(never)]
fn in_chains<T: Copy + Eq + Hash>(pattern: &[T], text: &[T], reach: usize) -> Pairing {
    const END: usize = usize::MAX;
    limits::claim(pattern.len() * (size_of::<usize>() + size_of::<T>() + 1));
    let (mut fronts, mut next) = (HashMap::new(), vec![END; pattern.len()]);
    for (row, &symbol) in pattern.iter().enumerate().rev() {
        limits::spend(1);
        next[row] = fronts.insert(symbol, row).unwrap_or(END);
    }
    let (mut is_taken, mut paired) = (vec![false; pattern.len()], Vec::new());
    for (column, symbol) in text.iter().enumerate() {
        limits::spend(1);
        let Some(front) = fronts.get_mut(symbol) else { continue };
        while *front < column.saturating_sub(reach) {
            *front = next[*front];
        }
        if *front <= column + reach {
            is_taken[*front] = true;
            paired.push(*symbol);
            *front = next[*front];
        }
    }
    let taken = pattern.iter().zip(is_taken).filter_map(|(symbol, is_taken)| is_taken.then_some(symbol));
    Pairing { pairs: paired.len(), displaced: taken.zip(&paired).filter(|(a, b)| a != b).count() }
}
