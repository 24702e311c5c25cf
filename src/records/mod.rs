//! What annotating does whatever the format: it opens the bytes, shares batches of records among threads, joins and
//! measures their strings, and adds up the results.

mod format;
mod job;
mod ledger;
mod measure;
mod scorer;
mod source;
mod summary;

#[cfg(feature = "parquet")]
pub use format::PARQUET_MARK;
pub use format::{Format, extension, unreadable};
pub use job::{Job, Progress};
pub use ledger::Partners;
pub use measure::{Cell, Measure};
pub use scorer::{Measurer, Scorer, Task};
pub use source::{Source, unpacked_head};
pub use summary::Summary;
