//! What a comparison has measured.

use std::time::Duration;

use crate::study::figures::count;
use crate::study::ladder::Ascent;

pub struct Results {
    pub ascent: Ascent,
    pub scale: Scale,
    pub budget: Duration,
    /// False if there are both strategies and designs of something else.
    pub is_one_question: bool,
}

/// What the cases are.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// Values of `$n`.
    Size,
    /// Lengths of strings that are made up.
    Length,
    /// A document's pairs.
    Pair,
}

impl Scale {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Length => "length",
            Self::Pair => "pair",
        }
    }
}

impl Results {
    /// A pair's number, or else a case's size.
    pub fn label(&self, case: usize) -> String {
        count(if self.scale == Scale::Pair { case as u64 + 1 } else { self.ascent.cases[case].n })
    }
}
