//! Timezones in formatted dates: offsets, letters, names and places.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Flaw;
use super::digits::DigitPattern;
use super::english::Case;
use crate::model::Timezone;
use crate::model::atomic::Moment;
use crate::model::category::DigitFamily;

/// What a timezone is called where no place says better, by its offset in minutes.
const USUAL_NAMES: [(i64, &str); 12] = [
    (-600, "HST"),
    (-540, "AKST"),
    (-480, "PST"),
    (-420, "MST"),
    (-360, "CST"),
    (-300, "EST"),
    (-240, "AST"),
    (0, "GMT"),
    (60, "CET"),
    (120, "EET"),
    (330, "IST"),
    (540, "JST"),
];

/// The letters for the hours from -12 to 12.
const MILITARY_LETTERS: &str = "YXWVUTSRQPONZABCDEFGHIKLM";

/// The timezone that a place had at some instant.
pub struct LocalZone {
    pub timezone: Timezone,
    pub name: String,
}

impl LocalZone {
    /// `None` unless the machine knows `place` as an IANA name, and the moment has a timezone to convert from.
    pub fn at(place: &str, moment: Moment) -> Option<Self> {
        let instant = Timestamp::from_nanosecond(moment.instant(moment.timezone()?)).ok()?;
        // Some country codes are also old names of zones.
        let zone = TimeZone::get(place).ok().filter(|_| place.len() > 2)?;
        let rule = zone.to_offset_info(instant);
        let timezone = Timezone::from_minutes((rule.offset().seconds() / 60).into())?;
        Some(Self { timezone, name: rule.abbreviation().to_owned() })
    }
}

pub struct ZoneStyle {
    form: Form,
    /// For an offset, which is also what the other forms fall back to.
    digits: DigitPattern,
}

enum Form {
    Offset { utc_is_z: bool },
    Military,
    Name(Case),
}

impl ZoneStyle {
    pub fn parse(token: &str, name: Option<Case>, utc_is_z: bool) -> Result<Self, Flaw> {
        let form = if token == "Z" { Form::Military } else { name.map_or(Form::Offset { utc_is_z }, Form::Name) };
        let usual = || DigitPattern::read("00:00".chars(), DigitFamily::ASCII, '#');
        Ok(Self { form, digits: DigitPattern::parse(token)?.map_or_else(usual, Ok)? })
    }

    /// Writes a timezone that may have a local name. `prefix` goes in front of an offset.
    pub fn write(&self, timezone: Option<Timezone>, local_name: Option<&str>, prefix: &str, out: &mut String) {
        let Some(minutes) = timezone.map(Timezone::minutes) else {
            return out.extend(matches!(self.form, Form::Military).then_some('J'));
        };
        let named = match self.form {
            Form::Offset { utc_is_z } => (utc_is_z && minutes == 0).then(|| "Z".to_owned()),
            Form::Military => {
                let index = usize::try_from(minutes / 60 + 12).ok().filter(|_| minutes % 60 == 0);
                index.and_then(|index| MILITARY_LETTERS.get(index..=index)).map(String::from)
            }
            Form::Name(case) => {
                let usual = || USUAL_NAMES.iter().find(|(offset, _)| *offset == minutes).map(|(_, name)| *name);
                // The database calls a zone that has no name by its offset.
                local_name.or_else(usual).filter(|name| !name.starts_with(['+', '-'])).map(|name| case.apply(name))
            }
        };
        match named {
            Some(name) => out.push_str(&name),
            None => self.write_offset(minutes, prefix, out),
        }
    }

    fn write_offset(&self, offset: i64, prefix: &str, out: &mut String) {
        out.extend([prefix, if offset < 0 { "-" } else { "+" }]);
        let (hours, minutes) = (offset.abs() / 60, offset.abs() % 60);
        let write = |number: i64, least, out: &mut String| {
            DigitPattern::plain(self.digits.family, least).write(number.to_string().as_bytes(), out);
        };
        let (separator, hour_digits) = match self.digits.grouping.first() {
            Some((position, separator)) => (Some(separator), self.digits.least.saturating_sub(position)),
            None if self.digits.places > 2 => (None, self.digits.least.saturating_sub(2)),
            None if minutes == 0 => return write(hours, self.digits.least, out),
            None => (Some(':'), self.digits.least),
        };
        write(hours, hour_digits, out);
        out.extend(separator);
        write(minutes, 2, out);
    }
}
