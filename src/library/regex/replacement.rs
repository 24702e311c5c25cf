//! The replacement strings of `fn:replace`.

use smallvec::{SmallVec, smallvec};

use super::{Matches, Regex};
use crate::model::{Error, Result};

pub struct Replacement<'a>(SmallVec<[Part<'a>; 8]>);

enum Part<'a> {
    Text(&'a str),
    Group(usize),
}

impl<'a> Replacement<'a> {
    pub fn parse(replacement: &'a str, regex: &Regex) -> Result<Self> {
        if regex.syntax.flags.literal {
            return Ok(Self(smallvec![Part::Text(replacement)]));
        }
        let (mut parts, mut rest) = (SmallVec::new(), replacement);
        while !rest.is_empty() {
            let (part, length) = match rest.as_bytes() {
                [b'\\', b'\\' | b'$', ..] => (Part::Text(&rest[1..2]), 2),
                [b'$', b'0'..=b'9', ..] => group_reference(rest, regex.group_count()),
                [b'\\' | b'$', ..] => {
                    let message = format!("the replacement '{replacement}' has a stray '{}'", &rest[..1]);
                    return Err(Error::dynamic("FORX0004", message)
                        .with_help(r"write $1 for a group, \$ for a dollar sign and \\ for a backslash"));
                }
                _ => {
                    let length = rest.find(['\\', '$']).unwrap_or(rest.len());
                    (Part::Text(&rest[..length]), length)
                }
            };
            parts.push(part);
            rest = &rest[length..];
        }
        Ok(Self(parts))
    }

    /// How many groups must be captured, counting from group 0.
    pub fn groups_needed(&self) -> usize {
        self.0.iter().map(|part| if let Part::Group(number) = part { number + 1 } else { 0 }).max().unwrap_or(0)
    }

    /// The strings that stand in for the current match.
    pub fn pieces(&self, matches: &Matches<'a>) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|part| match part {
            Part::Text(text) => text,
            Part::Group(number) => &matches.text[matches.group(*number).unwrap_or_default()],
        })
    }
}

/// The `$N` that starts `text`, and its length. It has as many digits as number a group, or stay below 10.
fn group_reference(text: &str, groups: usize) -> (Part<'static>, usize) {
    let (mut number, mut length) = (0, 1);
    for digit in text[1..].chars().map_while(|character| character.to_digit(10)) {
        let longer = 10 * number + digit as usize;
        if longer >= groups.max(10) {
            break;
        }
        (number, length) = (longer, length + 1);
    }
    (if number < groups { Part::Group(number) } else { Part::Text("") }, length)
}
