//! The parts of dates, from EXSLT's dates-and-times module. A string of the wrong form gives NaN or an empty string.

use crate::library::binding::{Parameter, builtins};
use crate::model::atomic::Moment;
use crate::model::atomic::calendar::{self, MONTHS, WEEKDAYS, days_into_year, weekday};
use crate::model::{Atomic, AtomicType, Namespaces, Result, Text};
use crate::runtime::{Builtin, Context};

use AtomicType::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};

/// The types that have a part.
pub const WITH_YEAR: &[AtomicType] = &[DateTime, Date, GYearMonth, GYear];
const WITH_MONTH: &[AtomicType] = &[DateTime, Date, GYearMonth, GMonth, GMonthDay];
const WITH_DAY: &[AtomicType] = &[DateTime, Date, GMonthDay, GDay];
const WITH_DATE: &[AtomicType] = &[DateTime, Date];
const WITH_TIME: &[AtomicType] = &[DateTime, Time];

pub const FUNCTIONS: &[Builtin] = builtins! {
    "date:date-time() as xs:string" => |context: &mut Context| now(context),
    "date:date($date as xs:string? := absent) as xs:string" =>
        |date: Given| date.read(WITH_DATE).map_or(Text::EMPTY, |(_, moment)| date.write(Date, moment)),
    "date:time($date as xs:string? := absent) as xs:string" => text(WITH_TIME, |moment| written(Time, moment)),
    "date:year($date as xs:string? := absent) as xs:double" =>
        |date: Given| date.read(WITH_YEAR).map_or(f64::NAN, |(_, moment)| date.year(moment) as f64),
    "date:leap-year($date as xs:string? := absent) as xs:anyAtomicType" => |date: Given| {
        let is_leap = date.read(WITH_YEAR).map(|(_, moment)| calendar::is_leap_year(moment.year()));
        is_leap.map_or(Atomic::Double(f64::NAN), Atomic::Boolean)
    },
    "date:month-in-year($date as xs:string? := absent) as xs:double" =>
        number(WITH_MONTH, |moment| moment.month().into()),
    "date:month-name($date as xs:string? := absent) as xs:string" => text(WITH_MONTH, |moment| month(moment).into()),
    "date:month-abbreviation($date as xs:string? := absent) as xs:string" =>
        text(WITH_MONTH, |moment| month(moment)[..3].into()),
    "date:week-in-year($date as xs:string? := absent) as xs:double" =>
        number(WITH_DATE, |moment| days_into_year(calendar::thursday_of_week(moment.day_number())) / 7 + 1),
    "date:week-in-month($date as xs:string? := absent) as xs:double" =>
        number(WITH_DATE, |moment| (i64::from(moment.day()) + 12 - weekday(moment.day_number())) / 7),
    "date:day-in-year($date as xs:string? := absent) as xs:double" =>
        number(WITH_DATE, |moment| days_into_year(moment.day_number()) + 1),
    "date:day-in-month($date as xs:string? := absent) as xs:double" => number(WITH_DAY, |moment| moment.day().into()),
    "date:day-of-week-in-month($date as xs:string? := absent) as xs:double" =>
        number(WITH_DATE, |moment| i64::from(moment.day() + 6) / 7),
    "date:day-in-week($date as xs:string? := absent) as xs:double" =>
        number(WITH_DATE, |moment| weekday(moment.day_number() + 1) + 1),
    "date:day-name($date as xs:string? := absent) as xs:string" => text(WITH_DATE, |moment| day(moment).into()),
    "date:day-abbreviation($date as xs:string? := absent) as xs:string" =>
        text(WITH_DATE, |moment| day(moment)[..3].into()),
    "date:hour-in-day($date as xs:string? := absent) as xs:double" => number(WITH_TIME, |moment| moment.hour().into()),
    "date:minute-in-hour($date as xs:string? := absent) as xs:double" =>
        number(WITH_TIME, |moment| moment.minute().into()),
    "date:second-in-minute($date as xs:string? := absent) as xs:double" => |date: Given| {
        date.read(WITH_TIME).map_or(f64::NAN, |(_, moment)| Atomic::from(moment.seconds()).number())
    },
};

/// An argument that stands for the present if it is left out.
pub struct Given {
    pub text: Text,
    /// libxslt has the first edition of XML Schema: the year before 1 is -1, and no day has an hour 24.
    is_xslt1: bool,
}

impl Parameter for Given {
    fn from_call(context: &mut Context, index: usize) -> Result<Self> {
        let text = if index < context.argument_count() { Text::from_call(context, index) } else { now(context) }?;
        Ok(Self { text, is_xslt1: context.static_context().xslt1 })
    }
}

impl Given {
    /// Its value as the first of these types that fits.
    pub fn read(&self, types: &[AtomicType]) -> Option<(AtomicType, Moment)> {
        // EXSLT dates from when a month was written `--03--`.
        let mut text = self.text.share(self.text.strip_suffix("--").unwrap_or(&self.text));
        match leading_year(&text).filter(|_| self.is_xslt1) {
            Some((0, _)) => return None,
            _ if self.is_xslt1 && text.rsplit('T').next().is_some_and(|time| time.starts_with("24:")) => return None,
            Some((year @ ..0, rest)) => text = with_year(year + 1, rest),
            _ => {}
        }
        types.iter().find_map(|label| match cast(&text, *label)? {
            Atomic::Moment(label, moment) => Some((label, moment)),
            _ => None,
        })
    }

    /// The year of a moment, counted as in this argument.
    fn year(&self, moment: Moment) -> i64 {
        moment.year() - i64::from(self.is_xslt1 && moment.year() <= 0)
    }

    /// Writes a moment that has a year, counted as in this argument.
    pub fn write(&self, label: AtomicType, moment: Moment) -> Text {
        let text = written(label, moment);
        leading_year(&text).map_or(text.clone(), |(_, rest)| with_year(self.year(moment), rest))
    }
}

/// The year that a date starts with, and the rest of it.
fn leading_year(date: &str) -> Option<(i64, &str)> {
    let unsigned = date.strip_prefix('-').unwrap_or(date);
    let rest = unsigned.trim_start_matches(|sign: char| sign.is_ascii_digit());
    let digits = &unsigned[..unsigned.len() - rest.len()];
    let is_canonical = digits.len() == 4 || (digits.len() > 4 && !digits.starts_with('0'));
    Some((date[..date.len() - rest.len()].parse().ok().filter(|_| is_canonical)?, rest))
}

fn with_year(year: i64, rest: &str) -> Text {
    format!("{}{:04}{rest}", if year < 0 { "-" } else { "" }, year.unsigned_abs()).into()
}

pub fn cast(text: &Text, label: AtomicType) -> Option<Atomic> {
    Atomic::from(text.clone()).cast(label, &Namespaces::default()).ok()
}

fn written(label: AtomicType, moment: Moment) -> Text {
    Atomic::Moment(label, moment.project(label)).into_text()
}

/// To the whole second.
fn now(context: &mut Context) -> Result<Text> {
    let (now, timezone) = (context.clock().now()?, context.clock().timezone());
    Ok(written(DateTime, Moment::from_instant(now.instant(timezone) - i128::from(now.nanosecond()), timezone)?))
}

fn number(types: &'static [AtomicType], part: fn(Moment) -> i64) -> impl Fn(Given) -> f64 {
    move |date| date.read(types).map_or(f64::NAN, |(_, moment)| part(moment) as f64)
}

fn text(types: &'static [AtomicType], part: fn(Moment) -> Text) -> impl Fn(Given) -> Text {
    move |date| date.read(types).map_or(Text::EMPTY, |(_, moment)| part(moment))
}

fn month(moment: Moment) -> &'static str {
    MONTHS[usize::from(moment.month()) - 1]
}

fn day(moment: Moment) -> &'static str {
    WEEKDAYS[weekday(moment.day_number()) as usize]
}
