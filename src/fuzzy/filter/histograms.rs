//! How often each kind of unit occurs in each record. What two strings have in common, in any order, bounds every
//! metric.
//!
//! The counts of 64 records lie side by side, so that one instruction compares them all.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::bound::{Bound, Overlap, SLACK, Scan, least};
use crate::limits;

/// The records that are compared at once.
pub const LANES: usize = 64;
/// With this many classes, each digit and each small letter of ASCII has one of its own.
pub const UNIT_CLASSES: usize = 39;
const MARK_CLASSES: usize = 48;

/// One class of one field. Counts saturate.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Counts([u8; LANES]);

#[derive(Clone, Debug)]
pub struct Histograms {
    bound: Bound,
    fields: usize,
    classes: usize,
    /// By group of records, then by field.
    lengths: Vec<[f32; LANES]>,
    /// The same, then by class.
    counts: Vec<Counts>,
}

/// One field of a left record.
pub struct Histogram {
    pub field: usize,
    pub key: Vec<u8>,
    /// The sum of the weights of its marks.
    weight: f32,
    /// Each class that occurs with its count: those of the units, then those of the marks.
    counts: Vec<(u8, u8)>,
    first_mark: usize,
}

impl Histograms {
    pub fn new(bound: Bound, fields: usize) -> Self {
        let classes = UNIT_CLASSES + if bound.counts_edits() { 0 } else { MARK_CLASSES };
        Self { bound, fields, classes, lengths: Vec::new(), counts: Vec::new() }
    }

    /// Makes room for so many records in all.
    pub fn grow(&mut self, records: usize) {
        let slots = records.div_ceil(LANES) * self.fields;
        if slots * self.classes > self.counts.capacity() {
            limits::claim(slots * (self.classes * size_of::<Counts>() + size_of::<[f32; LANES]>()));
        }
        self.lengths.resize(slots, [0.0; LANES]);
        self.counts.resize(slots * self.classes, Counts([0; LANES]));
    }

    pub fn enter(&mut self, place: usize, field: usize, key: &[u8]) {
        let (slot, lane) = (place / LANES * self.fields + field, place % LANES);
        self.lengths[slot][lane] = key.len() as f32;
        let counts = &mut self.counts[slot * self.classes..];
        tally(self.bound, key, |class, more| counts[class].0[lane] = counts[class].0[lane].saturating_add(more));
    }

    pub fn of(&self, field: usize, key: Vec<u8>) -> Histogram {
        let (mut all, mut weight) = ([0_u8; UNIT_CLASSES + MARK_CLASSES], 0);
        tally(self.bound, &key, |class, more| all[class] = all[class].saturating_add(more));
        self.bound.marks(&key, |_, more| weight += more);
        let mut counts = Vec::with_capacity(self.classes.min(2 * key.len()));
        counts.extend((0..).zip(all).take(self.classes).filter(|(_, count)| *count > 0));
        let first_mark = counts.partition_point(|(class, _)| usize::from(*class) < UNIT_CLASSES);
        Histogram { field, key, weight: weight as f32, counts, first_mark }
    }

    /// A bit for each record of a group whose mean loss, over the fields that it shares with `left`, may be `allowed`.
    /// `in_order` has the lengths of the common subsequences for each field of `left`, if they are known.
    #[inline(always)]
    pub fn survivors(&self, group: usize, left: &[Histogram], in_order: &[[f32; LANES]], allowed: f32) -> u64 {
        self.bound.with_loss(Comparison { histograms: self, group, left, in_order, allowed })
    }

    /// How much of the counts in a part of `left` each record of a slot lacks.
    #[inline(always)]
    fn lacks(&self, slot: usize, left: &Histogram, part: Range<usize>) -> [u8; LANES] {
        let (counts, mut lacks) = (&self.counts[slot * self.classes..][..self.classes], [0_u8; LANES]);
        for &(class, count) in &left.counts[part] {
            for (lack, other) in lacks.iter_mut().zip(counts[usize::from(class)].0) {
                *lack = lack.saturating_add(count.saturating_sub(other));
            }
        }
        lacks
    }
}

struct Comparison<'a> {
    histograms: &'a Histograms,
    group: usize,
    left: &'a [Histogram],
    in_order: &'a [[f32; LANES]],
    allowed: f32,
}

impl Scan<u64> for Comparison<'_> {
    #[inline(always)]
    fn run(self, loss: impl Fn(Overlap) -> f32) -> u64 {
        let Self { histograms, group, left, in_order, allowed } = self;
        let mut excess = [0.0; LANES];
        for (index, left) in left.iter().enumerate() {
            let (slot, own_length) = (group * histograms.fields + left.field, left.key.len() as f32);
            let units = histograms.lacks(slot, left, 0..left.first_mark);
            let marks = histograms.lacks(slot, left, left.first_mark..left.counts.len());
            let in_order = in_order.get(index).unwrap_or(&[f32::INFINITY; LANES]);
            for (lane, &length) in histograms.lengths[slot].iter().enumerate() {
                let units = least(own_length - f32::from(units[lane]), length);
                let (in_order, marks) = (least(in_order[lane], units), left.weight - f32::from(marks[lane]));
                let loss = loss(Overlap { lengths: [own_length, length], units, in_order, marks });
                excess[lane] += if length > 0.0 { loss - (allowed + SLACK) } else { 0.0 };
            }
        }
        let mut survivors = 0;
        for (lane, excess) in excess.into_iter().enumerate() {
            survivors |= u64::from(excess <= 0.0) << lane;
        }
        survivors
    }
}

#[inline(always)]
pub fn class(unit: u8) -> usize {
    usize::from(unit) % UNIT_CLASSES
}

/// Gives `add` the class of each unit and each mark, with its weight.
fn tally(bound: Bound, key: &[u8], mut add: impl FnMut(usize, u8)) {
    key.iter().for_each(|unit| add(class(*unit), 1));
    bound.marks(key, |mark, weight| {
        add(UNIT_CLASSES + FxBuildHasher.hash_one(mark) as usize % MARK_CLASSES, weight.try_into().unwrap_or(u8::MAX));
    });
}
