//! Records of a few strings each, stored end to end.

use crate::limits;

/// Records for a [`Register`](super::Register). Each has the *fields* that are compared, and then the *blocks* that must
/// be equal. An empty string stands for a cell that is missing.
///
/// ```
/// let mut rows = tailfold::fuzzy::Rows::new(2, 1);
/// rows.push(["Ann Lee", "4 High Street", "Leeds"]);
/// assert_eq!((rows.len(), rows.cell(0, 2)), (1, "Leeds"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    pub(super) fields: usize,
    pub(super) blocks: usize,
    count: usize,
    text: String,
    /// Where each cell starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl Rows {
    /// No records yet. Each will have so many fields and blocks.
    pub fn new(fields: usize, blocks: usize) -> Self {
        Self { fields, blocks, count: 0, text: String::new(), bounds: vec![0] }
    }

    /// Adds a record: its fields, then its blocks. It takes as many cells as a record has, and any that lack are empty.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut cells = cells.into_iter().fuse();
        for _ in 0..self.width() {
            if let Some(cell) = cells.next() {
                let cell = cell.as_ref();
                let is_full = self.text.len() + cell.len() > self.text.capacity();
                limits::claim(cell.len() + if is_full { 2 * self.text.len() } else { 0 });
                self.text.push_str(cell);
            }
            limits::claim_growth::<usize>(self.bounds.len(), self.bounds.capacity());
            self.bounds.push(self.text.len());
        }
        self.count += 1;
    }

    /// How many records there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// A field or, after those, a block. Both numbers count from 0. A cell that is not there is empty.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if row >= self.count || column >= self.width() {
            return "";
        }
        let cell = row * self.width() + column;
        &self.text[self.bounds[cell]..self.bounds[cell + 1]]
    }

    /// Drops the records, and keeps their memory for the next.
    pub fn clear(&mut self) {
        self.count = 0;
        self.text.clear();
        self.bounds.truncate(1);
    }

    pub(super) fn width(&self) -> usize {
        self.fields + self.blocks
    }
}
