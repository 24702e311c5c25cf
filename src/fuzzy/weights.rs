//! The cost of each kind of edit, and the row-by-row algorithm that serves any costs.

use std::iter::successors;
use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use super::kernel::{self, Band, Counting};
use crate::limits;

/// A row of the table. Weights have 32 bits, so costs are exact up to 2³² symbols; past that they saturate.
pub(super) type Row = SmallVec<[u64; 128]>;

/// How far the first band reaches to either side. Tests make it narrow, so that short strings widen it too.
const FIRST_DETOURS: u64 = if cfg!(test) { 1 } else { 4 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Weights {
    pub insert: u64,
    pub delete: u64,
    pub substitute: u64,
}

impl Default for Weights {
    fn default() -> Self {
        Self::new(1, 1, 1)
    }
}

impl Weights {
    pub fn new(insert: u32, delete: u32, substitute: u32) -> Self {
        Self { insert: insert.into(), delete: delete.into(), substitute: substitute.into() }
    }

    /// A way to count edits, and the one positive cost of them all, if that is all there is to these weights.
    #[inline]
    pub fn counting(self) -> Option<(Counting, usize)> {
        let weight = usize::try_from(self.insert).ok().filter(|_| self.insert > 0 && self.insert == self.delete)?;
        if self.substitute == self.insert {
            Some((Counting::Levenshtein, weight))
        } else {
            (self.substitute >= 2 * self.insert).then_some((Counting::Indel, weight))
        }
    }

    /// The least that an edit costs.
    pub fn cheapest(self) -> usize {
        self.insert.min(self.delete).min(self.substitute) as usize
    }

    /// The costs of making each prefix of `length` symbols from nothing.
    pub fn first_row(self, length: usize) -> Row {
        limits::claim(length * size_of::<u64>());
        (0..=length as u64).map(|column| column.saturating_mul(self.insert)).collect()
    }

    /// Turns `row` into the row below it, which belongs to `symbol`. Nothing enters its first cell from the left.
    pub fn advance<T: PartialEq>(self, row: &mut [u64], symbol: &T, to: &[T]) {
        limits::spend(row.len());
        let Some((first, rest)) = row.split_first_mut() else { return };
        let mut diagonal = *first;
        *first = first.saturating_add(self.delete);
        let mut left = *first;
        for (cell, other) in rest.iter_mut().zip(to) {
            let across = diagonal.saturating_add(if symbol == other { 0 } else { self.substitute });
            diagonal = *cell;
            left = across.min(cell.saturating_add(self.delete)).min(left.saturating_add(self.insert));
            *cell = left;
        }
    }

    /// The distances between all prefixes, row after row.
    pub fn table<T: PartialEq>(self, from: &[T], to: &[T]) -> Vec<u64> {
        let (mut row, size) = (self.first_row(to.len()), (from.len() + 1) * (to.len() + 1));
        limits::claim(size * size_of::<u64>());
        let mut cells = Vec::with_capacity(size);
        cells.extend_from_slice(&row);
        for symbol in from {
            self.advance(&mut row, symbol, to);
            cells.extend_from_slice(&row);
        }
        cells
    }

    /// The distance, if it is at most `max`. The band doubles until it is wide enough, so the time is about the length
    /// times the distance (Ukkonen, 1985).
    pub fn distance<T: PartialEq>(self, from: &[T], to: &[T], max: usize) -> Option<usize> {
        let (max, gap_cost) = (max as u64, self.gap_cost(from.len(), to.len()));
        // Free insertions and deletions make any string from any other.
        let Some(most) = max.checked_sub(gap_cost)?.checked_div(self.insert + self.delete) else { return Some(0) };
        let (from, to) = kernel::trim(from, to);
        // A band that covers much of the table saves too little to risk a second try.
        let widest = most.min(from.len().min(to.len()).saturating_sub(from.len().abs_diff(to.len())) as u64 / 8);
        let detours = successors(Some(FIRST_DETOURS), |detours| Some(2 * detours)).take_while(|it| *it < widest);
        let tries = detours.map(|detours| gap_cost.saturating_add(detours.saturating_mul(self.insert + self.delete)));
        tries.chain([max]).find_map(|max| self.distance_within(from, to, max)).map(|cost| cost as usize)
    }

    /// The same from one try.
    fn distance_within<T: PartialEq>(self, from: &[T], to: &[T], max: u64) -> Option<u64> {
        let band = self.band(from.len(), to.len(), max);
        let mut row = self.first_row(to.len());
        for index in 0..from.len() {
            let mut columns = self.advance_within(band, &mut row, index, from, to);
            // A path still has to pay for the gap between what is left of the two strings.
            let owed = |column| self.gap_cost(from.len() - index - 1, to.len() - column);
            if columns.all(|column| row[column].saturating_add(owed(column)) > max) {
                return None;
            }
        }
        row.last().copied().filter(|cost| *cost <= max)
    }

    /// Holds every path through a table that costs at most `max`.
    pub fn band(self, height: usize, width: usize, max: u64) -> Band {
        let detours = max.saturating_sub(self.gap_cost(height, width)).checked_div(self.insert + self.delete);
        Band::new(height, width, detours.and_then(|detours| detours.try_into().ok()).unwrap_or(usize::MAX))
    }

    /// As `advance` by the symbol at `index`, for the cells in a band. Gives their columns.
    pub fn advance_within<T: PartialEq>(
        self,
        band: Band,
        row: &mut [u64],
        index: usize,
        from: &[T],
        to: &[T],
    ) -> RangeInclusive<usize> {
        // A cell that joins the band still holds its first cost; the deletions since make it a real path's again.
        let Range { start, end } = band.columns(index..index + 1);
        if index > 0 && end > band.columns(index - 1..index).end {
            row[end] = row[end].saturating_add(self.delete.saturating_mul(index as u64));
        }
        self.advance(&mut row[start..=end], &from[index], &to[start..end]);
        start..=end
    }

    /// What the difference in length alone costs.
    fn gap_cost(self, from: usize, to: usize) -> u64 {
        (from.abs_diff(to) as u64).saturating_mul(if from > to { self.delete } else { self.insert })
    }
}
