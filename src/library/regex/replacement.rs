//! Replacing matches, and the replacement strings of each dialect.

use smallvec::{SmallVec, smallvec};

use super::flags::Dialect;
use super::{Matches, Regex};
use crate::library::strings::{USUAL_LENGTH, extend};
use crate::model::{Error, Result, Text};
use crate::runtime::Context;

/// Replaces the first `most` matches.
#[inline]
pub fn replace(context: &mut Context, regex: &Regex, text: Text, replacement: &str, mut most: usize) -> Result<Text> {
    let replacement = Replacement::parse(replacement, regex)?;
    let mut matches = regex.matches(&text, replacement.groups_needed());
    let (mut replaced, mut done) = (String::new(), 0);
    while most > 0
        && let Some(found) = matches.advance(context)?
    {
        if done == 0 {
            replaced.reserve(text.len().min(USUAL_LENGTH));
        }
        extend(context, &mut replaced, text.part(done..found.start))?;
        replacement.pieces(&matches).try_for_each(|piece| extend(context, &mut replaced, piece))?;
        (done, most) = (found.end, most - 1);
    }
    if replaced.is_empty() {
        return Ok(text.slice(done..text.len()));
    }
    extend(context, &mut replaced, &text[done..])?;
    Ok(replaced.into())
}

struct Replacement<'a>(SmallVec<[Part<'a>; 8]>);

enum Part<'a> {
    Text(&'a str),
    Group(usize),
}

impl<'a> Replacement<'a> {
    fn parse(replacement: &'a str, regex: &Regex) -> Result<Self> {
        if regex.syntax.flags.literal {
            return Ok(Self(smallvec![Part::Text(replacement)]));
        }
        let (mut parts, mut rest) = (SmallVec::new(), replacement);
        while !rest.is_empty() {
            let (part, length) = match (rest.find(['\\', '$']).unwrap_or(rest.len()), regex.syntax.flags.dialect) {
                (0, Dialect::XPath) => xpath_part(rest, regex),
                (0, Dialect::Java) => java_part(rest, regex),
                (0, Dialect::Script) => script_part(rest, regex),
                (length, _) => Some((Part::Text(&rest[..length]), length)),
            }
            .ok_or_else(|| stray(replacement, &rest[..1], regex))?;
            parts.push(part);
            rest = &rest[length..];
        }
        Ok(Self(parts))
    }

    /// How many groups must be captured, counting from group 0.
    fn groups_needed(&self) -> usize {
        self.0.iter().map(|part| if let Part::Group(number) = part { number + 1 } else { 0 }).max().unwrap_or(0)
    }

    /// The strings that stand in for the current match.
    fn pieces(&self, matches: &Matches<'a>) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|part| match part {
            Part::Text(text) => text,
            Part::Group(number) => &matches.text[matches.group(*number).unwrap_or_default()],
        })
    }
}

#[cold]
fn stray(replacement: &str, sign: &str, regex: &Regex) -> Error {
    let help = match regex.syntax.flags.dialect {
        Dialect::XPath => r"write $1 for a group, \$ for a dollar sign and \\ for a backslash",
        _ => r"write $1 for a group that the pattern has, \$ for a dollar sign and \\ for a backslash",
    };
    Error::dynamic("FORX0004", format!("the replacement '{replacement}' has a stray '{sign}'")).with_help(help)
}

/// The part that starts with a backslash or a dollar sign, and its length. `None` if there is none.
type Parsed<'a> = Option<(Part<'a>, usize)>;

fn xpath_part<'a>(text: &'a str, regex: &Regex) -> Parsed<'a> {
    match text.as_bytes() {
        [b'\\', b'\\' | b'$', ..] => Some((Part::Text(&text[1..2]), 2)),
        // The first digit is taken even if it numbers no group.
        [b'$', ..] => match numbered(text, regex.group_count().max(10))? {
            (Part::Group(number), length) if number >= regex.group_count() => Some((Part::Text(""), length)),
            group => Some(group),
        },
        _ => None,
    }
}

fn java_part<'a>(text: &'a str, regex: &Regex) -> Parsed<'a> {
    match text.as_bytes() {
        [b'\\', _, ..] => Some((Part::Text(&text[1..text.ceil_char_boundary(2)]), text.ceil_char_boundary(2))),
        [b'$', b'{', ..] => named(text, 2, '}', regex),
        _ => numbered(text, regex.group_count()),
    }
}

/// Python refers to groups with a backslash and JavaScript with a dollar sign. Both keep a sign that starts nothing.
fn script_part<'a>(text: &'a str, regex: &Regex) -> Parsed<'a> {
    let sign = (Part::Text(&text[..1]), 1);
    match text.as_bytes() {
        [b'\\', b'\\' | b'$', ..] | [b'$', b'$', ..] => Some((Part::Text(&text[1..2]), 2)),
        [b'\\', b'n', ..] => Some((Part::Text("\n"), 2)),
        [b'\\', b'r', ..] => Some((Part::Text("\r"), 2)),
        [b'\\', b't', ..] => Some((Part::Text("\t"), 2)),
        [b'\\', b'g', b'<', ..] => named(text, 3, '>', regex),
        [b'\\', b'1'..=b'9', ..] => numbered(text, regex.group_count()),
        [b'$', b'&', ..] => Some((Part::Group(0), 2)),
        [b'$', b'<', ..] => named(text, 2, '>', regex).or(Some(sign)),
        [b'$', b'1'..=b'9', ..] => numbered(text, regex.group_count()).or(Some(sign)),
        _ => Some(sign),
    }
}

/// The group whose number follows a sign. It has as many digits as stay below `limit`.
fn numbered(text: &str, limit: usize) -> Parsed<'static> {
    let digits = text[1..].chars().map_while(|character| character.to_digit(10));
    let numbers = digits.scan(0, |number, digit| {
        *number = 10 * *number + digit as usize;
        (*number < limit).then_some(Part::Group(*number))
    });
    numbers.zip(2..).last()
}

/// The group whose name, or number, lies between `start` and `close`.
fn named(text: &str, start: usize, close: char, regex: &Regex) -> Parsed<'static> {
    let name = text[start..].split(|character: char| !character.is_alphanumeric() && character != '_').next()?;
    let number = regex.syntax.names.get(name).copied().or_else(|| name.parse().ok())?;
    let end = start + name.len();
    (number < regex.group_count() && text[end..].starts_with(close)).then_some((Part::Group(number), end + 1))
}
