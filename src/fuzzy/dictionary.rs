//! The nearest words of a word list.

use std::collections::BinaryHeap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::HashSet;

use super::index::Index;
use super::metric::Metric;
use super::options::Options;
use super::preparation::Preparation;
use crate::limits;

/// Building an index costs about as much as this many scans, so a dictionary that is hardly used never builds one.
const SCANS_BEFORE_INDEXING: usize = 8;

/// A search of the index takes about as long as work on so many bytes.
const LOOK_UP_WORK: usize = 1 << 12;

/// How many words a scan for the most similar measures at a time.
const BATCH: usize = if cfg!(test) { 16 } else { 4096 };

/// A list of words that is indexed for finding those nearest to another. Threads can share it.
///
/// ```
/// use tailfold::fuzzy::{Dictionary, Options};
///
/// let dictionary = Dictionary::new(["chart", "dog", "cat", "coat"]);
/// let found = dictionary.closest("caat", &Options::new().max(2), None);
/// let found: Vec<_> = found.iter().map(|found| (found.word, found.distance)).collect();
/// assert_eq!(found, [("cat", 1), ("coat", 1), ("chart", 2)]);
/// ```
#[derive(Debug)]
pub struct Dictionary {
    /// The words, end to end.
    text: String,
    /// Where each word starts, and where the last one ends.
    bounds: Vec<usize>,
    /// Where each word was among those given.
    places: Vec<usize>,
    searches: AtomicUsize,
    /// One for each way to prepare the words.
    indexes: [OnceLock<Option<Box<Index>>>; Preparation::COUNT],
}

/// A word that [`Dictionary::closest`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion<'a> {
    /// The word as the dictionary spells it.
    pub word: &'a str,
    /// The cost of turning the word that was asked about into this one. Under a metric that has no distance, it is
    /// that of the edits that [`Options::diff`] gives, and plays no part in the order.
    pub distance: usize,
    /// Its first position, from 0, among the words that the dictionary was made of.
    pub index: usize,
}

/// A distance and a position in the dictionary, which sort as suggestions do.
type Rank = (usize, usize);

impl Dictionary {
    /// Copies the words. One that is repeated counts once, at its first place.
    pub fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let words = words.into_iter();
        limits::claim(2 * words.size_hint().0 * size_of::<&str>());
        let (mut text, mut bounds, mut seen) = (String::new(), vec![0], HashSet::with_capacity(words.size_hint().0));
        let mut places = Vec::new();
        for (place, word) in words.enumerate() {
            limits::spend(word.len() + size_of::<&str>());
            limits::claim_growth::<(&str, usize, usize)>(seen.len(), seen.capacity());
            if seen.insert(word) {
                text.push_str(word);
                bounds.push(text.len());
                places.push(place);
            }
        }
        Self { text, bounds, places, searches: AtomicUsize::new(0), indexes: [const { OnceLock::new() }; _] }
    }

    /// The words within the options' [`max`](Options::max) of `word`, and at most `limit` of them: nearest first, and
    /// ties in the dictionary's order. Under a metric that has no distance, the most similar come first.
    pub fn closest(&self, word: &str, options: &Options, limit: Option<usize>) -> Vec<Suggestion<'_>> {
        let limit = limit.unwrap_or(usize::MAX);
        limits::spend(LOOK_UP_WORK + word.len());
        let ranks = match options.metric.has_distance() {
            true => {
                self.look_up(word, options, limit).unwrap_or_else(|| self.best(0..self.len(), word, *options, limit))
            }
            false => self.most_similar(word, options, limit),
        };
        let suggest =
            |(distance, position)| Suggestion { word: self.word(position), distance, index: self.places[position] };
        ranks.into_iter().map(suggest).collect()
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn word(&self, position: usize) -> &str {
        let word = &self.text[self.bounds[position]..self.bounds[position + 1]];
        limits::spend(word.len() + size_of::<&str>());
        word
    }

    /// Allows one edit more at a time, until enough words are found. Gives `None` if they lie beyond the index's reach.
    fn look_up(&self, word: &str, options: &Options, limit: usize) -> Option<Vec<Rank>> {
        let (max, cheapest) = (options.max.unwrap_or(usize::MAX), options.edit_weights().cheapest());
        let most_edits = max.checked_div(cheapest)?;
        let fewest_edits = if limit < self.len() { most_edits.min(1) } else { most_edits };
        if fewest_edits > Index::MOST_EDITS {
            return None;
        }
        let (index, key) = (self.index(options)?, options.preparation.key(word));
        (fewest_edits..=most_edits.min(Index::MOST_EDITS)).find_map(|edits| {
            // Whatever costs no more than this takes no more edits, and so is a candidate.
            let covered = max.min((edits + 1).saturating_mul(cheapest) - 1);
            let ranks = self.best(
                index.candidates(&key, edits, options.metric == Metric::Osa),
                word,
                options.max(covered),
                limit,
            );
            (ranks.len() == limit || edits == most_edits).then_some(ranks)
        })
    }

    fn index(&self, options: &Options) -> Option<&Index> {
        let index = &self.indexes[options.preparation.index()];
        if index.get().is_none() && self.searches.fetch_add(1, Ordering::Relaxed) < SCANS_BEFORE_INDEXING {
            return None;
        }
        let keys = (0..self.len()).map(|position| options.preparation.key(self.word(position)));
        index.get_or_init(|| Index::new(keys).map(Box::new)).as_deref()
    }

    /// The best `limit` of the words at `positions`, which ascend.
    fn best(
        &self,
        positions: impl IntoIterator<Item = usize>,
        word: &str,
        mut options: Options,
        limit: usize,
    ) -> Vec<Rank> {
        let mut best = BinaryHeap::new();
        for position in positions {
            let Some(distance) = options.distance(word, self.word(position)) else { continue };
            best.push((distance, position));
            if best.len() > limit
                && let Some((too_far, _)) = best.pop()
            {
                options = options.max(too_far);
            }
        }
        best.into_sorted_vec()
    }

    /// Scans the words. The worst that is kept so far sets the floor for the next batch.
    fn most_similar(&self, word: &str, options: &Options, limit: usize) -> Vec<Rank> {
        let (comparable, mut best, mut floor) = (options.comparable(word), Vec::new(), 0.0);
        let keep_best = |best: &mut Vec<(f64, usize)>| {
            // The sort is stable, which keeps ties in order.
            best.sort_by(|one, other| other.0.total_cmp(&one.0));
            best.truncate(limit);
        };
        for start in (0..self.len()).step_by(BATCH) {
            let positions = start..self.len().min(start + BATCH);
            let words = Vec::from_iter(positions.clone().map(|position| options.comparable(self.word(position))));
            let similarities = options.similarities(words.iter().map(|other| (&*comparable, &**other, floor)));
            best.extend(
                similarities.into_iter().zip(positions).filter_map(|(found, position)| Some((found?, position))),
            );
            if best.len() / 2 > limit {
                keep_best(&mut best);
                floor = best.last().map_or(1.0, |worst| worst.0);
            }
        }
        keep_best(&mut best);
        let rank = |(_, position)| Some((options.cost(word, self.word(position), usize::MAX)?, position));
        best.into_iter().filter_map(rank).collect()
    }
}
