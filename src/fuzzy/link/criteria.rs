//! Which pairs of records match.

use crate::fuzzy::Options;

/// When two records match: by default, at a similarity of 0.85 or more.
///
/// Their similarity is the mean over the fields that both have, and without such a field they do not match. No field may
/// be further apart than [`Options::max`]. All their blocks must be equal, and a missing one equals none. Fields and
/// blocks are prepared first, and one that is then empty or only white space is missing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Criteria {
    pub(super) options: Options,
    pub(super) min_similarity: f64,
    pub(super) limit: usize,
}

impl Criteria {
    /// Compares each field by these options, as [`Options::normalized_similarities`] does.
    pub fn new(options: Options) -> Self {
        Self { options, min_similarity: 0.85, limit: usize::MAX }
    }

    /// Sets the least similarity, from 0 to 1, at which two records match. No pair reaches NaN, or one above 1.
    pub fn min_similarity(self, min_similarity: f64) -> Self {
        Self { min_similarity, ..self }
    }

    /// Keeps only so many of each left record's matches, the best ones.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }
}
