//! Dates and times, to the nanosecond.

use std::fmt;
use std::num::NonZeroU16;

use super::duration::{DAY, HOUR, MINUTE, SECOND};
use super::{AtomicType, Decimal, Duration, calendar};
use crate::model::{Error, Result};

/// An offset from UTC of at most 14 hours.
///
/// It is held as minutes plus `BIAS`, which is never zero, so that an optional one takes no more room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timezone(NonZeroU16);

const BIAS: i64 = 14 * 60 + 1;

/// A reading of a calendar and a clock, with or without a timezone.
///
/// A type that lacks some of the fields has them from midnight on 1972-01-01, a leap year, so all compare alike.
/// It is packed to fit in an `Atomic` beside its type.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(2))]
pub struct Moment {
    /// From 1970-01-01T00:00:00 on the same clock.
    seconds: i64,
    nanosecond: u32,
    timezone: Option<Timezone>,
}

/// Which fields a type has.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    pub year: bool,
    pub month: bool,
    pub day: bool,
    pub time: bool,
}

pub(super) const REFERENCE_YEAR: i64 = 1972;
const LAST_YEAR: i64 = i32::MAX as i64;
const SECONDS_IN_DAY: i64 = (DAY / SECOND) as i64;

impl Timezone {
    pub const UTC: Self = Self(NonZeroU16::new(BIAS as u16).unwrap());

    pub fn from_minutes(minutes: i64) -> Option<Self> {
        (minutes.unsigned_abs() < BIAS as u64).then(|| NonZeroU16::new((minutes + BIAS) as u16).map(Self))?
    }

    /// The timezone with this offset, or `FODT0003`.
    pub fn from_duration(offset: Duration) -> Result<Self> {
        let nanoseconds = offset.total_nanoseconds();
        let minutes = i64::try_from(nanoseconds / MINUTE).ok().filter(|_| nanoseconds % MINUTE == 0);
        minutes.and_then(Self::from_minutes).ok_or_else(|| {
            Error::dynamic("FODT0003", "a timezone must be a whole number of minutes, from -PT14H to PT14H")
        })
    }

    /// How far it is ahead of UTC.
    pub fn minutes(self) -> i64 {
        i64::from(self.0.get()) - BIAS
    }

    pub fn to_duration(self) -> Duration {
        Duration::from_seconds(self.minutes() * 60)
    }

    fn nanoseconds(self) -> i128 {
        i128::from(self.minutes()) * MINUTE
    }
}

/// `Z`, or an offset such as `-05:00`.
impl fmt::Display for Timezone {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.minutes().abs() {
            0 => out.write_str("Z"),
            minutes => {
                write!(out, "{}{:02}:{:02}", if self.minutes() < 0 { '-' } else { '+' }, minutes / 60, minutes % 60)
            }
        }
    }
}

impl Fields {
    pub(super) fn of(label: AtomicType) -> Self {
        use AtomicType::{Date, DateTime, DateTimeStamp, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
        let has_date = matches!(label, DateTime | DateTimeStamp | Date);
        Self {
            year: has_date || matches!(label, GYearMonth | GYear),
            month: has_date || matches!(label, GYearMonth | GMonthDay | GMonth),
            day: has_date || matches!(label, GMonthDay | GDay),
            time: matches!(label, DateTime | DateTimeStamp | Time),
        }
    }
}

impl Moment {
    /// The moment `time` nanoseconds into a day that exists, or `FODT0001` if the year is out of range.
    pub fn new((year, month, day): (i64, u8, u8), time: i64, timezone: Option<Timezone>) -> Result<Self> {
        if !(-LAST_YEAR..=LAST_YEAR).contains(&year) {
            return Err(Self::overflow());
        }
        Self::from_local(i128::from(calendar::day_number(year, month, day)) * DAY + i128::from(time), timezone)
    }

    /// What clocks in `timezone` show this many nanoseconds after 1970-01-01T00:00:00Z.
    pub fn from_instant(nanoseconds: i128, timezone: Timezone) -> Result<Self> {
        Self::from_local(nanoseconds.saturating_add(timezone.nanoseconds()), Some(timezone))
    }

    fn from_local(nanoseconds: i128, timezone: Option<Timezone>) -> Result<Self> {
        let start_of = |year| calendar::day_number(year, 1, 1) * SECONDS_IN_DAY;
        match i64::try_from(nanoseconds.div_euclid(SECOND)) {
            Ok(seconds) if (start_of(-LAST_YEAR)..start_of(LAST_YEAR + 1)).contains(&seconds) => {
                Ok(Self { seconds, nanosecond: nanoseconds.rem_euclid(SECOND) as u32, timezone })
            }
            _ => Err(Self::overflow()),
        }
    }

    #[cold]
    fn overflow() -> Error {
        Error::dynamic("FODT0001", format!("a year must lie between -{LAST_YEAR} and {LAST_YEAR}"))
    }

    /// Whether values of this type are earlier and later than each other, rather than just equal or not.
    pub(super) fn is_ordered(label: AtomicType) -> bool {
        matches!(label.primitive(), AtomicType::DateTime | AtomicType::Date | AtomicType::Time)
    }

    fn local(self) -> i128 {
        i128::from(self.seconds) * SECOND + i128::from(self.nanosecond)
    }

    /// Nanoseconds since 1970-01-01T00:00:00Z.
    pub fn instant(self, implicit: Timezone) -> i128 {
        self.local() - self.timezone.unwrap_or(implicit).nanoseconds()
    }

    /// Days since 1970-01-01, a Thursday.
    pub fn day_number(self) -> i64 {
        self.seconds.div_euclid(SECONDS_IN_DAY)
    }

    /// The year, month and day.
    pub fn date(self) -> (i64, u8, u8) {
        calendar::date_of(self.day_number())
    }

    /// Nanoseconds since midnight.
    pub fn time(self) -> i64 {
        self.seconds.rem_euclid(SECONDS_IN_DAY) * SECOND as i64 + i64::from(self.nanosecond)
    }

    pub fn year(self) -> i64 {
        self.date().0
    }

    pub fn month(self) -> u8 {
        self.date().1
    }

    pub fn day(self) -> u8 {
        self.date().2
    }

    pub fn hour(self) -> u8 {
        (self.time() / HOUR as i64) as u8
    }

    pub fn minute(self) -> u8 {
        (self.time() / MINUTE as i64 % 60) as u8
    }

    pub fn second(self) -> u8 {
        self.seconds.rem_euclid(60) as u8
    }

    pub fn nanosecond(self) -> u32 {
        self.nanosecond
    }

    /// The seconds with their fraction.
    pub fn seconds(self) -> Decimal {
        Decimal::new((self.time() % MINUTE as i64).into(), SECOND.ilog10())
    }

    pub fn timezone(self) -> Option<Timezone> {
        self.timezone
    }

    /// Keeps only the fields that the type `label` has.
    pub fn project(self, label: AtomicType) -> Self {
        let (fields, (year, month, day)) = (Fields::of(label), self.date());
        let day_number = calendar::day_number(
            if fields.year { year } else { REFERENCE_YEAR },
            if fields.month { month } else { 1 },
            if fields.day { day } else { 1 },
        );
        let (second, nanosecond) =
            if fields.time { (self.seconds.rem_euclid(SECONDS_IN_DAY), self.nanosecond) } else { (0, 0) };
        Self { seconds: day_number * SECONDS_IN_DAY + second, nanosecond, ..self }
    }

    /// `fn:adjust-dateTime-to-timezone` and its kin, for a value of the type `label`.
    pub fn adjust(self, timezone: Option<Timezone>, label: AtomicType) -> Result<Self> {
        match self.timezone.and(timezone) {
            Some(target) => Ok(Self::from_instant(self.instant(target), target)?.project(label)),
            None => Ok(Self { timezone, ..self }),
        }
    }

    /// Adds the months, falling back to the last day of a shorter month, and then the seconds.
    pub(super) fn plus(self, duration: Duration, label: AtomicType) -> Result<Self> {
        let (year, month, day) = self.date();
        let months = year * 12 + i64::from(month) - 1 + duration.total_months();
        let (year, month) = (months.div_euclid(12), months.rem_euclid(12) as u8 + 1);
        let moved = Self::new((year, month, day.min(calendar::days_in_month(year, month))), self.time(), None)?;
        let elapsed = duration.total_nanoseconds();
        let elapsed = if label == AtomicType::Time { elapsed % DAY } else { elapsed };
        Ok(Self::from_local(moved.local() + elapsed, self.timezone)?.project(label))
    }
}
