//! What counts as equal, what each edit costs, and when to give up.

use std::borrow::Cow;
use std::fmt;

use hashbrown::HashMap;

use super::alignment::Alignment;
use super::diff::{self, Edit, Path};
use super::matrix::{Matrix, MatrixTooLarge};
use super::metric::Metric;
use super::preparation::Preparation;
use super::swaps;
use super::unit::{Numbers, Unit};
use super::weights::Weights;
use crate::limits;

/// How to compare two strings. By default every edit costs 1, code points match exactly, and there is no cut-off.
///
/// ```
/// use tailfold::fuzzy::Options;
///
/// let near = Options::new().max(2).ignore_case(true);
/// assert_eq!(near.distance("XSLT 1.0", "xslt 2.0"), Some(1));
/// assert_eq!(near.distance("XSLT", "XQuery"), None);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(super) metric: Metric,
    pub(super) max: Option<usize>,
    pub(super) weights: Weights,
    pub(super) preparation: Preparation,
}

/// An option that has no meaning under the metric, from [`Options::checked`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidOptions {
    /// This metric takes no weights.
    Weights(Metric),
    /// This metric has no distance to bound.
    Max(Metric),
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the strings are measured. See [`checked`](Self::checked) for what goes with each metric.
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }

    /// The same options, if each of them has a meaning under the metric. One that has none would play no part.
    ///
    /// # Errors
    ///
    /// For [`weights`](Self::weights) with any metric but Levenshtein, and [`max`](Self::max) with one that has no
    /// distance.
    pub fn checked(self) -> Result<Self, InvalidOptions> {
        if self.metric != Metric::Levenshtein && self.weights != Weights::default() {
            Err(InvalidOptions::Weights(self.metric))
        } else if self.max.is_some() && !self.metric.has_distance() {
            Err(InvalidOptions::Max(self.metric))
        } else {
            Ok(self)
        }
    }

    /// Gives up on a pair as soon as its distance is certain to be above `max`.
    pub fn max(self, max: usize) -> Self {
        Self { max: Some(max), ..self }
    }

    /// Sets the cost of each kind of edit. Zero is allowed.
    ///
    /// ```
    /// let options = tailfold::fuzzy::Options::new().weights(1, 10, 100);
    /// assert_eq!(options.distance("cat", "cart"), Some(1));
    /// assert_eq!(options.distance("cat", "cut"), Some(11));
    /// ```
    pub fn weights(self, insert: u32, delete: u32, substitute: u32) -> Self {
        Self { weights: Weights::new(insert, delete, substitute), ..self }
    }

    /// Ignores case, one code point for one: `Σ`, `σ` and `ς` are equal, but `ß` is not `ss`.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { preparation: Preparation { ignore_case, ..self.preparation }, ..self }
    }

    /// Puts both strings in Unicode Normalization Form C first. Edits and matrices then show that form.
    ///
    /// ```
    /// let options = tailfold::fuzzy::Options::new().normalize(true);
    /// assert_eq!(options.distance("caf\u{e9}", "cafe\u{301}"), Some(0));
    /// ```
    pub fn normalize(self, normalize: bool) -> Self {
        Self { preparation: Preparation { normalize, ..self.preparation }, ..self }
    }

    /// Drops the combining marks of both strings first, also from letters that are encoded with theirs.
    ///
    /// ```
    /// assert_eq!(tailfold::fuzzy::Options::new().ignore_accents(true).distance("Dvořák", "Dvorak"), Some(0));
    /// ```
    pub fn ignore_accents(self, ignore_accents: bool) -> Self {
        Self { preparation: Preparation { ignore_accents, ..self.preparation }, ..self }
    }

    /// Trims both strings first, and makes one space of each run of Unicode white space.
    pub fn normalize_space(self, normalize_space: bool) -> Self {
        Self { preparation: Preparation { normalize_space, ..self.preparation }, ..self }
    }

    /// Sets what one edit changes, and what lengths count.
    ///
    /// ```
    /// use tailfold::fuzzy::{Options, Unit};
    ///
    /// assert_eq!(Options::new().unit(Unit::Word).distance("to be or not", "to see or not"), Some(1));
    /// ```
    pub fn unit(self, unit: Unit) -> Self {
        Self { preparation: Preparation { unit, ..self.preparation }, ..self }
    }

    /// The lowest cost of turning `from` into `to`, or `None` if that is above [`max`](Self::max) or `usize::MAX`.
    /// It is always `None` if the metric [has no distance](Metric::has_distance).
    pub fn distance(&self, from: &str, to: &str) -> Option<usize> {
        self.metric.has_distance().then(|| self.cost(from, to, self.max.unwrap_or(usize::MAX)))?
    }

    /// The [`distance`](Self::distance) of each pair, in order. Runs on the calling thread, several pairs at a time, so
    /// it is fastest with many thousands of pairs.
    ///
    /// ```
    /// let distances = tailfold::fuzzy::Options::new().max(3).distances([("chat", "cat"), ("XSLT", "XQuery")]);
    /// assert_eq!(distances, [Some(1), None]);
    /// ```
    pub fn distances<'a>(&self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Option<usize>> {
        let (pairs, max) = (pairs.into_iter(), self.max.unwrap_or(usize::MAX));
        if !self.metric.has_distance() {
            return pairs.map(|_| None).collect();
        }
        self.costs_of(pairs.map(|(from, to)| (from, to, max)))
    }

    /// How alike the strings are by the metric, from 0 to 1, or `None` if they are farther apart than
    /// [`max`](Self::max). For Levenshtein it is 1 - [`distance`](Self::distance) / the longer length, which weights
    /// above 1 can take below 0.
    ///
    /// ```
    /// assert_eq!(tailfold::fuzzy::Options::new().similarity("chat", "cat"), Some(0.75));
    /// ```
    pub fn similarity(&self, from: &str, to: &str) -> Option<f64> {
        if self.metric != Metric::Levenshtein {
            return self.for_comparable().similarity_of((&self.comparable(from), &self.comparable(to), 0.0));
        }
        let length = |text| self.preparation.unit.count(&self.preparation.shown(text));
        Some(1.0 - self.distance(from, to)? as f64 / length(from).max(length(to)).max(1) as f64)
    }

    /// The edits, one for each code point, that turn `from` into `to` at exactly the cost of their
    /// [`distance`](Self::distance), or `None` if that is above [`max`](Self::max). Takes linear memory.
    /// A larger [`unit`](Self::unit) is shown by its first code point: [`align`](Self::align) gives all of it.
    ///
    /// Ties follow one rule: the common beginning is kept, then the common end, and between them each step is the first
    /// of *subtract*, *keep* or *modify*, and *add* that still allows the lowest cost.
    ///
    /// Under [`Metric::Osa`] a swap is two modifications for the cost of one, and ties may fall otherwise. A metric
    /// that has no distance gets the edits and the [`matrix`](Self::matrix) of [`Metric::Indel`].
    ///
    /// ```
    /// use tailfold::fuzzy::{Edit::*, Options};
    ///
    /// let edits = Options::new().diff("chat", "cut");
    /// assert_eq!(edits, Some(vec![Keep('c', 'c'), Subtract('h'), Modify('a', 'u'), Keep('t', 't')]));
    /// ```
    pub fn diff(&self, from: &str, to: &str) -> Option<Vec<Edit>> {
        self.align(from, to).map(|alignment| alignment.initials())
    }

    /// As [`diff`](Self::diff), with the text of each unit, and one edit for a swap.
    pub fn align<'a>(&self, from: &'a str, to: &'a str) -> Option<Alignment<'a>> {
        if self.max.is_some() && self.metric.has_distance() {
            self.distance(from, to)?;
        }
        Some(self.alignment([from, to], &self.numbers(from, to)))
    }

    /// As [`diff`](Self::diff), with whole tokens in place of code points: words or lines, say.
    ///
    /// ```
    /// use tailfold::fuzzy::{Edit::*, Options};
    ///
    /// let edits = Options::new().diff_tokens(&["to", "be"], &["not", "to", "go"]);
    /// assert_eq!(edits, Some(vec![Add("not"), Keep("to", "to"), Modify("be", "go")]));
    /// ```
    pub fn diff_tokens<'a>(&self, from: &[&'a str], to: &[&'a str]) -> Option<Vec<Edit<&'a str>>> {
        let mut numbers = HashMap::new();
        let mut number = |token: &&'a str| {
            limits::spend(token.len() + size_of::<&str>());
            let unused = numbers.len();
            *numbers.entry(self.preparation.comparable(token)).or_insert(unused)
        };
        let [from_keys, to_keys] = [from, to].map(|tokens| tokens.iter().map(&mut number).collect::<Vec<_>>());
        if let Some(max) = self.max.filter(|_| self.metric.has_distance()) {
            self.cost_of_numbers(&from_keys, &to_keys, max)?;
        }
        Some(diff::edits(&self.path(&from_keys, &to_keys).steps, from.iter().copied(), to.iter().copied()).collect())
    }

    /// The whole table of distances between prefixes, with the path of [`diff`](Self::diff) through it.
    /// [`max`](Self::max) plays no part: compare it with [`Matrix::distance`].
    ///
    /// # Errors
    ///
    /// If the table would have more than 25,000,000 cells.
    ///
    /// ```
    /// let matrix = tailfold::fuzzy::Options::new().matrix("at", "cat")?;
    /// assert_eq!(matrix.rows().collect::<Vec<_>>(), [[0, 1, 2, 3], [1, 1, 1, 2], [2, 2, 2, 1]]);
    /// assert_eq!(matrix.path(), [(0, 0), (0, 1), (1, 2), (2, 3)]);
    /// # Ok::<(), tailfold::fuzzy::MatrixTooLarge>(())
    /// ```
    pub fn matrix(&self, from: &str, to: &str) -> Result<Matrix, MatrixTooLarge> {
        let numbers = self.numbers(from, to);
        let cells = |from: &[usize], to: &[usize]| match self.metric {
            Metric::Osa => swaps::table(from, to),
            _ => self.edit_weights().table(from, to),
        };
        Matrix::new(&numbers, cells, || self.alignment([from, to], &numbers).initials())
    }

    pub(crate) fn chosen_metric(&self) -> Metric {
        self.metric
    }

    pub(crate) fn cut_off(&self) -> Option<usize> {
        self.max
    }

    /// The costs of inserting, deleting and substituting.
    pub(crate) fn costs(&self) -> [u64; 3] {
        let Weights { insert, delete, substitute } = self.edit_weights();
        [insert, delete, substitute]
    }

    /// The two strings as they are compared, with a code point for each unit. `None` if there are too few code points.
    #[inline(always)]
    pub(crate) fn symbols<'a>(&self, from: &'a str, to: &'a str) -> Option<[Cow<'a, str>; 2]> {
        self.preparation.symbols([from, to])
    }

    /// The options for comparing what `symbols` gives.
    pub(crate) fn for_symbols(&self) -> Self {
        Self { preparation: Preparation::default(), ..*self }
    }

    pub(super) fn numbers(&self, from: &str, to: &str) -> [Numbers; 2] {
        self.preparation.unit.numbers([&self.preparation.comparable(from), &self.preparation.comparable(to)])
    }

    fn alignment<'a>(&self, texts: [&'a str; 2], [from, to]: &[Numbers; 2]) -> Alignment<'a> {
        let texts = texts.map(|text| self.preparation.shown(text));
        Alignment { texts, unit: self.preparation.unit, path: self.path(from, to) }
    }

    fn path(&self, from: &[usize], to: &[usize]) -> Path {
        match self.metric {
            Metric::Osa => swaps::align(from, to),
            _ => diff::align(from, to, self.edit_weights()),
        }
    }
}

impl fmt::Display for InvalidOptions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Weights(metric) => write!(out, "weights go with the metric levenshtein, not with {metric}"),
            Self::Max(metric) => write!(out, "max bounds a distance, but the metric {metric} has only a similarity"),
        }
    }
}

impl std::error::Error for InvalidOptions {}
