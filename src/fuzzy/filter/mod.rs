//! Rules out most of the records that are not near another, without measuring them, and never one that is.
//!
//! Records lie in order of length, in pages. A page has to pass three tests, each dearer than the last: its lengths, its
//! [signatures], and the [histograms] of the records that are left. Those that pass are *candidates*.
//!
//! Many queries take their turns on a page while it is in the processor's cache.

mod bound;
mod histograms;
mod plan;
mod signatures;

use std::ops::Range;

pub(super) use bound::Bound;

use super::Rows;
use super::kernel::vectorised;
use crate::limits;
use bound::SLACK;
use histograms::{Histogram, Histograms, LANES};
use plan::Planner;
use signatures::{PAGE, Signatures, Slice, Test};

/// Among fewer records than this, choosing grams takes longer than it saves. Tests make it small.
const FEWEST_FOR_SIGNATURES: usize = if cfg!(test) { 8 } else { 4 * PAGE };
/// So many candidates fill the registers of the batch kernel.
const CANDIDATES: usize = 1 << 13;

/// Records from some [`Rows`], which are prepared. Each has a *place* here.
#[derive(Clone, Debug)]
pub(super) struct Filter {
    bound: Bound,
    fields: usize,
    /// The group and the row at each place.
    members: Vec<(usize, usize)>,
    /// The least and the greatest length of the first field, in each page.
    lengths: Vec<[usize; 2]>,
    signatures: Option<Signatures>,
    planner: Planner,
    histograms: Histograms,
}

/// A search for the records near one row.
pub(super) struct Query {
    pub row: usize,
    /// The greatest mean loss of interest. It may be lowered during a search.
    pub allowed: f64,
    places: Range<usize>,
    /// That of the first field.
    length: usize,
    test: Option<Test>,
    histograms: Vec<Histogram>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// Its index among the queries.
    pub query: usize,
    pub row: usize,
}

impl Filter {
    /// Takes these rows, each after the number of its group. No query will have less than `least_allowed`.
    pub fn new(bound: Bound, rows: &Rows, mut members: Vec<(usize, usize)>, least_allowed: f64) -> Self {
        let (fields, length) = (rows.fields, |row, field| bound.key(rows.cell(row, field)).len());
        limits::claim(2 * size_of_val(&members[..]));
        members.sort_by_cached_key(|&(group, row)| (group, length(row, 0)));
        let has_large_group = members.chunk_by(|a, b| a.0 == b.0).any(|group| group.len() >= FEWEST_FOR_SIGNATURES);
        let mean_length = |field| members.iter().map(|(_, row)| length(*row, field)).sum::<usize>() / members.len();
        // A string has half as many separate grams as units.
        let signatures = (has_large_group && bound.counts_edits() && bound.most_edits(100, least_allowed) < 50)
            .then(|| Signatures::new(&Vec::from_iter((0..fields).map(mean_length))))
            .flatten();
        let (planner, histograms) = (Planner::default(), Histograms::new(bound, fields));
        let mut filter = Self { bound, fields, members, lengths: Vec::new(), signatures, planner, histograms };
        filter.enter(rows, 0);
        if let Some(signatures) = &filter.signatures {
            filter.planner = Planner::new(signatures.shares(filter.members.len()));
        }
        filter
    }

    /// Adds a row to the last group, whatever its length. Searches are quickest if few are added so.
    pub fn push(&mut self, rows: &Rows, row: usize) {
        self.members.push((self.members.last().map_or(0, |(group, _)| *group), row));
        self.enter(rows, self.members.len() - 1);
    }

    fn enter(&mut self, rows: &Rows, first: usize) {
        self.lengths.resize(self.members.len().div_ceil(PAGE), [usize::MAX, 0]);
        self.histograms.grow(self.members.len());
        self.signatures.iter_mut().for_each(|signatures| signatures.grow(self.members.len()));
        for (place, &(_, row)) in self.members.iter().enumerate().skip(first) {
            for field in 0..self.fields {
                let key = self.bound.key(rows.cell(row, field));
                limits::spend(LANES + key.len());
                self.histograms.enter(place, field, &key);
                self.signatures.iter_mut().for_each(|signatures| signatures.enter(place, field, &key));
                if field == 0 {
                    let [least, greatest] = &mut self.lengths[place / PAGE];
                    (*least, *greatest) = (key.len().min(*least), key.len().max(*greatest));
                }
            }
        }
    }

    /// The places of a group's records.
    pub fn places(&self, group: usize) -> Range<usize> {
        self.members.partition_point(|it| it.0 < group)..self.members.partition_point(|it| it.0 <= group)
    }

    /// Will look among `places` for the records whose mean loss, over the fields that they share with a row of `left`,
    /// is `allowed`.
    pub fn query(&self, left: &Rows, row: usize, allowed: f64, places: Range<usize>) -> Query {
        let keys = (0..self.fields).map(|field| (field, self.bound.key(left.cell(row, field))));
        let keys = Vec::from_iter(keys.filter(|(_, key)| !key.is_empty()));
        // One field may take the loss that all are allowed.
        let loss = (allowed + f64::from(SLACK)) * keys.len() as f64;
        let signatures = self.signatures.as_ref().filter(|_| places.len() >= FEWEST_FOR_SIGNATURES);
        Query {
            row,
            allowed,
            places,
            length: self.bound.key(left.cell(row, 0)).len(),
            test: signatures.and_then(|signatures| self.planner.test(self.bound, signatures, &keys, loss)),
            histograms: keys.iter().map(|(field, key)| self.histograms.of(*field, key)).collect(),
        }
    }

    /// Gives `check` the candidates, some at a time, until it fails. The queries come in a new order.
    pub fn search<E>(
        &self,
        queries: &mut [Query],
        mut check: impl FnMut(&mut [Query], &[Candidate]) -> Result<(), E>,
    ) -> Result<(), E> {
        // Like queries take the same branches.
        queries.sort_unstable_by_key(|query| (query.places.start, query.length));
        let (mut candidates, mut first) = (Vec::new(), 0);
        while let Some(places) = queries.get(first).map(|query| query.places.clone()) {
            let end = first + queries[first..].iter().take_while(|query| query.places == places).count();
            for page in places.start / PAGE..places.end.div_ceil(PAGE) {
                let mut next = first;
                while next < end {
                    next = self.scan(page, &queries[..end], next, &mut candidates);
                    if candidates.len() >= CANDIDATES {
                        check(queries, &candidates)?;
                        candidates.clear();
                    }
                }
                limits::spend((end - first) * LANES);
            }
            first = end;
        }
        check(queries, &candidates)
    }

    /// Tries the queries from `first` on a page, until there are enough candidates. Gives the index of the next.
    fn scan(&self, page: usize, queries: &[Query], first: usize, candidates: &mut Vec<Candidate>) -> usize {
        vectorised(
            #[inline(always)]
            || {
                for (index, query) in queries.iter().enumerate().skip(first) {
                    if candidates.len() >= CANDIDATES {
                        return index;
                    }
                    if let Some(survivors) = self.survivors(page, query) {
                        self.sift(page, survivors, query, &mut |row| candidates.push(Candidate { query: index, row }));
                    }
                }
                queries.len()
            },
        )
    }

    /// The records of a page that pass by its lengths and their signatures.
    #[inline(always)]
    fn survivors(&self, page: usize, query: &Query) -> Option<Slice> {
        let [least, greatest] = self.lengths[page];
        let edits =
            if self.fields == 1 { self.bound.edits_up_to([query.length, greatest], query.allowed) } else { usize::MAX };
        if least.saturating_sub(query.length).max(query.length.saturating_sub(greatest)) > edits {
            return None;
        }
        match (&self.signatures, &query.test) {
            (Some(signatures), Some(test)) => signatures.survivors(page, test, edits),
            _ => Some(Slice::ALL),
        }
    }

    /// Gives `keep` the rows of those `survivors` that are among the query's places and pass by their histograms.
    #[inline(always)]
    fn sift(&self, page: usize, survivors: Slice, query: &Query, keep: &mut impl FnMut(usize)) {
        for (start, mut bits) in (page * PAGE..).step_by(LANES).zip(survivors.0) {
            let below = |place: usize| ((1_u128 << place.saturating_sub(start).min(LANES)) - 1) as u64;
            bits &= below(query.places.end) & !below(query.places.start);
            if bits != 0 {
                bits &= self.histograms.survivors(start / LANES, &query.histograms, query.allowed as f32);
            }
            while bits != 0 {
                keep(self.members[start + bits.trailing_zeros() as usize].1);
                bits &= bits - 1;
            }
        }
    }
}

impl Query {
    /// Looks among other places in the next search.
    pub fn move_to(&mut self, places: Range<usize>) {
        self.places = places;
    }
}
