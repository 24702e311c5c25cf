//! The measures of two strings of code points, where all edits cost the same. This file picks the instruction set.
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
mod counting;
mod jaro;
mod matcher;
#[cfg(target_arch = "x86_64")]
mod meeting;
mod scan;
#[cfg(test)]
mod tests;
mod vectorised;

use std::hash::Hash;

pub(super) use band::Band;
pub(super) use batch::{Batch, Pairs};
pub(super) use counting::Counting;
pub(super) use jaro::JaroWinkler;
pub(super) use matcher::{common_prefix, trim};
pub(super) use scan::is_ascii;
pub(super) use vectorised::vectorised;

use crate::limits;
use alphabet::Bytes;
use matcher::{Hashed, Matcher, Portable};

/// A measure, with its cut-off, that is written for any symbols and any instruction set.
trait Kernel: Copy {
    type Value;

    /// Whether the lengths alone show that the pair is beyond the cut-off.
    fn rules_out(self, lengths: impl FnOnce() -> [usize; 2]) -> bool;

    /// `None` is for a pair beyond the cut-off. It must be inlined, to be compiled for its caller's instruction set.
    fn run<T: Copy + Eq + Hash, M: Matcher<T>>(self, matcher: M, a: &[T], b: &[T]) -> Option<Self::Value>;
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

    fn measure<K: Kernel>(self, kernel: K, a: &str, b: &str) -> Option<K::Value> {
        if self.are_ascii(a, b) {
            self.measure_bytes(kernel, a.as_bytes(), b.as_bytes())
        } else {
            self.measure_characters(kernel, a, b)
        }
    }

    #[inline]
    fn are_ascii(self, a: &str, b: &str) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx512(matcher) = self {
            return matcher.are_ascii(a.as_bytes(), b.as_bytes());
        }
        scan::is_ascii(a.as_bytes()) && scan::is_ascii(b.as_bytes())
    }

    #[inline(always)]
    fn measure_bytes<K: Kernel>(self, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(matcher) => matcher.measure(kernel, a, b),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(matcher) => matcher.measure(kernel, a, b),
            Self::Portable => Portable.measure(kernel, a, b),
        }
    }

    #[inline(never)]
    fn measure_characters<K: Kernel>(self, kernel: K, a: &str, b: &str) -> Option<K::Value> {
        // Counting is far cheaper than renaming.
        if kernel.rules_out(|| [a.chars().count(), b.chars().count()]) {
            return None;
        }
        let (mut a_bytes, mut b_bytes) = (Bytes::new(), Bytes::new());
        if alphabet::narrow(a.chars(), b.chars(), &mut a_bytes, &mut b_bytes).is_some() {
            return self.measure_bytes(kernel, &a_bytes, &b_bytes);
        }
        limits::claim((a.len() + b.len()) * size_of::<char>());
        kernel.run(Hashed, &Vec::from_iter(a.chars()), &Vec::from_iter(b.chars()))
    }
}
