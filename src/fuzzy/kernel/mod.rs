//! Levenshtein distance with unit costs: picks the instruction set, then the cheapest kernel for the pair.
//!
//! The kernels are bit-parallel (Myers, 1999; Hyyrö, 2003). The *pattern* runs down the table, a row for each bit of a
//! word, and the *text* runs across, a column for each step. They are written once, over a [`Matcher`], and are inlined
//! into each instruction set's entry point.

mod alphabet;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod band;
mod batch;
mod blocks;
mod column;
mod matcher;
#[cfg(target_arch = "x86_64")]
mod meeting;
mod scan;
#[cfg(test)]
mod tests;
mod vectorised;

pub(super) use band::Band;
pub(super) use batch::Batch;
pub(super) use blocks::last_row;
pub(super) use matcher::{common_prefix, trim};
pub(super) use vectorised::vectorised;

use crate::limits;
use alphabet::Bytes;
use matcher::{Hashed, Matcher, Portable};

/// The distance in code points, if it is at most `max`.
pub(super) fn distance(a: &str, b: &str, max: usize) -> Option<usize> {
    limits::lend(a.len() + b.len());
    Level::best().distance(a, b, max)
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable,
}

impl Level {
    #[inline]
    fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(level) = avx512::Avx512::detect().map(Self::Avx512).or_else(|| avx2::Avx2::detect().map(Self::Avx2))
        {
            return level;
        }
        Self::Portable
    }

    fn distance(self, a: &str, b: &str, max: usize) -> Option<usize> {
        if self.are_ascii(a, b) {
            self.distance_of_bytes(a.as_bytes(), b.as_bytes(), max)
        } else {
            self.distance_of_characters(a.chars(), b.chars(), max)
        }
    }

    fn are_ascii(self, a: &str, b: &str) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx512(matcher) = self {
            return matcher.are_ascii(a.as_bytes(), b.as_bytes());
        }
        scan::is_ascii(a.as_bytes()) && scan::is_ascii(b.as_bytes())
    }

    #[inline(always)]
    fn distance_of_bytes(self, a: &[u8], b: &[u8], max: usize) -> Option<usize> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(matcher) => matcher.distance(a, b, max),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(matcher) => matcher.distance(a, b, max),
            Self::Portable => Portable.distance(a, b, max),
        }
    }

    #[inline(never)]
    fn distance_of_characters<I: Iterator<Item = char> + Clone>(self, a: I, b: I, max: usize) -> Option<usize> {
        // Counting is far cheaper than renaming.
        if max < usize::MAX && a.clone().count().abs_diff(b.clone().count()) > max {
            return None;
        }
        let (mut a_bytes, mut b_bytes) = (Bytes::new(), Bytes::new());
        match alphabet::narrow(a.clone(), b.clone(), &mut a_bytes, &mut b_bytes) {
            Some(()) => self.distance_of_bytes(&a_bytes, &b_bytes, max),
            None => dispatch(Hashed, &a.collect::<Vec<_>>(), &b.collect::<Vec<_>>(), max),
        }
    }
}

/// Tries the cheapest exits first.
#[inline(always)]
fn dispatch<T: Copy + Eq, M: Matcher<T>>(matcher: M, a: &[T], b: &[T], max: usize) -> Option<usize> {
    let gap = a.len().abs_diff(b.len());
    if gap > max {
        return None;
    }
    let (a, b) = matcher.trim(a, b);
    let (short, long) = std::hint::select_unpredictable(a.len() <= b.len(), (a, b), (b, a));
    let distance = if short.is_empty() {
        gap
    } else if max <= 1 {
        // Both ends differ, so one edit is enough only if it is all that is left.
        long.len()
    } else if max < M::BAND_WIDTH && max < short.len() / 2 {
        band::distance(matcher, long, short, max)?
    } else if short.len() <= 64 {
        let (pattern, text) = std::hint::select_unpredictable(long.len() <= 64, (long, short), (short, long));
        matcher.one_word(pattern, text)
    } else if short.len() <= 128 {
        let (pattern, text) = std::hint::select_unpredictable(long.len() <= 128, (long, short), (short, long));
        column::two_words(matcher, pattern, text)
    } else {
        blocks::distance(matcher, long, short, max)?
    };
    (distance <= max).then_some(distance)
}
