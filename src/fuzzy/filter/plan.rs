//! Chooses which of a left record's grams to look for: separate ones that few records have. That keeps a shared host,
//! template or word such as "Street" out of the search.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::bound::Bound;
use super::signatures::{Signatures, Test, WIDTHS};
use crate::fuzzy::Metric;
use crate::limits;

/// How much less likely a record is taken to pass for each gram that it lacks, as in a Chernoff bound.
const DISCOUNT: f32 = 0.07;

#[derive(Clone, Debug, Default)]
pub struct Planner {
    /// For each slice, the share of the records that lack it.
    shares: Vec<f32>,
    /// What looking at it is worth. The worth of several is the sum.
    worths: Vec<u16>,
}

impl Planner {
    pub fn new(shares: Vec<f32>) -> Self {
        let worth = |share: &f32| (-1000.0 * (1.0 - share * (1.0 - DISCOUNT)).ln()) as u16;
        Self { worths: shares.iter().map(worth).collect(), shares }
    }

    /// A test that every record passes whose fields lose no more than `loss` in all. `None` if most others would too.
    pub fn test(&self, bound: Bound, signatures: &Signatures, keys: &[(usize, Cow<[u8]>)], loss: f64) -> Option<Test> {
        // A swap would spoil two grams that touch.
        let gap = usize::from(bound.metric == Metric::Osa);
        let fields = Vec::from_iter(keys.iter().map(|(field, key)| {
            let slices = self.separate_grams(signatures.grams(*field, key), gap);
            let edits = bound.most_edits(key.len(), loss).min(slices.len());
            (slices, edits, bound.loss_per_edit(key.len(), edits))
        }));
        // An edit loses more in a short field, whose slices are therefore counted several times.
        let least_loss = fields.iter().map(|(_, _, loss)| *loss).fold(f64::INFINITY, f64::min);
        let (mut slices, mut most_lacking) = (Vec::new(), 0);
        for (own, edits, loss) in &fields {
            let repeats = ((loss / least_loss) as usize).clamp(1, 8);
            (0..repeats).for_each(|_| slices.extend_from_slice(own));
            most_lacking += repeats * edits;
        }
        let budget = most_lacking.min((loss / least_loss) as usize);
        let expected: f32 = slices.iter().map(|slice| self.shares[usize::from(*slice)]).sum();
        slices.sort_unstable_by_key(|slice| Reverse(self.worths[usize::from(*slice)]));
        Some(Test::new(&slices, budget.try_into().ok().filter(|_| expected > budget as f32 + 0.5)?))
    }

    /// The slices of the grams that are worth most together, with `gap` units between them at least.
    fn separate_grams(&self, grams: impl Iterator<Item = [u16; WIDTHS.len()]>, gap: usize) -> Vec<u16> {
        /// The best choice within a beginning of the key: its worth, and where the choice before its last gram ends.
        #[derive(Clone, Copy, Default)]
        struct Choice {
            worth: u32,
            slice: u16,
            before: u16,
        }
        let mut best = Vec::with_capacity(grams.size_hint().0.min(u16::MAX.into()) + 2);
        limits::spend(size_of::<Choice>() * best.capacity());
        best.extend([Choice::default(); 2]);
        for (end, slices) in (2..usize::from(u16::MAX)).zip(grams) {
            let mut choice = best[end - 1];
            for (width, slice) in WIDTHS.into_iter().zip(slices).filter(|(width, _)| *width <= end) {
                let before = (end - width).saturating_sub(gap);
                let worth = best[before].worth + u32::from(self.worths[usize::from(slice)]);
                let other = Choice { worth, slice, before: before as u16 };
                choice = std::hint::select_unpredictable(worth > choice.worth, other, choice);
            }
            best.push(choice);
        }
        let chain = std::iter::successors(best.last(), |choice| Some(&best[usize::from(choice.before)]));
        let mut slices = Vec::with_capacity(best.len() / 2);
        slices.extend(chain.take_while(|choice| choice.worth > 0).map(|choice| choice.slice));
        slices
    }
}
