//! The Unicode Collation Algorithm, by `icu_collator`.
//!
//! The library does not show its collation elements, so the search for substrings is made of comparisons.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use icu_collator::CollatorBorrowed;
use icu_collator::options::{AlternateHandling, CaseLevel, Strength};
use icu_collator::preferences::CollationNumericOrdering;

use super::parameters::Parameters;
use super::{Anchoring, Spacing, unsupported};
use crate::limits;
use crate::model::Result;

/// Sorts after every other character.
const GREATEST: char = '\u{FFFF}';
/// These sort before and after the usual accents.
const FIRST_MARK: char = '\u{332}';
const LATE_MARK: char = '\u{20DD}';
/// No character expands to more collation elements.
const LONGEST_EXPANSION: usize = 31;
/// Making a key is at least so much slower than copying the text.
const WORK_PER_BYTE: usize = 16;

#[derive(Debug)]
pub struct Uca {
    pub(super) uri: String,
    collator: CollatorBorrowed<'static>,
    /// The same at primary strength.
    primary: CollatorBorrowed<'static>,
    spacing: Spacing,
}

impl PartialEq for Uca {
    fn eq(&self, other: &Self) -> bool {
        self.uri == other.uri
    }
}

impl Uca {
    pub(super) fn new(uri: &str, query: &str, spacing: Spacing) -> Result<Self> {
        let Parameters { preferences, mut options, .. } = Parameters::parse(query)
            .map_err(|unmet| unsupported(uri).with_help(format!("leave out {unmet}, or allow a fallback")))?;
        let make = |options| CollatorBorrowed::try_new(preferences, options).map_err(|_| unsupported(uri));
        let collator = make(options)?;
        // What is ignored altogether must not come back as an accent.
        let spacing =
            if options.alternate_handling == Some(AlternateHandling::Shifted) { Spacing::Significant } else { spacing };
        (options.strength, options.case_level) = (Some(Strength::Primary), Some(CaseLevel::Off));
        Ok(Self { uri: uri.into(), collator, primary: make(options)?, spacing })
    }

    /// The library's rules cannot be changed, so combining marks stand in for what is to count like an accent.
    fn prepared<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let stand_in = |character| match character {
            ' ' | '\t' | '\n' | '\r' | '\u{A0}' => Some(FIRST_MARK),
            '-' | '\u{2010}'..='\u{2015}' => Some(LATE_MARK),
            _ => None,
        };
        if self.spacing == Spacing::Significant || !text.contains(|character| stand_in(character).is_some()) {
            return text.into();
        }
        text.chars().map(|character| stand_in(character).unwrap_or(character)).collect()
    }

    pub(super) fn compare(&self, left: &str, right: &str) -> Ordering {
        self.collator.compare(&self.prepared(left), &self.prepared(right))
    }

    pub(super) fn key(&self, text: &str) -> Vec<u8> {
        limits::spend(text.len() * WORK_PER_BYTE);
        let mut key = Vec::new();
        let Ok(()) = self.collator.write_sort_key_to(&self.prepared(text), &mut key);
        key
    }

    /// The first minimal match: it neither starts nor ends with anything ignorable.
    pub(super) fn find(
        &self,
        text: &str,
        part: &str,
        place: Anchoring,
        tick: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<Range<usize>>> {
        if self.is_ignorable(part) {
            return Ok(Some(0..0));
        }
        let mut units = self.units(text).filter(|unit| !self.is_ignorable(&text[unit.clone()]));
        while let Some(first) = units.next() {
            for last in std::iter::once(first.clone()).chain(units.clone()).take(LONGEST_EXPANSION * part.len()) {
                tick()?;
                let candidate = &text[first.start..last.end];
                if !self.leads(candidate, part) {
                    break;
                }
                if self.compare(candidate, part).is_eq()
                    && (place != Anchoring::End || self.is_ignorable(&text[last.end..]))
                {
                    return Ok(Some(first.start..last.end));
                }
            }
            if place == Anchoring::Start {
                break;
            }
        }
        Ok(None)
    }

    fn is_ignorable(&self, text: &str) -> bool {
        self.compare(text, "").is_eq()
    }

    /// Whether the primary weights of `whole` start with those of `start`.
    fn leads(&self, start: &str, whole: &str) -> bool {
        let (start, whole) = (&self.prepared(start), &self.prepared(whole));
        self.primary.compare(start, whole).is_le() && self.primary.compare(whole, &format!("{start}{GREATEST}")).is_le()
    }

    /// The bytes of each collation unit: a character, a contraction such as the Czech "ch", or a number.
    fn units(&self, text: &str) -> impl Iterator<Item = Range<usize>> + Clone {
        let is_numeric = self.collator.resolved_options().numeric == CollationNumericOrdering::True;
        let mut characters = text.char_indices().peekable();
        std::iter::from_fn(move || {
            let (start, first) = characters.next()?;
            let joins = |&(at, next): &(usize, char)| {
                (is_numeric && first.is_ascii_digit() && next.is_ascii_digit())
                    || !self.leads(&text[start..at], &text[start..at + next.len_utf8()])
            };
            while characters.next_if(joins).is_some() {}
            Some(start..characters.peek().map_or(text.len(), |(at, _)| *at))
        })
    }
}
