//! Groups strings around leaders. The [filter](super::filter) proposes leaders, and the kernels decide.

#[cfg(test)]
mod tests;
mod threshold;

use std::cmp::Reverse;
use std::convert::Infallible;
use std::num::NonZeroUsize;

pub use threshold::{InvalidThreshold, Threshold};

use super::filter::{Bound, Candidate, Filter, Query};
use super::rounds::Rounds;
use super::similarity::reaches;
use super::{Metric, Options, Rows};
use crate::limits;

/// Puts strings into clusters as they come. Only each cluster's first member, its *leader*, is kept.
///
/// A string joins the cluster whose leader is near, or else founds one. A leader is near if the distance from the
/// string to it is at most the threshold times the longer length, and at most [`Options::max`]. Under the metrics other
/// than Levenshtein, 1 - the similarity is at most the threshold. An equal leader is always near. If several are near,
/// the largest cluster wins, then the shorter leader, then the older cluster.
///
/// ```
/// use tailfold::fuzzy::{Clusters, Options};
///
/// let mut clusters = Clusters::new("0.2".parse()?, Options::new().ignore_case(true));
/// assert_eq!(["Hypatia", "Euclid", "HYPATHIA"].map(|name| clusters.add(name)), [0, 1, 0]);
/// assert_eq!(clusters.add_all(&["Euklid", "Pappus"]), [1, 2]);
/// # Ok::<(), tailfold::fuzzy::InvalidThreshold>(())
/// ```
#[derive(Clone, Debug)]
pub struct Clusters {
    threshold: Threshold,
    options: Options,
    /// Kept between calls, so that each need not start with small ones.
    rounds: Rounds,
    /// Prepared.
    leaders: Rows,
    clusters: Vec<Cluster>,
    filter: Filter,
    /// How many leaders the filter has in its order. The others were pushed after them.
    sorted: usize,
}

#[derive(Clone, Debug)]
struct Cluster {
    /// That of the leader.
    length: usize,
    size: usize,
}

/// Some strings, each with its query and the clusters that are near it so far.
struct Search {
    texts: Rows,
    lengths: Vec<usize>,
    queries: Vec<Query>,
    near: Vec<Vec<usize>>,
}

impl Clusters {
    /// No clusters yet.
    pub fn new(threshold: Threshold, options: Options) -> Self {
        let leaders = Rows::new(1, 0);
        let filter = filter_of(&leaders, &threshold, &options);
        let rounds = Rounds::new(NonZeroUsize::MIN);
        Self { threshold, options, rounds, leaders, clusters: Vec::new(), filter, sorted: 0 }
    }

    /// Lets [`add_all`](Self::add_all) search on this many threads. The clusters are the same for any number.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { rounds: Rounds::new(threads), ..self }
    }

    /// Adds a string and returns the number of its cluster. They are numbered from 0 as they are founded.
    pub fn add(&mut self, text: &str) -> usize {
        self.add_all(&[text])[0]
    }

    /// As [`add`](Self::add) for each string in turn. With tens of thousands at once, it is several times as fast.
    pub fn add_all(&mut self, texts: &[&str]) -> Vec<usize> {
        let (mut numbers, mut rounds) = (Vec::with_capacity(texts.len()), self.rounds);
        while numbers.len() < texts.len() {
            let known = self.clusters.len();
            if known > 2 * self.sorted {
                (self.filter, self.sorted) = (filter_of(&self.leaders, &self.threshold, &self.options), known);
            }
            // Only the leaders that this round founds have to be searched in turn.
            for mut search in rounds.run(numbers.len()..texts.len(), |rows| self.search(&texts[rows])) {
                for mut query in std::mem::take(&mut search.queries) {
                    query.places = known..self.clusters.len();
                    self.look_for_leaders(&mut search, std::slice::from_mut(&mut query));
                    numbers.push(self.join(&search, query.row));
                }
            }
            // That is the slow way, so they are to stay a small share.
            if self.clusters.len() > known + known / 16 {
                rounds.hold();
            }
        }
        self.rounds = rounds;
        numbers
    }

    /// Searches the leaders that there are now.
    fn search(&self, texts: &[&str]) -> Search {
        let mut rows = Rows::new(1, 0);
        texts.iter().for_each(|text| rows.push([self.options.comparable(text)]));
        let (all, allowed) = (0..rows.len(), self.threshold.approximately());
        let mut queries =
            Vec::from_iter(all.clone().map(|row| self.filter.query(&rows, row, allowed, 0..self.clusters.len())));
        let lengths = all.map(|row| self.options.preparation.unit.count(rows.cell(row, 0))).collect();
        let mut search = Search { near: vec![Vec::new(); rows.len()], texts: rows, lengths, queries: Vec::new() };
        self.look_for_leaders(&mut search, &mut queries);
        queries.sort_unstable_by_key(|query| query.row);
        Search { queries, ..search }
    }

    fn look_for_leaders(&self, search: &mut Search, queries: &mut [Query]) {
        let Ok(()) = self.filter.search(&self.leaders, queries, |queries, candidates| {
            let pairs = Vec::from_iter(candidates.iter().map(|&Candidate { query, row }| (queries[query].row, row)));
            for (is_near, (row, number)) in self.are_near(search, &pairs).into_iter().zip(pairs) {
                search.near[row].extend(is_near.then_some(number));
            }
            Ok::<(), Infallible>(())
        });
    }

    /// Takes pairs of a string's row and a cluster's number.
    fn are_near(&self, search: &Search, pairs: &[(usize, usize)]) -> Vec<bool> {
        limits::spend(size_of_val(pairs));
        let texts = pairs.iter().map(|&(row, number)| (search.texts.cell(row, 0), self.leaders.cell(number, 0)));
        if !self.options.metric.has_distance() {
            let floor = 1.0 - self.threshold.approximately();
            let similarities = self.options.similarities(texts.clone().map(|(text, leader)| (text, leader, floor)));
            // Under token-set, two blank strings have the similarity 0. Each would found a cluster.
            let is_near =
                |((text, leader), it): (_, Option<f64>)| text == leader || it.is_some_and(|it| reaches(it, floor));
            return texts.zip(similarities).map(is_near).collect();
        }
        let allowances = Vec::from_iter(pairs.iter().map(|&(row, number)| {
            let (own, leader) = (search.lengths[row], self.clusters[number].length);
            let length = if self.options.metric == Metric::Indel { own + leader } else { own.max(leader) };
            self.threshold.of(length).min(self.options.max.unwrap_or(usize::MAX))
        }));
        let options = self.options.for_symbols().unit(self.options.preparation.unit);
        let distances = options.max(allowances.iter().copied().fold(0, usize::max)).distances(texts);
        distances.into_iter().zip(allowances).map(|(distance, most)| distance.is_some_and(|it| it <= most)).collect()
    }

    /// Puts a string into the best cluster that is near it, or into a new one.
    fn join(&mut self, search: &Search, row: usize) -> usize {
        let rank = |&number: &usize| (Reverse(self.clusters[number].size), self.clusters[number].length, number);
        let number = search.near[row].iter().copied().min_by_key(rank).unwrap_or(self.clusters.len());
        if number == self.clusters.len() {
            limits::claim_growth::<Cluster>(number, self.clusters.capacity());
            self.clusters.push(Cluster { length: search.lengths[row], size: 0 });
            self.leaders.push([search.texts.cell(row, 0)]);
            self.filter.push(&self.leaders, number);
        }
        self.clusters[number].size += 1;
        number
    }
}

fn filter_of(leaders: &Rows, threshold: &Threshold, options: &Options) -> Filter {
    let members = (0..leaders.len()).map(|number| (0, number)).collect();
    Filter::new(Bound::new(options, 1), leaders, members, threshold.approximately())
}
