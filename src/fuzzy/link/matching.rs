//! Measures the candidates of some left records, and keeps each one's best links.

use std::ops::Range;

use super::{Criteria, Link};
use crate::fuzzy::Rows;
use crate::fuzzy::filter::{Candidate, Query};
use crate::fuzzy::similarity::reaches;
use crate::limits;

/// The links of several left records would take too much memory at once.
pub struct TooManyLinks;

impl TooManyLinks {
    pub const COUNT: usize = if cfg!(test) { 1 << 9 } else { 1 << 20 };
}

pub struct Matching<'a> {
    /// The left records and the right ones, prepared.
    sides: [&'a Rows; 2],
    first_row: usize,
    criteria: Criteria,
    /// Those of each left record so far.
    links: Vec<Vec<Link>>,
    count: usize,
}

/// A candidate whose fields are being measured.
struct Pair {
    query: usize,
    rows: [usize; 2],
    /// How many fields both records have.
    fields: usize,
    /// The sum of the similarities so far.
    sum: f64,
    /// What the other fields may still lose, in all.
    spare: f64,
}

impl<'a> Matching<'a> {
    pub fn new(sides: [&'a Rows; 2], rows: Range<usize>, criteria: Criteria) -> Self {
        Self { sides, first_row: rows.start, criteria, links: vec![Vec::new(); rows.len()], count: 0 }
    }

    /// Drops the links of a left record that has room for more, and tells whether it has.
    pub fn restart_unless_full(&mut self, row: usize) -> bool {
        let links = &mut self.links[row - self.first_row];
        let has_room = links.len() < self.criteria.limit;
        if has_room {
            self.count -= std::mem::take(links).len();
        }
        has_room
    }

    /// Keeps the candidates of at least this similarity.
    pub fn check(&mut self, queries: &mut [Query], candidates: &[Candidate], least: f64) -> Result<(), TooManyLinks> {
        let limit = self.criteria.limit;
        for Pair { query, rows: [left, right], fields, sum, .. } in self.measured(queries, candidates) {
            let (similarity, links) = (sum / fields as f64, &mut self.links[left - self.first_row]);
            if !reaches(similarity, least) {
                continue;
            }
            limits::claim_growth::<Link>(links.len(), links.capacity());
            links.push(Link { left, right, similarity });
            self.count += 1;
            if links.len() / 2 >= limit {
                self.count -= links.len() - limit;
                keep_best(links, limit);
                links.last().into_iter().for_each(|worst| raise_bar(&mut queries[query], worst));
            }
        }
        if self.count > TooManyLinks::COUNT && self.links.len() > 1 { Err(TooManyLinks) } else { Ok(()) }
    }

    /// Takes one field of all the pairs at a time, and drops those that have lost too much.
    fn measured(&self, queries: &[Query], candidates: &[Candidate]) -> Vec<Pair> {
        let ([left, right], field_count) = (self.sides, self.sides[1].fields);
        let cells = |[a, b]: [usize; 2], field| {
            Some((left.cell(a, field), right.cell(b, field))).filter(|(a, b)| !a.is_empty() && !b.is_empty())
        };
        let mut pairs = Vec::from_iter(candidates.iter().filter_map(|&Candidate { query, row }| {
            let rows = [queries[query].row, row];
            let fields = (0..field_count).filter_map(|field| cells(rows, field)).count();
            (fields > 0).then(|| Pair { query, rows, fields, sum: 0.0, spare: fields as f64 * queries[query].allowed })
        }));
        for field in 0..field_count {
            let texts = pairs.iter().filter_map(|pair| cells(pair.rows, field).map(|(a, b)| (a, b, 1.0 - pair.spare)));
            let mut similarities = self.criteria.options.similarities(texts).into_iter();
            limits::spend(size_of_val(&pairs[..]));
            pairs.retain_mut(|pair| {
                if cells(pair.rows, field).is_none() {
                    return true;
                }
                let Some(similarity) = similarities.next().flatten() else { return false };
                (pair.sum, pair.spare) = (pair.sum + similarity, pair.spare - (1.0 - similarity));
                pair.spare > -1e-9
            });
        }
        pairs
    }

    pub fn into_links(self) -> impl Iterator<Item = Link> {
        self.links.into_iter().flat_map(move |mut links| {
            keep_best(&mut links, self.criteria.limit);
            links
        })
    }
}

/// Only what would rank above `worst` is still of interest. If that is perfect, only an earlier record can.
fn raise_bar(query: &mut Query, worst: &Link) {
    query.allowed = 1.0 - worst.similarity;
    if worst.similarity == 1.0 {
        query.rows.end = worst.right;
    }
}

fn keep_best(links: &mut Vec<Link>, limit: usize) {
    links.sort_unstable_by_key(Link::by_merit);
    links.truncate(limit);
}
