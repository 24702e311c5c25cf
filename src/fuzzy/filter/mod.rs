//! Rules out most of the records that are not near another, without measuring them, and never one that is.
//!
//! Records lie in order of length, in pages. They have to pass four tests, each dearer than the last: on the lengths in
//! their page, on their [signatures], on their [histograms], and on their common [subsequences] with the query. Those
//! that pass are *candidates*. In a [scan], many queries are put to a page while it is in the cache.

mod bound;
mod histograms;
mod plan;
mod scan;
mod signatures;
mod subsequences;

use std::ops::Range;

pub(super) use bound::Bound;
pub(super) use scan::{Candidate, Query};

use super::Rows;
use crate::limits;
use histograms::{Histograms, LANES};
use plan::Planner;
use signatures::{PAGE, Signatures};

/// Among fewer records than this, choosing grams takes longer than it saves. Tests make it small.
const FEWEST_FOR_SIGNATURES: usize = if cfg!(test) { 8 } else { 2048 };

/// Records from some [`Rows`], which are prepared. Each has a *place* here.
#[derive(Clone, Debug)]
pub(super) struct Filter {
    bound: Bound,
    fields: usize,
    /// The group and the row at each place.
    members: Vec<(usize, usize)>,
    /// One for each page.
    extents: Vec<Extent>,
    signatures: Option<Signatures>,
    planner: Planner,
    histograms: Histograms,
}

/// The least and the greatest in a page.
#[derive(Clone, Copy, Debug)]
struct Extent {
    /// Of the first field.
    lengths: [usize; 2],
    rows: [usize; 2],
}

impl Filter {
    /// Takes these rows, each after the number of its group. Signatures are made only if they pay for queries that allow
    /// the loss `usual_allowed`, but any loss may be asked for.
    pub fn new(bound: Bound, rows: &Rows, mut members: Vec<(usize, usize)>, usual_allowed: f64) -> Self {
        let (fields, length) = (rows.fields, |row, field| bound.key(rows.cell(row, field)).len());
        limits::claim(2 * size_of_val(&members[..]));
        members.sort_by_cached_key(|&(group, row)| (group, length(row, 0)));
        let has_large_group = members.chunk_by(|a, b| a.0 == b.0).any(|group| group.len() >= FEWEST_FOR_SIGNATURES);
        let mean_length = |field| members.iter().map(|(_, row)| length(*row, field)).sum::<usize>() / members.len();
        // A string of 100 units has at most 50 separate grams, so 50 edits could spoil them all.
        let signatures = (has_large_group && bound.counts_edits() && bound.most_edits(100, usual_allowed) < 50)
            .then(|| Signatures::new(&Vec::from_iter((0..fields).map(mean_length))))
            .flatten();
        let (planner, histograms) = (Planner::default(), Histograms::new(bound, fields));
        let mut filter = Self { bound, fields, members, extents: Vec::new(), signatures, planner, histograms };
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
        let empty = Extent { lengths: [usize::MAX, 0], rows: [usize::MAX, 0] };
        self.extents.resize(self.members.len().div_ceil(PAGE), empty);
        self.histograms.grow(self.members.len());
        self.signatures.iter_mut().for_each(|signatures| signatures.grow(self.members.len()));
        for (place, &(_, row)) in self.members.iter().enumerate().skip(first) {
            for field in 0..self.fields {
                let key = self.bound.key(rows.cell(row, field));
                limits::spend(LANES + key.len());
                self.histograms.enter(place, field, &key);
                self.signatures.iter_mut().for_each(|signatures| signatures.enter(place, field, &key));
                if field == 0 {
                    let widened = |[least, greatest]: [usize; 2], value| [least.min(value), greatest.max(value)];
                    let Extent { lengths, rows } = &mut self.extents[place / PAGE];
                    (*lengths, *rows) = (widened(*lengths, key.len()), widened(*rows, row));
                }
            }
        }
    }

    /// The places of a group's records.
    pub fn places(&self, group: usize) -> Range<usize> {
        self.members.partition_point(|it| it.0 < group)..self.members.partition_point(|it| it.0 <= group)
    }
}
