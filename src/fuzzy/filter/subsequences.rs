//! The longest common subsequence of a query and each record of a group, bit-parallel (Hyyrö, 2004).
//!
//! It is a far better bound than the histograms give, but needs a table for the group. So a search makes one only for a
//! group that keeps giving candidates, and drops it with the page.

use super::histograms::{LANES, UNIT_CLASSES, class};
use crate::limits;

/// The units in a word. Its top bit takes the carry.
const UNITS: usize = 63;
const ALL_UNITS: u64 = u64::MAX >> 1;
/// Longer strings are left to the kernels, which skip most of their table.
const MOST_WORDS: usize = 8;

/// One word of each record.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Words([u64; LANES]);

/// One field of a group of records.
pub struct Subsequences {
    words: usize,
    /// For each class of units, a bit for each place that has one.
    places: Vec<Words>,
}

impl Subsequences {
    /// `None` if a key is too long.
    pub fn new(keys: &[impl AsRef<[u8]>]) -> Option<Self> {
        let words = keys.iter().map(|key| key.as_ref().len().div_ceil(UNITS)).fold(1, usize::max);
        if words > MOST_WORDS {
            return None;
        }
        let mut places = vec![Words([0; LANES]); UNIT_CLASSES * words];
        limits::spend(size_of_val(&places[..]));
        for (lane, key) in keys.iter().enumerate() {
            for (place, unit) in key.as_ref().iter().enumerate() {
                places[class(*unit) * words + place / UNITS].0[lane] |= 1 << (place % UNITS);
            }
        }
        Some(Self { words, places })
    }

    /// The length for each record.
    #[inline(always)]
    pub fn lengths(&self, key: &[u8]) -> [f32; LANES] {
        limits::spend(key.len() * self.words);
        const START: Words = Words([ALL_UNITS; LANES]);
        // Where it is known to be one word, that stays in registers.
        match self.words {
            1 => self.lengths_from(&mut [START], key),
            words => self.lengths_from(&mut [START; MOST_WORDS][..words], key),
        }
    }

    /// A bit of `unmatched` is cleared at each place where the subsequence so far gains a unit.
    #[inline(always)]
    fn lengths_from(&self, unmatched: &mut [Words], key: &[u8]) -> [f32; LANES] {
        let words = unmatched.len();
        for unit in key {
            let mut carries = [0; LANES];
            for (unmatched, places) in unmatched.iter_mut().zip(&self.places[class(*unit) * words..][..words]) {
                for ((bits, places), carry) in unmatched.0.iter_mut().zip(&places.0).zip(&mut carries) {
                    let sum = *bits + (*bits & places) + *carry;
                    (*bits, *carry) = ((sum | *bits & !places) & ALL_UNITS, sum >> UNITS);
                }
            }
        }
        let mut lengths = [0.0; LANES];
        for unmatched in unmatched {
            for (length, bits) in lengths.iter_mut().zip(&unmatched.0) {
                *length += (bits ^ ALL_UNITS).count_ones() as f32;
            }
        }
        lengths
    }
}
