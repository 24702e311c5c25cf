//! AVX2: a pattern is two registers, and a byte comparison with each gives its matches.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::matcher::Matcher;

/// Proof that the processor has the features that [`Avx2::detect`] asks for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub fn distance(self, a: &[u8], b: &[u8], max: usize) -> Option<usize> {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn compiled(matcher: Avx2, a: &[u8], b: &[u8], max: usize) -> Option<usize> {
            super::dispatch(matcher, a, b, max)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, a, b, max) }
    }
}

impl Matcher<u8> for Avx2 {
    type Pattern = [__m256i; 2];

    const BAND_WIDTH: usize = 64;

    #[inline(always)]
    fn load(self, symbols: &[u8]) -> Self::Pattern {
        let bytes = symbols.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 64];
            padded[..symbols.len()].copy_from_slice(symbols);
            padded
        });
        // SAFETY: both types are 64 bytes, and any bits are valid in either.
        unsafe { std::mem::transmute::<[u8; 64], Self::Pattern>(bytes) }
    }

    #[inline(always)]
    fn matches(self, &[low, high]: &Self::Pattern, symbol: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            let symbol = _mm256_set1_epi8(symbol.cast_signed());
            let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, symbol)).cast_unsigned();
            let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, symbol)).cast_unsigned();
            u64::from(high) << 32 | u64::from(low)
        }
    }

    #[inline(always)]
    fn window(self, symbols: &[u8], symbol: u8) -> u64 {
        self.matches(&self.load(symbols), symbol)
    }
}
