//! Keeps each column's sort order in the footer.
//!
//! The `parquet` crate always declares the newer orders for floats and `INT96`. The statistics that are copied need not
//! follow those, and a reader that does not know them ignores the statistics.

use std::io::{self, Write};

use parquet::basic::ColumnOrder;

/// A column's order in Thrift's compact form. The first byte says which order it is.
const TYPE_DEFINED: [u8; 3] = [0x1C, 0, 0];
/// What follows the list of orders: the end of the metadata, its length and the mark.
const TRAILER: usize = 1 + 4 + 4;

/// Passes bytes on until the footer begins.
pub struct FooterHolder<W> {
    out: W,
    footer: Option<Vec<u8>>,
}

impl<W: Write> FooterHolder<W> {
    pub fn new(out: W) -> Self {
        Self { out, footer: None }
    }

    pub fn hold(&mut self) {
        self.footer = Some(Vec::new());
    }

    /// Writes the footer. Each column has the order of its type, unless it had a newer one in the input.
    pub fn finish(mut self, columns: usize, orders: &[ColumnOrder]) -> io::Result<()> {
        let mut footer = self.footer.unwrap_or_default();
        let end = footer.len().saturating_sub(TRAILER);
        let (written, _) = footer[end.saturating_sub(columns * TYPE_DEFINED.len())..end].as_chunks_mut();
        if written.iter().all(|order| matches!(order, [0x1C | 0x2C | 0x3C, 0, 0])) {
            for (column, order) in written.iter_mut().enumerate() {
                use ColumnOrder::{IEEE_754_TOTAL_ORDER, INT96_TIMESTAMP_ORDER};
                if !matches!(orders.get(column), Some(IEEE_754_TOTAL_ORDER | INT96_TIMESTAMP_ORDER)) {
                    *order = TYPE_DEFINED;
                }
            }
        }
        self.out.write_all(&footer)?;
        self.out.flush()
    }
}

impl<W: Write> Write for FooterHolder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.footer {
            Some(footer) => footer.write(bytes),
            None => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
