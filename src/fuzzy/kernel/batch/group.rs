//! The bit-parallel kernel with a pair in each byte of a register.
//!
//! The strings are transposed, so that one register holds the same position of them all. A byte covers eight rows of
//! its pair's table, and the tables are swept in blocks of that height, keeping only the row between two blocks.

use std::array::from_fn;
use std::hint::black_box;

use super::lanes::{Lanes, MOST_LANES, ROOM, ROWS, TILE};
use super::sweep::{Slope, Tables, take_savings};
use crate::fuzzy::kernel::Counting;

/// Lengths and distances have to fit a byte.
pub(super) const LONGEST: usize = u8::MAX as usize;

/// Two strings of 1 to [`LONGEST`] bytes, their cut-off, and their place in the batch.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub index: usize,
    pub short: &'a [u8],
    pub long: &'a [u8],
    pub max: usize,
}

/// Room for a register's worth of pairs. Whatever lies past a string's end is stale, which is harmless: no cell depends
/// on one below it or to its right.
pub(super) struct Group<L: Lanes> {
    lanes: L,
    counting: Counting,
    ignore_case: bool,
    /// The bit of each row of a block.
    row_bits: [L::Register; ROWS],
    strings: Vec<[u8; ROOM]>,
    /// The shorter strings, then the longer ones, a register for each position.
    symbols: [Vec<L::Register>; 2],
    /// Between groups they all rise, as those of a table's top row do.
    slopes: Vec<Slope<L::Register>>,
}

impl<L: Lanes> Group<L> {
    #[inline(always)]
    pub fn new(lanes: L, counting: Counting, ignore_case: bool) -> Self {
        let (strings, slopes) = (vec![[0; ROOM]; L::COUNT], vec![Slope::rising(lanes); LONGEST]);
        // If it knew these values, the compiler would turn each masked addition of one into two instructions.
        let row_bits = black_box(from_fn(|row| lanes.splat(1 << row)));
        Self { lanes, counting, ignore_case, row_bits, strings, symbols: Default::default(), slopes }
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

        let ([patterns, text], counting, row_bits) = (&self.symbols, self.counting, &self.row_bits);
        let (slopes, last_rows) = (&mut self.slopes[..width], lanes.load(&last_rows));
        let mut tables = Tables { lanes, counting, row_bits, text, slopes, below, above, height, last_rows };
        let (odd, twos) = patterns.as_chunks().0[..height.div_ceil(ROWS)].as_rchunks::<2>();
        if let Ok(block) = odd.try_into() {
            tables.sweep::<1>(0, block);
        }
        for (top, blocks) in (odd.len() * ROWS..).step_by(2 * ROWS).zip(twos) {
            tables.sweep(top, blocks);
        }

        for (pair, saving) in pairs.iter().zip(take_savings(lanes, slopes, lanes.load(&widths))) {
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
            lanes.copy(string, copy, tiles);
        }
        if self.ignore_case {
            self.strings
                .iter_mut()
                .flat_map(|copy| &mut copy.as_chunks_mut::<TILE>().0[..tiles])
                .for_each(|tile| tile.make_ascii_lowercase());
        }
        let strings = &self.strings[..L::COUNT];
        self.symbols[side].clear();
        for tile in 0..tiles {
            let mut rows = [lanes.splat(0); TILE];
            for (row, register) in rows.iter_mut().enumerate() {
                *register = lanes.join(|part| strings[part * TILE + row].as_chunks().0[tile]);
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
