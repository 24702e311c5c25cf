//! The distances that count edits, and the choice of the cheapest kernel for a pair.

use std::hash::Hash;
use std::marker::PhantomData;

use super::band::{self, Band};
use super::column::{self, Column, Indel, Levenshtein, Osa};
use super::matcher::{Hashed, Matcher};
use super::{Kernel, Level, blocks};
use crate::limits;

/// What counts as one edit, besides an insertion or a deletion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fuzzy) enum Counting {
    /// A substitution.
    Levenshtein,
    /// A substitution, or a swap of neighbours.
    Osa,
    /// Nothing.
    Indel,
}

impl Counting {
    /// The distance in code points, if it is at most `max`.
    #[inline]
    pub fn distance(self, a: &str, b: &str, max: usize) -> Option<usize> {
        limits::lend(a.len() + b.len());
        self.distance_at(Level::best(), a, b, max)
    }

    #[inline]
    pub(super) fn distance_at(self, level: Level, a: &str, b: &str, max: usize) -> Option<usize> {
        match self {
            Self::Levenshtein => level.measure(Within::<Levenshtein>(max, PhantomData), a, b),
            Self::Osa => level.measure(Within::<Osa>(max, PhantomData), a, b),
            Self::Indel => level.measure(Within::<Indel>(max, PhantomData), a, b),
        }
    }

    /// The same for symbols of any kind.
    pub fn distance_of_symbols<T: Copy + Eq + Hash>(self, a: &[T], b: &[T], max: usize) -> Option<usize> {
        match self {
            Self::Levenshtein => Within::<Levenshtein>(max, PhantomData).run(Hashed, a, b),
            Self::Osa => Within::<Osa>(max, PhantomData).run(Hashed, a, b),
            Self::Indel => Within::<Indel>(max, PhantomData).run(Hashed, a, b),
        }
    }

    /// The distance between all of `pattern` and each prefix of `text`, from the empty one on. Where the cheapest path
    /// leaves the band, it may be too high.
    pub fn last_row<T: Copy + Eq + Hash>(self, pattern: &[T], text: &[T], band: Band) -> Vec<u64> {
        match self {
            Self::Levenshtein => blocks::last_row::<Levenshtein, T>(pattern, text, band),
            Self::Osa => blocks::last_row::<Osa, T>(pattern, text, band),
            Self::Indel => blocks::last_row::<Indel, T>(pattern, text, band),
        }
    }

    /// How many edits it takes to replace a symbol.
    #[inline(always)]
    pub fn substitution(self) -> usize {
        if self == Self::Indel { 2 } else { 1 }
    }

    /// How many diagonals to each side a kernel needs, beyond those between the corners, to find any distance up to
    /// `max`. Each costs a path two edits, and a swap reads the diagonals beside its own.
    #[inline(always)]
    pub fn detours(self, lengths: [usize; 2], max: usize) -> usize {
        let (gap, shorter) = (lengths[0].abs_diff(lengths[1]), lengths[0].min(lengths[1]));
        ((max - gap).min(shorter * self.substitution()) + usize::from(self == Self::Osa)) / 2
    }
}

/// The distance of a kind of [`Column`], if it is at most so much.
#[derive(Clone, Copy)]
struct Within<C>(usize, PhantomData<C>);

impl<C: Column> Kernel for Within<C> {
    type Value = usize;

    #[inline(always)]
    fn rules_out(self, lengths: impl FnOnce() -> [usize; 2]) -> bool {
        self.0 < usize::MAX && {
            let [a, b] = lengths();
            a.abs_diff(b) > self.0
        }
    }

    /// Tries the cheapest exits first.
    #[inline(always)]
    fn run<T: Copy + Eq + Hash, M: Matcher<T>>(self, matcher: M, a: &[T], b: &[T]) -> Option<usize> {
        let (max, gap) = (self.0, a.len().abs_diff(b.len()));
        if gap > max {
            return None;
        }
        let (a, b) = matcher.trim(a, b);
        let (short, long) = std::hint::select_unpredictable(a.len() <= b.len(), (a, b), (b, a));
        let swaps = usize::from(C::COUNTING == Counting::Osa);
        let distance = if short.is_empty() {
            gap
        } else if max <= 1 && long.len() > 1 + swaps {
            // Both ends differ, so one edit is enough only if it is all that is left.
            return None;
        } else if max < M::BAND_WIDTH - swaps && max < short.len() / 2 {
            band::distance::<C, T, M>(matcher, long, short, max)?
        } else if short.len() <= 64 {
            let (pattern, text) = std::hint::select_unpredictable(long.len() <= 64, (long, short), (short, long));
            C::one_word(matcher, pattern, text)
        } else if short.len() <= 128 {
            let (pattern, text) = std::hint::select_unpredictable(long.len() <= 128, (long, short), (short, long));
            column::two_words::<C, T, M>(matcher, pattern, text)
        } else {
            blocks::distance::<C, T, M>(matcher, long, short, max)?
        };
        (distance <= max).then_some(distance)
    }
}
