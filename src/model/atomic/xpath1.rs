//! Numbers to strings and back in XPath 1.0, as libxml2 has them.

use std::ops::{Range, RangeInclusive};

use super::{Atomic, read_double};
use crate::model::{Text, lexical};

/// The whole numbers that are written with all their digits.
const WHOLE: Range<f64> = -2_147_483_647.0..2_147_483_647.0;
/// The sizes of the other numbers that are written without an exponent.
const PLAIN: RangeInclusive<f64> = 1e-5..=1e9;
/// The decimal digits that a double always holds. No more are written, which hides most rounding errors.
const DIGITS: i32 = f64::DIGITS as i32;

impl Atomic {
    /// The result of XPath 1.0's `string()`.
    pub fn xpath1_string(&self) -> Text {
        if self.is_numeric() { write(self.number()) } else { self.to_text() }
    }

    /// The result of XPath 1.0's `number()`.
    pub fn xpath1_number(&self) -> f64 {
        match self.as_text() {
            Some(text) => read_double(text).or_else(|| read_unfinished(lexical::trim(text))).unwrap_or(f64::NAN),
            None => self.number(),
        }
    }
}

/// libxml2 takes a sign or an exponent without digits for zero, so a column with `-` for "nothing" has a sum.
fn read_unfinished(text: &str) -> Option<f64> {
    let mantissa = text.strip_suffix(['+', '-']).unwrap_or(text).strip_suffix(['e', 'E']);
    match text {
        "-" => Some(-0.0),
        _ => read_double(&mantissa.filter(|mantissa| !mantissa.contains(['e', 'E', ' ']))?.into()),
    }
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
