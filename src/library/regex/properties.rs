//! The sets of characters that the dialects of Java and of scripts can name.
//!
//! The tables define them in the syntax of `regex_syntax`, which has Unicode's data.

use std::sync::LazyLock;

use super::flags::{Dialect, Flags};
use super::sets::{self, Set, unicode_class};

pub const VERTICAL_SPACE: &str = "\n\x0B\x0C\r\u{85}\u{2028}\u{2029}";

const WORD: &str = r"[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]";

/// The classes of POSIX, with their meanings beyond ASCII. Within it, `[[:name:]]` gives them.
const POSIX: &[(&str, &str)] = &[
    ("ASCII", r"[[:ascii:]]"),
    ("Alnum", r"[\p{Alphabetic}\p{Nd}]"),
    ("Alpha", r"\p{Alphabetic}"),
    ("Blank", r"[\p{Zs}\t]"),
    ("Cntrl", r"\p{Cc}"),
    ("Digit", r"\p{Nd}"),
    ("Graph", r"[^\p{White_Space}\p{Cc}\p{Cn}]"),
    ("Lower", r"\p{Lowercase}"),
    ("Print", r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
    ("Punct", r"\p{P}"),
    ("Space", r"\p{White_Space}"),
    ("Upper", r"\p{Uppercase}"),
    ("Word", WORD),
    ("XDigit", r"[\p{Nd}\p{Hex_Digit}]"),
];

/// Each follows `java`, and is named after a method of `java.lang.Character`.
const METHODS: &[(&str, &str)] = &[
    ("Alphabetic", r"\p{Alphabetic}"),
    ("Defined", r"\P{Cn}"),
    ("Digit", r"\p{Nd}"),
    ("ISOControl", r"\p{Cc}"),
    ("Ideographic", r"\p{Ideographic}"),
    ("Letter", r"\p{L}"),
    ("LetterOrDigit", r"[\p{L}\p{Nd}]"),
    ("LowerCase", r"\p{Lowercase}"),
    ("Mirrored", r"\p{Bidi_Mirrored}"),
    ("SpaceChar", r"\p{Z}"),
    ("TitleCase", r"\p{Lt}"),
    ("UpperCase", r"\p{Uppercase}"),
    ("Whitespace", r"[\t-\r\x1C-\x1F\p{Z}--\xA0\u2007\u202F]"),
];

/// What `\w` takes for the characters of a word, and so where `\b` holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Words {
    Ascii,
    Java,
    Python,
}

impl Words {
    pub fn of(flags: Flags) -> Self {
        match flags.dialect {
            _ if flags.ascii_classes => Self::Ascii,
            Dialect::Java => Self::Java,
            _ => Self::Python,
        }
    }

    pub fn set(self) -> &'static Set {
        static SETS: [LazyLock<Set>; 3] = [
            LazyLock::new(|| unicode_class("[[:word:]]").unwrap_or_else(Set::empty)),
            LazyLock::new(|| unicode_class(WORD).unwrap_or_else(Set::empty)),
            LazyLock::new(|| unicode_class(r"[\p{L}\p{N}_]").unwrap_or_else(Set::empty)),
        ];
        &SETS[self as usize]
    }
}

/// What `\w`, `\d`, `\s`, or in Java `\h` or `\v`, stands for.
pub fn of_escape(letter: char, flags: Flags) -> Option<Set> {
    match (letter, flags.dialect) {
        ('w', _) => Some(Words::of(flags).set().clone()),
        ('d', _) => posix("Digit", flags.ascii_classes),
        ('s', _) => posix("Space", flags.ascii_classes),
        ('h', Dialect::Java) => unicode_class(r"[\t\p{Zs}\u180E]"),
        ('v', Dialect::Java) => Some(sets::of(VERTICAL_SPACE.chars())),
        _ => None,
    }
}

/// What `\p{name}` stands for.
pub fn named(name: &str, flags: Flags) -> Option<Set> {
    let set = if let Some((property, value)) = name.split_once('=') {
        match property.to_ascii_lowercase().as_str() {
            "blk" | "block" => block(value),
            _ => unicode(name),
        }
    } else if let Some(name) = name.strip_prefix("In") {
        block(name)
    } else if let Some(name) = name.strip_prefix("Is") {
        posix(name, false).or_else(|| unicode(name)).or_else(|| method(name))
    } else if let Some(name) = name.strip_prefix("java") {
        method(name)
    } else {
        posix(name, flags.ascii_classes).or_else(|| unicode(&format!("gc={name}")))
    }?;
    // Where case is ignored, a class of the letters of one case takes those of any.
    let is_cased = |letters: &str| unicode_class(letters).is_some_and(|letters| letters == set);
    Some(match flags.ignore_case {
        true if [r"\p{Lu}", r"\p{Ll}", r"\p{Lt}"].into_iter().any(is_cased) => unicode_class(r"\p{LC}")?,
        true if [r"\p{Uppercase}", r"\p{Lowercase}"].into_iter().any(is_cased) => unicode_class(r"\p{Cased}")?,
        true if ["[A-Z]", "[a-z]"].into_iter().any(is_cased) => unicode_class("[A-Za-z]")?,
        _ => set,
    })
}

fn posix(name: &str, is_ascii: bool) -> Option<Set> {
    let (name, wide) = POSIX.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    if is_ascii { unicode_class(&format!("[[:{}:]]", name.to_ascii_lowercase())) } else { unicode_class(wide) }
}

fn method(name: &str) -> Option<Set> {
    unicode_class(METHODS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?.1)
}

/// A category, a script or a binary property.
fn unicode(name: &str) -> Option<Set> {
    unicode_class(&format!(r"\p{{{name}}}"))
}

/// Case and separators do not count in its name.
fn block(name: &str) -> Option<Set> {
    let letters = |name: &str| name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let wanted = letters(name);
    sets::block(|name| letters(name) == wanted)
}
