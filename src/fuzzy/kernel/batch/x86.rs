//! The lanes of AVX2, 32 to a register, and of AVX-512, 64 to a register.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{Lanes, MOST_LANES, ROOM, ROWS, TILE, Tile};
use super::{Batch, Pairs};
use crate::fuzzy::kernel::avx2::Avx2;
use crate::fuzzy::kernel::avx512::Avx512;
use crate::fuzzy::kernel::matcher::Matcher;

/// Methods that are nothing but intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves the features, and any bits are valid both as a register and as bytes.
            unsafe { $body }
        }
    )*};
}

impl Avx2 {
    pub(super) fn distances(self, batch: Batch, pairs: Pairs) -> Vec<Option<usize>> {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled(lanes: Avx2, batch: Batch, pairs: Pairs) -> Vec<Option<usize>> {
            batch.distances_in(lanes, pairs)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, batch, pairs) }
    }
}

impl Lanes for Avx2 {
    type Register = __m256i;

    intrinsics! {
        fn splat(byte: u8) -> __m256i = _mm256_set1_epi8(byte.cast_signed());
        fn add(a: __m256i, b: __m256i) -> __m256i = _mm256_add_epi8(a, b);
        fn sub(a: __m256i, b: __m256i) -> __m256i = _mm256_sub_epi8(a, b);
        fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
        fn or(a: __m256i, b: __m256i) -> __m256i = _mm256_or_si256(a, b);
        fn xor(a: __m256i, b: __m256i) -> __m256i = _mm256_xor_si256(a, b);
        fn and_not(a: __m256i, b: __m256i) -> __m256i = _mm256_andnot_si256(b, a);
        fn equal(a: __m256i, b: __m256i) -> __m256i = _mm256_cmpeq_epi8(a, b);
        fn interleave(a: __m256i, b: __m256i) -> [__m256i; 2] =
            [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)];
        fn join(tile: impl Fn(usize) -> Tile) -> __m256i = _mm256_setr_m128i(part(tile(0)), part(tile(1)));
        fn store(register: __m256i) -> [u8; MOST_LANES] = transmute([register, _mm256_setzero_si256()]);
    }

    /// Averaging with all ones or all zeros shifts that bit in from the top.
    #[inline(always)]
    fn matches(self, rows: &[__m256i; ROWS], _: &[__m256i; ROWS], symbol: __m256i) -> __m256i {
        let mut bits = self.splat(0);
        for &row in rows {
            // SAFETY: `self` proves the features.
            bits = unsafe { _mm256_avg_epu8(bits, self.equal(row, symbol)) };
        }
        bits
    }

    #[inline(always)]
    fn look_ahead(self, string: &[u8]) {
        prefetch_after(string);
    }

    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        Matcher::trim(self, a, b)
    }
}

impl Avx512 {
    pub(super) fn distances(self, batch: Batch, pairs: Pairs) -> Vec<Option<usize>> {
        #[target_feature(enable = "avx512bw,avx512vbmi,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled(lanes: Avx512, batch: Batch, pairs: Pairs) -> Vec<Option<usize>> {
            batch.distances_in(lanes, pairs)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, batch, pairs) }
    }
}

impl Lanes for Avx512 {
    type Register = __m512i;

    intrinsics! {
        fn splat(byte: u8) -> __m512i = _mm512_set1_epi8(byte.cast_signed());
        fn add(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi8(a, b);
        fn sub(a: __m512i, b: __m512i) -> __m512i = _mm512_sub_epi8(a, b);
        fn and(a: __m512i, b: __m512i) -> __m512i = _mm512_and_si512(a, b);
        fn or(a: __m512i, b: __m512i) -> __m512i = _mm512_or_si512(a, b);
        fn xor(a: __m512i, b: __m512i) -> __m512i = _mm512_xor_si512(a, b);
        fn and_not(a: __m512i, b: __m512i) -> __m512i = _mm512_andnot_si512(b, a);
        fn equal(a: __m512i, b: __m512i) -> __m512i = _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b));
        fn interleave(a: __m512i, b: __m512i) -> [__m512i; 2] =
            [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)];
        fn join(tile: impl Fn(usize) -> Tile) -> __m512i = {
            let lower = _mm256_setr_m128i(part(tile(0)), part(tile(1)));
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(lower), _mm256_setr_m128i(part(tile(2)), part(tile(3))))
        };
        fn store(register: __m512i) -> [u8; MOST_LANES] = transmute(register);
    }

    #[inline(always)]
    fn matches(self, rows: &[__m512i; ROWS], row_bits: &[__m512i; ROWS], symbol: __m512i) -> __m512i {
        let mut bits = self.splat(0);
        for (&row, &bit) in rows.iter().zip(row_bits) {
            // SAFETY: `self` proves the features.
            bits = unsafe { _mm512_mask_add_epi8(bits, _mm512_cmpeq_epi8_mask(row, symbol), bits, bit) };
        }
        bits
    }

    #[inline(always)]
    fn copy(self, string: &[u8], room: &mut [u8; ROOM], tiles: usize) {
        for (part, bytes) in room.as_chunks_mut().0.iter_mut().enumerate().take(tiles.div_ceil(Self::COUNT / TILE)) {
            *bytes = self.store(Matcher::load(self, &string[string.len().min(part * Self::COUNT)..]));
        }
    }

    #[inline(always)]
    fn are_ascii(self, a: &[u8], b: &[u8]) -> bool {
        Avx512::are_ascii(self, a, b)
    }

    #[inline(always)]
    fn look_ahead(self, string: &[u8]) {
        prefetch_after(string);
    }

    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        Matcher::trim(self, a, b)
    }
}

#[inline(always)]
fn part(tile: Tile) -> __m128i {
    // SAFETY: both types are 16 bytes, and any bits are valid in either.
    unsafe { transmute(tile) }
}

#[inline(always)]
fn prefetch_after(string: &[u8]) {
    /// Beyond what the reader of a column has checked so far, and well within the second-level cache.
    const DISTANCE: usize = 16 << 10;
    for offset in [DISTANCE, DISTANCE + 64] {
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing, so any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(string.as_ptr().wrapping_add(offset).cast()) }
    }
}
