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
    plain_double(text.as_bytes()).or_else(|| parse(text))
}

/// As `parse_double`, without reading a short number as a string.
#[inline]
pub fn read_double(text: &Text) -> Option<f64> {
    text.short_number().map(f64::from).or_else(|| double_in(text.as_bytes()))
}

/// The same for UTF-8.
#[inline(never)]
pub fn double_in(bytes: &[u8]) -> Option<f64> {
    plain_double(bytes).or_else(|| parse(str::from_utf8(bytes).ok()?))
}

/// Up to 15 digits, perhaps with a point. They and the power of ten are exact, so the one division rounds correctly.
#[inline]
fn plain_double(bytes: &[u8]) -> Option<f64> {
    let (mut digits, mut unit) = (0_i64, 0_i64);
    for byte in Some(bytes).filter(|bytes| matches!(bytes, [b'0'..=b'9', ..]) && bytes.len() <= 15)? {
        match byte {
            b'0'..=b'9' => (digits, unit) = (digits * 10 + i64::from(byte - b'0'), unit * 10),
            b'.' if unit == 0 => unit = 1,
            _ => return None,
        }
    }
    Some(if unit > 1 { digits as f64 / unit as f64 } else { digits as f64 })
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
