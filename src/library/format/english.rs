//! Numbers and names in English, to which every other language falls back.

pub const CODE: &str = "en";
pub const SHORT_WEEKDAYS: [&str; 7] = ["Mon", "Tues", "Weds", "Thurs", "Fri", "Sat", "Sun"];

const UNITS: [&str; 20] = [
    "Zero",
    "One",
    "Two",
    "Three",
    "Four",
    "Five",
    "Six",
    "Seven",
    "Eight",
    "Nine",
    "Ten",
    "Eleven",
    "Twelve",
    "Thirteen",
    "Fourteen",
    "Fifteen",
    "Sixteen",
    "Seventeen",
    "Eighteen",
    "Nineteen",
];
const TENS: [&str; 8] = ["Twenty", "Thirty", "Forty", "Fifty", "Sixty", "Seventy", "Eighty", "Ninety"];
const POWERS: [(u64, &str); 4] =
    [(1_000_000_000, "Billion"), (1_000_000, "Million"), (1000, "Thousand"), (100, "Hundred")];
/// How the end of a cardinal changes in the ordinal, where "th" is not just added.
const ORDINAL_ENDINGS: [(&str, &str); 8] = [
    ("One", "First"),
    ("Two", "Second"),
    ("Three", "Third"),
    ("Five", "Fifth"),
    ("Eight", "Eighth"),
    ("Nine", "Ninth"),
    ("Twelve", "Twelfth"),
    ("y", "ieth"),
];

#[derive(Clone, Copy)]
pub enum Case {
    Lower,
    Upper,
    Title,
}

impl Case {
    /// Recases a text that is in title case.
    pub fn apply(self, title: &str) -> String {
        match self {
            Self::Lower => title.to_lowercase(),
            Self::Upper => title.to_uppercase(),
            Self::Title => title.to_owned(),
        }
    }
}

/// As in "One Hundred and Twenty-One".
pub fn cardinal(number: u64) -> String {
    let (head, joint, rest) = match POWERS.into_iter().find(|(power, _)| number >= *power) {
        Some((power, name)) => {
            let rest = number % power;
            (format!("{} {name}", cardinal(number / power)), if rest < 100 { " and " } else { " " }, rest)
        }
        None if number < 20 => return UNITS[number as usize].to_owned(),
        None => (TENS[number as usize / 10 - 2].to_owned(), "-", number % 10),
    };
    if rest == 0 { head } else { head + joint + &cardinal(rest) }
}

pub fn ordinal(number: u64) -> String {
    let words = cardinal(number);
    let irregular = ORDINAL_ENDINGS.iter().find_map(|(old, new)| Some([words.strip_suffix(old)?, new].concat()));
    irregular.unwrap_or_else(|| words + "th")
}

/// What makes an ordinal of these ASCII digits.
pub fn ordinal_suffix(digits: &[u8]) -> &'static str {
    match digits {
        [.., b'1', _] => "th",
        [.., b'1'] => "st",
        [.., b'2'] => "nd",
        [.., b'3'] => "rd",
        _ => "th",
    }
}
