//! Writes a CSV, TSV or Parquet file again with one more column, a batch of rows at a time.

mod columns;
mod csv;
mod job;
mod measure;
#[cfg(feature = "parquet")]
mod parquet;
mod source;
mod text;

pub use columns::Columns;
pub use measure::Measure;
pub use source::Table;
pub use text::TextLines;
