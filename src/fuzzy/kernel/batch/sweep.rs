//! Sweeps blocks of rows across the tables of a register's worth of pairs.

use super::lanes::{Lanes, MOST_LANES, ROWS};
use crate::fuzzy::kernel::Counting;

/// How a cell differs from the one on its left. Each flag is -1 or 0, so the difference is their sum plus one.
#[derive(Clone, Copy)]
pub(super) struct Slope<R> {
    not_rising: R,
    falls: R,
    /// Whether a swap may start in the cell.
    swaps: R,
}

impl<R> Slope<R> {
    #[inline(always)]
    pub fn rising(l: impl Lanes<Register = R>) -> Self {
        Self { not_rising: l.splat(0), falls: l.splat(0), swaps: l.splat(0) }
    }
}

pub(super) struct Tables<'a, L: Lanes> {
    pub lanes: L,
    pub counting: Counting,
    pub row_bits: &'a [L::Register; ROWS],
    /// The longer strings, a register for each column.
    pub text: &'a [L::Register],
    /// Those of the lowest row that has been swept.
    pub slopes: &'a mut [Slope<L::Register>],
    /// How many diagonals the band has on each side of the main one.
    pub below: usize,
    pub above: usize,
    pub height: usize,
    /// The bit of each table's last row, in the last block.
    pub last_rows: L::Register,
}

impl<L: Lanes> Tables<'_, L> {
    /// Moves the slopes down through `blocks`, which start at row `top`.
    ///
    /// Each step of a block waits for its last, so a second block uses time in which the processor would be idle.
    #[inline(always)]
    pub fn sweep<const BLOCKS: usize>(&mut self, top: usize, blocks: &[[L::Register; ROWS]; BLOCKS]) {
        match self.counting {
            Counting::Levenshtein => self.sweep_counting(Counting::Levenshtein, top, blocks),
            Counting::Osa => self.sweep_counting(Counting::Osa, top, blocks),
            Counting::Indel => self.sweep_counting(Counting::Indel, top, blocks),
        }
    }

    /// `counting` is a constant in each copy of the loop.
    #[inline(always)]
    fn sweep_counting<const BLOCKS: usize>(
        &mut self,
        counting: Counting,
        top: usize,
        blocks: &[[L::Register; ROWS]; BLOCKS],
    ) {
        let (l, bottom) = (self.lanes, top + BLOCKS * ROWS);
        let mut last_rows = [l.splat(1 << (ROWS - 1)); BLOCKS];
        if bottom >= self.height {
            last_rows[BLOCKS - 1] = self.last_rows;
        }
        // Cells outside the band are taken to rise, which is never too low and so cannot make a cheaper path.
        let band = top.saturating_sub(self.below)..self.slopes.len().min(bottom + self.above);
        let (ones, zeros) = (l.splat(u8::MAX), l.splat(0));
        let mut columns = [Column { rises: ones, falls: zeros, last_matches: zeros, flat: ones }; BLOCKS];
        for (&symbol, slope) in self.text[band.clone()].iter().zip(&mut self.slopes[band]) {
            for block in 0..BLOCKS {
                let (column, matches) = (&mut columns[block], l.matches(&blocks[block], self.row_bits, symbol));
                match counting {
                    Counting::Indel => column.advance_indel(l, matches, last_rows[block], slope),
                    _ => column.advance(l, matches!(counting, Counting::Osa), matches, last_rows[block], slope),
                }
            }
        }
    }
}

/// How the cells in one column of a block differ from those above them, with a bit for each row.
#[derive(Clone, Copy)]
struct Column<R> {
    rises: R,
    falls: R,
    /// Only swaps need these: the rows that match, and those whose cells equal their neighbours up and to the left.
    last_matches: R,
    flat: R,
}

impl<R: Copy> Column<R> {
    /// Turns the slope of the row above the block into that of the row whose bit is in `last_row`. The step is that of
    /// [`Column::advance`](crate::fuzzy::kernel::column::Column::advance); subtracting a flag carries it in.
    #[inline(always)]
    fn advance(
        &mut self,
        l: impl Lanes<Register = R>,
        has_swaps: bool,
        mut matches: R,
        last_row: R,
        slope: &mut Slope<R>,
    ) {
        let Self { rises, falls, last_matches, flat } = *self;
        if has_swaps {
            let starts = l.and_not(matches, flat);
            let ends = l.and(l.sub(l.add(starts, starts), slope.swaps), last_matches);
            slope.swaps = l.equal(l.and(starts, last_row), last_row);
            (self.last_matches, matches) = (matches, l.or(matches, ends));
        }
        let sum = l.add(l.and(matches, rises), l.sub(rises, slope.falls));
        let falls_above = l.xor(sum, l.and_not(rises, matches));
        let not_rising = l.and_not(l.or(sum, l.or(rises, matches)), falls);
        let not_rising_above = l.sub(l.add(not_rising, not_rising), slope.not_rising);
        let level = l.or(matches, falls);
        slope.not_rising = l.equal(l.and(not_rising, last_row), last_row);
        slope.falls = l.equal(l.and(l.and(rises, last_row), l.or(matches, falls_above)), last_row);
        self.rises = l.or(falls_above, l.and_not(not_rising_above, level));
        self.falls = l.and_not(level, not_rising_above);
        self.flat = l.or(level, falls_above);
    }

    /// The same without substitutions. A fall sets only its own flag, so the savings are halved, and fit a byte.
    #[inline(always)]
    fn advance_indel(&mut self, l: impl Lanes<Register = R>, matches: R, last_row: R, slope: &mut Slope<R>) {
        let rises = self.rises;
        let sum = l.add(l.and(matches, rises), l.sub(rises, slope.falls));
        slope.falls = l.equal(l.and_not(l.and(rises, last_row), l.and_not(sum, matches)), last_row);
        self.rises = l.or(sum, l.and_not(rises, matches));
    }
}

/// How far each lane's last cell is below the sum of its two lengths, modulo 256. It leaves the slopes rising.
#[inline(always)]
pub(super) fn take_savings<L: Lanes>(l: L, slopes: &mut [Slope<L::Register>], widths: L::Register) -> [u8; MOST_LANES] {
    let (mut savings, mut ended, mut column) = (l.splat(0), l.splat(0), l.splat(0));
    for slope in slopes {
        let slope = std::mem::replace(slope, Slope::rising(l));
        savings = l.sub(savings, l.and_not(l.add(slope.not_rising, slope.falls), ended));
        column = l.add(column, l.splat(1));
        ended = l.or(ended, l.equal(column, widths));
    }
    l.store(savings)
}
