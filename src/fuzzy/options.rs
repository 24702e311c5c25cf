//! What counts as equal, what each edit costs, and when to give up.

use std::borrow::Cow;

use hashbrown::HashMap;
use icu_normalizer::ComposingNormalizerBorrowed;
use smallvec::SmallVec;

use super::diff::{self, Edit};
use super::kernel::{self, Batch};
use super::matrix::{Matrix, MatrixTooLarge};
use super::weights::Weights;

/// Code points, on the stack for ordinary strings.
type Characters = SmallVec<[char; 128]>;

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
    pub(super) max: Option<usize>,
    pub(super) weights: Weights,
    pub(super) ignore_case: bool,
    pub(super) normalize: bool,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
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
        Self { ignore_case, ..self }
    }

    /// Puts both strings in Unicode Normalization Form C first. Edits and matrices then show that form.
    ///
    /// ```
    /// let options = tailfold::fuzzy::Options::new().normalize(true);
    /// assert_eq!(options.distance("caf\u{e9}", "cafe\u{301}"), Some(0));
    /// ```
    pub fn normalize(self, normalize: bool) -> Self {
        Self { normalize, ..self }
    }

    /// The lowest cost of turning `from` into `to`, or `None` if that is above [`max`](Self::max) or `usize::MAX`.
    pub fn distance(&self, from: &str, to: &str) -> Option<usize> {
        let max = self.max.unwrap_or(usize::MAX);
        match self.weights.uniform() {
            Some(weight) => self.count_edits(from, to, max / weight).map(|edits| edits * weight),
            None => self.weights.distance(&self.keys(&self.normalized(from)), &self.keys(&self.normalized(to)), max),
        }
    }

    /// The [`distance`](Self::distance) of each pair, in order. Runs on the calling thread, several pairs at a time, so
    /// it is fastest with many thousands of pairs.
    ///
    /// ```
    /// let distances = tailfold::fuzzy::Options::new().max(3).distances([("chat", "cat"), ("XSLT", "XQuery")]);
    /// assert_eq!(distances, [Some(1), None]);
    /// ```
    pub fn distances<'a>(&self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<Option<usize>> {
        let mut pairs = pairs.into_iter();
        let Some(weight) = self.weights.uniform() else {
            return pairs.map(|(from, to)| self.distance(from, to)).collect();
        };
        let max = self.max.unwrap_or(usize::MAX) / weight;
        let batch = Batch { max, ignore_case: self.ignore_case, alone: &|from, to| self.count_edits(from, to, max) };
        batch.distances(&mut pairs).into_iter().map(|edits| edits.map(|edits| edits * weight)).collect()
    }

    /// 1 - [`distance`](Self::distance) / the longer length, and 1 for two empty strings. Weights above 1 can take it
    /// below 0.
    ///
    /// ```
    /// assert_eq!(tailfold::fuzzy::Options::new().similarity("chat", "cat"), Some(0.75));
    /// ```
    pub fn similarity(&self, from: &str, to: &str) -> Option<f64> {
        let length = |text| self.normalized(text).chars().count();
        Some(1.0 - self.distance(from, to)? as f64 / length(from).max(length(to)).max(1) as f64)
    }

    /// The edits, one for each code point, that turn `from` into `to` at exactly the cost of their
    /// [`distance`](Self::distance), or `None` if that is above [`max`](Self::max). Takes linear memory.
    ///
    /// Ties follow one rule: the common beginning is kept, then the common end, and between them each step is the first
    /// of *subtract*, *keep* or *modify*, and *add* that still allows the lowest cost.
    ///
    /// ```
    /// use tailfold::fuzzy::{Edit::*, Options};
    ///
    /// let edits = Options::new().diff("chat", "cut");
    /// assert_eq!(edits, Some(vec![Keep('c', 'c'), Subtract('h'), Modify('a', 'u'), Keep('t', 't')]));
    /// ```
    pub fn diff(&self, from: &str, to: &str) -> Option<Vec<Edit>> {
        if self.max.is_some() {
            self.distance(from, to)?;
        }
        let (from, to) = (self.normalized(from), self.normalized(to));
        let steps = diff::align(&self.keys(&from), &self.keys(&to), self.weights);
        Some(diff::edits(&steps, from.chars(), to.chars()))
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
        let mut number = |token: &&str| {
            let unused = numbers.len();
            *numbers.entry(String::from_iter(self.keys(&self.normalized(token)))).or_insert(unused)
        };
        let [from_keys, to_keys] = [from, to].map(|tokens| tokens.iter().map(&mut number).collect::<Vec<_>>());
        if let Some(max) = self.max {
            self.weights.distance(&from_keys, &to_keys, max)?;
        }
        let steps = diff::align(&from_keys, &to_keys, self.weights);
        Some(diff::edits(&steps, from.iter().copied(), to.iter().copied()))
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
        let (from, to) = (self.normalized(from), self.normalized(to));
        Matrix::new([&from, &to], [&self.keys(&from), &self.keys(&to)], self.weights)
    }

    pub(crate) fn has_max(&self) -> bool {
        self.max.is_some()
    }

    /// The distance if every edit cost 1.
    fn count_edits(&self, from: &str, to: &str, max: usize) -> Option<usize> {
        let (from, to) = (self.normalized(from), self.normalized(to));
        if self.ignore_case {
            kernel::distance_of_characters(&self.keys(&from), &self.keys(&to), max)
        } else {
            kernel::distance(&from, &to, max)
        }
    }

    /// The form of `text` that is compared, for those who compare it many times.
    pub(super) fn comparable<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let text = self.normalized(text);
        if self.ignore_case { text.chars().map(fold_case).collect() } else { text }
    }

    pub(super) fn normalized<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.normalize { ComposingNormalizerBorrowed::new_nfc().normalize(text) } else { Cow::Borrowed(text) }
    }

    /// What is compared in place of each code point.
    pub(super) fn keys(&self, text: &str) -> Characters {
        if self.ignore_case { text.chars().map(fold_case).collect() } else { text.chars().collect() }
    }
}

/// Going through upper case first unites the letters that have several lower-case forms.
fn fold_case(character: char) -> char {
    fn only(mut mapping: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if mapping.len() == 1 { mapping.next() } else { None }
    }
    // The dotless i is a letter of its own, although its capital is I.
    if character.is_ascii() || character == 'ı' {
        return character.to_ascii_lowercase();
    }
    let upper = only(character.to_uppercase()).unwrap_or(character);
    only(upper.to_lowercase()).unwrap_or(character)
}
