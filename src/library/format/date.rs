//! `fn:format-dateTime`, `fn:format-date` and `fn:format-time`.

use std::iter;

use super::date_picture::{self, Marker, Part, Presentation};
use super::language::{Language, Named};
use super::numbering::{Numbering, Style};
use super::timezone::LocalZone;
use super::{english, flawed, parsed};
use crate::model::atomic::Moment;
use crate::model::atomic::calendar::{self, days_into_year, weekday};
use crate::model::{Atomic, AtomicType, Error, Namespaces, Result, Text, lexical};
use crate::runtime::Context;

/// The calendars that the specification names.
const DESIGNATORS: &str = "AD AH AME AM AP AS BE CB CE CL CS EE FE ISO JE KE KY ME MS NS OS RS SE SH SS TE VE VS";

/// A Gregorian calendar. Weeks are those of ISO 8601 in all.
struct Calendar {
    designator: &'static str,
    name: &'static str,
    /// Before the year 1, and since.
    eras: [&'static str; 2],
}

/// The first is the default.
static CALENDARS: [Calendar; 3] = [
    Calendar { designator: "AD", name: "Gregorian", eras: ["BC", "AD"] },
    Calendar { designator: "CE", name: "Gregorian", eras: ["BCE", "CE"] },
    Calendar { designator: "ISO", name: "ISO", eras: ["-", ""] },
];

pub fn format(
    context: &mut Context,
    value: Option<Atomic>,
    picture: Text,
    language: Text,
    calendar: Option<Text>,
    place: Option<Text>,
) -> Result<Option<String>> {
    let Some(Atomic::Moment(label, moment)) = value else { return Ok(None) };
    let parse = || date_picture::parse(&picture).map_err(|flaw| flawed("FOFD1340", &picture, flaw));
    let parts = parsed(context, picture.clone(), parse)?;
    let calendar =
        calendar.map_or(Ok(CALENDARS.first()), |name| Calendar::named(&name, &context.static_context().namespaces))?;
    let zone = place.and_then(|place| LocalZone::at(&place, moment));
    let moment = zone.as_ref().map_or(Ok(moment), |zone| moment.adjust(Some(zone.timezone), label))?;

    let mut out = String::with_capacity(2 * picture.len());
    if calendar.is_none() {
        out += &format!("[Calendar: {}]", CALENDARS[0].designator);
    }
    let asked = foreign(&language).map(|primary| Language::for_picture(&language, primary, &parts));
    if matches!(asked, Some(None)) {
        out += &format!("[Language: {}]", english::CODE);
    }
    let subject =
        Subject { label, moment, calendar: calendar.unwrap_or(&CALENDARS[0]), zone, language: asked.flatten() };
    for part in parts.iter() {
        match part {
            Part::Literal(text) => Text::extend(&mut out, text)?,
            Part::Marker(marker) => Text::extend_with(&mut out, |out| subject.write(marker, out))?,
        }
    }
    Ok(Some(out))
}

/// The primary part of the tag of a language other than English.
fn foreign(tag: &str) -> Option<String> {
    let is_tag = !tag.is_empty() && Atomic::from(tag).cast(AtomicType::Language, &Namespaces::default()).is_ok();
    let primary = lexical::trim(tag).split('-').next().filter(|_| is_tag)?;
    Some(primary.to_ascii_lowercase()).filter(|primary| primary != english::CODE)
}

impl Calendar {
    /// `None` if there is such a calendar, but it is not supported.
    fn named(name: &str, namespaces: &Namespaces) -> Result<Option<&'static Self>> {
        match namespaces.resolve(lexical::trim(name)) {
            Some(name) if !name.uri().is_empty() => Ok(None),
            Some(name) if DESIGNATORS.split(' ').any(|known| known == name.local()) => {
                Ok(CALENDARS.iter().find(|calendar| calendar.designator == name.local()))
            }
            _ => Err(Error::dynamic("FOFD1340", format!("'{name}' is no calendar")).with_help("use AD, CE or ISO")),
        }
    }
}

/// What is being formatted.
struct Subject {
    label: AtomicType,
    moment: Moment,
    calendar: &'static Calendar,
    zone: Option<LocalZone>,
    /// `None` for English.
    language: Option<Language>,
}

impl Subject {
    fn write(&self, marker: &Marker, out: &mut String) -> Result<()> {
        let (component, start) = (marker.component, out.len());
        self.check_has(component)?;
        match &marker.presentation {
            Presentation::Number(numbering, kept) => {
                let (number, modulus) = (self.number(component), kept.and_then(|kept| 10_i64.checked_pow(kept as u32)));
                let number = modulus.map_or(number, |modulus| number % modulus);
                match (numbering, &self.language) {
                    (Numbering { style: Style::Digits(pattern), is_ordinal: true }, Some(language)) => {
                        pattern.write(number.to_string().as_bytes(), out);
                        out.push_str(language.ordinal_suffix(number));
                    }
                    _ => numbering.write(&number.into(), out),
                }
            }
            Presentation::Name(case, most) => {
                let most = most.unwrap_or(usize::MAX);
                let foreign = self.language.as_ref().and_then(|language| language.name(self.named(component)?, most));
                out.extend(case.apply(foreign.as_deref().unwrap_or(self.name(component, most))).chars().take(most));
            }
            Presentation::Fraction(pattern) => {
                let digits = format!("{:09}", self.moment.nanosecond());
                pattern.write_fraction(&digits.as_bytes()[..digits.len().min(pattern.places)], out);
            }
            Presentation::Zone(style) => {
                let name = self.zone.as_ref().map(|zone| zone.name.as_str());
                style.write(self.moment.timezone(), name, if component == 'z' { "GMT" } else { "" }, out);
            }
        }
        let width = out[start..].chars().count();
        // For the halves of the day, the width only picks a spelling.
        if width > 0 && component != 'P' {
            out.extend(iter::repeat_n(' ', marker.least_width.saturating_sub(width)));
        }
        Ok(())
    }

    fn check_has(&self, component: char) -> Result<()> {
        let lacking = match self.label {
            AtomicType::Date => "HhPmsf",
            AtomicType::Time => "YMDdFWwE",
            _ => "",
        };
        if lacking.contains(component) {
            return Err(Error::dynamic("FOFD1350", format!("an {} has no component [{component}]", self.label)));
        }
        Ok(())
    }

    fn number(&self, component: char) -> i64 {
        let (moment, day) = (self.moment, self.moment.day_number());
        let thursday = calendar::thursday_of_week(day);
        match component {
            'Y' => moment.year().abs(),
            'M' => moment.month().into(),
            'D' => moment.day().into(),
            'd' => days_into_year(day) + 1,
            'F' => weekday(day) + 1,
            'W' => days_into_year(thursday) / 7 + 1,
            'w' => i64::from(calendar::date_of(thursday).2 - 1) / 7 + 1,
            'H' => moment.hour().into(),
            'h' => i64::from(moment.hour() + 11) % 12 + 1,
            'm' => moment.minute().into(),
            _ => moment.second().into(),
        }
    }

    /// What a component names, unless that is the same in every language.
    fn named(&self, component: char) -> Option<Named> {
        Some(match component {
            'M' => Named::Month(self.moment.month() - 1),
            'F' => Named::Weekday(weekday(self.moment.day_number()) as u8),
            'P' => Named::Half { is_afternoon: self.moment.hour() >= 12 },
            'E' if self.calendar.designator == "AD" => Named::Era { is_current: self.moment.year() > 0 },
            _ => return None,
        })
    }

    /// In English, and in title case. It may still be wider than `most`.
    fn name(&self, component: char, most: usize) -> &'static str {
        let is_afternoon = usize::from(self.moment.hour() >= 12);
        match component {
            'M' => calendar::MONTHS[usize::from(self.moment.month() - 1)],
            'F' => {
                let day = weekday(self.moment.day_number()) as usize;
                if calendar::WEEKDAYS[day].len() <= most {
                    calendar::WEEKDAYS[day]
                } else {
                    english::SHORT_WEEKDAYS[day]
                }
            }
            'P' if most < "A.M.".len() => ["Am", "Pm"][is_afternoon],
            'P' => ["A.M.", "P.M."][is_afternoon],
            'E' => self.calendar.eras[usize::from(self.moment.year() > 0)],
            _ => self.calendar.name,
        }
    }
}
