//! The Unicode categories that pictures of numbers are made of.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicodeRange, HirKind};

/// The ten digits of one script.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DigitFamily {
    zero: char,
}

impl DigitFamily {
    pub const ASCII: Self = Self { zero: '0' };

    /// The family of a character in category Nd.
    pub fn of(digit: char) -> Option<Self> {
        static DIGITS: LazyLock<Category> = LazyLock::new(|| Category::new(r"\p{Nd}"));
        if digit.is_ascii() {
            return digit.is_ascii_digit().then_some(Self::ASCII);
        }
        // A run of digits is made of whole families, each in order.
        let value = (u32::from(digit) - u32::from(DIGITS.run_of(digit)?.start())) % 10;
        char::from_u32(u32::from(digit) - value).map(|zero| Self { zero })
    }

    /// The ten characters from this one on, whatever they are.
    pub fn starting_at(zero: char) -> Self {
        Self { zero }
    }

    pub fn contains(self, character: char) -> bool {
        (self.digit(0)..=self.digit(9)).contains(&character)
    }

    /// The digit for a value below ten.
    pub fn digit(self, value: u8) -> char {
        char::from_u32(u32::from(self.zero) + u32::from(value)).unwrap_or(self.zero)
    }
}

/// Whether this is a letter or a number. `char::is_alphanumeric` also takes some marks and symbols.
pub fn is_alphanumeric(character: char) -> bool {
    static ALPHANUMERIC: LazyLock<Category> = LazyLock::new(|| Category::new(r"[\p{L}\p{N}]"));
    if character.is_ascii() { character.is_ascii_alphanumeric() } else { ALPHANUMERIC.run_of(character).is_some() }
}

/// Runs of characters, in order.
struct Category(Vec<ClassUnicodeRange>);

impl Category {
    fn new(class: &str) -> Self {
        match regex_syntax::parse(class).map(|parsed| parsed.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => Self(class.ranges().to_vec()),
            _ => unreachable!("{class} is a class of characters"),
        }
    }

    fn run_of(&self, character: char) -> Option<&ClassUnicodeRange> {
        self.0.get(self.0.partition_point(|run| run.end() < character)).filter(|run| run.start() <= character)
    }
}
