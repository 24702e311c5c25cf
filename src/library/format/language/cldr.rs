//! Names from Unicode's locale data, by `icu_datetime`. It shows a name only by formatting a date that has it.

use icu_calendar::Gregorian;
use icu_datetime::DateTimeFormatterPreferences;
use icu_datetime::input::{Date, DateTime, Time};
use icu_datetime::pattern::{
    DateTimePattern, DayPeriodNameLength, FixedCalendarDateTimeNames, MonthNameLength, WeekdayNameLength,
    YearNameLength,
};
use icu_locale_core::Locale;
use writeable::TryWriteable;

use super::{Form, Named};

/// What January is called where the data lacks a language.
const PLACEHOLDER: &str = "M01";
/// It began on a Monday.
const YEAR: i32 = 2001;

pub struct Names(DateTimeFormatterPreferences);

impl Names {
    pub fn of(tag: &str) -> Option<Self> {
        let names = Self(tag.parse::<Locale>().ok()?.into());
        let january = names.get(Named::Month(0), Form { is_short: false, is_in_date: true })?;
        (january != PLACEHOLDER).then_some(names)
    }

    pub fn get(&self, named: Named, form: Form) -> Option<String> {
        let mut names = FixedCalendarDateTimeNames::<Gregorian>::new_without_number_formatting(self.0);
        let (mut year, mut month, mut day, mut hour) = (YEAR, 1, 1, 0);
        let pattern = match named {
            Named::Month(index) => {
                use MonthNameLength::{Abbreviated, StandaloneAbbreviated, StandaloneWide, Wide};
                month += index;
                let (length, pattern) = form.choose([
                    [(StandaloneWide, "LLLL"), (StandaloneAbbreviated, "LLL")],
                    [(Wide, "MMMM"), (Abbreviated, "MMM")],
                ]);
                names.include_month_names(length).map(|_| pattern)
            }
            Named::Weekday(index) => {
                use WeekdayNameLength::{Abbreviated, StandaloneAbbreviated, StandaloneWide, Wide};
                day += index;
                let (length, pattern) = form.choose([
                    [(StandaloneWide, "cccc"), (StandaloneAbbreviated, "ccc")],
                    [(Wide, "EEEE"), (Abbreviated, "EEE")],
                ]);
                names.include_weekday_names(length).map(|_| pattern)
            }
            Named::Half { is_afternoon } => {
                hour = if is_afternoon { 15 } else { 9 };
                names.include_day_period_names(DayPeriodNameLength::Abbreviated).map(|_| "a")
            }
            Named::Era { is_current } => {
                year = if is_current { YEAR } else { -YEAR };
                names.include_year_names(YearNameLength::Abbreviated).map(|_| "G")
            }
        };
        let pattern: DateTimePattern = pattern.ok()?.parse().ok()?;
        let (date, time) = (Date::try_new_gregorian(year, month, day).ok()?, Time::try_new(hour, 0, 0, 0).ok()?);
        let formatted = names.with_pattern_unchecked(&pattern).format(&DateTime { date, time });
        formatted.try_write_to_string().ok().map(String::from)
    }
}

impl Form {
    /// The rows are for a name on its own and in a date, each in full and short.
    fn choose<T: Copy>(self, table: [[T; 2]; 2]) -> T {
        table[usize::from(self.is_in_date)][usize::from(self.is_short)]
    }
}
