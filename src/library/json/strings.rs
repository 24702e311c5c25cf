//! The escape sequences of JSON strings, and what the options make of them.

use std::sync::Arc;

use super::flag;
use super::parser::Written;
use crate::library::binding::FromValue;
use crate::model::{
    AtomicType, Error, Item, ItemType, Map, Occurrence, Result, SequenceType, Signature, Text, lexical,
};
use crate::runtime::Context;

/// The letter of each two-character escape sequence, and what it stands for.
const SHORT_ESCAPES: [(char, char); 8] =
    [('"', '"'), ('\\', '\\'), ('/', '/'), ('b', '\u{8}'), ('f', '\u{C}'), ('n', '\n'), ('r', '\r'), ('t', '\t')];

/// A character, or a surrogate that has no partner.
type CodePoint = Result<char, u16>;

/// What the escape sequence at the start of `text` stands for, and its length. A surrogate pair counts as one.
pub fn escape_sequence(text: &str) -> Option<(CodePoint, usize)> {
    let unit = |text: &str| {
        let digits = text.strip_prefix("\\u")?.get(..4)?;
        digits.chars().try_fold(0, |unit: u16, digit| Some(unit * 16 + digit.to_digit(16)? as u16))
    };
    let Some(first) = unit(text) else {
        let letter = text.strip_prefix('\\')?.chars().next()?;
        return SHORT_ESCAPES.iter().find(|(known, _)| *known == letter).map(|(_, character)| (Ok(*character), 2));
    };
    Some(match char::decode_utf16([first].into_iter().chain(unit(&text[6..]))).next()? {
        Ok(character) => (Ok(character), 6 * character.len_utf16()),
        Err(_) => (Err(first), 6),
    })
}

/// Each code point with the way it is written. A backslash that starts no escape sequence stands for itself.
pub fn code_points(mut text: &str) -> impl Iterator<Item = (CodePoint, &str)> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let escaped = if first == '\\' { escape_sequence(text) } else { None };
        let (point, length) = escaped.unwrap_or((Ok(first), first.len_utf8()));
        let written;
        (written, text) = text.split_at(length);
        Some((point, written))
    })
}

/// Adds the shortest escape sequence for a code point of the basic plane.
pub fn push_escaped(out: &mut String, point: CodePoint) {
    match SHORT_ESCAPES.iter().find(|(_, character)| Ok(*character) == point) {
        Some((letter, _)) => out.extend(['\\', *letter]),
        None => out.push_str(&format!("\\u{:04X}", point.map_or_else(u32::from, u32::from))),
    }
}

/// Puts escape sequences in place of the characters that XML forbids.
pub fn escape_forbidden(text: Text) -> Text {
    if text.chars().all(lexical::is_xml_char) {
        return text;
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if lexical::is_xml_char(character) {
            escaped.push(character)
        } else {
            push_escaped(&mut escaped, Ok(character))
        }
    }
    escaped.into()
}

/// Makes values of the strings of one text.
pub struct Strings<'a> {
    source: &'a Text,
    /// Whether special characters stay escaped.
    pub escape: bool,
    /// Gives what stands for a character that XML forbids.
    fallback: Option<Item>,
}

impl<'a> Strings<'a> {
    /// As they are without options.
    pub fn plain(source: &'a Text) -> Self {
        Self { source, escape: false, fallback: None }
    }

    pub fn from_options(source: &'a Text, options: &Map) -> Result<Self> {
        let escape = flag(options, "escape")?;
        let Some(fallback) = options.get(&"fallback".into()) else {
            return Ok(Self { source, escape, fallback: None });
        };
        let string = SequenceType::atomic(AtomicType::String, Occurrence::One);
        let signature = Arc::new(Signature { parameters: vec![string.clone()], result: string });
        let required = SequenceType { item: ItemType::Function(Some(signature)), occurrence: Occurrence::One };
        let fallback = required.convert(fallback.clone()).map_err(|error| error.during("the option \"fallback\""))?;
        if escape {
            return Err(Error::dynamic("FOJS0005", "the options \"escape\" and \"fallback\" exclude each other"));
        }
        Ok(Self { source, escape, fallback: fallback.into_first() })
    }

    /// What stands for a character that XML forbids, where there is no fallback.
    pub fn replacement(_spelling: &str) -> Result<Text> {
        Ok("\u{FFFD}".into())
    }

    pub fn value(&self, context: &mut Context, written: Written) -> Result<Text> {
        self.value_with(written, |spelling| match &self.fallback {
            Some(fallback) => Text::from_value(context.call(fallback, [spelling.into()])?),
            None => Self::replacement(spelling),
        })
    }

    /// A string that needs no change shares the buffer of the source.
    pub fn value_with(&self, written: Written, mut fallback: impl FnMut(&str) -> Result<Text>) -> Result<Text> {
        if written.is_plain && !(self.escape && written.text.contains(char::is_control)) {
            return Ok(self.source.share(written.text));
        }
        let mut value = String::with_capacity(written.text.len());
        for (point, spelling) in code_points(written.text) {
            match point.ok().filter(|character| lexical::is_xml_char(*character)) {
                Some(character) if !(self.escape && (character.is_control() || character == '\\')) => {
                    value.push(character);
                }
                _ if self.escape => push_escaped(&mut value, point),
                _ => fallback(spelling)?.append_to(&mut value)?,
            }
        }
        Text::check_length(value.len())?;
        Ok(value.into())
    }
}
