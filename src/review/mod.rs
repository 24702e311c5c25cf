//! The page on which people review scored pairs: those of `annotate`, and the links of `link`.
//!
//! A [`Review`] is shown every pair in turn. It counts them all (`histogram.rs`), and keeps some (`sample.rs`), of which
//! it may keep only parts (`excerpt.rs`), so its memory is bounded. Only those are compared (`changes.rs`), when the page
//! is made (`page.rs`).

mod changes;
mod excerpt;
mod histogram;
mod page;
mod sample;
#[cfg(test)]
mod tests;

use histogram::Histogram;
use sample::Sample;

use crate::fuzzy::Options;
use crate::model::setting::Setting;

/// The same pairs in the same order always give the same page.
pub struct Review {
    scale: Scale,
    histogram: Histogram,
    sample: Sample,
}

/// What the scores are, and so which of them are doubtful.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// Up to 1 for equal strings.
    Similarity,
    /// From 0 for equal strings.
    Distance,
}

/// What the page shows of a pair.
pub struct Pair<'a> {
    /// Its place, or the ids of its two records.
    pub names: Vec<String>,
    /// Its score, as the output has it.
    pub score: String,
    /// The left and the right string of each field. `None` is a missing one.
    pub fields: Vec<[Option<&'a str>; 2]>,
}

/// What the page says of the whole run.
pub struct Subject {
    pub title: String,
    /// What one pair is called, and what its score is.
    pub noun: &'static str,
    pub score: String,
    /// Where the left strings are from, and the right ones.
    pub sides: [String; 2],
    /// The headings over a pair's names, and over each of its fields.
    pub names: &'static str,
    pub fields: Vec<String>,
    /// What gave the scores, and with which options.
    pub method: &'static str,
    pub options: Options,
    /// A phrase for each other rule that decided which pairs there are.
    pub rules: Vec<String>,
    pub totals: Vec<(&'static str, f64)>,
    /// The option that applies a threshold to these scores, if there is one.
    pub option: Option<Setting>,
    /// The threshold that the run had, beyond which nothing is known.
    pub threshold: Option<f64>,
    /// What to say if there are no pairs.
    pub if_empty: String,
}

impl Review {
    pub fn new(scale: Scale) -> Self {
        Self { scale, histogram: Histogram::default(), sample: Sample::default() }
    }

    /// Counts a pair, and asks for it only if it may be shown. A `score` that is not finite is in no bar.
    pub fn add<'a>(&mut self, score: f64, pair: impl FnOnce() -> Pair<'a>) {
        let merit = self.scale.merit(score);
        self.sample.offer(merit, &mut self.histogram, pair);
    }
}

impl Scale {
    /// A score turned so that more is better. All else here deals in merits.
    fn merit(self, score: f64) -> f64 {
        if self == Self::Similarity { score } else { -score }
    }
}
