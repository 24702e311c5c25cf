//! Consecutive records of one file, and a view of one of them.

use std::fmt;

use crate::fuzzy::Rows;

pub struct Batch {
    /// What the search needs: the fields and the blocks.
    pub rows: Rows,
    ids: Option<Rows>,
    fields: usize,
    /// How many records of the file come before these.
    pub offset: usize,
    /// The size of their text.
    pub bytes: usize,
}

/// A record that a [`Linker`](crate::Linker) has read.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    batch: &'a Batch,
    row: usize,
}

impl Batch {
    pub fn new(fields: usize, blocks: usize, has_ids: bool) -> Self {
        Self { rows: Rows::new(fields, blocks), ids: has_ids.then(|| Rows::new(1, 0)), fields, offset: 0, bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Takes a record's fields, its blocks and its id.
    pub fn push(&mut self, cells: impl Iterator<Item = impl AsRef<str>>) {
        let mut cells = cells.inspect(|cell| self.bytes += cell.as_ref().len());
        self.rows.push(&mut cells);
        if let Some(ids) = &mut self.ids {
            ids.push(cells);
        }
    }

    pub fn record(&self, row: usize) -> Record<'_> {
        Record { batch: self, row }
    }

    /// Makes room for the next records of the file.
    pub fn advance(&mut self) {
        (self.offset, self.bytes) = (self.offset + self.len(), 0);
        self.rows.clear();
        self.ids.iter_mut().for_each(Rows::clear);
    }
}

impl<'a> Record<'a> {
    /// Its place among the records of its file, from 1.
    pub fn number(self) -> usize {
        self.batch.offset + self.row + 1
    }

    /// Its [id](crate::Linker::id), if its file has them.
    pub fn id(self) -> Option<&'a str> {
        self.batch.ids.as_ref().map(|ids| ids.cell(self.row, 0))
    }

    /// The fields that are compared, as the file has them. One that is missing is empty.
    pub fn fields(self) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        (0..self.batch.fields).map(move |column| self.batch.rows.cell(self.row, column))
    }

    /// As `Batch::push` takes them, for a file with so many `blocks`.
    pub(super) fn cells(self, blocks: usize) -> impl Iterator<Item = &'a str> {
        (0..self.batch.fields + blocks).map(move |column| self.batch.rows.cell(self.row, column)).chain(self.id())
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, id, fields) = (self.number(), self.id(), Vec::from_iter(self.fields()));
        out.debug_struct("Record").field("number", &number).field("id", &id).field("fields", &fields).finish()
    }
}
