//! The bit-parallel kernel with a pair in each byte of a register.
//!
//! The strings are transposed, so that one register holds the same position of them all. A byte covers eight rows of
//! its pair's table, and the tables are swept in blocks of that height, keeping only the row between two blocks.

use super::lanes::{Lanes, MOST_LANES, TILE, Tile};
use crate::fuzzy::kernel::Counting;

/// The height of a block.
pub(super) const ROWS: usize = 8;
/// Lengths and distances have to fit a byte.
pub(super) const LONGEST: usize = u8::MAX as usize;
const TILES: usize = LONGEST.div_ceil(TILE);

/// Two strings of 1 to [`LONGEST`] bytes, their cut-off, and their place in the batch.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub index: usize,
    pub short: &'a [u8],
    pub long: &'a [u8],
    pub max: usize,
}

/// How a cell differs from the one on its left. Each flag is -1 or 0, so the difference is their sum plus one.
#[derive(Clone, Copy)]
struct Slope<R> {
    not_rising: R,
    falls: R,
    /// Whether a swap may start in the cell.
    swaps: R,
}

/// Room for a register's worth of pairs. Whatever lies past a string's end is stale, which is harmless: no cell depends
/// on one below it or to its right.
pub(super) struct Group<L: Lanes> {
    lanes: L,
    counting: Counting,
    ignore_case: bool,
    strings: Vec<[Tile; TILES]>,
    /// The shorter strings, then the longer ones, a register for each position.
    symbols: [Vec<L::Register>; 2],
    slopes: Vec<Slope<L::Register>>,
}

impl<L: Lanes> Group<L> {
    #[inline(always)]
    pub fn new(lanes: L, counting: Counting, ignore_case: bool) -> Self {
        let strings = vec![[[0; TILE]; TILES]; L::COUNT];
        Self { lanes, counting, ignore_case, strings, symbols: Default::default(), slopes: Vec::new() }
    }

    /// Fills in the distances of up to [`Lanes::COUNT`] pairs, whose shorter strings end in the same block.
    #[inline(always)]
    pub fn solve(&mut self, pairs: &[Pair], distances: &mut [Option<usize>]) {
        let lanes = self.lanes;
        let (mut last_rows, mut widths) = ([0; MOST_LANES], [0; MOST_LANES]);
        // The band is the diagonals that any pair needs.
        let (mut height, mut width, mut below, mut above) = (0, 0, 0, 0);
        for ((Pair { short, long, max, .. }, last_row), own_width) in pairs.iter().zip(&mut last_rows).zip(&mut widths)
        {
            (*last_row, *own_width) = (1 << ((short.len() - 1) % ROWS), long.len() as u8);
            let gap = long.len() - short.len();
            let detours = self.counting.detours([short.len(), long.len()], *max);
            (height, width) = (height.max(short.len()), width.max(long.len()));
            (below, above) = (below.max(detours), above.max(gap + detours));
        }
        self.transpose(0, pairs.iter().map(|pair| pair.short), height);
        self.transpose(1, pairs.iter().map(|pair| pair.long), width);

        let [patterns, texts] = &self.symbols;
        self.slopes.clear();
        self.slopes.resize(width, Slope { not_rising: lanes.splat(0), falls: lanes.splat(0), swaps: lanes.splat(0) });
        for (top, block) in (0..height).step_by(ROWS).zip(patterns.as_chunks().0) {
            // Cells outside the band are taken to rise, which is never too low and so cannot make a cheaper path.
            let columns = top.saturating_sub(below)..width.min(top + ROWS + above);
            let last_row = if top + ROWS < height { lanes.splat(1 << (ROWS - 1)) } else { lanes.load(&last_rows) };
            let (text, slopes) = (&texts[columns.clone()], &mut self.slopes[columns]);
            match self.counting {
                Counting::Levenshtein => sweep::<L, false>(lanes, block, last_row, text, slopes),
                Counting::Osa => sweep::<L, true>(lanes, block, last_row, text, slopes),
                Counting::Indel => sweep_indel(lanes, block, last_row, text, slopes),
            }
        }

        for (pair, saving) in pairs.iter().zip(savings(lanes, &self.slopes, lanes.load(&widths))) {
            let total = pair.short.len() + pair.long.len();
            let distance = match self.counting {
                Counting::Indel => total - 2 * usize::from(saving),
                _ => usize::from((total as u8).wrapping_sub(saving)),
            };
            distances[pair.index] = (distance <= pair.max).then_some(distance);
        }
    }

    /// Sets one side of `symbols` to at least the first `length` positions of `strings`.
    #[inline(always)]
    fn transpose<'a>(&mut self, side: usize, strings: impl Iterator<Item = &'a [u8]>, length: usize) {
        let (lanes, tiles) = (self.lanes, length.div_ceil(TILE));
        for (copy, string) in self.strings.iter_mut().zip(strings) {
            let copy = copy.as_flattened_mut();
            // The last tiles overlap, so that all strings take the same branches.
            if let Some(last) = string.len().checked_sub(TILE) {
                for start in (0..tiles).map(|tile| last.min(tile * TILE)) {
                    copy[start..start + TILE].copy_from_slice(&string[start..start + TILE]);
                }
            } else {
                copy[..string.len()].copy_from_slice(string);
            }
        }
        if self.ignore_case {
            self.strings.iter_mut().flat_map(|copy| &mut copy[..tiles]).for_each(|tile| tile.make_ascii_lowercase());
        }
        let strings = &self.strings[..L::COUNT];
        self.symbols[side].clear();
        #[expect(clippy::needless_range_loop, reason = "the index is into each string, not into the list")]
        for tile in 0..tiles {
            let mut rows = [lanes.splat(0); TILE];
            for (row, register) in rows.iter_mut().enumerate() {
                *register = lanes.join(|part| strings[part * TILE + row][tile]);
            }
            // Four perfect shuffles transpose a square of 16.
            self.symbols[side].extend(shuffle(lanes, shuffle(lanes, shuffle(lanes, shuffle(lanes, rows)))));
        }
    }
}

#[inline(always)]
fn shuffle<L: Lanes>(lanes: L, rows: [L::Register; TILE]) -> [L::Register; TILE] {
    let mut shuffled = rows;
    for row in 0..TILE / 2 {
        [shuffled[2 * row], shuffled[2 * row + 1]] = lanes.interleave(rows[row], rows[row + TILE / 2]);
    }
    shuffled
}

/// Turns the slopes of the row above `block` into those of the row whose bit is in `last_row`. The step is that of
/// [`Column::advance`](crate::fuzzy::kernel::column::Column::advance); subtracting a flag carries it in.
#[inline(always)]
fn sweep<L: Lanes, const SWAPS: bool>(
    l: L,
    block: &[L::Register; ROWS],
    last_row: L::Register,
    text: &[L::Register],
    slopes: &mut [Slope<L::Register>],
) {
    let (mut rises, mut falls) = (l.splat(u8::MAX), l.splat(0));
    let (mut last_matches, mut flat) = (l.splat(0), l.splat(u8::MAX));
    for (&symbol, slope) in text.iter().zip(slopes) {
        let mut matches = l.matches(block, symbol);
        if SWAPS {
            let starts = l.and_not(matches, flat);
            let ends = l.and(l.sub(l.add(starts, starts), slope.swaps), last_matches);
            slope.swaps = l.equal(l.and(starts, last_row), last_row);
            (last_matches, matches) = (matches, l.or(matches, ends));
        }
        let sum = l.add(l.and(matches, rises), l.sub(rises, slope.falls));
        let falls_above = l.xor(sum, l.and_not(rises, matches));
        let not_rising = l.and_not(l.or(sum, l.or(rises, matches)), falls);
        let not_rising_above = l.sub(l.add(not_rising, not_rising), slope.not_rising);
        let level = l.or(matches, falls);
        slope.not_rising = l.equal(l.and(not_rising, last_row), last_row);
        slope.falls = l.equal(l.and(l.and(rises, last_row), l.or(matches, falls_above)), last_row);
        rises = l.or(falls_above, l.and_not(not_rising_above, level));
        falls = l.and_not(level, not_rising_above);
        flat = l.or(level, falls_above);
    }
}

/// The same without substitutions. A fall sets only its own flag, so the savings are halved, and fit a byte.
#[inline(always)]
fn sweep_indel<L: Lanes>(
    l: L,
    block: &[L::Register; ROWS],
    last_row: L::Register,
    text: &[L::Register],
    slopes: &mut [Slope<L::Register>],
) {
    let mut rises = l.splat(u8::MAX);
    for (&symbol, slope) in text.iter().zip(slopes) {
        let matches = l.matches(block, symbol);
        let sum = l.add(l.and(matches, rises), l.sub(rises, slope.falls));
        slope.falls = l.equal(l.and_not(l.and(rises, last_row), l.and_not(sum, matches)), last_row);
        rises = l.or(sum, l.and_not(rises, matches));
    }
}

/// How far each lane's last cell is below the sum of its two lengths, modulo 256.
#[inline(always)]
fn savings<L: Lanes>(l: L, slopes: &[Slope<L::Register>], widths: L::Register) -> [u8; MOST_LANES] {
    let (mut savings, mut ended, mut column) = (l.splat(0), l.splat(0), l.splat(0));
    for slope in slopes {
        savings = l.sub(savings, l.and_not(l.add(slope.not_rising, slope.falls), ended));
        column = l.add(column, l.splat(1));
        ended = l.or(ended, l.equal(column, widths));
    }
    l.store(savings)
}
