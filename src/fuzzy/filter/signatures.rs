//! Which short substrings, or *grams*, each record lacks: a bit-sliced signature file (Roberts, 1979).
//!
//! An edit spoils at most one of a string's separate grams, so a record that lacks more than `k` of them is more than
//! `k` edits away. Grams are hashed to *slices*, and a slice has a bit for each record of a page. So a handful of
//! instructions on each of a dozen slices rule out a whole page.

use std::ops::{BitAnd, BitOr, BitXor, Range};

use crate::limits;

/// The records that one slice covers.
pub const PAGE: usize = 1024;
/// The lengths that a gram may have.
pub const WIDTHS: [usize; 2] = [2, 3];
/// With this many slices for each gram of an average record, few grams seem present that are not.
const SLICES_PER_GRAM: usize = 16;
/// Slices are added up so many at a time.
const STEP: usize = 8;
/// Stands before and after each key, so that its ends make grams too.
const EDGE: u8 = 0;
/// The number of a slice that no record lacks.
const PADDING: u16 = 0;

/// A bit for each record of a page.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Slice(pub [u64; PAGE / 64]);

#[derive(Clone, Debug)]
pub struct Signatures {
    /// The slices of each field.
    fields: Vec<Range<usize>>,
    pages: Vec<Box<[Slice]>>,
}

/// Rules out the records that lack more than `budget` of some slices.
pub struct Test {
    slices: Vec<[u16; STEP]>,
    budget: u16,
}

impl Test {
    pub fn new(slices: &[u16], budget: u16) -> Self {
        let padded = |some: &[u16]| std::array::from_fn(|index| some.get(index).copied().unwrap_or(PADDING));
        Self { slices: slices.chunks(STEP).map(padded).collect(), budget }
    }
}

impl Signatures {
    /// For fields of these mean lengths. `None` if they are too many.
    pub fn new(lengths: &[usize]) -> Option<Self> {
        let (most, mut end) = (usize::from(u16::MAX / 4).checked_div(lengths.len()).filter(|most| *most >= 64)?, 1);
        let fields = lengths.iter().map(|length| {
            let start = end;
            end += ((length + 1) * WIDTHS.len() * SLICES_PER_GRAM).min(most);
            start..end
        });
        Some(Self { fields: fields.collect(), pages: Vec::new() })
    }

    /// Makes room for so many records in all.
    pub fn grow(&mut self, records: usize) {
        let (slices, pages) = (self.slices(), records.div_ceil(PAGE));
        limits::claim((pages - self.pages.len()) * slices * size_of::<Slice>());
        self.pages.resize_with(pages, || {
            let mut page = vec![Slice::ALL; slices];
            page[usize::from(PADDING)] = Slice::NONE;
            page.into()
        });
    }

    /// A field that is missing loses nothing, and so lacks nothing.
    pub fn enter(&mut self, place: usize, field: usize, key: &[u8]) {
        let (slices, page) = (self.fields[field].clone(), &mut self.pages[place / PAGE]);
        let (word, others) = (place % PAGE / 64, !(1 << (place % 64)));
        if key.is_empty() {
            return page[slices].iter_mut().for_each(|slice| slice.0[word] &= others);
        }
        for numbers in grams(slices, key) {
            numbers.into_iter().for_each(|number| page[usize::from(number)].0[word] &= others);
        }
    }

    /// For each place in a key, with its edges, the slices of the grams that end there.
    pub fn grams(&self, field: usize, key: &[u8]) -> impl Iterator<Item = [u16; WIDTHS.len()]> {
        grams(self.fields[field].clone(), key)
    }

    /// For each slice, the share of the records that lack it, by a sample of the pages. They hold so many records.
    pub fn shares(&self, records: usize) -> Vec<f32> {
        const SAMPLE: usize = 64;
        let sample = self.pages.iter().enumerate().step_by(self.pages.len() / SAMPLE + 1);
        let sampled: usize = sample.clone().map(|(number, _)| PAGE.min(records - number * PAGE)).sum();
        let mut shares = vec![1.0; self.slices()];
        for (_, page) in sample {
            for (share, slice) in shares.iter_mut().zip(page) {
                *share -= slice.0.iter().map(|bits| bits.count_zeros()).sum::<u32>() as f32 / sampled as f32;
            }
        }
        shares
    }

    /// The records of a page that pass, and that lack no more than `edits` of the slices either.
    #[inline(always)]
    pub fn survivors(&self, page: usize, test: &Test, edits: usize) -> Option<Slice> {
        let (page, slices, budget) = (&self.pages[page], &test.slices, edits.min(test.budget.into()));
        if budget < 32 { survivors::<5>(page, slices, budget) } else { survivors::<16>(page, slices, budget) }
    }

    fn slices(&self) -> usize {
        self.fields.last().map_or(1, |last| last.end)
    }
}

#[inline(always)]
fn grams(slices: Range<usize>, key: &[u8]) -> impl Iterator<Item = [u16; WIDTHS.len()]> {
    let mut recent = u32::from(EDGE);
    key.iter().chain(&[EDGE]).map(move |&unit| {
        recent = recent << 8 | u32::from(unit);
        WIDTHS.map(|width| {
            // Two rounds of Fibonacci hashing. The top bits then choose the slice.
            let hash = (u64::from(recent << (32 - 8 * width)) | width as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let hash = (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
            (slices.start as u64 + ((hash * slices.len() as u64) >> 32)) as u16
        })
    })
}

/// Each record has a binary counter, with its digits in `DIGITS` slices. It starts so that it overflows just past the
/// budget. Full adders take in eight slices at a time (Harley and Seal).
#[inline(always)]
fn survivors<const DIGITS: usize>(page: &[Slice], slices: &[[u16; STEP]], budget: usize) -> Option<Slice> {
    let mut digits = [Slice::NONE; DIGITS];
    for (position, digit) in digits.iter_mut().enumerate() {
        *digit = Slice([(budget as u64 >> position & 1).wrapping_sub(1); _]);
    }
    let mut overflowed = Slice::NONE;
    for numbers in slices {
        let mut twos = [Slice::NONE; STEP / 2];
        for (two, [a, b]) in twos.iter_mut().zip(numbers.as_chunks().0) {
            *two = digits[0].add(page[usize::from(*a)], page[usize::from(*b)]);
        }
        let fours = [digits[1].add(twos[0], twos[1]), digits[1].add(twos[2], twos[3])];
        let mut carry = digits[2].add(fours[0], fours[1]);
        for digit in &mut digits[3..] {
            carry = digit.add(carry, Slice::NONE);
        }
        overflowed = overflowed | carry;
        if overflowed.0.iter().fold(u64::MAX, |all, bits| all & bits) == u64::MAX {
            return None;
        }
    }
    Some(overflowed ^ Slice::ALL)
}

impl Slice {
    pub const ALL: Self = Self([u64::MAX; _]);
    const NONE: Self = Self([0; _]);

    /// Adds two more bits to each of these, and gives the carries.
    #[inline(always)]
    fn add(&mut self, a: Self, b: Self) -> Self {
        let carries = a & b | *self & (a ^ b);
        *self = *self ^ a ^ b;
        carries
    }
}

macro_rules! bit_by_bit {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Slice {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..self.0.len() {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    )*};
}

bit_by_bit!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);
