//! The cost of each kind of edit, and the row-by-row algorithm that serves any costs.

use std::ops::Range;

use smallvec::SmallVec;

use super::kernel::{self, Band};
use crate::limits;

/// A row of the table. Weights have 32 bits, so costs are exact up to 2³² symbols; past that they saturate.
pub(super) type Row = SmallVec<[u64; 128]>;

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

    /// The one positive cost of every edit, if there is one: then counting edits is enough.
    pub fn uniform(self) -> Option<usize> {
        let uniform = self.insert > 0 && self.insert == self.delete && self.insert == self.substitute;
        usize::try_from(self.insert).ok().filter(|_| uniform)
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

    /// The distance, if it is at most `max`, from only those cells that a path of that cost can reach.
    pub fn distance<T: PartialEq>(self, from: &[T], to: &[T], max: usize) -> Option<usize> {
        let max = max as u64;
        let spare = max.checked_sub(self.gap_cost(from.len(), to.len()))?;
        // Free insertions and deletions make any string from any other.
        let Some(detours) = spare.checked_div(self.insert + self.delete) else { return Some(0) };
        let (from, to) = kernel::trim(from, to);
        let band = Band::new(from.len(), to.len(), detours.try_into().unwrap_or(usize::MAX));
        let mut row = self.first_row(to.len());
        for (index, symbol) in from.iter().enumerate() {
            // A cell that joins the band still holds its first cost; the deletions since make it a real path's again.
            let Range { start, end } = band.columns(index..index + 1);
            if index > 0 && end > band.columns(index - 1..index).end {
                row[end] = row[end].saturating_add(self.delete.saturating_mul(index as u64));
            }
            self.advance(&mut row[start..=end], symbol, &to[start..end]);
            // A path still has to pay for the gap between what is left of the two strings.
            let owed = |column| self.gap_cost(from.len() - index - 1, to.len() - column);
            if (start..=end).all(|column| row[column].saturating_add(owed(column)) > max) {
                return None;
            }
        }
        row.last().filter(|&&cost| cost <= max).map(|&cost| cost as usize)
    }

    /// What the difference in length alone costs.
    fn gap_cost(self, from: usize, to: usize) -> u64 {
        (from.abs_diff(to) as u64).saturating_mul(if from > to { self.delete } else { self.insert })
    }
}
