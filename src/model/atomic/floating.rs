//! The lexical forms of `xs:double` and `xs:float`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::Decimal;
use crate::model::{Text, lexical};

/// The sizes that are written without an exponent.
const PLAIN: Range<f64> = 1e-6..1e6;

/// Reads an `xs:double`, with any white space round it.
#[inline]
pub fn parse_double(text: &str) -> Option<f64> {
    // So few digits are exact in a double.
    if (1..=15).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(text.bytes().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')) as f64);
    }
    parse(text)
}

/// As `parse_double`, without reading a short number as a string.
#[inline]
pub fn read_double(text: &Text) -> Option<f64> {
    text.short_number().map(f64::from).or_else(|| parse_double(text))
}

pub(super) fn parse<T: FromStr>(text: &str) -> Option<T> {
    let text = lexical::trim(text);
    // Rust's syntax is the same, but for more ways to spell the special values, all of which end in a letter.
    let is_allowed = matches!(text.as_bytes(), [.., b'0'..=b'9' | b'.'] | b"INF" | b"+INF" | b"-INF" | b"NaN");
    if is_allowed { text.parse().ok() } else { None }
}

/// The integer that is written as this double is.
pub(super) fn plain_integer(value: f64) -> Option<i64> {
    (value.abs() < PLAIN.end && (value as i64 as f64).to_bits() == value.to_bits()).then_some(value as i64)
}

/// As `write`, but quicker for the likes of prices.
pub(super) fn write_double(value: f64, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match Decimal::brief(value) {
        Some(brief) if PLAIN.contains(&value.abs()) => fmt::Display::fmt(&brief, out),
        _ => write(value, out),
    }
}

/// Writes the fewest digits that read back as `value`, with an exponent outside a millionth to a million.
pub(super) fn write<T>(value: T, out: &mut fmt::Formatter<'_>) -> fmt::Result
where
    T: Copy + Into<f64> + fmt::Display + fmt::LowerExp,
{
    let wide: f64 = value.into();
    if wide.is_infinite() {
        return out.write_str(if wide < 0.0 { "-INF" } else { "INF" });
    }
    if wide.is_nan() || wide == 0.0 || PLAIN.contains(&wide.abs()) {
        return write!(out, "{value}");
    }
    let scientific = format!("{value:e}");
    match scientific.split_once('e').ok_or(fmt::Error)? {
        // The float nearest to a millionth lies just below it.
        (_, "-6") => write!(out, "{value}"),
        (mantissa, exponent) if mantissa.contains('.') => write!(out, "{mantissa}E{exponent}"),
        (mantissa, exponent) => write!(out, "{mantissa}.0E{exponent}"),
    }
}
