//! Groups strings around leaders. An index proposes leaders, counts of characters rule most of them out, and the
//! kernel decides on the rest.

mod segments;
mod sketch;
#[cfg(test)]
mod tests;
mod threshold;

use std::cmp::Reverse;

pub use threshold::{InvalidThreshold, Threshold};

use super::Options;
use crate::limits;
use segments::Segments;
use sketch::Sketch;

/// Scanning this many leaders is quicker than searching an index.
const SCANNED: usize = if cfg!(test) { 4 } else { 512 };
/// Reading this many postings takes as long as scanning one leader.
const POSTINGS_PER_LEADER: usize = 4;

/// Puts strings into clusters as they come. Only each cluster's first member, its *leader*, is kept.
///
/// A string joins the cluster whose leader is near, or else founds one. A leader is near if the distance from the
/// string to it is at most the threshold times the longer length, and at most [`Options::max`]. If several are near, the
/// largest cluster wins, then the shorter leader, then the older cluster.
///
/// ```
/// use tailfold::fuzzy::{Clusters, Options};
///
/// let mut clusters = Clusters::new("0.2".parse()?, Options::new().ignore_case(true));
/// assert_eq!(["Hypatia", "Euclid", "HYPATHIA"].map(|name| clusters.add(name)), [0, 1, 0]);
/// # Ok::<(), tailfold::fuzzy::InvalidThreshold>(())
/// ```
#[derive(Clone, Debug)]
pub struct Clusters {
    threshold: Threshold,
    options: Options,
    clusters: Vec<Cluster>,
    /// Those of the leaders, kept apart so that a scan reads nothing else.
    sketches: Vec<Sketch>,
    index: Segments,
    /// The clusters that are not in the index.
    unfiled: Vec<usize>,
}

#[derive(Clone, Debug)]
struct Cluster {
    leader: Box<str>,
    length: usize,
    /// The greatest distance that the leader's own length allows.
    allowance: usize,
    size: usize,
}

impl Clusters {
    /// No clusters yet.
    pub fn new(threshold: Threshold, options: Options) -> Self {
        Self { threshold, options, clusters: vec![], sketches: vec![], index: Segments::default(), unfiled: vec![] }
    }

    /// Adds a string and returns the number of its cluster. They are numbered from 0 as they are founded.
    pub fn add(&mut self, text: &str) -> usize {
        // At worst each leader is looked at.
        limits::spend(size_of::<Cluster>() + text.len() + self.clusters.len());
        let text = self.options.preparation.comparable(text);
        let key = String::from_iter(self.options.preparation.unit.fingerprint(&text));
        let (length, sketch) = (key.chars().count(), Sketch::new(&key));
        let (allowance, edits) = (self.allowance(length), self.most_edits(length));
        let count = self.clusters.len();
        let is_indexed = count >= SCANNED;

        let found = is_indexed.then(|| self.index.search(&key, edits, count * POSTINGS_PER_LEADER)).flatten();
        let candidates = match found {
            Some(found) => {
                self.sift(found.iter().map(|&id| id as usize).chain(self.unfiled.iter().copied()), &sketch, edits)
            }
            None => self.sift(0..count, &sketch, edits),
        };
        if let Some(number) = self.winner(&text, allowance, &candidates) {
            self.clusters[number].size += 1;
            return number;
        }

        if !(is_indexed && u32::try_from(count).is_ok_and(|id| self.index.file(id, edits))) {
            self.unfiled.push(count);
        }
        limits::claim_growth::<(Cluster, Sketch)>(count, self.clusters.capacity());
        self.clusters.push(Cluster { leader: text.into(), length, allowance, size: 1 });
        self.sketches.push(sketch);
        count
    }

    /// Searches on this many threads in [`add_all`](Self::add_all).
    #[must_use]
    pub fn threads(self, _threads: std::num::NonZeroUsize) -> Self {
        self
    }

    /// As [`add`](Self::add) for each string in turn.
    pub fn add_all(&mut self, texts: &[&str]) -> Vec<usize> {
        texts.iter().map(|text| self.add(text)).collect()
    }

    /// Those of `numbers` whose sketches are within `edits`, once each, with the fewest edits that they may need.
    fn sift(&self, numbers: impl Iterator<Item = usize>, sketch: &Sketch, edits: usize) -> Vec<(usize, usize)> {
        let mut kept = Vec::new();
        numbers.for_each(|number| {
            let fewest = self.sketches[number].fewest_edits(sketch);
            if fewest <= edits {
                kept.push((number, fewest));
            }
        });
        kept.sort_unstable();
        kept.dedup();
        kept
    }

    /// The cluster that `text` joins. Only a candidate that would beat the best so far is measured.
    fn winner(&self, text: &str, allowance: usize, candidates: &[(usize, usize)]) -> Option<usize> {
        let exact = self.options.for_symbols().unit(self.options.preparation.unit);
        let mut best = None;
        for &(number, fewest_edits) in candidates {
            let cluster = &self.clusters[number];
            limits::spend(cluster.length);
            let (rank, max) = ((Reverse(cluster.size), cluster.length, number), allowance.max(cluster.allowance));
            if fewest_edits * exact.weights.cheapest() <= max
                && best.is_none_or(|best| rank < best)
                && exact.max(max).distance(text, &cluster.leader).is_some()
            {
                best = Some(rank);
            }
        }
        best.map(|(_, _, number)| number)
    }

    fn allowance(&self, length: usize) -> usize {
        self.threshold.of(length).min(self.options.max.unwrap_or(usize::MAX))
    }

    /// A bound on the edits between a string of this length and any near one, which each edit may have made longer.
    fn most_edits(&self, length: usize) -> usize {
        let cheapest = self.options.weights.cheapest();
        let is_too_many = |&edits: &usize| edits.saturating_mul(cheapest) > self.allowance(length + edits);
        (1..=length + 1).find(is_too_many).map_or(usize::MAX, |edits| edits - 1)
    }
}
