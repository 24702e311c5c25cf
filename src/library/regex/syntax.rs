//! A parsed pattern. All flags but `i` on back-references have been applied to it.

use super::sets::Set;
use crate::model::{Error, Result};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub dot_all: bool,
    pub multi_line: bool,
    pub ignore_case: bool,
    pub ignore_space: bool,
    pub literal: bool,
}

impl Flags {
    pub fn parse(letters: &str) -> Result<Self> {
        let mut flags = Self::default();
        for letter in letters.chars() {
            match letter {
                's' => flags.dot_all = true,
                'm' => flags.multi_line = true,
                'i' => flags.ignore_case = true,
                'x' => flags.ignore_space = true,
                'q' => flags.literal = true,
                _ => {
                    return Err(Error::dynamic("FORX0001", format!("{letter:?} is not a flag of regular expressions"))
                        .with_help("use s, m, i, x or q"));
                }
            }
        }
        Ok(flags)
    }
}

/// An index into `Syntax::terms`.
pub type TermId = usize;

pub enum Term {
    Character(char),
    Set(Set),
    Anchor(Anchor),
    BackReference(usize),
    Group(usize, TermId),
    Repeat(Quantifier, TermId),
    Sequence(Vec<TermId>),
    Choice(Vec<TermId>),
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    End,
    LineStart,
    LineEnd,
}

impl Anchor {
    /// No line follows a final newline.
    pub fn holds(self, before: &str, after: &str) -> bool {
        match self {
            Self::Start => before.is_empty(),
            Self::End => after.is_empty(),
            Self::LineStart => before.is_empty() || (before.ends_with('\n') && !after.is_empty()),
            Self::LineEnd => after.starts_with('\n') || (after.is_empty() && !before.ends_with('\n')),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greedy: bool,
}

pub struct Syntax {
    /// Each comes after its parts, so nothing need recurse to read or drop them. The last is group 0.
    pub terms: Vec<Term>,
    /// For each group, the last that opens before it closes.
    pub last_inner_group: Vec<usize>,
    /// How deep the parentheses nest.
    pub depth: usize,
    pub flags: Flags,
}

impl Syntax {
    /// Whether something that may match no characters may be repeated.
    pub fn repeats_empty(&self) -> bool {
        let mut may_be_empty: Vec<bool> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            may_be_empty.push(match term {
                Term::Character(_) | Term::Set(_) => false,
                Term::Anchor(_) | Term::BackReference(_) => true,
                Term::Group(_, body) => may_be_empty[*body],
                Term::Repeat(quantifier, body) if may_be_empty[*body] && quantifier.max != Some(1) => return true,
                Term::Repeat(quantifier, body) => quantifier.min == 0 || may_be_empty[*body],
                Term::Sequence(parts) => parts.iter().all(|part| may_be_empty[*part]),
                Term::Choice(branches) => branches.iter().any(|branch| may_be_empty[*branch]),
            });
        }
        false
    }
}
