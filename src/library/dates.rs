//! Functions on dates, times and durations.

use super::binding::builtins;
use crate::model::atomic::{Duration, Moment};
use crate::model::{Atomic, AtomicType, Error, Result, Sequence, Text, Timezone};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:years-from-duration($arg as xs:duration?) as xs:integer?" => part(Duration::years),
    "fn:months-from-duration($arg as xs:duration?) as xs:integer?" => part(Duration::months),
    "fn:days-from-duration($arg as xs:duration?) as xs:integer?" => part(Duration::days),
    "fn:hours-from-duration($arg as xs:duration?) as xs:integer?" => part(Duration::hours),
    "fn:minutes-from-duration($arg as xs:duration?) as xs:integer?" => part(Duration::minutes),
    "fn:seconds-from-duration($arg as xs:duration?) as xs:decimal?" => part(Duration::seconds),

    "fn:year-from-dateTime($arg as xs:dateTime?) as xs:integer?" => part(Moment::year),
    "fn:month-from-dateTime($arg as xs:dateTime?) as xs:integer?" => field(Moment::month),
    "fn:day-from-dateTime($arg as xs:dateTime?) as xs:integer?" => field(Moment::day),
    "fn:hours-from-dateTime($arg as xs:dateTime?) as xs:integer?" => field(Moment::hour),
    "fn:minutes-from-dateTime($arg as xs:dateTime?) as xs:integer?" => field(Moment::minute),
    "fn:seconds-from-dateTime($arg as xs:dateTime?) as xs:decimal?" => part(Moment::seconds),
    "fn:timezone-from-dateTime($arg as xs:dateTime?) as xs:dayTimeDuration?" => timezone_from,
    "fn:year-from-date($arg as xs:date?) as xs:integer?" => part(Moment::year),
    "fn:month-from-date($arg as xs:date?) as xs:integer?" => field(Moment::month),
    "fn:day-from-date($arg as xs:date?) as xs:integer?" => field(Moment::day),
    "fn:timezone-from-date($arg as xs:date?) as xs:dayTimeDuration?" => timezone_from,
    "fn:hours-from-time($arg as xs:time?) as xs:integer?" => field(Moment::hour),
    "fn:minutes-from-time($arg as xs:time?) as xs:integer?" => field(Moment::minute),
    "fn:seconds-from-time($arg as xs:time?) as xs:decimal?" => part(Moment::seconds),
    "fn:timezone-from-time($arg as xs:time?) as xs:dayTimeDuration?" => timezone_from,

    "fn:dateTime($arg1 as xs:date?, $arg2 as xs:time?) as xs:dateTime?" =>
        |date: Option<Moment>, time: Option<Moment>| date.zip(time).map(|(date, time)| join(date, time)).transpose(),
    "fn:parse-ietf-date($value as xs:string?) as xs:dateTime?" => |text: Option<Text>| text.map(parse_ietf).transpose(),
    "fn:adjust-dateTime-to-timezone($arg as xs:dateTime?, \
        $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:dateTime?" => adjust(AtomicType::DateTime),
    "fn:adjust-date-to-timezone($arg as xs:date?, \
        $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:date?" => adjust(AtomicType::Date),
    "fn:adjust-time-to-timezone($arg as xs:time?, \
        $timezone as xs:dayTimeDuration? := fn:implicit-timezone()) as xs:time?" => adjust(AtomicType::Time),

    "fn:current-dateTime() as xs:dateTimeStamp" => current(AtomicType::DateTimeStamp),
    "fn:current-date() as xs:date" => current(AtomicType::Date),
    "fn:current-time() as xs:time" => current(AtomicType::Time),
    "fn:implicit-timezone() as xs:dayTimeDuration" => |context: &mut Context| offset(context.clock().timezone()),
};

fn part<Whole, Part>(read: fn(Whole) -> Part) -> impl Fn(Option<Whole>) -> Option<Part> {
    move |whole| whole.map(read)
}

fn field(read: fn(Moment) -> u8) -> impl Fn(Option<Moment>) -> Option<i64> {
    move |moment| moment.map(read).map(i64::from)
}

fn timezone_from(moment: Option<Moment>) -> Sequence {
    moment.and_then(Moment::timezone).map(offset).into()
}

fn offset(timezone: Timezone) -> Atomic {
    Atomic::Duration(AtomicType::DayTimeDuration, timezone.to_duration().into())
}

fn join(date: Moment, time: Moment) -> Result<Atomic> {
    if let (Some(first), Some(second)) = (date.timezone(), time.timezone())
        && first != second
    {
        return Err(Error::dynamic("FORG0008", format!("the date is in timezone {first}, but the time in {second}")));
    }
    let joined = Moment::new(date.date(), time.time(), date.timezone().or(time.timezone()))?;
    Ok(Atomic::Moment(AtomicType::DateTime, joined))
}

fn parse_ietf(text: Text) -> Result<Atomic> {
    Moment::parse_ietf(&text).map(|moment| Atomic::Moment(AtomicType::DateTime, moment)).ok_or_else(|| {
        Error::dynamic("FORG0010", format!("{} is no IETF date", Atomic::from(text).describe()))
            .with_help("such a date looks like 'Wed, 06 Jun 1994 07:29:35 GMT'")
    })
}

fn adjust(label: AtomicType) -> impl Fn(Option<Moment>, Option<Duration>) -> Result<Option<Atomic>> {
    move |moment, offset| {
        let timezone = offset.map(Timezone::from_duration).transpose()?;
        moment.map(|moment| Ok(Atomic::Moment(label, moment.adjust(timezone, label)?))).transpose()
    }
}

fn current(label: AtomicType) -> impl Fn(&mut Context) -> Result<Atomic> {
    move |context| Ok(Atomic::Moment(label, context.clock().now()?.project(label)))
}
