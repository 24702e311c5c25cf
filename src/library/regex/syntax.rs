//! A parsed pattern, in any dialect. Its flags have been applied to it.

use rustc_hash::FxHashMap;

use super::flags::{Case, Flags};
use super::properties::Words;
use super::sets::{self, Set};

/// An index into `Syntax::terms`.
pub type TermId = usize;

pub enum Term {
    Character(char),
    Set(Set),
    Anchor(Anchor),
    BackReference(usize, Case),
    Group(usize, TermId),
    Repeat(Quantifier, TermId),
    /// Keeps the first way in which its body matches.
    Atomic(TermId),
    Look(Look, TermId),
    Sequence(Vec<TermId>),
    Choice(Vec<TermId>),
}

/// A test of the text ahead or behind, which takes no characters.
#[derive(Clone, Copy)]
pub struct Look {
    pub is_behind: bool,
    pub is_negated: bool,
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    End,
    /// For these two, as in XPath, no line follows a final newline.
    LineStart,
    LineEnd,
    /// For these two, one does.
    AnyLineStart,
    AnyLineEnd,
    /// The start of a line, but never the end of the text.
    FilledLineStart,
    /// The end, or just before a final newline.
    LastLineEnd,
    WordBoundary {
        words: Words,
        is_negated: bool,
    },
}

impl Anchor {
    pub fn holds(self, before: &str, after: &str) -> bool {
        match self {
            Self::Start => before.is_empty(),
            Self::End => after.is_empty(),
            Self::LineStart => before.is_empty() || (before.ends_with('\n') && !after.is_empty()),
            Self::LineEnd => after.starts_with('\n') || (after.is_empty() && !before.ends_with('\n')),
            Self::AnyLineStart => before.is_empty() || before.ends_with('\n'),
            Self::AnyLineEnd => after.is_empty() || after.starts_with('\n'),
            Self::FilledLineStart => !after.is_empty() && Self::AnyLineStart.holds(before, after),
            Self::LastLineEnd => matches!(after, "" | "\n"),
            Self::WordBoundary { words, is_negated } => {
                let is_in_word = |character| sets::contains(words.set(), character);
                (before.ends_with(is_in_word) != after.starts_with(is_in_word)) != is_negated
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greedy: bool,
}

/// How few and how many characters a term can take. `usize::MAX` stands for any greater number.
#[derive(Clone, Copy)]
pub struct Length {
    pub min: usize,
    pub max: usize,
}

#[derive(Default)]
pub struct Syntax {
    /// Each comes after its parts, so nothing need recurse to read or drop them. The last is group 0.
    pub terms: Vec<Term>,
    /// That of each term.
    pub lengths: Vec<Length>,
    /// The numbers of the groups that have names.
    pub names: FxHashMap<String, usize>,
    /// For each group, the last that opens before it closes.
    pub last_inner_group: Vec<usize>,
    /// How deep the parentheses nest.
    pub depth: usize,
    pub flags: Flags,
}

impl Syntax {
    pub fn add(&mut self, term: Term) -> TermId {
        self.lengths.push(self.length(&term));
        self.terms.push(term);
        self.terms.len() - 1
    }

    fn length(&self, term: &Term) -> Length {
        let joined = |parts: &[TermId], join: fn(Length, Length) -> Length| {
            parts.iter().map(|part| self.lengths[*part]).reduce(join).unwrap_or(Length { min: 0, max: 0 })
        };
        match term {
            Term::Character(_) | Term::Set(_) => Length { min: 1, max: 1 },
            Term::Anchor(_) | Term::Look(..) => Length { min: 0, max: 0 },
            Term::BackReference(..) => Length { min: 0, max: usize::MAX },
            Term::Group(_, body) | Term::Atomic(body) => self.lengths[*body],
            Term::Repeat(Quantifier { min, max, .. }, body) => Length {
                min: self.lengths[*body].min.saturating_mul(*min as usize),
                max: self.lengths[*body].max.saturating_mul(max.map_or(usize::MAX, |max| max as usize)),
            },
            Term::Sequence(parts) => joined(parts, |one, other| Length {
                min: one.min.saturating_add(other.min),
                max: one.max.saturating_add(other.max),
            }),
            Term::Choice(branches) => {
                joined(branches, |one, other| Length { min: one.min.min(other.min), max: one.max.max(other.max) })
            }
        }
    }

    /// Whether something that may match no characters may be repeated.
    pub fn repeats_empty(&self) -> bool {
        self.terms.iter().any(|term| {
            matches!(term, Term::Repeat(quantifier, body) if self.lengths[*body].min == 0 && quantifier.max != Some(1))
        })
    }
}
