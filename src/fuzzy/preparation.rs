//! What is done to a text before it is compared.

use std::borrow::Cow;

use icu_normalizer::properties::CanonicalCombiningClassMapBorrowed;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use smallvec::SmallVec;

use super::unit::{self, Numbers, Unit};

/// `Options` explains each choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Preparation {
    pub ignore_case: bool,
    pub ignore_accents: bool,
    pub normalize: bool,
    pub normalize_space: bool,
    pub unit: Unit,
}

impl Preparation {
    /// How many different ones there are.
    pub const COUNT: usize = 3 << 4;

    /// Its place among them.
    pub fn index(self) -> usize {
        let flags = [self.ignore_case, self.ignore_accents, self.normalize, self.normalize_space];
        flags.into_iter().fold(self.unit as usize, |index, flag| index << 1 | usize::from(flag))
    }

    /// Whether ASCII is compared as it stands, but for its case.
    pub fn keeps_ascii(self) -> bool {
        self.unit == Unit::Char && !self.normalize_space
    }

    /// The form that edits show. It keeps its case.
    pub fn shown(self, text: &str) -> Cow<'_, str> {
        let text = match self {
            Self { ignore_accents: true, .. } if !text.is_ascii() => without_accents(text).into(),
            Self { normalize: true, .. } => ComposingNormalizerBorrowed::new_nfc().normalize(text),
            _ => text.into(),
        };
        if (self.normalize_space || self.unit == Unit::Word) && !has_normal_space(&text) {
            return Vec::from_iter(text.split_whitespace()).join(" ").into();
        }
        text
    }

    /// The form that is compared.
    #[inline]
    pub fn comparable(self, text: &str) -> Cow<'_, str> {
        if self == Self::default() { text.into() } else { self.prepared(text) }
    }

    fn prepared(self, text: &str) -> Cow<'_, str> {
        let shown = self.shown(text);
        match self.ignore_case {
            false => shown,
            true if shown.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) => shown,
            true if shown.is_ascii() => shown.to_ascii_lowercase().into(),
            true => shown.chars().map(fold_case).collect(),
        }
    }

    /// The fingerprint of the form that is compared.
    pub fn key(self, text: &str) -> SmallVec<[char; 128]> {
        self.unit.fingerprint(&self.comparable(text)).collect()
    }

    /// Two strings with a code point for each unit, so that any measure of code points measures the units.
    /// `None` if there are more different units than code points.
    #[inline(always)]
    pub fn symbols(self, texts: [&str; 2]) -> Option<[Cow<'_, str>; 2]> {
        if self == Self::default() { Some(texts.map(Cow::Borrowed)) } else { self.prepared_symbols(texts) }
    }

    fn prepared_symbols(self, texts: [&str; 2]) -> Option<[Cow<'_, str>; 2]> {
        let [from, to] = texts.map(|text| self.comparable(text));
        if self.unit.is_code_point_in(&from) && self.unit.is_code_point_in(&to) {
            return Some([from, to]);
        }
        let spelled = |numbers: Numbers| numbers.into_iter().map(unit::code_point).collect::<Option<_>>();
        let [from, to] = self.unit.numbers([&from, &to]).map(spelled);
        Some([from?, to?])
    }
}

/// An accent is a mark with a combining class. That leaves the vowel signs of Indic scripts, which are letters there.
fn without_accents(text: &str) -> String {
    let classes = CanonicalCombiningClassMapBorrowed::new();
    let parts = DecomposingNormalizerBorrowed::new_nfd().normalize_iter(text.chars());
    ComposingNormalizerBorrowed::new_nfc().normalize_iter(parts.filter(|part| classes.get_u8(*part) == 0)).collect()
}

fn has_normal_space(text: &str) -> bool {
    text.split(' ').all(|word| !word.is_empty() && !word.contains(char::is_whitespace))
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
