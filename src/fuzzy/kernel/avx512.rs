//! AVX-512: a pattern is one register, and one byte comparison gives its matches.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::Kernel;
use super::avx2::{self, Avx2};
use super::column::Deltas;
use super::matcher::Matcher;
use super::meeting::{self, Mirror};

/// Proof that the processor has the features that [`Avx512::detect`] asks for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512(Avx2);

impl Avx512 {
    #[inline]
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi");
        present.then(Avx2::detect)?.map(Self)
    }

    pub fn measure<K: Kernel>(self, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
        #[target_feature(enable = "avx512bw,avx512vbmi,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled<K: Kernel>(matcher: Avx512, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
            kernel.run(matcher, a, b)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, kernel, a, b) }
    }

    /// Unlike `str::is_ascii`, takes the same branches for all lengths up to 128.
    #[inline]
    pub fn are_ascii(self, a: &[u8], b: &[u8]) -> bool {
        #[target_feature(enable = "avx512bw,bmi2")]
        fn compiled(matcher: Avx512, a: &[u8], b: &[u8]) -> bool {
            let high_bits =
                |bytes: &[u8], start: usize| _mm512_movepi8_mask(matcher.load(&bytes[start.min(bytes.len())..]));
            let block =
                |start| high_bits(a, start) | high_bits(a, start + 64) | high_bits(b, start) | high_bits(b, start + 64);
            (0..a.len().max(b.len())).step_by(128).all(|start| block(start) == 0)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, a, b) }
    }

    /// A bit for each of the first 64 positions at which the slices, equally long, differ.
    #[inline(always)]
    fn differences(self, a: &[u8], b: &[u8]) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpneq_epi8_mask(self.load(a), self.load(b)) }
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8], b: &[u8]) -> usize {
        let length = a.len().min(b.len());
        let mut start = 0;
        while start < length {
            let differences = self.differences(&a[start..length], &b[start..length]);
            if differences != 0 {
                return start + differences.trailing_zeros() as usize;
            }
            start += 64;
        }
        length
    }

    #[inline(always)]
    fn common_suffix(self, a: &[u8], b: &[u8]) -> usize {
        let length = a.len().min(b.len());
        let (a, b) = (&a[a.len() - length..], &b[b.len() - length..]);
        let mut end = length;
        while end > 0 {
            let start = end.saturating_sub(64);
            if let Some(last) = self.differences(&a[start..end], &b[start..end]).checked_ilog2() {
                return length - 1 - start - last as usize;
            }
            end = start;
        }
        length
    }

    /// The first `length` (1 to 64) bytes in reverse order. The others are arbitrary.
    #[inline(always)]
    fn reverse(self, bytes: __m512i, length: usize) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let sources = _mm512_sub_epi8(_mm512_set1_epi8((length - 1) as i8), self.load(&POSITIONS));
            _mm512_permutexvar_epi8(sources, bytes)
        }
    }

    /// A byte of -1, 0 or 1 for each row.
    #[inline(always)]
    fn slopes(self, column: Deltas) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_sub_epi8(_mm512_movm_epi8(column.falls), _mm512_movm_epi8(column.rises)) }
    }
}

/// 0 to 63.
const POSITIONS: [u8; 64] = {
    let mut positions = [0; 64];
    let mut position = 0;
    while position < 64 {
        positions[position] = position as u8;
        position += 1;
    }
    positions
};

impl Matcher<u8> for Avx512 {
    type Pattern = __m512i;

    const BAND_WIDTH: usize = 64;

    #[inline(always)]
    fn load(self, symbols: &[u8]) -> __m512i {
        // SAFETY: `self` proves the features, and the mask keeps the load inside the slice.
        unsafe { _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, symbols.len().min(64) as u32), symbols.as_ptr().cast()) }
    }

    #[inline(always)]
    fn matches(self, pattern: &__m512i, symbol: u8) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(*pattern, _mm512_set1_epi8(symbol.cast_signed())) }
    }

    #[inline(always)]
    fn window(self, symbols: &[u8], symbol: u8) -> u64 {
        self.matches(&self.load(symbols), symbol)
    }

    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let prefix = self.common_prefix(a, b);
        let suffix = self.common_suffix(a, b).min(a.len().min(b.len()) - prefix);
        (&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix])
    }

    #[inline(always)]
    fn one_word(self, pattern: &[u8], text: &[u8]) -> usize {
        meeting::distance(self, pattern, text)
    }
}

impl Mirror for Avx512 {
    #[inline(always)]
    fn load_reversed(self, symbols: &[u8]) -> __m512i {
        self.reverse(self.load(symbols), symbols.len())
    }

    #[inline(always)]
    fn deepest_drop(self, forward: Deltas, backward: Deltas, rows: usize) -> usize {
        // SAFETY: `self` proves the features.
        unsafe {
            let backward = self.reverse(self.slopes(backward), rows);
            let steps = _mm512_maskz_sub_epi8(_bzhi_u64(u64::MAX, rows as u32), self.slopes(forward), backward);
            // Running sums within each group of eight rows, then the totals of the groups above.
            let sums = _mm512_add_epi8(steps, _mm512_slli_epi64::<8>(steps));
            let sums = _mm512_add_epi8(sums, _mm512_slli_epi64::<16>(sums));
            let mut sums = _mm512_add_epi8(sums, _mm512_slli_epi64::<32>(sums));
            let group_ends = _mm512_or_si512(self.load(&POSITIONS), _mm512_set1_epi8(7));
            for reach in [8, 16, 32] {
                let sources = _mm512_sub_epi8(group_ends, _mm512_set1_epi8(reach));
                sums = _mm512_add_epi8(sums, _mm512_maskz_permutexvar_epi8(u64::MAX << reach, sources, sums));
            }
            avx2::depth(_mm256_min_epi8(_mm512_castsi512_si256(sums), _mm512_extracti64x4_epi64::<1>(sums)))
        }
    }
}
