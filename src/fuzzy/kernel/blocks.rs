//! The kernel for any length: sweeps the table in blocks of 128 rows, keeping only the row between two blocks.

use std::hash::Hash;

use smallvec::{SmallVec, smallvec};

use super::band::Band;
use super::column::Deltas;
use super::matcher::{Hashed, Matcher};
use crate::limits;

const BLOCK_HEIGHT: usize = 128;

/// How each cell of a row differs from the one on its left: -1, 0 or 1.
type Slopes = SmallVec<[i8; 512]>;

/// The distance if it is at most `max`, which is at least the gap in length.
///
/// Long strings are often alike, so narrow bands go first. One that fails gives up early and costs little.
#[inline(always)]
pub(super) fn distance<T: Copy + Eq, M: Matcher<T>>(matcher: M, long: &[T], short: &[T], max: usize) -> Option<usize> {
    let gap = long.len() - short.len();
    let max = max.min(long.len());
    let mut allowance = BLOCK_HEIGHT;
    loop {
        let limit = if allowance < short.len() / 4 { max.min(gap + allowance) } else { max };
        let distance = within(matcher, long, short, limit);
        if distance.is_some() || limit == max {
            return distance;
        }
        allowance = allowance.saturating_mul(4);
    }
}

/// Cells outside the band are taken to rise, which is never too low and so cannot make a cheaper path.
#[inline(always)]
fn within<T: Copy + Eq, M: Matcher<T>>(matcher: M, long: &[T], short: &[T], max: usize) -> Option<usize> {
    let gap = long.len() - short.len();
    let band = Band::new(long.len(), short.len(), (max - gap) / 2);
    let mut slopes: Slopes = smallvec![1; short.len()];
    // The cell of the current row at the band's left edge.
    let (mut row, mut edge, mut edge_cost) = (0, 0, 0);
    let mut distance = gap;
    for block in long.chunks(BLOCK_HEIGHT) {
        let columns = band.columns(row..row + block.len());
        edge_cost = follow(edge_cost, &slopes[edge..columns.start]) + block.len();
        (row, edge) = (row + block.len(), columns.start);
        sweep(matcher, block, &short[columns.clone()], &mut slopes[columns]);
        // Costs never fall along the diagonal that ends in the last cell.
        if let Some(column) = row.checked_sub(gap) {
            distance = follow(edge_cost, &slopes[edge..column]);
        }
        if distance > max {
            return None;
        }
    }
    Some(distance)
}

/// The distance between all of `pattern` and each prefix of `text`, from the empty one on.
pub(in crate::fuzzy) fn last_row<T: Copy + Eq + Hash>(pattern: &[T], text: &[T]) -> impl Iterator<Item = usize> {
    let mut slopes: Slopes = smallvec![1; text.len()];
    for block in pattern.chunks(BLOCK_HEIGHT) {
        sweep(Hashed, block, text, &mut slopes);
    }
    std::iter::once(0).chain(slopes).scan(pattern.len(), |cost, slope| {
        *cost = follow(*cost, &[slope]);
        Some(*cost)
    })
}

/// The cell at the end of `slopes`, given the one before them.
#[inline(always)]
fn follow(cost: usize, slopes: &[i8]) -> usize {
    cost.wrapping_add_signed(slopes.iter().map(|&slope| isize::from(slope)).sum())
}

/// Turns the slopes of the row above `block` into those of its last row.
#[inline(always)]
fn sweep<T: Copy + Eq, M: Matcher<T>>(matcher: M, block: &[T], text: &[T], slopes: &mut [i8]) {
    limits::spend(text.len());
    let (upper_rows, lower_rows) = block.split_at(block.len().min(64));
    let (upper_pattern, lower_pattern) = (matcher.load(upper_rows), matcher.load(lower_rows));
    let (mut upper, mut lower) = (Deltas::RISING, Deltas::RISING);
    let last_bit = (block.len() - 1) % 64;
    for (&symbol, slope) in text.iter().zip(slopes) {
        let above = Deltas { rises: u64::from(*slope > 0) << 63, falls: u64::from(*slope < 0) << 63 };
        let mut across = upper.advance(matcher.matches(&upper_pattern, symbol), above);
        if !lower_rows.is_empty() {
            across = lower.advance(matcher.matches(&lower_pattern, symbol), across);
        }
        *slope = (across.rises >> last_bit & 1) as i8 - (across.falls >> last_bit & 1) as i8;
    }
}
