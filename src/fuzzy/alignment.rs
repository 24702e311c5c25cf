//! The edits between two strings, in any unit.

use std::borrow::Cow;
use std::fmt;

use super::diff::{self, Edit, Path, Step};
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
    pub(super) path: Path,
}

impl Alignment<'_> {
    /// An edit for each unit, but one for both units of a swap: it modifies `ie` to `ei`, say.
    pub fn edits(&self) -> impl Iterator<Item = Edit<&str>> {
        let (steps, mut swaps, mut start) = (&self.path.steps, self.path.swaps.iter().peekable(), 0);
        self.joined(std::iter::from_fn(move || {
            let length = if swaps.next_if_eq(&&start).is_some() { 2 } else { 1 };
            start += length;
            steps.get(start - length..start)
        }))
    }

    /// The same with neighbours of one kind joined. The space between two runs of words is a run that is kept.
    pub fn runs(&self) -> impl Iterator<Item = Edit<&str>> {
        let (gap, runs) = (self.gap(), self.joined(self.path.steps.chunk_by(|one, next| one == next)));
        runs.flat_map(move |run| [Edit::Keep(gap, gap), run]).skip(1).filter(|run| *run != Edit::Keep("", ""))
    }

    /// What stands between two units.
    fn gap(&self) -> &'static str {
        if self.unit == Unit::Word { " " } else { "" }
    }

    /// One edit for each of `groups`, which part the steps so that those in a group are of one kind.
    fn joined<'a>(&'a self, groups: impl Iterator<Item = &'a [Step]>) -> impl Iterator<Item = Edit<&'a str>> {
        let (gap, mut rests) = (self.gap(), self.texts.each_ref().map(|text| &**text));
        let mut units = rests.map(|text| self.unit.split(text));
        groups.flat_map(move |group| {
            let [from, to] = [(0, group[0].from()), (1, group[0].to())].map(|(side, unit)| {
                let units = units[side].by_ref().take(unit.map_or(0, |()| group.len()));
                let length: usize = units.map(|unit| unit.len() + gap.len()).sum();
                let text;
                (text, rests[side]) = rests[side].split_at(length.min(rests[side].len()));
                text.strip_suffix(gap).unwrap_or(text)
            });
            diff::edits(&group[..1], [from].into_iter(), [to].into_iter())
        })
    }

    /// The edits by the first code point of each unit.
    pub(super) fn initials(&self) -> Vec<Edit> {
        let [from, to] = self.texts.each_ref().map(|text| self.unit.split(text).filter_map(|unit| unit.chars().next()));
        diff::edits(&self.path.steps, from, to).collect()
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
