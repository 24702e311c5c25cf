//! The whole table of distances between prefixes.

use std::fmt;

use super::diff::Edit;
use super::unit::Numbers;

/// 200 MB of costs.
const MAX_CELLS: usize = 25_000_000;

/// The distance between every prefix of one string and every prefix of another, from
/// [`Options::matrix`](super::Options::matrix). Rows belong to the first string and columns to the second; row 0 and
/// column 0 stand for the empty prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix {
    cells: Vec<u64>,
    columns: usize,
    edits: Vec<Edit>,
}

impl Matrix {
    /// The table of two sequences of units. Its `cells` and their `edits` are asked for only if it is small enough.
    pub(super) fn new(
        [from, to]: &[Numbers; 2],
        cells: impl FnOnce(&[usize], &[usize]) -> Vec<u64>,
        edits: impl FnOnce() -> Vec<Edit>,
    ) -> Result<Self, MatrixTooLarge> {
        let (rows, columns) = (from.len() + 1, to.len() + 1);
        if rows.saturating_mul(columns) > MAX_CELLS {
            return Err(MatrixTooLarge { rows, columns });
        }
        Ok(Self { cells: cells(from, to), columns, edits: edits() })
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.cells.chunks_exact(self.columns)
    }

    /// The last cell: the distance between the whole strings.
    pub fn distance(&self) -> u64 {
        self.cells.last().copied().unwrap_or_default()
    }

    /// The edits along the cheapest path. Their [`from`](Edit::from) symbols label the rows after the first, and their
    /// [`to`](Edit::to) symbols the columns.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The `(row, column)` of each cell on the cheapest path, from `(0, 0)` to the last cell, in ascending order.
    pub fn path(&self) -> Vec<(usize, usize)> {
        let cells = self.edits.iter().scan((0, 0), |(row, column), edit| {
            *row += usize::from(edit.from().is_some());
            *column += usize::from(edit.to().is_some());
            Some((*row, *column))
        });
        std::iter::once((0, 0)).chain(cells).collect()
    }
}

/// The strings are too long for their whole [`Matrix`] to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatrixTooLarge {
    rows: usize,
    columns: usize,
}

impl fmt::Display for MatrixTooLarge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, columns } = self;
        write!(
            formatter,
            "a matrix of {rows} by {columns} is over the limit of {MAX_CELLS} cells; \
             ask for the distance or the diff, which take strings of any length"
        )
    }
}

impl std::error::Error for MatrixTooLarge {}
