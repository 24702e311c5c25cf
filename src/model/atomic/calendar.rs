//! The proleptic Gregorian calendar, with a year 0. Days are numbered from 1970-01-01.

/// The calendar repeats every 400 years.
const DAYS_IN_CYCLE: i64 = 146_097;
/// From the first day of year 0 to day 0.
const DAYS_BEFORE_EPOCH: i64 = 719_528;

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// Days since Monday.
pub fn weekday(day_number: i64) -> i64 {
    (day_number + 3).rem_euclid(7)
}

/// A week belongs to the month and the year of its Thursday.
pub fn thursday_of_week(day_number: i64) -> i64 {
    day_number - weekday(day_number) + 3
}

pub fn days_into_year(day: i64) -> i64 {
    day - day_number(date_of(day).0, 1, 1)
}

pub fn is_leap_year(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

pub fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(is_leap_year(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

fn first_day_of(year: i64) -> i64 {
    let multiples_before = |step: i64| (year + step - 1).div_euclid(step);
    365 * year + multiples_before(4) - multiples_before(100) + multiples_before(400) - DAYS_BEFORE_EPOCH
}

/// The number of a day.
pub fn day_number(year: i64, month: u8, day: u8) -> i64 {
    let days_before_month: i64 = (1..month).map(|earlier| i64::from(days_in_month(year, earlier))).sum();
    first_day_of(year) + days_before_month + i64::from(day) - 1
}

/// The year, month and day with this number.
pub fn date_of(day_number: i64) -> (i64, u8, u8) {
    // Years of average length put the guess at most one out.
    let mut year = ((day_number + DAYS_BEFORE_EPOCH) * 400).div_euclid(DAYS_IN_CYCLE) + 1;
    while first_day_of(year) > day_number {
        year -= 1;
    }
    let (mut month, mut days) = (1, day_number - first_day_of(year));
    while days >= i64::from(days_in_month(year, month)) {
        (month, days) = (month + 1, days - i64::from(days_in_month(year, month)));
    }
    (year, month, days as u8 + 1)
}
