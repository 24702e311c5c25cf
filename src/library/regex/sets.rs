//! Sets of characters, and those that XPath's patterns can name.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

use super::flags::Case;
use crate::model::lexical;

pub type Set = regex_syntax::hir::ClassUnicode;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

const RENAMED_BLOCKS: [(&str, &str); 2] =
    [("Greek", "Greek and Coptic"), ("Combining Marks for Symbols", "Combining Diacritical Marks for Symbols")];

/// The letters whose case variants in XPath are not those of Unicode's simple case folding.
const IRREGULAR_CASES: &str = "IiıΘθϑϴ";

pub fn of_ranges(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Set {
    Set::new(ranges.into_iter().map(|range| ClassUnicodeRange::new(*range.start(), *range.end())))
}

pub fn of(characters: impl IntoIterator<Item = char>) -> Set {
    of_ranges(characters.into_iter().map(|character| character..=character))
}

pub fn contains(set: &Set, character: char) -> bool {
    let ranges = set.ranges();
    ranges.get(ranges.partition_point(|range| range.end() < character)).is_some_and(|range| range.start() <= character)
}

pub fn overlap(one: &Set, other: &Set) -> bool {
    let mut common = one.clone();
    common.intersect(other);
    !common.ranges().is_empty()
}

/// `Set::negate` would keep the two neighbours of the surrogates when both are in `set`.
pub fn complement(set: &Set) -> Set {
    let mut others = of_ranges([char::MIN..=char::MAX]);
    others.difference(set);
    others
}

/// What `\s`, `\d`, `\w`, `\i` or `\c` stands for.
pub fn of_escape(letter: char) -> Option<Set> {
    static DIGITS: LazyLock<Option<Set>> = LazyLock::new(|| unicode_class(r"\p{Nd}"));
    static WORD: LazyLock<Option<Set>> = LazyLock::new(|| unicode_class(r"[\p{L}\p{M}\p{N}\p{S}]"));
    static NAME_START: LazyLock<Set> = LazyLock::new(|| name_characters(lexical::is_name_start));
    static NAME: LazyLock<Set> = LazyLock::new(|| name_characters(lexical::is_name_char));
    match letter {
        's' => Some(of(" \t\n\r".chars())),
        'd' => DIGITS.clone(),
        'w' => WORD.clone(),
        'i' => Some(NAME_START.clone()),
        'c' => Some(NAME.clone()),
        _ => None,
    }
}

fn name_characters(is_allowed: fn(char) -> bool) -> Set {
    let mut ranges = vec![':'..=':', '\u{10000}'..='\u{EFFFF}'];
    for character in ('\0'..='\u{FFFF}').filter(|character| is_allowed(*character)) {
        match ranges.last_mut() {
            Some(last) if *last.end() as u32 + 1 == character as u32 => *last = *last.start()..=character,
            _ => ranges.push(character..=character),
        }
    }
    of_ranges(ranges)
}

/// What `\p{name}` stands for.
pub fn of_property(name: &str) -> Option<Set> {
    match name.strip_prefix("Is") {
        Some(name) => schema_block(name),
        None if CATEGORIES.split(' ').any(|known| known == name) => unicode_class(&format!(r"\p{{gc={name}}}")),
        None => None,
    }
}

/// `regex_syntax` offers its tables only through its own dialect.
pub fn unicode_class(pattern: &str) -> Option<Set> {
    match regex_syntax::parse(pattern).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Literal(only) => Some(of(str::from_utf8(&only.0).ok()?.chars())),
        _ => None,
    }
}

fn schema_block(name: &str) -> Option<Set> {
    match name {
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => Some(Set::empty()),
        // XML Schema keeps this name from Unicode 3.1.
        "PrivateUse" => Some(of_ranges(['\u{E000}'..='\u{F8FF}', '\u{F0000}'..=char::MAX])),
        _ => block(|known| known.bytes().filter(|byte| *byte != b' ').eq(name.bytes())),
    }
}

/// The block that has, or once had, a name that is wanted.
pub fn block(is_wanted: impl Fn(&str) -> bool) -> Option<Set> {
    let old_name = |name| RENAMED_BLOCKS.iter().find(|(_, new)| *new == name).map(|(old, _)| *old);
    // Every block starts at a multiple of 16.
    let start_of = |first: char| unicode_blocks::find_unicode_block(first).filter(|it| it.start() == first as u32);
    let mut blocks = (char::MIN..=char::MAX).step_by(16).filter_map(start_of);
    let block = blocks.find(|block| is_wanted(block.name()) || old_name(block.name()).is_some_and(&is_wanted))?;
    Some(of_ranges([char::from_u32(block.start())?..=char::from_u32(block.end())?]))
}

pub fn are_alike(one: char, other: char, case: Case) -> bool {
    match case {
        _ if one == other => true,
        Case::Exact => false,
        Case::AsciiBlind => one.eq_ignore_ascii_case(&other),
        Case::Blind => one.to_lowercase().eq(other.to_lowercase()) || one.to_uppercase().eq(other.to_uppercase()),
    }
}

pub fn with_case_variants(mut set: Set, case: Case) -> Set {
    match case {
        Case::Exact => {}
        Case::AsciiBlind => {
            let is_in = |letter: &char| contains(&set, *letter) || contains(&set, letter.to_ascii_uppercase());
            let letters = of(('a'..='z').filter(is_in).flat_map(|letter| [letter, letter.to_ascii_uppercase()]));
            set.union(&letters);
        }
        Case::Blind => set = with_all_case_variants(&set),
    }
    set
}

fn with_all_case_variants(set: &Set) -> Set {
    let irregular = IRREGULAR_CASES.chars();
    let mut all = set.clone();
    all.difference(&of(irregular.clone()));
    all.case_fold_simple();
    for member in irregular.clone().filter(|letter| contains(set, *letter)) {
        all.union(&of(irregular.clone().filter(|letter| are_alike(member, *letter, Case::Blind))));
    }
    all
}
