//! Runs of decimal digits, padded and grouped. Every kind of picture is built from them.

use super::Flaw;
use crate::model::category::{self, DigitFamily};

/// A pattern such as `#,##0`.
#[derive(Clone)]
pub struct DigitPattern {
    pub family: DigitFamily,
    /// The number of mandatory digits.
    pub least: usize,
    /// The number of digits, mandatory or optional.
    pub places: usize,
    pub grouping: Grouping,
}

/// Where separators go. A position is the number of digits that follow.
#[derive(Clone)]
pub enum Grouping {
    /// At each multiple of a size.
    Regular(usize, char),
    /// At just these positions, which ascend.
    Listed(Vec<(usize, char)>),
}

impl DigitPattern {
    /// At least so many digits, not grouped.
    pub fn plain(family: DigitFamily, least: usize) -> Self {
        Self { family, least, places: least, grouping: Grouping::Listed(Vec::new()) }
    }

    /// Reads a decimal digit pattern. `None` if the token is something else, because it has no digit.
    pub fn parse(token: &str) -> Result<Option<Self>, Flaw> {
        let Some(family) = token.chars().find_map(DigitFamily::of) else { return Ok(None) };
        let is_separator = |sign| sign != '#' && !family.contains(sign);
        if token.chars().any(|sign| is_separator(sign) && category::is_alphanumeric(sign)) {
            return Err("digits are mixed with letters, or with digits of another script");
        }
        if token.starts_with(is_separator) {
            return Err("it starts or ends with a grouping separator");
        }
        Self::read(token.chars().rev(), family, '#').map(Some)
    }

    /// Reads signs from the units outwards. Whatever is no digit is a separator.
    pub fn read(signs: impl Iterator<Item = char>, family: DigitFamily, optional: char) -> Result<Self, Flaw> {
        let (mut least, mut places, mut separators) = (0, 0, Vec::new());
        for sign in signs {
            if sign == optional {
                places += 1;
            } else if family.contains(sign) {
                if least < places {
                    return Err("an optional digit is nearer to the units than a mandatory one");
                }
                (least, places) = (least + 1, places + 1);
            } else if places == separators.last().map_or(0, |(position, _)| *position) {
                return Err("a grouping separator does not stand between digits");
            } else {
                separators.push((places, sign));
            }
        }
        Ok(Self { family, least, places, grouping: Grouping::of(separators, places) })
    }

    /// Writes ASCII digits as a whole number.
    pub fn write(&self, digits: &[u8], out: &mut String) {
        for position in (0..digits.len().max(self.least)).rev() {
            out.push(self.digit(digits.len().checked_sub(position + 1).map(|index| &digits[index])));
            out.extend(self.grouping.at(position));
        }
    }

    /// Writes ASCII digits as a fraction, which is padded and grouped from the left.
    pub fn write_fraction(&self, digits: &[u8], out: &mut String) {
        let significant = digits.iter().rposition(|digit| *digit != b'0').map_or(0, |last| last + 1);
        for position in 0..significant.max(self.least) {
            out.extend(self.grouping.at(position));
            out.push(self.digit(digits.get(position)));
        }
    }

    fn digit(&self, ascii: Option<&u8>) -> char {
        self.family.digit(ascii.map_or(0, |digit| digit - b'0'))
    }
}

impl Grouping {
    fn of(separators: Vec<(usize, char)>, places: usize) -> Self {
        let Some(&(size, sign)) = separators.first() else { return Self::Listed(separators) };
        let is_even = separators.iter().zip(1..).all(|(separator, count)| *separator == (count * size, sign));
        let has_no_gap = (separators.len() + 1) * size >= places;
        if is_even && has_no_gap { Self::Regular(size, sign) } else { Self::Listed(separators) }
    }

    /// The separator that is nearest to the units, and its position.
    pub fn first(&self) -> Option<(usize, char)> {
        match self {
            Self::Regular(size, sign) => Some((*size, *sign)),
            Self::Listed(separators) => separators.first().copied(),
        }
    }

    fn at(&self, position: usize) -> Option<char> {
        match self {
            Self::Regular(size, sign) => (position > 0 && position.is_multiple_of(*size)).then_some(*sign),
            Self::Listed(separators) => {
                separators.binary_search_by_key(&position, |(at, _)| *at).ok().map(|index| separators[index].1)
            }
        }
    }
}
