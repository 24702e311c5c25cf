//! The ways to measure how alike two strings are.

use std::fmt;
use std::str::FromStr;

/// How two strings are measured. The values are RapidFuzz's, with similarities from 0 to 1.
///
/// ```
/// use tailfold::fuzzy::{Metric, Options};
///
/// assert_eq!(Options::new().metric(Metric::Osa).distance("recieve", "receive"), Some(1));
/// assert_eq!(Options::new().metric(Metric::TokenSort).similarity("Ada Lovelace", "Lovelace Ada"), Some(1.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Counts insertions, deletions and substitutions.
    #[default]
    Levenshtein,
    /// Optimal string alignment: a swap of two neighbours is one edit too, but nothing is edited twice.
    Osa,
    /// Counts insertions and deletions, so a substitution is two edits.
    Indel,
    /// The share of units that both strings have at about the same place, with a bonus for a common beginning.
    JaroWinkler,
    /// The [`Indel`](Self::Indel) similarity once the words are sorted.
    TokenSort,
    /// Sets the words that both strings have against the rest. It is 1 if one string has all the words of the other.
    TokenSet,
}

/// A name that is not that of a [`Metric`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownMetric;

impl Metric {
    /// Every metric.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Levenshtein, Self::Osa, Self::Indel, Self::JaroWinkler, Self::TokenSort, Self::TokenSet].into_iter()
    }

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Levenshtein => "levenshtein",
            Self::Osa => "osa",
            Self::Indel => "indel",
            Self::JaroWinkler => "jaro-winkler",
            Self::TokenSort => "token-sort",
            Self::TokenSet => "token-set",
        }
    }

    /// Whether it counts edits. The others give a similarity only.
    pub fn has_distance(self) -> bool {
        matches!(self, Self::Levenshtein | Self::Osa | Self::Indel)
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Metric {
    type Err = UnknownMetric;

    fn from_str(name: &str) -> Result<Self, UnknownMetric> {
        Self::all().find(|metric| metric.name() == name).ok_or(UnknownMetric)
    }
}

impl fmt::Display for UnknownMetric {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the metrics are {}", Vec::from_iter(Metric::all().map(Metric::name)).join(", "))
    }
}

impl std::error::Error for UnknownMetric {}
