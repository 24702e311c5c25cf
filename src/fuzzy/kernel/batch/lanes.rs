//! What the batch kernel needs of an instruction set, and its portable form.

use std::array::from_fn;

use crate::fuzzy::kernel::scan;

/// The height of a block: a row for each bit of a lane.
pub(super) const ROWS: usize = 8;
/// The lanes of the widest register.
pub(super) const MOST_LANES: usize = 64;
/// Registers are made of parts of this many bytes, which shuffles do not cross.
pub(super) const TILE: usize = 16;
pub(super) type Tile = [u8; TILE];
/// So many bytes hold any string that suits a lane.
pub(super) const ROOM: usize = 256;

/// Registers of bytes. Arithmetic wraps, and each lane keeps to itself unless a method says otherwise.
pub(super) trait Lanes: Copy {
    type Register: Copy;

    const COUNT: usize = size_of::<Self::Register>();

    fn splat(self, byte: u8) -> Self::Register;
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn and(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn or(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn xor(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// `a & !b`.
    fn and_not(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// All ones or all zeros.
    fn equal(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// Within each tile, takes bytes from `a` and `b` in turn: their lower halves, then their upper halves.
    fn interleave(self, a: Self::Register, b: Self::Register) -> [Self::Register; 2];
    /// A register of the tiles numbered from 0.
    fn join(self, tile: impl Fn(usize) -> Tile) -> Self::Register;
    /// The lanes, and zeros after them.
    fn store(self, register: Self::Register) -> [u8; MOST_LANES];

    #[inline(always)]
    fn load(self, bytes: &[u8; MOST_LANES]) -> Self::Register {
        self.join(|part| bytes.as_chunks().0[part])
    }

    /// The sum of the `row_bits` of the rows that hold `symbol`.
    #[inline(always)]
    fn matches(
        self,
        rows: &[Self::Register; ROWS],
        row_bits: &[Self::Register; ROWS],
        symbol: Self::Register,
    ) -> Self::Register {
        let mut bits = self.splat(0);
        for (&row, &bit) in rows.iter().zip(row_bits) {
            bits = self.add(bits, self.and(self.equal(row, symbol), bit));
        }
        bits
    }

    /// Asks for the memory that lies some way after `string`. In a column or a document, strings to come are there.
    #[inline(always)]
    fn look_ahead(self, _string: &[u8]) {}

    /// Copies `string`, which fills at most so many `tiles`, to the start of `room`. It may change the rest.
    #[inline(always)]
    fn copy(self, string: &[u8], room: &mut [u8; ROOM], _tiles: usize) {
        room[..string.len()].copy_from_slice(string);
    }

    #[inline(always)]
    fn are_ascii(self, a: &[u8], b: &[u8]) -> bool {
        scan::is_ascii(a) && scan::is_ascii(b)
    }

    /// Drops the common ends.
    #[inline(always)]
    fn trim<'a>(self, a: &'a [u8], b: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        scan::trim(a, b)
    }
}

/// Plain arrays, which the compiler turns into whatever registers every processor of the target has.
#[derive(Clone, Copy)]
pub(super) struct Arrays<const N: usize>;

macro_rules! lane_by_lane {
    ($($name:ident: $operation:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, mut a: [u8; N], b: [u8; N]) -> [u8; N] {
            let operation: fn(u8, u8) -> u8 = $operation;
            for lane in 0..N {
                a[lane] = operation(a[lane], b[lane]);
            }
            a
        }
    )*};
}

impl<const N: usize> Lanes for Arrays<N> {
    type Register = [u8; N];

    lane_by_lane! {
        add: u8::wrapping_add,
        sub: u8::wrapping_sub,
        and: |a, b| a & b,
        or: |a, b| a | b,
        xor: |a, b| a ^ b,
        and_not: |a, b| a & !b,
        equal: |a, b| if a == b { u8::MAX } else { 0 },
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> [u8; N] {
        [byte; N]
    }

    #[inline(always)]
    fn interleave(self, a: [u8; N], b: [u8; N]) -> [[u8; N]; 2] {
        let mut halves = [[0; N]; 2];
        for start in (0..N).step_by(TILE) {
            let mut both = [[0; 2]; TILE];
            for lane in 0..TILE {
                both[lane] = [a[start + lane], b[start + lane]];
            }
            for (half, bytes) in halves.iter_mut().zip(both.as_flattened().chunks(TILE)) {
                half[start..start + TILE].copy_from_slice(bytes);
            }
        }
        halves
    }

    #[inline(always)]
    fn join(self, tile: impl Fn(usize) -> Tile) -> [u8; N] {
        let mut register = [0; N];
        for (part, bytes) in register.as_chunks_mut().0.iter_mut().enumerate() {
            *bytes = tile(part);
        }
        register
    }

    #[inline(always)]
    fn store(self, register: [u8; N]) -> [u8; MOST_LANES] {
        from_fn(|lane| register.get(lane).copied().unwrap_or(0))
    }
}
