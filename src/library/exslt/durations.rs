//! The arithmetic of EXSLT's dates-and-times module. What cannot be worked out gives NaN or an empty string.

use super::dates::{Given, WITH_YEAR, cast};
use super::math::plain;
use crate::library::binding::builtins;
use crate::model::atomic::{Arithmetic, Duration, Moment};
use crate::model::{Atomic, AtomicType, Result, Text, Timezone};
use crate::runtime::{Builtin, Context};

const NANOSECONDS: f64 = 1e9;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "date:add($date as xs:string?, $duration as xs:string?) as xs:string" =>
        |context: &mut Context, date: Given, duration: Text| add(context, &date, &duration).unwrap_or_default(),
    "date:add-duration($first as xs:string?, $second as xs:string?) as xs:string" =>
        |first: Text, second: Text| sum(&[first, second]).unwrap_or_default(),
    // libxslt fails as soon as a partial sum has parts of opposite signs.
    "date:sum($durations as xs:string*) as xs:string" [xslt1] => |durations: Vec<Text>| {
        let total = durations.iter().try_fold(Text::from("P0D"), |total, next| sum(&[total, next.clone()]));
        total.filter(|_| !durations.is_empty()).unwrap_or_default()
    },
    "date:sum($durations as xs:string*) as xs:string" => |durations: Vec<Text>| sum(&durations).unwrap_or_default(),
    "date:difference($start as xs:string?, $end as xs:string?) as xs:string" =>
        |start: Given, end: Given| difference(&start, &end).unwrap_or_default(),
    "date:seconds($value as xs:string? := absent) as xs:numeric" =>
        |value: Given| plain(seconds(&value).unwrap_or(f64::NAN)),
    "date:duration($seconds as xs:double := date:seconds()) as xs:string" => |seconds: f64| {
        let nanoseconds = seconds.is_finite().then(|| {
            (seconds as i128).saturating_mul(NANOSECONDS as i128).saturating_add((seconds.fract() * NANOSECONDS).round() as i128)
        });
        nanoseconds.and_then(|nanoseconds| spelled(0, nanoseconds)).unwrap_or_default()
    },
};

/// As in the first edition of XML Schema, the point in the seconds needs a digit on only one side.
fn duration(text: &Text) -> Option<Duration> {
    let text = match text.split_once('.') {
        Some((whole, "S")) => format!("{whole}S").into(),
        Some((whole, fraction)) if whole.ends_with(['T', 'H', 'M']) => format!("{whole}0.{fraction}").into(),
        _ => text.clone(),
    };
    if let Atomic::Duration(_, duration) = cast(&text, AtomicType::Duration)? { Some(*duration) } else { None }
}

/// No duration has parts of opposite signs.
fn spelled(months: i128, nanoseconds: i128) -> Option<Text> {
    match months.signum() * nanoseconds.signum() {
        -1 => None,
        _ if months == 0 && nanoseconds == 0 => Some("P0D".into()),
        _ => Some(Atomic::Duration(AtomicType::Duration, Duration::new(months, nanoseconds).ok()?.into()).into_text()),
    }
}

fn sum(texts: &[Text]) -> Option<Text> {
    let durations: Vec<_> = texts.iter().map(duration).collect::<Option<_>>().filter(|_| !texts.is_empty())?;
    let months = durations.iter().map(|duration| i128::from(duration.total_months())).sum();
    spelled(months, durations.iter().map(|duration| duration.total_nanoseconds()).sum())
}

/// The result has the form of the date, or the next fuller one that loses nothing.
fn add(context: &Context, date: &Given, length: &Text) -> Option<Text> {
    let ((label, start), length) = (date.read(WITH_YEAR)?, duration(length)?);
    let step = |moment: Atomic, part| -> Result<Atomic> {
        let part = Atomic::Duration(AtomicType::Duration, length.into()).cast(part, &Default::default())?;
        Arithmetic::Add.apply(&moment, &part, context.clock())
    };
    let parts = [AtomicType::YearMonthDuration, AtomicType::DayTimeDuration];
    let Atomic::Moment(_, end) = parts.into_iter().try_fold(Atomic::Moment(AtomicType::DateTime, start), step).ok()?
    else {
        return None;
    };
    let mut fuller = WITH_YEAR.iter().rev().skip_while(|other| **other != label);
    let label = *fuller.find(|label| instant(end.project(**label)) == instant(end))?;
    // libxslt gives every time of day a timezone.
    let needs_zone = context.static_context().xslt1 && label == AtomicType::DateTime && end.timezone().is_none();
    Some(if needs_zone { format!("{}Z", date.write(label, end)).into() } else { date.write(label, end) })
}

/// Counts months if either date has no day.
fn difference(start: &Given, end: &Given) -> Option<Text> {
    let ((start_label, start), (end_label, end)) = (start.read(WITH_YEAR)?, end.read(WITH_YEAR)?);
    let coarser = *WITH_YEAR.iter().rfind(|label| [start_label, end_label].contains(label))?;
    let [start, end] = [start, end].map(|moment| moment.project(coarser));
    let months = |moment: Moment| i128::from(moment.year()) * 12 + i128::from(moment.month());
    match coarser {
        AtomicType::GYear | AtomicType::GYearMonth => spelled(months(end) - months(start), 0),
        _ => spelled(0, instant(end) - instant(start)),
    }
}

/// Those since 1970 began, or those of a duration that has no months.
fn seconds(value: &Given) -> Option<f64> {
    let nanoseconds = match value.read(WITH_YEAR) {
        Some((_, moment)) => instant(moment),
        None => duration(&value.text).filter(|duration| duration.total_months() == 0)?.total_nanoseconds(),
    };
    Some(nanoseconds as f64 / NANOSECONDS)
}

fn instant(moment: Moment) -> i128 {
    moment.instant(Timezone::UTC)
}
