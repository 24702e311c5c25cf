//! CSV, TSV and Parquet files with one more column.

mod text;

pub use text::TextLines;
