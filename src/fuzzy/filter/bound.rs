//! The least *loss*, 1 - similarity, that each metric gives a pair, from what the filter knows about it.

use std::borrow::Cow;

use crate::fuzzy::{Metric, Options, Unit};

/// Covers the rounding of all the arithmetic on losses. It can only let a pair too many through.
pub const SLACK: f32 = 1e-4;
/// Jaro-Winkler gives a bonus for a common beginning of up to so many units.
const PREFIX: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(in crate::fuzzy) struct Bound {
    pub(super) metric: Metric,
    unit: Unit,
    /// What the cheapest edit loses, times the length that the distance is divided by.
    edit_loss: f64,
    /// What the cut-off allows.
    most_edits: f64,
}

/// What a left and a right string have in common. No true count is higher.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub lengths: [f32; 2],
    /// How many units they share, in any order.
    pub units: f32,
    /// How many they share in the same order.
    pub in_order: f32,
    /// The weight of the [marks](Bound::marks) that they share.
    pub marks: f32,
}

impl Bound {
    /// Where a weighted distance is divided by `dearest` times the length, at most.
    pub(in crate::fuzzy) fn new(options: &Options, dearest: u64) -> Self {
        let Options { metric, weights, max, preparation } = *options;
        let (cheapest, dearest) = if metric == Metric::Levenshtein { (weights.cheapest(), dearest) } else { (1, 1) };
        let most_edits = max.filter(|_| metric.has_distance()).and_then(|max| max.checked_div(cheapest));
        let (edit_loss, most_edits) =
            (cheapest as f64 / dearest as f64, most_edits.map_or(f64::INFINITY, |it| it as f64));
        Self { metric, unit: preparation.unit, edit_loss, most_edits }
    }

    /// A byte for each unit. Different units may share one, which can only bring two strings nearer.
    pub(super) fn key(self, text: &str) -> Cow<'_, [u8]> {
        if self.unit == Unit::Char && text.is_ascii() {
            return text.as_bytes().into();
        }
        self.unit.fingerprint(text).map(|unit| unit as u8 | if unit.is_ascii() { 0 } else { 0x80 }).collect()
    }

    /// Whether the loss is a number of edits over a length.
    pub(super) fn counts_edits(self) -> bool {
        !matches!(self.metric, Metric::JaroWinkler | Metric::TokenSet)
    }

    /// Gives `mark` the parts of a key that earn a bonus if the other key has them too, each with its weight.
    pub(super) fn marks(self, key: &[u8], mut mark: impl FnMut(&[u8], usize)) {
        match self.metric {
            Metric::JaroWinkler => (1..=key.len().min(PREFIX)).for_each(|length| mark(&key[..length], 1)),
            Metric::TokenSet => key.split(|unit| *unit == b' ').for_each(|token| mark(token, token.len() + 1)),
            _ => {}
        }
    }

    /// The most edits that a string of this length can have with no more than this loss. Insertions go furthest, as
    /// each makes the divisor longer too.
    pub(super) fn most_edits(self, length: usize, loss: f64) -> usize {
        let spare = self.edit_loss - loss;
        match self.counts_edits() {
            true if spare > 0.0 => (loss * self.divisor(length, 0) / spare).min(self.most_edits) as usize,
            _ => self.most_edits as usize,
        }
    }

    /// The same against strings of up to the second length.
    #[inline(always)]
    pub(super) fn edits_up_to(self, lengths: [usize; 2], loss: f64) -> usize {
        let divisor = self.divisor(lengths[0], lengths[1].saturating_sub(lengths[0]));
        let edits = (loss + f64::from(SLACK)) * divisor / self.edit_loss;
        if self.counts_edits() && edits < self.most_edits { edits as usize } else { self.most_edits as usize }
    }

    /// What each of up to so many edits loses, at least.
    pub(super) fn loss_per_edit(self, length: usize, edits: usize) -> f64 {
        self.edit_loss / self.divisor(length, edits)
    }

    #[inline(always)]
    fn divisor(self, length: usize, insertions: usize) -> f64 {
        let is_over_both = matches!(self.metric, Metric::Indel | Metric::TokenSort);
        length as f64 * if is_over_both { 2.0 } else { 1.0 } + insertions as f64
    }

    /// Gives `scan` the function from an overlap to its least loss. A loop in there is compiled once for each.
    #[inline(always)]
    pub(super) fn with_loss<T>(self, scan: impl Scan<T>) -> T {
        let (edit_loss, most_edits) = (self.edit_loss as f32, self.most_edits as f32);
        let of_edits = move |edits: f32, divisor: f32| {
            if edits > most_edits + divisor * SLACK { f32::INFINITY } else { edit_loss * edits / divisor }
        };
        match self.metric {
            Metric::Levenshtein | Metric::Osa => scan
                .run(|Overlap { lengths: [a, b], in_order, .. }| of_edits(greatest(a, b) - in_order, greatest(a, b))),
            Metric::Indel | Metric::TokenSort => {
                scan.run(|Overlap { lengths: [a, b], in_order, .. }| of_edits(a + b - 2.0 * in_order, a + b))
            }
            // Half of the matches that are out of order count as transpositions, rounded down. The best is either to
            // have all the matches, or only as many as need no transposition.
            Metric::JaroWinkler => scan.run(|Overlap { lengths: [a, b], units, in_order, marks }| {
                let (per_match, in_order) = ((a + b) / (a * b), least(in_order + 1.0, units));
                let all = units * per_match + (units + in_order) / greatest(2.0 * units, 1.0);
                (1.0 - greatest(all, in_order * per_match + 1.0) * (1.0 / 3.0)) * (1.0 - marks * 0.1)
            }),
            // A key does not show where the tokens end.
            Metric::TokenSet if self.unit != Unit::Char => scan.run(|_| 0.0),
            // The common tokens are put first, and only the rest keep their order. They are compared with each whole
            // string too, and there the last one has no space after it.
            Metric::TokenSet => scan.run(|Overlap { lengths: [a, b], units, in_order, marks }| {
                let (kept, common) = (least(units, marks + in_order), least(units, marks - 1.0));
                least(of_edits(a + b - 2.0 * kept, a + b), 1.0 - 2.0 * common / (common + least(a, b)))
            }),
        }
    }
}

/// A loop over overlaps. It stands for a closure that is generic in its argument.
pub trait Scan<T> {
    fn run(self, loss: impl Fn(Overlap) -> f32) -> T;
}

/// One instruction, unlike `f32::min`, which has a rule for NaN.
#[inline(always)]
pub fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
