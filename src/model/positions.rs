//! How a start and a length select items or characters.

use std::ops::Range;

/// The indexes, counted from 0, that `fn:subsequence` and `fn:substring` select.
#[inline]
pub fn positions(start: f64, length: Option<f64>) -> Range<usize> {
    let first = round(start);
    let end = length.map_or(f64::INFINITY, |length| first + round(length));
    if first < end { (first as usize).saturating_sub(1)..(end as usize).saturating_sub(1) } else { 0..0 }
}

/// `fn:round`, without a call for a whole number.
#[inline]
fn round(number: f64) -> f64 {
    if number as i64 as f64 == number {
        number
    } else if number.fract() == -0.5 {
        number.ceil()
    } else {
        number.round()
    }
}
