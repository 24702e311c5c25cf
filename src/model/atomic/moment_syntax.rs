//! The lexical forms of dates and times.

use std::fmt;

use super::duration::{DAY, SECOND};
use super::moment::{Fields, REFERENCE_YEAR};
use super::scanner::Scanner;
use super::{AtomicType, Moment, Timezone, calendar};
use crate::model::Result;

impl Fields {
    /// What stands in front of the month, the day and the time.
    fn marks(self) -> [&'static str; 3] {
        [if self.year { "-" } else { "--" }, if self.month { "-" } else { "---" }, if self.day { "T" } else { "" }]
    }
}

impl Moment {
    /// `None` if the text is no value of the type `label`, and an error if it is one but out of range.
    pub(super) fn parse(text: &str, label: AtomicType) -> Option<Result<Self>> {
        let (mut scanner, fields) = (Scanner(text), Fields::of(label));
        let [month_mark, day_mark, time_mark] = fields.marks();
        let year = if fields.year { read_year(&mut scanner)? } else { REFERENCE_YEAR };
        let month = if fields.month { scanner.field(month_mark, 12)? } else { 1 };
        let day = if fields.day { scanner.field(day_mark, calendar::days_in_month(year, month))? } else { 1 };
        let time = if fields.time { read_time(&mut scanner, time_mark)? } else { 0 };
        // 24:00:00 is the start of the next day, if there are days.
        let time = if fields.day { time } else { time % DAY as i64 };
        let timezone = if scanner.0.is_empty() { None } else { Some(read_timezone(&mut scanner)?) };
        (month > 0 && day > 0 && scanner.0.is_empty()).then(|| Self::new((year, month, day), time, timezone))
    }

    pub(super) fn write(self, label: AtomicType, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (fields, (year, month, day)) = (Fields::of(label), self.date());
        let [month_mark, day_mark, time_mark] = fields.marks();
        if fields.year {
            write!(out, "{}{:04}", if year < 0 { "-" } else { "" }, year.abs())?;
        }
        if fields.month {
            write!(out, "{month_mark}{month:02}")?;
        }
        if fields.day {
            write!(out, "{day_mark}{day:02}")?;
        }
        if fields.time {
            let padding = if self.second() < 10 { "0" } else { "" };
            write!(out, "{time_mark}{:02}:{:02}:{padding}{}", self.hour(), self.minute(), self.seconds())?;
        }
        self.timezone().map_or(Ok(()), |timezone| write!(out, "{timezone}"))
    }
}

fn read_year(scanner: &mut Scanner<'_>) -> Option<i64> {
    let sign = if scanner.accept("-") { -1 } else { 1 };
    let digits = scanner.digits()?;
    (digits.len() == 4 || (digits.len() > 4 && !digits.starts_with('0')))
        .then(|| sign * digits.parse().unwrap_or(i64::MAX))
}

fn read_time(scanner: &mut Scanner<'_>, mark: &str) -> Option<i64> {
    let parts = [scanner.field(mark, 24)?, scanner.field(":", 59)?, scanner.field(":", 59)?];
    let seconds = parts.into_iter().fold(0, |sum, part| sum * 60 + i64::from(part));
    Some(seconds * SECOND as i64 + scanner.fraction()?).filter(|time| *time <= DAY as i64)
}

fn read_timezone(scanner: &mut Scanner<'_>) -> Option<Timezone> {
    if scanner.accept("Z") {
        return Some(Timezone::UTC);
    }
    let (mark, sign) = if scanner.0.starts_with('-') { ("-", -1) } else { ("+", 1) };
    Timezone::from_minutes(sign * (i64::from(scanner.field(mark, 14)?) * 60 + i64::from(scanner.field(":", 59)?)))
}
