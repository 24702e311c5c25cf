//! Numbers to strings and back in XPath 1.0, as libxml2 has them.

use std::ops::{Range, RangeInclusive};

use super::Atomic;
use crate::model::Text;

/// The whole numbers that are written with all their digits.
const WHOLE: Range<f64> = -2_147_483_647.0..2_147_483_647.0;
/// The sizes of the other numbers that are written without an exponent.
const PLAIN: RangeInclusive<f64> = 1e-5..=1e9;
/// The decimal digits that a double always holds. No more are written, which hides most rounding errors.
const DIGITS: i32 = f64::DIGITS as i32;
/// How many digits of a fraction are read, after its leading zeros.
const FRACTION_DIGITS: usize = 20;

impl Atomic {
    /// The result of XPath 1.0's `string()`.
    pub fn xpath1_string(&self) -> Text {
        if self.is_numeric() { write(self.number()) } else { self.to_text() }
    }

    /// The result of XPath 1.0's `number()`.
    pub fn xpath1_number(&self) -> f64 {
        match self.as_text() {
            Some(text) => read_xpath1(text.as_bytes()),
            None => self.number(),
        }
    }
}

/// The number that a text stands for, or NaN.
///
/// libxml2 adds the fraction to the whole part, which can miss the nearest double by one. That shows in what is computed
/// from it, so it is done here too. It takes a sign or an exponent without digits for zero: a column that has `-` for
/// "nothing" has a sum.
pub fn read_xpath1(text: &[u8]) -> f64 {
    let mut rest = text.trim_ascii();
    let is_negative = take(&mut rest, b"-");
    let whole = digits(&mut rest);
    let fraction = take(&mut rest, b".").then(|| digits(&mut rest));
    let has_start = !whole.is_empty() || fraction.map_or(is_negative, |fraction| !fraction.is_empty());
    let mut size = value(whole);
    if let Some(fraction) = fraction {
        let zeros = fraction.iter().take_while(|digit| **digit == b'0').count();
        let counted = &fraction[..fraction.len().min(zeros + FRACTION_DIGITS)];
        size += value(counted) / 10_f64.powf(counted.len() as f64);
    }
    if take(&mut rest, b"eE") {
        let sign = if rest.starts_with(b"-") { -1.0 } else { 1.0 };
        take(&mut rest, b"+-");
        size *= 10_f64.powf(sign * value(digits(&mut rest)));
    }
    match has_start && rest.is_empty() {
        true if is_negative => -size,
        true => size,
        false => f64::NAN,
    }
}

/// Takes the first byte off the text, if it is one of these.
fn take(text: &mut &[u8], signs: &[u8]) -> bool {
    text.first().is_some_and(|first| signs.contains(first)) && text.split_off_first().is_some()
}

fn digits<'t>(text: &mut &'t [u8]) -> &'t [u8] {
    text.split_off(..text.iter().take_while(|byte| byte.is_ascii_digit()).count()).unwrap_or_default()
}

fn value(digits: &[u8]) -> f64 {
    digits.iter().fold(0.0, |value, digit| value * 10.0 + f64::from(digit - b'0'))
}

fn write(number: f64) -> Text {
    let without_zeros = |digits: &str| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if number.is_nan() => "NaN".into(),
        _ if number.fract() == 0.0 && WHOLE.contains(&number) => Atomic::Integer(number as i64).into_text(),
        _ if PLAIN.contains(&number.abs()) => {
            // A number below ten gets one digit more than the others.
            let power = number.abs().log10() as i32;
            let places = (DIGITS - power - i32::from(power > 0)) as usize;
            without_zeros(&format!("{number:.places$}")).into()
        }
        _ => {
            let scientific = format!("{number:.*e}", DIGITS as usize - 1);
            let (mantissa, power) = scientific.split_once('e').unwrap_or_default();
            format!("{}e{:+03}", without_zeros(mantissa), power.parse::<i32>().unwrap_or_default()).into()
        }
    }
}
