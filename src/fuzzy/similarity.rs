//! How alike two strings are, from 0 to 1, by each metric.

use std::borrow::Cow;

use rapidfuzz::distance::jaro_winkler;

use super::metric::Metric;
use super::options::Options;
use super::preparation::Preparation;
use super::tokens;

/// Rounding must not lose a pair that is exactly at its floor.
const SLACK: f64 = 1e-9;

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
    pub(crate) fn similarities<'a>(
        &self,
        pairs: impl IntoIterator<Item = (&'a str, &'a str, f64)>,
    ) -> Vec<Option<f64>> {
        let preparation = Preparation { unit: self.preparation.unit, ..Preparation::default() };
        let options = Self { preparation, ..*self };
        pairs.into_iter().map(|(from, to, floor)| options.similarity_above(from, to, floor - SLACK)).collect()
    }

    /// That of two strings of these lengths with nothing in common.
    pub(crate) fn greatest_distance(&self, [from, to]: [usize; 2]) -> f64 {
        let ([insert, delete, substitute], [from, to]) = (self.costs().map(|it| it as f64), [from as f64, to as f64]);
        let shorter = from.min(to);
        shorter * substitute.min(insert + delete) + (from - shorter) * delete + (to - shorter) * insert
    }

    fn similarity_above(&self, from: &str, to: &str, floor: f64) -> Option<f64> {
        let length = |text: &str| self.preparation.unit.count(text);
        let indel = Self { metric: Metric::Indel, max: None, ..*self };
        match self.metric {
            Metric::JaroWinkler => {
                let [from, to] = self.numbers(from, to).map(|numbers| numbers.into_iter().map(|number| number as u64));
                Some(jaro_winkler::similarity(from, to))
            }
            Metric::TokenSort => indel.similarity_above(from, to, floor),
            Metric::TokenSet if from.is_empty() || to.is_empty() => Some(0.0),
            Metric::TokenSet => {
                let [both, from, to] = tokens::partition(from, to);
                if from.is_empty() || to.is_empty() {
                    return Some(1.0);
                }
                let (common, gap) = (length(&both), if both.is_empty() { 0 } else { length(" ") });
                let [first, second] = [&from, &to].map(|rest| common + gap + length(rest));
                let rests = 1.0 - indel.distance(&from, &to)? as f64 / (first + second) as f64;
                Some(rests.max(1.0 - (first.min(second) - common) as f64 / (first.min(second) + common) as f64))
            }
            _ => {
                let greatest = self.greatest_distance([length(from), length(to)]).max(1.0);
                let max = self.max.unwrap_or(usize::MAX).min(((1.0 - floor) * greatest) as usize);
                Some(1.0 - self.max(max).distance(from, to)? as f64 / greatest)
            }
        }
    }
}
