//! The edits between two strings, in any unit.

use std::borrow::Cow;
use std::fmt;

use super::diff::{self, Edit, Step};
use super::unit::Unit;

/// The cheapest way from one string to another, from [`Options::align`](super::Options::align).
///
/// It prints in the notation of `git diff --word-diff`.
///
/// ```
/// use tailfold::fuzzy::{Options, Unit};
///
/// let words = Options::new().unit(Unit::Word).align("the cat sat", "the old dog sat").unwrap();
/// assert_eq!(words.to_string(), "the [-cat-]{+old+} {+dog+} sat");
/// ```
#[derive(Clone, Debug)]
pub struct Alignment<'a> {
    /// As they are shown. Words have one space between them.
    pub(super) texts: [Cow<'a, str>; 2],
    pub(super) unit: Unit,
    pub(super) steps: Vec<Step>,
}

impl Alignment<'_> {
    /// An edit for each unit.
    pub fn edits(&self) -> impl Iterator<Item = Edit<&str>> {
        let [from, to] = self.texts.each_ref().map(|text| self.unit.split(text));
        diff::edits(&self.steps, from, to)
    }

    /// The same with neighbours of one kind joined. The space between two runs of words is a run that is kept.
    pub fn runs(&self) -> impl Iterator<Item = Edit<&str>> {
        let gap = if self.unit == Unit::Word { " " } else { "" };
        let (mut edits, mut rests) = (self.edits(), self.texts.each_ref().map(|text| &**text));
        let runs = self.steps.chunk_by(|one, next| one == next).flat_map(move |run| {
            let mut lengths = [0; 2];
            for edit in edits.by_ref().take(run.len()) {
                for (length, unit) in lengths.iter_mut().zip([edit.from(), edit.to()]) {
                    *length += unit.map_or(0, |unit| unit.len() + gap.len());
                }
            }
            let [from, to] = [0, 1].map(|side| {
                let text;
                (text, rests[side]) = rests[side].split_at(lengths[side].min(rests[side].len()));
                text.strip_suffix(gap).unwrap_or(text)
            });
            diff::edits(&run[..1], [from].into_iter(), [to].into_iter())
        });
        runs.flat_map(move |run| [Edit::Keep(gap, gap), run]).skip(1).filter(|run| *run != Edit::Keep("", ""))
    }

    /// The edits by the first code point of each unit.
    pub(super) fn initials(&self) -> Vec<Edit> {
        let [from, to] = self.texts.each_ref().map(|text| self.unit.split(text).filter_map(|unit| unit.chars().next()));
        diff::edits(&self.steps, from, to).collect()
    }
}

impl fmt::Display for Alignment<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs().try_for_each(|run| run.fmt(out))
    }
}

/// `[-subtracted-]` and `{+added+}`. What is kept is shown as the second string has it.
impl<T: fmt::Display> fmt::Display for Edit<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Keep(_, to) => write!(out, "{to}"),
            Self::Add(to) => write!(out, "{{+{to}+}}"),
            Self::Subtract(from) => write!(out, "[-{from}-]"),
            Self::Modify(from, to) => write!(out, "[-{from}-]{{+{to}+}}"),
        }
    }
}
