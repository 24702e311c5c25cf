//! AVX2: a pattern is two registers, and a byte comparison with each gives its matches.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::Kernel;
use super::column::Deltas;
use super::matcher::Matcher;
use super::meeting::{self, Mirror};
use super::scan;

/// Proof that the processor has the features that [`Avx2::detect`] asks for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub fn measure<K: Kernel>(self, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn compiled<K: Kernel>(matcher: Avx2, kernel: K, a: &[u8], b: &[u8]) -> Option<K::Value> {
            kernel.run(matcher, a, b)
        }
        // SAFETY: `self` proves the features.
        unsafe { compiled(self, kernel, a, b) }
    }
}

impl Matcher<u8> for Avx2 {
    type Pattern = [__m256i; 2];

    const BAND_WIDTH: usize = 32;

    #[inline(always)]
    fn load(self, symbols: &[u8]) -> Self::Pattern {
        // SAFETY: `self` proves the features.
        unsafe { gather::<false>(symbols) }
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
        let bytes = match symbols.first_chunk() {
            // SAFETY: both types are 32 bytes, and any bits are valid in either.
            Some(&bytes) => unsafe { std::mem::transmute::<[u8; 32], __m256i>(bytes) },
            None => self.load(symbols)[0],
        };
        self.matches(&[bytes; 2], symbol) & u64::from(u32::MAX)
    }

    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        // SAFETY: `self` proves the features.
        let ends = unsafe { short_common_ends(a, b) };
        let Some((prefix, suffix)) = ends else { return scan::trim(a, b) };
        (&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix])
    }

    #[inline(always)]
    fn one_word(self, pattern: &[u8], text: &[u8]) -> usize {
        meeting::distance(self, pattern, text)
    }
}

impl Mirror for Avx2 {
    #[inline(always)]
    fn load_reversed(self, symbols: &[u8]) -> Self::Pattern {
        // SAFETY: `self` proves the features.
        unsafe { gather::<true>(symbols) }
    }

    #[inline(always)]
    fn deepest_drop(self, forward: Deltas, backward: Deltas, rows: usize) -> usize {
        // Both leave zeros past the last row; `backward` is read from its top bit down.
        let forward = [forward.rises, forward.falls].map(|bits| bits & u64::MAX >> (64 - rows));
        let backward = [backward.rises, backward.falls].map(|bits| bits << (64 - rows));
        let (low, high) = (|bits: u64| bits as u32, |bits: u64| (bits >> 32) as u32);
        // SAFETY: `self` proves the features.
        unsafe {
            let upper = _mm256_sub_epi8(slopes::<false>(forward.map(low)), slopes::<true>(backward.map(high)));
            let lower = _mm256_sub_epi8(slopes::<false>(forward.map(high)), slopes::<true>(backward.map(low)));
            let (upper, lower) = (running_sums(upper), running_sums(lower));
            let upper_total = _mm256_permute4x64_epi64::<0xFF>(_mm256_shuffle_epi8(upper, _mm256_set1_epi8(15)));
            depth(_mm256_min_epi8(upper, _mm256_add_epi8(lower, upper_total)))
        }
    }
}

/// The lengths of the common beginning and of the common end after it, without the loops whose ends are hard to predict.
/// Gives `None` if either may be more than 64 bytes, or if a string is shorter than 16.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn short_common_ends(a: &[u8], b: &[u8]) -> Option<(usize, usize)> {
    let length = a.len().min(b.len());
    let last = length.checked_sub(16)?;
    let (mut from_start, mut from_end) = (0, 0);
    for skipped in [0, 16, 32, 48].map(|skipped| last.min(skipped)) {
        // SAFETY: both strings have 16 bytes more than `skipped`.
        let [first, last] =
            [[skipped; 2], [a.len() - 16 - skipped, b.len() - 16 - skipped]].map(|[in_a, in_b]| unsafe {
                let (a, b) =
                    (_mm_loadu_si128(a.as_ptr().add(in_a).cast()), _mm_loadu_si128(b.as_ptr().add(in_b).cast()));
                u64::from(!_mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) as u16)
            });
        from_start |= first << skipped;
        from_end |= last << (48 - skipped);
    }
    let prefix = length.min(from_start.trailing_zeros() as usize);
    let suffix = (length - prefix).min(from_end.leading_zeros() as usize);
    (prefix.max(suffix) < 64).then_some((prefix, suffix))
}

/// Up to 64 symbols in either order, without reading past them. Where a quarter would stick out, it is read from
/// further in and shuffled into place.
#[inline]
#[target_feature(enable = "avx2")]
fn gather<const REVERSED: bool>(symbols: &[u8]) -> [__m256i; 2] {
    let positions = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let sources = |first: usize| {
        let first = _mm_set1_epi8(first as i8);
        if REVERSED { _mm_sub_epi8(first, positions) } else { _mm_add_epi8(first, positions) }
    };
    let first = |skipped: usize| if REVERSED { symbols.len().saturating_sub(skipped + 1) } else { skipped };
    let Some(last) = symbols.len().checked_sub(16) else {
        let bytes = scan::padded(symbols);
        let bytes = _mm_set_epi64x((bytes >> 64) as i64, bytes as i64);
        return [_mm256_zextsi128_si256(_mm_shuffle_epi8(bytes, sources(first(0)))), _mm256_setzero_si256()];
    };
    let quarter = |skipped: usize| {
        let start = if REVERSED { last.saturating_sub(skipped) } else { last.min(skipped) };
        // SAFETY: `start` is at most `last`, from which 16 bytes remain.
        let bytes = unsafe { _mm_loadu_si128(symbols.as_ptr().add(start).cast()) };
        _mm_shuffle_epi8(bytes, sources(first(skipped) - start))
    };
    [_mm256_setr_m128i(quarter(0), quarter(16)), _mm256_setr_m128i(quarter(32), quarter(48))]
}

/// A byte of -1, 0 or 1 for each of 32 rows, which start at the low bit or, if `REVERSED`, at the high one.
#[inline]
#[target_feature(enable = "avx2")]
fn slopes<const REVERSED: bool>([rises, falls]: [u32; 2]) -> __m256i {
    const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
    const EACH_BIT: i64 = 0x0102_0408_1020_4080;
    let (sources, selectors) = if REVERSED {
        (_mm256_setr_epi64x(3 * EACH_BYTE, 2 * EACH_BYTE, EACH_BYTE, 0), EACH_BIT)
    } else {
        (_mm256_setr_epi64x(0, EACH_BYTE, 2 * EACH_BYTE, 3 * EACH_BYTE), EACH_BIT.swap_bytes())
    };
    let selectors = _mm256_set1_epi64x(selectors);
    let spread = |bits: u32| {
        let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(bits.cast_signed()), sources);
        _mm256_cmpeq_epi8(_mm256_and_si256(bytes, selectors), selectors)
    };
    _mm256_sub_epi8(spread(falls), spread(rises))
}

/// The running sums of 32 bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn running_sums(steps: __m256i) -> __m256i {
    let sums = _mm256_add_epi8(steps, _mm256_slli_si256::<1>(steps));
    let sums = _mm256_add_epi8(sums, _mm256_slli_si256::<2>(sums));
    let sums = _mm256_add_epi8(sums, _mm256_slli_si256::<4>(sums));
    let sums = _mm256_add_epi8(sums, _mm256_slli_si256::<8>(sums));
    // Shifts stop at the middle of the register, so the total of the low half is carried over by hand.
    let total = _mm_shuffle_epi8(_mm256_castsi256_si128(sums), _mm_set1_epi8(15));
    _mm256_add_epi8(sums, _mm256_setr_m128i(_mm_setzero_si128(), total))
}

/// How far below zero the lowest of 32 signed bytes is.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn depth(bytes: __m256i) -> usize {
    let lowest = _mm_min_epi8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
    // The horizontal minimum exists only for unsigned 16-bit lanes.
    let lowest = _mm_xor_si128(lowest, _mm_set1_epi8(i8::MIN));
    let lowest = _mm_minpos_epu16(_mm_min_epu8(lowest, _mm_srli_epi16::<8>(lowest)));
    128_usize.saturating_sub(usize::from(_mm_cvtsi128_si32(lowest) as u8))
}
