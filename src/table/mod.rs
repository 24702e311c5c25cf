//! Reads a CSV, TSV, JSON Lines or Parquet file a batch of rows at a time, and writes it again with more columns.

mod columns;
mod csv;
mod json_lines;
#[cfg(feature = "parquet")]
mod parquet;
mod passage;
mod source;
mod text;

pub use csv::Sheet;
pub use source::Table;
pub use text::TextLines;

use std::fmt;

use crate::model::{Error, ErrorKind};

fn unwritable(reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write the table: {reason}"))
}
