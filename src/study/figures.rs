//! Figures and users' strings, short enough for a table.

use std::time::Duration;

/// How many characters of a user's string are shown.
const EXCERPT: usize = 60;

/// With commas between the thousands.
pub fn count(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

pub fn time(time: Duration) -> String {
    scaled(time.as_secs_f64() * 1e9, &["ns", "µs", "ms", "s"])
}

pub fn bytes(bytes: usize) -> String {
    if bytes < 1000 { format!("{bytes} B") } else { scaled(bytes as f64, &["B", "kB", "MB", "GB"]) }
}

/// To three significant digits, in the largest unit that fits. Each unit is a thousand of the one before.
fn scaled(amount: f64, units: &[&str]) -> String {
    if amount >= 999.5 && units.len() > 1 {
        return scaled(amount / 1000.0, &units[1..]);
    }
    let decimals = usize::from(amount < 99.95) + usize::from(amount < 9.995);
    format!("{amount:.decimals$} {}", units[0])
}

pub fn excerpt(text: &str) -> String {
    abridged(text, EXCERPT)
}

pub fn abridged(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// A figure that may be missing.
pub fn or_dash(figure: Option<String>) -> String {
    figure.unwrap_or_else(|| "-".to_owned())
}

/// As in a sentence: `a, b and c`.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    match Vec::from_iter(names.iter().map(|name| excerpt(name.as_ref()))).as_slice() {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        few => few.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short() {
        assert_eq!([0, 999, 12_046_009].map(count), ["0", "999", "12,046,009"]);
        assert_eq!([0, 1234, 999_600].map(bytes), ["0 B", "1.23 kB", "1.00 MB"]);
        assert_eq!(
            [45, 123_456, 5_000_000_000_000].map(Duration::from_nanos).map(time),
            ["45.0 ns", "123 µs", "5000 s"]
        );
    }
}
