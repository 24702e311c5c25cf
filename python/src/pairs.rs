//! Two columns, row by row.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::Column;

/// So many rows are read at a time. Their text is then still in the cache when it is measured.
const PIECE: usize = 128;

pub struct Pairs {
    sides: [Column; 2],
    pub len: usize,
}

impl Pairs {
    pub fn new(left: Column, right: Column) -> PyResult<Self> {
        match (left.len(), right.len()) {
            (Some(one), Some(other)) if one != other => {
                Err(PyValueError::new_err(format!("the columns have different lengths: {one} and {other}")))
            }
            (one, other) => Ok(Self { len: one.or(other).unwrap_or(1), sides: [left, right] }),
        }
    }

    /// What `job` makes of some rows, unless one of them is damaged.
    pub fn read<'a, T>(&'a self, rows: Range<usize>, job: impl FnOnce(&mut Rows<'a>) -> T) -> PyResult<T> {
        let mut rows = Rows { pairs: self, unread: rows, piece: Default::default(), next: 0, outcome: Ok(()) };
        let result = job(&mut rows);
        rows.outcome.map(|()| result)
    }
}

/// The pair of each row, or `None` for one that lacks a string. It ends early at a damaged row.
pub struct Rows<'a> {
    pairs: &'a Pairs,
    unread: Range<usize>,
    /// The strings of each side.
    piece: [Vec<Option<&'a str>>; 2],
    /// A position in the piece.
    next: usize,
    outcome: PyResult<()>,
}

impl Rows<'_> {
    #[cold]
    fn read_piece(&mut self) {
        let rows = self.unread.start..self.unread.end.min(self.unread.start + PIECE);
        (self.unread.start, self.next) = (rows.end, 0);
        for (column, strings) in self.pairs.sides.iter().zip(&mut self.piece) {
            strings.clear();
            if self.outcome.is_ok() {
                self.outcome = column.read(rows.clone(), strings);
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Option<(&'a str, &'a str)>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.next == self.piece[0].len() {
            self.read_piece();
        }
        let pair = self.piece[0].get(self.next)?.zip(*self.piece[1].get(self.next)?);
        self.next += 1;
        Some(pair)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.unread.len() + self.piece[0].len() - self.next;
        (left, Some(left))
    }
}
