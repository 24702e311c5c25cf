//! A share of a length, in exact arithmetic.

use std::error::Error;
use std::fmt;
use std::str::FromStr;

use crate::limits;

/// The distance that two strings may have for each character of the longer one.
///
/// It is read from decimal text and never rounded: `0.29` of 100 is 29, where floating point falls just short.
///
/// ```
/// use tailfold::fuzzy::Threshold;
///
/// assert!(["0.1", ".25", "2", "5e-2"].iter().all(|text| text.parse::<Threshold>().is_ok()));
/// assert!("-0.1".parse::<Threshold>().is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Threshold {
    whole: usize,
    /// The digits after the point.
    fraction: Vec<u8>,
}

impl Threshold {
    /// This share of `length`, rounded down.
    pub(super) fn of(&self, length: usize) -> usize {
        limits::spend(self.fraction.len());
        // Long multiplication, of which only the carry into the units is kept.
        let carry = self.fraction.iter().rfold(0, |carry, &digit| (u64::from(digit) * length as u64 + carry) / 10);
        self.whole.saturating_mul(length).saturating_add(carry as usize)
    }

    pub(super) fn approximately(&self) -> f64 {
        self.whole as f64 + self.fraction.iter().rfold(0.0, |rest, &digit| (f64::from(digit) + rest) / 10.0)
    }
}

impl FromStr for Threshold {
    type Err = InvalidThreshold;

    fn from_str(text: &str) -> Result<Self, InvalidThreshold> {
        /// With this many zeros, a share of any length is nothing or more than any distance.
        const ZEROS: usize = 20;
        let text = text.trim();
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let number = number.strip_prefix('+').unwrap_or(number);
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(InvalidThreshold);
        }
        let exponent = exponent.parse().map_err(|_| InvalidThreshold)?;
        let padded =
            [&[0; ZEROS], &digits.bytes().map(|digit| digit - b'0').collect::<Vec<_>>()[..], &[0; ZEROS]].concat();
        let (whole, fraction) =
            padded.split_at((ZEROS + whole.len()).saturating_add_signed(exponent).min(padded.len()));
        let significant = fraction.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1);
        Ok(Self {
            whole: whole.iter().fold(0, |value, &digit| value.saturating_mul(10).saturating_add(digit.into())),
            fraction: fraction[..significant].to_vec(),
        })
    }
}

/// The text of a [`Threshold`] is negative or no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvalidThreshold;

impl fmt::Display for InvalidThreshold {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("expected a number from 0 up, such as 0.1 for one edit in ten characters")
    }
}

impl Error for InvalidThreshold {}
