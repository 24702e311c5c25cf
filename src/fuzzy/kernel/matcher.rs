//! Finding where a symbol occurs in a pattern: what differs between instruction sets, and its portable forms.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::column::{self, Levenshtein};
use super::{Kernel, scan};

/// A way to compare one symbol with up to 64 at once. The provided methods are portable; SIMD may do them better.
pub(super) trait Matcher<T: Copy + Eq>: Copy {
    /// Up to 64 symbols, ready to be searched.
    type Pattern;

    /// The most symbols that [`window`](Self::window) compares.
    const BAND_WIDTH: usize = 8;

    /// Prepares the first 64 of `symbols`, or all if there are fewer.
    fn load(self, symbols: &[T]) -> Self::Pattern;

    /// A bit for each position that holds `symbol`. Bits past the pattern's end are arbitrary, which is harmless:
    /// no row of the table depends on a row below it.
    fn matches(self, pattern: &Self::Pattern, symbol: T) -> u64;

    /// Like [`matches`](Self::matches), for a pattern that is searched only once.
    #[inline(always)]
    fn window(self, symbols: &[T], symbol: T) -> u64 {
        symbols.iter().take(Self::BAND_WIDTH).rfold(0, |bits, &other| bits << 1 | u64::from(other == symbol))
    }

    /// See [`trim`].
    #[inline(always)]
    fn trim<'a>(self, a: &'a [T], b: &'a [T]) -> (&'a [T], &'a [T]) {
        trim(a, b)
    }

    /// The Levenshtein distance for a pattern of 1 to 64 symbols.
    #[inline(always)]
    fn one_word(self, pattern: &[T], text: &[T]) -> usize {
        column::one_word::<Levenshtein, T, Self>(self, pattern, text)
    }
}

/// How many symbols both sequences begin with.
#[inline]
pub(in crate::fuzzy) fn common_prefix<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// Drops the common beginning and then the common end, which changes no distance.
#[inline]
pub(in crate::fuzzy) fn trim<'a, T: PartialEq>(a: &'a [T], b: &'a [T]) -> (&'a [T], &'a [T]) {
    let prefix = common_prefix(a, b);
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    (&a[..a.len() - suffix], &b[..b.len() - suffix])
}

/// Bytes on any processor: a table with an entry for each.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Portable {
    /// Out of line, so that callers on other instruction sets do not pay for its tables on the stack.
    #[inline(never)]
    pub fn measure<K: Kernel>(self, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
        kernel.run(self, a, b)
    }
}

impl Matcher<u8> for Portable {
    type Pattern = [u64; 256];

    #[inline(always)]
    fn load(self, symbols: &[u8]) -> Self::Pattern {
        let mut table = [0; 256];
        for (position, &symbol) in symbols.iter().take(64).enumerate() {
            table[usize::from(symbol)] |= 1 << position;
        }
        table
    }

    #[inline(always)]
    fn matches(self, pattern: &Self::Pattern, symbol: u8) -> u64 {
        pattern[usize::from(symbol)]
    }

    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        scan::trim(a, b)
    }
}

/// Symbols of any kind, in a hash table.
#[derive(Clone, Copy)]
pub(super) struct Hashed;

impl<T: Copy + Eq + Hash> Matcher<T> for Hashed {
    type Pattern = FxHashMap<T, u64>;

    fn load(self, symbols: &[T]) -> Self::Pattern {
        let mut table = FxHashMap::with_capacity_and_hasher(symbols.len().min(64), Default::default());
        for (position, &symbol) in symbols.iter().take(64).enumerate() {
            *table.entry(symbol).or_default() |= 1 << position;
        }
        table
    }

    #[inline(always)]
    fn matches(self, pattern: &Self::Pattern, symbol: T) -> u64 {
        pattern.get(&symbol).copied().unwrap_or(0)
    }
}
