//! The diagonals that a cheap path can reach, and the kernel for a band that fits in one word.

use std::ops::Range;

use super::column::Column;
use super::matcher::Matcher;

/// The diagonals between the table's two corners, and some more on each side.
#[derive(Clone, Copy)]
pub(in crate::fuzzy) struct Band {
    below: usize,
    above: usize,
    width: usize,
}

impl Band {
    /// For a table of `height` by `width` symbols. Each detour costs a path one insertion and one deletion.
    pub fn new(height: usize, width: usize, detours: usize) -> Self {
        let below = height.saturating_sub(width).saturating_add(detours);
        Self { below, above: width.saturating_sub(height).saturating_add(detours), width }
    }

    /// How many cells of a row it has at most.
    pub fn breadth(self) -> usize {
        self.below.saturating_add(self.above).saturating_add(1)
    }

    /// The symbols across the table that the symbols `rows` down it have to be compared with.
    pub fn columns(self, rows: Range<usize>) -> Range<usize> {
        rows.start.saturating_sub(self.below)..rows.end.saturating_add(self.above).min(self.width)
    }
}

/// The distance if it is at most `max`, which is at least the gap in length and leaves a band that the matcher covers.
///
/// The word slides down a row with each column. Costs never fall along a diagonal, so the one that ends in the last
/// cell shows at once when the cut-off is passed.
#[inline(always)]
pub(super) fn distance<C: Column, T: Copy + Eq, M: Matcher<T>>(
    matcher: M,
    long: &[T],
    short: &[T],
    max: usize,
) -> Option<usize> {
    let (gap, above) = (long.len() - short.len(), C::COUNTING.detours([long.len(), short.len()], max));
    let (mut cells, mut distance) = (C::starting(u64::MAX << above), gap);
    for (column, &symbol) in short.iter().enumerate() {
        let matches = matcher.window(&long[column.saturating_sub(above)..], symbol) << above.saturating_sub(column);
        distance += (cells.slide(matches) >> (above + gap) & 1) as usize * C::COUNTING.substitution();
        if distance > max {
            return None;
        }
    }
    Some(distance)
}
