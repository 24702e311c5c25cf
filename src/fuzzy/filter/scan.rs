//! Puts queries to one page after another.

use std::ops::Range;

use super::histograms::{Histogram, LANES};
use super::signatures::{PAGE, Slice, Test};
use super::subsequences::Subsequences;
use super::{Extent, FEWEST_FOR_SIGNATURES, Filter, bound};
use crate::fuzzy::Rows;
use crate::fuzzy::kernel::vectorised;
use crate::limits;

/// So many candidates fill the registers of the batch kernel.
const CANDIDATES: usize = 1 << 13;
/// Measuring so many pairs takes as long as finding the subsequences of a group, and as making its tables.
const PAIRS_PER_GROUP: u32 = if cfg!(test) { 2 } else { 4 };
const PAIRS_PER_TABLE: u32 = if cfg!(test) { 4 } else { 128 };

/// A search for the records near one row.
pub(in crate::fuzzy) struct Query {
    pub row: usize,
    /// The greatest mean loss of interest. It may be lowered during a search.
    pub allowed: f64,
    /// Where it looks. Between searches they may be changed.
    pub places: Range<usize>,
    /// The only rows of interest among them. They may be narrowed during a search.
    pub rows: Range<usize>,
    /// That of the first field.
    length: usize,
    test: Option<Test>,
    /// The fields that it has.
    fields: Vec<Histogram>,
}

#[derive(Clone, Copy)]
pub(in crate::fuzzy) struct Candidate {
    /// Its index among the queries.
    pub query: usize,
    pub row: usize,
}

/// What a search keeps while it is at one page.
struct Visit<'a> {
    filter: &'a Filter,
    rows: &'a Rows,
    page: usize,
    groups: [Group; PAGE / LANES],
    /// For each field of a query, the lengths of its subsequences with a group.
    in_order: Vec<[f32; LANES]>,
}

#[derive(Default)]
struct Group {
    /// How many pairs its tables would have had to look at, until they are made.
    pairs: u32,
    /// One for each field.
    tables: Vec<Option<Subsequences>>,
}

impl Filter {
    /// Will look among `places` for the records whose mean loss, over the fields that they share with a row of `left`,
    /// is `allowed`.
    pub fn query(&self, left: &Rows, row: usize, allowed: f64, places: Range<usize>) -> Query {
        let keys = (0..self.fields).map(|field| (field, self.bound.key(left.cell(row, field))));
        let keys = Vec::from_iter(keys.filter(|(_, key)| !key.is_empty()));
        // One field may take the loss that all are allowed.
        let loss = (allowed + f64::from(bound::SLACK)) * keys.len() as f64;
        let signatures = self.signatures.as_ref().filter(|_| places.len() >= FEWEST_FOR_SIGNATURES);
        Query {
            row,
            allowed,
            places,
            rows: 0..usize::MAX,
            length: self.bound.key(left.cell(row, 0)).len(),
            test: signatures.and_then(|signatures| self.planner.test(self.bound, signatures, &keys, loss)),
            fields: keys.into_iter().map(|(field, key)| self.histograms.of(field, key.into_owned())).collect(),
        }
    }

    /// Gives `check` the candidates among the filter's `rows`, some at a time, until it fails. The queries come in a new
    /// order.
    pub fn search<E>(
        &self,
        rows: &Rows,
        queries: &mut [Query],
        mut check: impl FnMut(&mut [Query], &[Candidate]) -> Result<(), E>,
    ) -> Result<(), E> {
        // Like queries take the same branches.
        queries.sort_unstable_by_key(|query| (query.places.start, query.length));
        let (mut candidates, mut first) = (Vec::new(), 0);
        while let Some(places) = queries.get(first).map(|query| query.places.clone()) {
            let end = first + queries[first..].iter().take_while(|query| query.places == places).count();
            for page in places.start / PAGE..places.end.div_ceil(PAGE) {
                let mut visit = Visit { filter: self, rows, page, groups: Default::default(), in_order: Vec::new() };
                let mut next = first;
                while next < end {
                    next = visit.scan(&queries[..end], next, &mut candidates);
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
}

impl Visit<'_> {
    /// Tries the queries from `first`, until there are enough candidates. Gives the index of the next.
    fn scan(&mut self, queries: &[Query], first: usize, candidates: &mut Vec<Candidate>) -> usize {
        vectorised(
            #[inline(always)]
            || {
                for (index, query) in queries.iter().enumerate().skip(first) {
                    let Some(survivors) = self.by_signatures(query) else { continue };
                    for (start, bits) in (self.page * PAGE..).step_by(LANES).zip(survivors.0) {
                        let below = |place: usize| ((1_u128 << place.saturating_sub(start).min(LANES)) - 1) as u64;
                        let bits = bits & below(query.places.end) & !below(query.places.start);
                        let mut bits = self.by_overlap(query, start / LANES, bits);
                        while bits != 0 {
                            let (_, row) = self.filter.members[start + bits.trailing_zeros() as usize];
                            candidates.extend(query.rows.contains(&row).then_some(Candidate { query: index, row }));
                            bits &= bits - 1;
                        }
                    }
                    if candidates.len() >= CANDIDATES {
                        return index + 1;
                    }
                }
                queries.len()
            },
        )
    }

    /// The records that pass by the page's extent and their signatures.
    #[inline(always)]
    fn by_signatures(&self, query: &Query) -> Option<Slice> {
        let (Filter { bound, fields, signatures, .. }, length) = (self.filter, query.length);
        let Extent { lengths: [least, greatest], rows: [first, last] } = self.filter.extents[self.page];
        let edits = if *fields == 1 { bound.edits_up_to([length, greatest], query.allowed) } else { usize::MAX };
        let gap = least.saturating_sub(length).max(length.saturating_sub(greatest));
        if gap > edits || last < query.rows.start || query.rows.end <= first {
            return None;
        }
        match (signatures, &query.test) {
            (Some(signatures), Some(test)) => signatures.survivors(self.page, test, edits),
            _ => Some(Slice::ALL),
        }
    }

    /// Those of the `survivors` in a group that pass by their histograms and, if they are many, by their subsequences.
    #[inline(always)]
    fn by_overlap(&mut self, query: &Query, group: usize, mut survivors: u64) -> u64 {
        self.in_order.clear();
        while survivors != 0 {
            survivors &= self.filter.histograms.survivors(group, &query.fields, &self.in_order, query.allowed as f32);
            if self.in_order.len() == query.fields.len() || !self.has_tables_for(group, survivors.count_ones()) {
                break;
            }
            for Histogram { field, key, .. } in &query.fields {
                self.in_order.push(match &self.groups[group % (PAGE / LANES)].tables[*field] {
                    Some(table) => table.lengths(key),
                    None => [f32::INFINITY; LANES],
                });
            }
        }
        survivors
    }

    /// Whether the subsequences of a group are worth finding for so many pairs.
    #[inline(always)]
    fn has_tables_for(&mut self, group: usize, pairs: u32) -> bool {
        if pairs < PAIRS_PER_GROUP {
            return false;
        }
        let own = &mut self.groups[group % (PAGE / LANES)];
        if own.tables.is_empty() {
            own.pairs += pairs;
            if own.pairs >= PAIRS_PER_TABLE {
                own.tables = tables(self.filter, self.rows, group);
            }
        }
        !own.tables.is_empty()
    }
}

fn tables(filter: &Filter, rows: &Rows, group: usize) -> Vec<Option<Subsequences>> {
    let members = filter.members[group * LANES..].iter().take(LANES);
    let keys = |field| Vec::from_iter(members.clone().map(|(_, row)| filter.bound.key(rows.cell(*row, field))));
    (0..filter.fields).map(|field| Subsequences::new(&keys(field))).collect()
}
