//! The kernel for any length: sweeps the table in blocks of 128 rows, keeping only the row between two blocks.

use std::hash::Hash;

use smallvec::{SmallVec, smallvec};

use super::Counting;
use super::band::Band;
use super::column::{Across, Column, Deltas};
use super::matcher::{Hashed, Matcher};
use crate::limits;

const BLOCK_HEIGHT: usize = 128;

/// The distance if it is at most `max`, which is at least the gap in length.
///
/// Long strings are often alike, so narrow bands go first. One that fails gives up early and costs little.
#[inline(always)]
pub(super) fn distance<C: Column, T: Copy + Eq, M: Matcher<T>>(
    matcher: M,
    long: &[T],
    short: &[T],
    max: usize,
) -> Option<usize> {
    let gap = long.len() - short.len();
    let max = max.min(gap + short.len() * C::COUNTING.substitution());
    let mut allowance = BLOCK_HEIGHT;
    loop {
        let limit = if allowance < short.len() / 4 { max.min(gap + allowance) } else { max };
        let distance = within::<C, T, M>(matcher, long, short, limit);
        if distance.is_some() || limit == max {
            return distance;
        }
        allowance = allowance.saturating_mul(4);
    }
}

#[inline(always)]
fn within<C: Column, T: Copy + Eq, M: Matcher<T>>(matcher: M, long: &[T], short: &[T], max: usize) -> Option<usize> {
    let gap = long.len() - short.len();
    let band = Band::new(long.len(), short.len(), C::COUNTING.detours([long.len(), short.len()], max));
    let (mut row, mut distance) = (Row::first(C::COUNTING, short.len()), gap);
    for block in long.chunks(BLOCK_HEIGHT) {
        row.descend::<C, T, M>(matcher, block, short, band);
        // Costs never fall along the diagonal that ends in the last cell.
        if let Some(column) = row.number.checked_sub(gap) {
            distance = row.cost(column);
        }
        if distance > max {
            return None;
        }
    }
    Some(distance)
}

/// See [`Counting::last_row`].
pub(super) fn last_row<C: Column, T: Copy + Eq + Hash>(pattern: &[T], text: &[T], band: Band) -> Vec<u64> {
    let mut row = Row::first(C::COUNTING, text.len());
    for block in pattern.chunks(BLOCK_HEIGHT) {
        row.descend::<C, T, Hashed>(Hashed, block, text, band);
    }
    limits::claim(text.len() * size_of::<u64>());
    let (mut costs, mut cost) = (vec![u64::MAX; row.edge], row.edge_cost as u64);
    costs.push(cost);
    costs.extend(row.slopes[row.edge..].iter().map(|&slope| {
        cost = cost.wrapping_add_signed(slope.into());
        cost
    }));
    costs
}

/// The row between two blocks. Cells outside the band are taken to rise, which is never too low and so cannot make a
/// cheaper path.
struct Row {
    number: usize,
    /// The column at the band's left edge, and its cell.
    edge: usize,
    edge_cost: usize,
    /// How each cell differs from the one on its left: -1, 0 or 1.
    slopes: SmallVec<[i8; 512]>,
    /// Whether a swap may start in each cell. Empty where there are no swaps.
    swaps: Vec<bool>,
}

impl Row {
    #[inline(always)]
    fn first(counting: Counting, width: usize) -> Self {
        limits::claim(width);
        let swaps = vec![false; if counting == Counting::Osa { width } else { 0 }];
        Self { number: 0, edge: 0, edge_cost: 0, slopes: smallvec![1; width], swaps }
    }

    /// A cell at or after the edge.
    #[inline(always)]
    fn cost(&self, column: usize) -> usize {
        self.edge_cost.wrapping_add_signed(self.slopes[self.edge..column].iter().map(|&slope| isize::from(slope)).sum())
    }

    /// Turns the row above `block` into its last row.
    #[inline(always)]
    fn descend<C: Column, T: Copy + Eq, M: Matcher<T>>(&mut self, matcher: M, block: &[T], text: &[T], band: Band) {
        let columns = band.columns(self.number..self.number + block.len());
        limits::spend(columns.len());
        (self.edge_cost, self.edge) = (self.cost(columns.start) + block.len(), columns.start);
        self.number += block.len();
        let (upper_rows, lower_rows) = block.split_at(block.len().min(64));
        let (upper_pattern, lower_pattern) = (matcher.load(upper_rows), matcher.load(lower_rows));
        let [mut upper, mut lower] = [C::starting(u64::MAX); 2];
        let (last_bit, has_swaps) = ((block.len() - 1) % 64, C::COUNTING == Counting::Osa);
        let cells = text[columns.clone()].iter().zip(&mut self.slopes[columns.clone()]);
        for ((&symbol, slope), column) in cells.zip(columns) {
            let deltas = Deltas { rises: u64::from(*slope > 0) << 63, falls: u64::from(*slope < 0) << 63 };
            let above = Across { deltas, swaps: u64::from(has_swaps && self.swaps[column]) << 63 };
            let mut across = upper.advance(matcher.matches(&upper_pattern, symbol), above);
            if !lower_rows.is_empty() {
                across = lower.advance(matcher.matches(&lower_pattern, symbol), across);
            }
            *slope = (across.deltas.rises >> last_bit & 1) as i8 - (across.deltas.falls >> last_bit & 1) as i8;
            if has_swaps {
                self.swaps[column] = across.swaps >> last_bit & 1 == 1;
            }
        }
    }
}
