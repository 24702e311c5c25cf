//! How alike two strings are, from 0 to 1, by each metric.

use std::borrow::Cow;

use super::kernel::JaroWinkler;
use super::metric::Metric;
use super::options::Options;
use super::preparation::Preparation;
use super::tokens::{self, BloomFilter, Partition};

/// Rounding must not lose a pair that is exactly at its floor.
const SLACK: f64 = 1e-9;

/// Two strings, and the least similarity of interest.
type Pair<'a> = (&'a str, &'a str, f64);

/// Similarities are compared in steps of 1e-12, so that rounding neither breaks a tie nor misses a threshold.
pub(super) fn steps(similarity: f64) -> i64 {
    (similarity * 1e12 + 0.5) as i64
}

/// Whether a similarity is at a threshold or above.
pub(crate) fn reaches(similarity: f64, threshold: f64) -> bool {
    steps(similarity) >= steps(threshold)
}

impl Options {
    /// The [`similarity`](Self::similarity) of each pair, in order. Weights count against the greatest distance that
    /// the lengths allow, so that it stays within 0 and 1. This is what [`Criteria`](super::Criteria) go by.
    ///
    /// ```
    /// let options = tailfold::fuzzy::Options::new().weights(1, 1, 2);
    /// assert_eq!(options.normalized_similarities([("cart", "cast"), ("a", "b")]), [Some(0.75), Some(0.0)]);
    /// ```
    pub fn normalized_similarities<'a>(&self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Option<f64>> {
        let pairs = Vec::from_iter(pairs.into_iter().map(|(from, to)| [self.comparable(from), self.comparable(to)]));
        self.similarities(pairs.iter().map(|[from, to]| (&**from, &**to, 0.0)))
    }

    /// The text as it is compared. For the token metrics its words are sorted.
    pub(crate) fn comparable<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let text = self.preparation.comparable(text);
        match self.metric {
            Metric::TokenSort | Metric::TokenSet => tokens::sorted(&text, self.metric == Metric::TokenSort).into(),
            _ => text,
        }
    }

    /// The similarity of each pair of [`comparable`](Self::comparable) texts. A pair that is farther apart than
    /// [`max`](Self::max) has none, and one that is below its floor, the third item, may have none.
    pub(crate) fn similarities<'a>(&self, pairs: impl IntoIterator<Item = Pair<'a>>) -> Vec<Option<f64>> {
        let (options, pairs) = (self.for_comparable(), pairs.into_iter());
        match self.metric {
            Metric::JaroWinkler => pairs.map(|pair| options.similarity_of(pair)).collect(),
            Metric::TokenSet => options.token_set_similarities(pairs),
            _ => options.edit_similarities(pairs),
        }
    }

    /// The same for one pair, where the options are [`for_comparable`](Self::for_comparable) texts.
    pub(super) fn similarity_of(&self, pair @ (from, to, floor): Pair) -> Option<f64> {
        match self.metric {
            Metric::JaroWinkler => match (JaroWinkler { floor: floor - SLACK }, self.symbols(from, to)) {
                (kernel, Some([from, to])) => kernel.of(&from, &to),
                (kernel, None) => {
                    let [from, to] = self.numbers(from, to);
                    kernel.of_symbols(&from, &to)
                }
            },
            Metric::TokenSet => self.token_set(pair, &mut Partition::default()),
            _ => self.edit_similarity(pair, self.greatest_distance([self.length(from), self.length(to)])),
        }
    }

    /// The options for texts that are prepared already.
    pub(super) fn for_comparable(&self) -> Self {
        let preparation = Preparation { unit: self.preparation.unit, ..Preparation::default() };
        Self { preparation, max: self.max.filter(|_| self.metric.has_distance()), ..*self }
    }

    /// That of two strings of these lengths with nothing in common, but at least 1, so that it can be divided by.
    #[inline]
    pub(crate) fn greatest_distance(&self, [from, to]: [usize; 2]) -> f64 {
        let ([insert, delete, substitute], shorter) = (self.costs(), from.min(to));
        let cost = |count: usize, weight: u64| (count as u64).saturating_mul(weight);
        let gap = cost(from - shorter, delete) + cost(to - shorter, insert);
        cost(shorter, substitute.min(insert + delete)).saturating_add(gap).max(1) as f64
    }

    #[inline]
    fn length(&self, text: &str) -> usize {
        self.preparation.unit.count(text)
    }

    /// The greatest distance that is within both the cut-off and the floor.
    #[inline]
    fn allowance(&self, floor: f64, greatest: f64) -> usize {
        self.max.unwrap_or(usize::MAX).min(((1.0 - floor + SLACK) * greatest) as usize)
    }

    fn edit_similarity(&self, (from, to, floor): Pair, greatest: f64) -> Option<f64> {
        Some(1.0 - self.cost(from, to, self.allowance(floor, greatest))? as f64 / greatest)
    }

    fn edit_similarities<'a>(&self, pairs: impl Iterator<Item = Pair<'a>>) -> Vec<Option<f64>> {
        let mut divisors = Vec::with_capacity(pairs.size_hint().0);
        let costs = self.costs_of(pairs.map(|(from, to, floor)| {
            let greatest = *divisors.push_mut(self.greatest_distance([self.length(from), self.length(to)]));
            (from, to, self.allowance(floor, greatest))
        }));
        costs.into_iter().zip(divisors).map(|(cost, greatest)| Some(1.0 - cost? as f64 / greatest)).collect()
    }

    /// Most pairs have no token in common. They are measured as they stand, and so can go through the batch kernel.
    fn token_set_similarities<'a>(&self, pairs: impl Iterator<Item = Pair<'a>>) -> Vec<Option<f64>> {
        let (mut filter, mut partition, mut others) = (BloomFilter::default(), Partition::default(), Vec::new());
        let mut similarities = self.edit_similarities(pairs.enumerate().map(|(index, pair @ (from, to, _))| {
            if !from.is_empty() && !filter.may_share(from, to) {
                return pair;
            }
            others.push((index, self.token_set(pair, &mut partition)));
            ("", "", 0.0)
        }));
        for (index, similarity) in others {
            similarities[index] = similarity;
        }
        similarities
    }

    /// Puts the common tokens first in each string. The best counts: of the two against each other, and of either
    /// against the common tokens alone.
    fn token_set(&self, (from, to, floor): Pair, partition: &mut Partition) -> Option<f64> {
        let [common, from_rest, to_rest] = partition.of(from, to);
        if from_rest.is_empty() || to_rest.is_empty() {
            return Some(f64::from(!common.is_empty()));
        }
        let (shared, gap) = if common.is_empty() { (0, 0) } else { (self.length(common), self.length(" ")) };
        let [first, second] = [from_rest, to_rest].map(|rest| shared + gap + self.length(rest));
        let shorter = first.min(second);
        let against_common = 1.0 - (shorter - shared) as f64 / (shorter + shared) as f64;
        match self.edit_similarity((from_rest, to_rest, floor.max(against_common)), (first + second) as f64) {
            Some(against_other) => Some(against_other.max(against_common)),
            None => (against_common >= floor - SLACK).then_some(against_common),
        }
    }
}
