//! What can be said about a pair once it has been measured.

use std::fmt;
use std::str::FromStr;

use crate::fuzzy::Options;
use crate::model::{Atomic, Error, ErrorKind, Result};

/// A new attribute or cell. `None` is no attribute, or a null.
pub type Cell = Option<Atomic>;

/// What an [`Annotator`](crate::Annotator) adds to each pair. Fractions are rounded to four decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// The cost of turning the left string into the right one, or the value of a function.
    #[default]
    Distance,
    /// 1 - the distance / the greatest that strings of these lengths can have, or the value of a metric that has no
    /// distance.
    Similarity,
    /// The distance / the length of the left string, or / 1 if that is empty.
    ErrorRate,
    /// The edits, as in `c[-h-]at{+s+}`.
    Diff,
}

/// A pair that has been measured.
pub(super) struct Measured<'a> {
    pub strings: [&'a str; 2],
    /// The same with a code point for each unit.
    pub symbols: [&'a str; 2],
    /// The distance, or the similarity under a metric that has none.
    pub value: Atomic,
}

impl Measure {
    /// Every measure.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Distance, Self::Similarity, Self::ErrorRate, Self::Diff].into_iter()
    }

    /// The name of its attribute or column, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Distance => "distance",
            Self::Similarity => "similarity",
            Self::ErrorRate => "error-rate",
            Self::Diff => "diff",
        }
    }

    #[inline]
    pub(super) fn of(self, pair: &Measured, options: &Options) -> Result<Cell> {
        let lengths = || pair.symbols.map(|symbols| symbols.chars().count());
        let distance = || number(&pair.value).ok_or_else(|| not_a_number(format_args!("the {self}"), &pair.value));
        Ok(match self {
            Self::Distance => Some(pair.value.clone()),
            Self::Similarity if !options.chosen_metric().has_distance() => fraction(pair.value.number()),
            Self::Similarity => fraction(1.0 - distance()? / options.greatest_distance(lengths())),
            Self::ErrorRate => fraction(distance()? / lengths()[0].max(1) as f64),
            Self::Diff => {
                let alignment = options.max(usize::MAX).align(pair.strings[0], pair.strings[1]);
                alignment.map(|alignment| Atomic::String(alignment.to_string().into()))
            }
        })
    }
}

fn fraction(value: f64) -> Cell {
    Some(Atomic::Double(rounded(value)))
}

/// To four decimals.
pub fn rounded(value: f64) -> f64 {
    let scaled = value * 1e4;
    // The product is rounded itself, so where it looks like a tie only the exact digits can tell.
    let exact = (scaled.fract().abs() == 0.5).then(|| format!("{value:.4}").parse().ok()).flatten();
    exact.unwrap_or(scaled.round() / 1e4)
}

#[inline]
pub(super) fn number(value: &Atomic) -> Option<f64> {
    if matches!(value, Atomic::Untyped(_)) { Some(value.number()) } else { value.to_double() }
}

pub(super) fn not_a_number(purpose: impl fmt::Display, value: &Atomic) -> Error {
    Error::dynamic("XPTY0004", format!("{purpose} needs a number, not {}", value.describe()))
}

impl fmt::Display for Measure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|measure| measure.name() == name).ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("'{name}' is not a measure"))
                .with_help(format!("the measures are {}", Vec::from_iter(Self::all().map(Self::name)).join(", ")))
        })
    }
}
