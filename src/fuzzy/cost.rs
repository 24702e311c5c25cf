//! What the cheapest edits between two strings cost: brings the options to the kernel that serves them.
//!
//! A metric that has no distance has edits all the same, which are insertions and deletions.

use smallvec::SmallVec;

use super::kernel::{Batch, Counting, Pairs};
use super::metric::Metric;
use super::options::Options;
use super::weights::Weights;

/// Code points, on the stack for ordinary strings.
type Characters = SmallVec<[char; 128]>;

impl Options {
    /// What each kind of edit costs under the metric.
    #[inline]
    pub(super) fn edit_weights(&self) -> Weights {
        match self.metric {
            Metric::Levenshtein => self.weights,
            Metric::Osa => Weights::default(),
            _ => Weights::new(1, 1, 2),
        }
    }

    #[inline]
    fn counting(&self) -> Option<(Counting, usize)> {
        if self.metric == Metric::Osa { Some((Counting::Osa, 1)) } else { self.edit_weights().counting() }
    }

    /// The cost, if it is at most `max`, which takes the place of the options' own.
    #[inline]
    pub(super) fn cost(&self, from: &str, to: &str, max: usize) -> Option<usize> {
        let Some([from, to]) = self.symbols(from, to) else {
            let [from, to] = self.numbers(from, to);
            return self.cost_of_numbers(&from, &to, max);
        };
        match self.counting() {
            Some((counting, weight)) => counting.distance(&from, &to, max / weight).map(|edits| edits * weight),
            None => {
                self.weights.distance(&Characters::from_iter(from.chars()), &Characters::from_iter(to.chars()), max)
            }
        }
    }

    pub(super) fn cost_of_numbers(&self, from: &[usize], to: &[usize], max: usize) -> Option<usize> {
        let Some((counting, weight)) = self.counting() else { return self.weights.distance(from, to, max) };
        counting.distance_of_symbols(from, to, max / weight).map(|edits| edits * weight)
    }

    /// The [`cost`](Self::cost) of each pair, with its own cut-off.
    pub(super) fn costs_of<'a>(&self, pairs: impl Iterator<Item = (&'a str, &'a str, usize)>) -> Vec<Option<usize>> {
        let (counting, weight) = self.counting().map_or((None, 1), |(counting, weight)| (Some(counting), weight));
        // A division for each pair would show. Having one reader lets the caller's iterators be inlined into it.
        let pairs: Pairs = &mut pairs.map(|(from, to, max)| (from, to, if weight > 1 { max / weight } else { max }));
        let Some(counting) = counting else {
            return pairs.map(|(from, to, max)| self.cost(from, to, max)).collect();
        };
        let alone = &|from: &str, to: &str, edits: usize| Some(self.cost(from, to, edits * weight)? / weight);
        let edits = if self.preparation.keeps_ascii() {
            Batch { counting, ignore_case: self.preparation.ignore_case, alone }.distances(pairs)
        } else {
            let pairs = Vec::from_iter(pairs);
            match pairs.iter().map(|&(from, to, max)| Some((self.symbols(from, to)?, max))).collect::<Option<Vec<_>>>()
            {
                Some(symbols) => {
                    let alone = &|from: &str, to: &str, max| counting.distance(from, to, max);
                    let mut pairs = symbols.iter().map(|([from, to], max)| (&**from, &**to, *max));
                    Batch { counting, ignore_case: false, alone }.distances(&mut pairs)
                }
                None => pairs.into_iter().map(|(from, to, max)| alone(from, to, max)).collect(),
            }
        };
        edits.into_iter().map(|edits| edits.map(|edits| edits * weight)).collect()
    }
}
