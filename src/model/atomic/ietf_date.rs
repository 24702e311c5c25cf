//! Reads dates as mail and HTTP write them.

use super::calendar::{self, MONTHS, WEEKDAYS};
use super::duration::{DAY, SECOND};
use super::scanner::Scanner;
use super::{Moment, Timezone};
use crate::model::lexical;

/// With their offsets in hours.
const ZONES: [(&str, i64); 11] = [
    ("UT", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

impl Moment {
    /// Follows the grammar of `fn:parse-ietf-date`.
    pub fn parse_ietf(text: &str) -> Option<Self> {
        let mut input = Scanner(lexical::trim(text));
        let is_weekday =
            |word: &str| WEEKDAYS.iter().any(|day| is_short_for(word, day) || word.eq_ignore_ascii_case(day));
        if input.attempt(|input| is_weekday(input.word()).then_some(())).is_some() {
            input.accept(",");
            input.space()?;
        }
        let (date, (time, timezone)) = if let Some(month) = input.attempt(Scanner::month) {
            let day = input.date_separator()?.number(&[1, 2])?;
            let clock = input.space()?.time_in_zone()?;
            ((input.space()?.year()?, month, day), clock)
        } else {
            let day = input.number(&[1, 2])?;
            let month = input.date_separator()?.month()?;
            ((input.date_separator()?.year()?, month, day), input.space()?.time_in_zone()?)
        };
        let (year, month, day) = (date.0, date.1, date.2 as u8);
        let is_valid = input.0.is_empty() && (1..=calendar::days_in_month(year, month)).contains(&day);
        Self::new((year, month, day), time, Some(timezone)).ok().filter(|_| is_valid)
    }
}

fn is_short_for(word: &str, name: &str) -> bool {
    word.eq_ignore_ascii_case(&name[..3])
}

impl<'a> Scanner<'a> {
    /// Moves on only if `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = Self(self.0);
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn optional_space(&mut self) -> &mut Self {
        self.0 = self.0.trim_start_matches(lexical::is_space);
        self
    }

    fn space(&mut self) -> Option<&mut Self> {
        self.0.starts_with(lexical::is_space).then(|| self.optional_space())
    }

    fn date_separator(&mut self) -> Option<&mut Self> {
        let has_space = self.space().is_some();
        (self.accept("-") || has_space).then(|| self.optional_space())
    }

    fn word(&mut self) -> &'a str {
        let word;
        (word, self.0) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_alphabetic).count());
        word
    }

    /// A number with one of these counts of digits.
    fn number(&mut self, lengths: &[usize]) -> Option<i64> {
        self.digits().filter(|digits| lengths.contains(&digits.len()))?.parse().ok()
    }

    fn month(&mut self) -> Option<u8> {
        let word = self.word();
        MONTHS.iter().position(|month| is_short_for(word, month)).map(|index| index as u8 + 1)
    }

    fn year(&mut self) -> Option<i64> {
        self.attempt(|input| input.number(&[4])).or_else(|| Some(1900 + self.number(&[2])?))
    }

    /// Nanoseconds since midnight, and the timezone.
    fn time_in_zone(&mut self) -> Option<(i64, Timezone)> {
        let minutes = self.number(&[1, 2])? * 60 + i64::from(self.field(":", 59)?);
        let seconds = self.attempt(|input| Some(i64::from(input.field(":", 59)?) * SECOND as i64 + input.fraction()?));
        let time = minutes * 60 * SECOND as i64 + seconds.unwrap_or(0);
        let named = self.attempt(Self::zone_name);
        let offset = named.or_else(|| self.attempt(Self::zone_offset));
        (time <= DAY as i64).then_some((time, Timezone::from_minutes(offset.unwrap_or(0))?))
    }

    /// The offset of a named zone, in minutes.
    fn zone_name(&mut self) -> Option<i64> {
        let word = self.optional_space().word();
        ZONES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|(_, hours)| hours * 60)
    }

    /// An offset in minutes. A name in parentheses may follow it.
    fn zone_offset(&mut self) -> Option<i64> {
        let sign = if self.optional_space().accept("-") { -1 } else { self.expect("+").map(|()| 1)? };
        let (hours, minutes) = match self.attempt(|input| input.number(&[3, 4])) {
            Some(joined) => (joined / 100, joined % 100),
            None => {
                let hours = self.number(&[1, 2])?;
                self.accept(":");
                (hours, self.attempt(|input| input.number(&[2])).unwrap_or(0))
            }
        };
        self.attempt(|input| {
            input.optional_space().expect("(")?;
            input.zone_name()?;
            input.optional_space().expect(")")
        });
        (minutes < 60).then_some(sign * (hours * 60 + minutes))
    }
}
