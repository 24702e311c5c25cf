//! How far apart strings are, and the edits between them.
//!
//! [`distance`] is Levenshtein's, in Unicode code points. [`Options`] adds other [`Metric`]s, a cut-off, weights, looser
//! comparison and larger [`Unit`]s, and gives the [`Edit`]s or the whole [`Matrix`].
//! A [`Dictionary`] finds the nearest of many words, [`Clusters`] groups similar strings, and a [`Register`] links
//! records.

mod alignment;
mod cluster;
mod cost;
mod dictionary;
mod diff;
mod filter;
mod index;
mod kernel;
mod link;
mod matrix;
mod metric;
#[cfg(test)]
mod metric_tests;
mod options;
#[cfg(test)]
mod oracle;
mod preparation;
mod presentation;
mod rounds;
mod rows;
mod similarity;
mod swaps;
#[cfg(test)]
mod tests;
mod tokens;
mod unit;
mod weights;

pub use alignment::Alignment;
pub use cluster::{Clusters, InvalidThreshold, Threshold};
pub use dictionary::{Dictionary, Suggestion};
pub use diff::Edit;
pub use link::{Criteria, Link, Register};
pub use matrix::{Matrix, MatrixTooLarge};
pub use metric::{Metric, UnknownMetric};
pub use options::{InvalidOptions, Options};
pub use rows::Rows;
pub(crate) use similarity::reaches;
pub use unit::{Unit, UnknownUnit};

/// The fewest insertions, deletions and substitutions of code points that turn `from` into `to`.
///
/// ```
/// use tailfold::fuzzy::distance;
///
/// assert_eq!(distance("cowbell", "crowbar"), 4);
/// assert_eq!(distance("café", "cafe"), 1);
/// ```
pub fn distance(from: &str, to: &str) -> usize {
    // No distance is above this cut-off.
    kernel::Counting::Levenshtein.distance(from, to, usize::MAX).unwrap_or(usize::MAX)
}
