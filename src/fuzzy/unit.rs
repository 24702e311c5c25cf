//! What one edit changes, and how the kernels, which compare code points, come to compare larger units.

use std::fmt;
use std::hash::BuildHasher;
use std::str::{FromStr, SplitWhitespace};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use unicode_segmentation::{Graphemes, UnicodeSegmentation};

use super::kernel;
use crate::limits;

/// The code points from here up stand for units. Each one below stands for itself.
const FIRST_STAND_IN: usize = 0x1_0000;
const STAND_INS: usize = char::MAX as usize + 1 - FIRST_STAND_IN;

/// A number for each unit of a text, on the stack for ordinary ones.
pub(super) type Numbers = SmallVec<[usize; 64]>;

/// What one edit inserts, deletes or substitutes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A Unicode code point.
    #[default]
    Char,
    /// What a reader takes for one character, such as a letter with its accents, or a flag.
    Grapheme,
    /// What stands between white space.
    Word,
}

/// A name that is not that of a [`Unit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownUnit;

/// The units of a text, in order.
pub(super) enum Units<'a> {
    Chars(&'a str),
    Graphemes(Graphemes<'a>),
    Words(SplitWhitespace<'a>),
}

impl Unit {
    /// Every unit.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Char, Self::Grapheme, Self::Word].into_iter()
    }

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Char => "char",
            Self::Grapheme => "grapheme",
            Self::Word => "word",
        }
    }

    pub(super) fn split(self, text: &str) -> Units<'_> {
        match self {
            Self::Grapheme if !self.is_code_point_in(text) => Units::Graphemes(text.graphemes(true)),
            Self::Char | Self::Grapheme => Units::Chars(text),
            Self::Word => Units::Words(text.split_whitespace()),
        }
    }

    #[inline]
    pub(super) fn count(self, text: &str) -> usize {
        match self.is_code_point_in(text) {
            true if kernel::is_ascii(text.as_bytes()) => text.len(),
            true => text.chars().count(),
            false => self.split(text).count(),
        }
    }

    /// A quick, sufficient test that each unit of `text` is one code point. CRLF is the one longer grapheme in ASCII.
    pub(super) fn is_code_point_in(self, text: &str) -> bool {
        self == Self::Char || self == Self::Grapheme && text.is_ascii() && !text.contains('\r')
    }

    /// A number for each unit of the two texts, equal exactly where the units are.
    pub(super) fn numbers(self, texts: [&str; 2]) -> [Numbers; 2] {
        limits::claim((texts[0].len() + texts[1].len()) * size_of::<usize>());
        if texts.iter().all(|text| self.is_code_point_in(text)) {
            return texts.map(|text| text.chars().map(|character| character as usize).collect());
        }
        let mut known = HashMap::new();
        let mut number = |unit| {
            let unused = FIRST_STAND_IN + known.len();
            own_number(unit).unwrap_or_else(|| *known.entry(unit).or_insert(unused))
        };
        texts.map(|text| self.split(text).map(&mut number).collect())
    }

    /// A code point for each unit. Different units may share one, which can only bring two texts nearer: so an index
    /// of such fingerprints misses nothing.
    pub(super) fn fingerprint(self, text: &str) -> impl Iterator<Item = char> {
        self.split(text).filter_map(move |unit| match self {
            Self::Char => unit.chars().next(),
            _ => code_point(own_number(unit).unwrap_or_else(|| hashed_number(unit))),
        })
    }
}

pub(super) fn code_point(number: usize) -> Option<char> {
    char::from_u32(number.try_into().ok()?)
}

fn own_number(unit: &str) -> Option<usize> {
    unit.parse::<char>().ok().map(|only| only as usize).filter(|number| *number < FIRST_STAND_IN)
}

fn hashed_number(unit: &str) -> usize {
    FIRST_STAND_IN + FxBuildHasher.hash_one(unit) as usize % STAND_INS
}

impl<'a> Iterator for Units<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        match self {
            Self::Chars(rest) => {
                let first;
                (first, *rest) = rest.split_at(rest.chars().next()?.len_utf8());
                Some(first)
            }
            Self::Graphemes(graphemes) => graphemes.next(),
            Self::Words(words) => words.next(),
        }
    }
}

impl FromStr for Unit {
    type Err = UnknownUnit;

    fn from_str(name: &str) -> Result<Self, UnknownUnit> {
        Self::all().find(|unit| unit.name() == name).ok_or(UnknownUnit)
    }
}

impl fmt::Display for UnknownUnit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the units are {}", Vec::from_iter(Unit::all().map(Unit::name)).join(", "))
    }
}

impl std::error::Error for UnknownUnit {}
