//! The words of dates in other languages than English.

#[cfg(feature = "languages")]
mod cldr;

#[cfg(feature = "languages")]
use cldr::Names;

use super::date_picture::{Marker, Part, Presentation};
use super::numbering::{Numbering, Style};
use crate::model::lexical;

/// The languages that write an ordinal number with a full stop.
const DOTTED: &str = "bs cs da de et fi fo hr hu is lv nb nn no pl sk sl sr tr";

/// What has a name. Months and days are counted from 0, and weeks start on Monday.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "languages"), expect(dead_code))]
pub enum Named {
    Month(u8),
    Weekday(u8),
    Half { is_afternoon: bool },
    Era { is_current: bool },
}

/// Which of its names is wanted.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "languages"), expect(dead_code))]
pub struct Form {
    pub is_short: bool,
    /// Whether it goes with the number of a day, which in many languages changes its ending.
    pub is_in_date: bool,
}

/// A language other than English, as one picture uses it.
pub struct Language {
    primary: String,
    names: Names,
    has_day: bool,
}

impl Language {
    /// `None` unless it has all the words that the picture needs. Only English has words for numbers.
    pub fn for_picture(tag: &str, primary: String, parts: &[Part]) -> Option<Self> {
        let mut markers =
            parts.iter().filter_map(|part| if let Part::Marker(marker) = part { Some(marker) } else { None });
        let needs_english = |marker: &Marker| match &marker.presentation {
            Presentation::Number(Numbering { style: Style::Words(_), .. }, _) => true,
            Presentation::Number(numbering, _) => numbering.is_ordinal && ordinal_suffix(&primary, 1).is_none(),
            _ => false,
        };
        let names = Names::of(lexical::trim(tag)).filter(|_| !markers.clone().any(needs_english))?;
        Some(Self { primary, names, has_day: markers.any(|marker| marker.component == 'D') })
    }

    pub fn ordinal_suffix(&self, number: i64) -> &'static str {
        ordinal_suffix(&self.primary, number).unwrap_or_default()
    }

    /// In title case if it is a month or a day. It may still be wider than `most`.
    pub fn name(&self, named: Named, most: usize) -> Option<String> {
        let get = |is_short| self.names.get(named, Form { is_short, is_in_date: self.has_day });
        let name = get(false).filter(|full| full.chars().count() <= most).or_else(|| get(true))?;
        if !matches!(named, Named::Month(_) | Named::Weekday(_)) {
            return Some(name);
        }
        let mut characters = name.chars();
        Some(characters.next()?.to_uppercase().chain(characters).collect())
    }
}

/// Without the feature there is no language that has any.
#[cfg(not(feature = "languages"))]
enum Names {}

#[cfg(not(feature = "languages"))]
impl Names {
    fn of(_: &str) -> Option<Self> {
        None
    }

    fn get(&self, _: Named, _: Form) -> Option<String> {
        match *self {}
    }
}

/// What makes an ordinal of a number in digits, in the language with this primary tag.
fn ordinal_suffix(language: &str, number: i64) -> Option<&'static str> {
    match language {
        "fr" if number == 1 => Some("er"),
        "fr" | "nl" => Some("e"),
        "es" | "it" | "pt" => Some("º"),
        _ => DOTTED.split(' ').any(|dotted| dotted == language).then_some("."),
    }
}
