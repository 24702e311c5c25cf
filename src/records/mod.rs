//! What is done with records whatever their format: opening the bytes, sharing batches among threads, joining and
//! measuring their strings or showing them to a visitor, and adding up the results.

mod field;
mod format;
mod job;
mod ledger;
mod measure;
mod place;
mod reviewer;
mod scorer;
mod source;
mod summary;
mod turn;

pub use field::{Content, Field};
#[cfg(feature = "parquet")]
pub use format::PARQUET_MARK;
pub use format::{Format, extension, unreadable};
pub use job::{Job, Progress};
pub use ledger::{Ledger, Partners};
pub use measure::{Cell, Measure, rounded};
pub use place::Place;
pub use reviewer::Reviewer;
pub use scorer::{Measurer, Scorer, Task, Visitor};
pub use source::{Source, unpacked_head};
pub use summary::Summary;
