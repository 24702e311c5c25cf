//! Durations: a number of months, and a number of seconds to the nanosecond.

use std::fmt;

use super::scanner::Scanner;
use super::{Atomic, AtomicType, Decimal};
use crate::model::{Error, Result};

/// In nanoseconds, like the three that follow.
pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const MINUTE: i128 = 60 * SECOND;
pub(super) const HOUR: i128 = 60 * MINUTE;
pub(super) const DAY: i128 = 24 * HOUR;

/// No two parts have opposite signs, and each can be negated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    months: i32,
    seconds: i64,
    nanoseconds: i32,
}

impl Duration {
    pub fn new(months: i128, nanoseconds: i128) -> Result<Self> {
        let seconds = nanoseconds / SECOND;
        if months.unsigned_abs() > i32::MAX as u128 || seconds.unsigned_abs() > i64::MAX as u128 {
            return Err(Self::overflow());
        }
        Ok(Self { months: months as i32, seconds: seconds as i64, nanoseconds: (nanoseconds % SECOND) as i32 })
    }

    pub(super) fn from_seconds(seconds: i64) -> Self {
        Self { seconds, ..Self::default() }
    }

    #[cold]
    pub(super) fn overflow() -> Error {
        Error::dynamic("FODT0002", "a duration is too long")
    }

    /// The `xs:yearMonthDuration` of so many months, or the `xs:dayTimeDuration` of so many nanoseconds.
    pub(super) fn of_length(label: AtomicType, length: i128) -> Result<Atomic> {
        let duration = if label == AtomicType::YearMonthDuration { Self::new(length, 0) } else { Self::new(0, length) };
        Ok(Atomic::Duration(label, duration?.into()))
    }

    /// The inverse of `of_length`.
    pub(super) fn length(self, label: AtomicType) -> i128 {
        if label == AtomicType::YearMonthDuration { self.months.into() } else { self.total_nanoseconds() }
    }

    pub fn total_months(self) -> i64 {
        self.months.into()
    }

    pub fn total_nanoseconds(self) -> i128 {
        i128::from(self.seconds) * SECOND + i128::from(self.nanoseconds)
    }

    pub fn years(self) -> i64 {
        self.total_months() / 12
    }

    /// What the years leave over. Like the other components, it has the sign of the whole.
    pub fn months(self) -> i64 {
        self.total_months() % 12
    }

    pub fn days(self) -> i64 {
        (self.total_nanoseconds() / DAY) as i64
    }

    pub fn hours(self) -> i64 {
        (self.total_nanoseconds() % DAY / HOUR) as i64
    }

    pub fn minutes(self) -> i64 {
        (self.total_nanoseconds() % HOUR / MINUTE) as i64
    }

    pub fn seconds(self) -> Decimal {
        Decimal::new(self.total_nanoseconds() % MINUTE, SECOND.ilog10())
    }

    pub(super) fn negated(self) -> Self {
        Self { months: -self.months, seconds: -self.seconds, nanoseconds: -self.nanoseconds }
    }

    /// Keeps only the parts that the type `label` has.
    pub(super) fn project(self, label: AtomicType) -> Self {
        match label {
            AtomicType::YearMonthDuration => Self { months: self.months, ..Self::default() },
            AtomicType::DayTimeDuration => Self { months: 0, ..self },
            _ => self,
        }
    }

    /// `None` if the text is no value of the type `label`, and an error if it is one but out of range.
    pub(super) fn parse(text: &str, label: AtomicType) -> Option<Result<Self>> {
        let mut scanner = Scanner(text);
        let sign = if scanner.accept("-") { -1 } else { 1 };
        scanner.expect("P")?;
        let (mut months, mut nanoseconds) = (0, 0);
        if label != AtomicType::DayTimeDuration {
            months = read_parts(&mut scanner, &[("Y", 12), ("M", 1)]);
        }
        if label != AtomicType::YearMonthDuration {
            nanoseconds = read_parts(&mut scanner, &[("D", DAY)]);
            if scanner.accept("T") {
                let time = read_parts(&mut scanner, &[("H", HOUR), ("M", MINUTE), ("S", SECOND)]);
                nanoseconds = nanoseconds.saturating_add(time);
            }
        }
        (scanner.0.is_empty() && !text.ends_with(['P', 'T'])).then(|| Self::new(sign * months, sign * nanoseconds))
    }

    pub(super) fn write(self, label: AtomicType, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self == Self::default() {
            return out.write_str(if label == AtomicType::YearMonthDuration { "P0M" } else { "PT0S" });
        }
        let (start, size) =
            if self.months < 0 || self.total_nanoseconds() < 0 { ("-P", self.negated()) } else { ("P", self) };
        out.write_str(start)?;
        write_parts(&[(size.years().into(), 'Y'), (size.months().into(), 'M'), (size.days().into(), 'D')], out)?;
        if size.total_nanoseconds() % DAY != 0 {
            out.write_str("T")?;
        }
        write_parts(&[(size.hours().into(), 'H'), (size.minutes().into(), 'M'), (size.seconds(), 'S')], out)
    }
}

/// Sums whichever of the parts come next, each with its mark and its unit. Only seconds can have a fraction.
fn read_parts(scanner: &mut Scanner<'_>, parts: &[(&str, i128)]) -> i128 {
    let mut read = |&(mark, unit): &(&str, i128)| {
        let mut ahead = Scanner(scanner.0);
        let count = ahead.digits()?.parse().unwrap_or(i128::MAX);
        let fraction = if unit == SECOND { ahead.fraction()? } else { 0 };
        ahead.expect(mark)?;
        *scanner = ahead;
        Some(count.saturating_mul(unit).saturating_add(fraction.into()))
    };
    parts.iter().filter_map(&mut read).fold(0, i128::saturating_add)
}

fn write_parts(parts: &[(Decimal, char)], out: &mut fmt::Formatter<'_>) -> fmt::Result {
    parts.iter().filter(|(count, _)| !count.is_zero()).try_for_each(|(count, mark)| write!(out, "{count}{mark}"))
}
