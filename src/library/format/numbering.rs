//! The ways to write an integer that a format token can ask for.

use super::Flaw;
use super::digits::DigitPattern;
use super::english::{self, Case};
use crate::model::atomic::Decimal;
use crate::model::category::DigitFamily;

pub struct Numbering {
    pub style: Style,
    pub is_ordinal: bool,
}

pub enum Style {
    Digits(DigitPattern),
    /// a, b, ... z, aa, ab, ...
    Letters(&'static str),
    /// One sign for each number, as far as they go.
    Signs(&'static str),
    Roman(Case),
    Words(Case),
    Kanji,
}

/// Each is asked for by its first letter.
const ALPHABETS: [&str; 11] = [
    "abcdefghijklmnopqrstuvwxyz",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "αβγδεζηθικλμνξοπρςστυφχψω",
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
    "абвгдежзиклмнопрстуфхцчшщыэюя",
    "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЫЭЮЯ",
    "אבגדהוזחטיכלמנסעפצקרשת",
    "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわをん",
    "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヲン",
    "いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす",
    "イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセス",
];

/// Each starts from zero, and is asked for by its sign for one.
const SIGNS: [&str; 17] = [
    "⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳㉑㉒㉓㉔㉕㉖㉗㉘㉙㉚㉛㉜㉝㉞㉟㊱㊲㊳㊴㊵㊶㊷㊸㊹㊺㊻㊼㊽㊾㊿",
    "0⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽⑾⑿⒀⒁⒂⒃⒄⒅⒆⒇",
    "🄀⒈⒉⒊⒋⒌⒍⒎⒏⒐⒑⒒⒓⒔⒕⒖⒗⒘⒙⒚⒛",
    "⓿❶❷❸❹❺❻❼❽❾❿⓫⓬⓭⓮⓯⓰⓱⓲⓳⓴",
    "0⓵⓶⓷⓸⓹⓺⓻⓼⓽⓾",
    "🄋➀➁➂➃➄➅➆➇➈➉",
    "🄌➊➋➌➍➎➏➐➑➒➓",
    "0㈠㈡㈢㈣㈤㈥㈦㈧㈨㈩",
    "0㊀㊁㊂㊃㊄㊅㊆㊇㊈㊉",
    "🄁🄂🄃🄄🄅🄆🄇🄈🄉🄊",
    "0𐄇𐄈𐄉𐄊𐄋𐄌𐄍𐄎𐄏𐄐",
    "0𐋡𐋢𐋣𐋤𐋥𐋦𐋧𐋨𐋩𐋪",
    "0𐹠𐹡𐹢𐹣𐹤𐹥𐹦𐹧𐹨𐹩",
    "0𑁒𑁓𑁔𑁕𑁖𑁗𑁘𑁙𑁚𑁛",
    "0𑇡𑇢𑇣𑇤𑇥𑇦𑇧𑇨𑇩𑇪",
    "0𝍠𝍡𝍢𝍣𝍤𝍥𝍦𝍧𝍨",
    "0𞣇𞣈𞣉𞣊𞣋𞣌𞣍𞣎𞣏",
];

impl Numbering {
    /// Reads a picture of `fn:format-integer`.
    pub fn from_picture(picture: &str) -> Result<Self, Flaw> {
        let (token, modifier) = picture.rsplit_once(';').unwrap_or((picture, ""));
        if token.is_empty() {
            return Err("it has no format token, such as 1, 001, a or I");
        }
        let kind = modifier.strip_suffix(['a', 't']).unwrap_or(modifier);
        let is_variation = |rest: &str| rest.len() > 2 && rest.starts_with('(') && rest.ends_with(')');
        if !kind.is_empty() && !kind.strip_prefix(['c', 'o']).is_some_and(|rest| rest.is_empty() || is_variation(rest))
        {
            return Err("only c or o, a variation in parentheses, and a or t may follow the last semicolon");
        }
        Ok(Self { style: Style::parse(token)?.unwrap_or_default(), is_ordinal: kind.starts_with('o') })
    }

    /// Writes a whole number. One that the style cannot express is written in digits.
    pub fn write(&self, number: &Decimal, out: &mut String) {
        if number.is_negative() {
            out.push('-');
        }
        let size = number.abs();
        let small = size.to_i128().and_then(|size| size.try_into().ok());
        if let Some(spelled) = small.and_then(|size| self.spell(size)) {
            return out.push_str(&spelled);
        }
        let digits = size.to_string();
        match &self.style {
            Style::Digits(pattern) => pattern.write(digits.as_bytes(), out),
            _ => out.push_str(&digits),
        }
        if self.is_ordinal {
            out.push_str(english::ordinal_suffix(digits.as_bytes()));
        }
    }

    fn spell(&self, number: u64) -> Option<String> {
        match (&self.style, number) {
            (Style::Letters(alphabet), 1..) => Some(letters(number, alphabet)),
            (Style::Signs(signs), _) => signs.chars().nth(number.try_into().ok()?).map(String::from),
            (Style::Roman(case), 1..10_000) => Some(case.apply(&roman(number as usize))),
            (Style::Words(case), _) if self.is_ordinal => Some(case.apply(&english::ordinal(number))),
            (Style::Words(case), _) => Some(case.apply(&english::cardinal(number))),
            (Style::Kanji, ..10_000) => Some(kanji(number as usize)),
            _ => None,
        }
    }
}

impl Style {
    /// Reads a format token. `None` if it asks for a style that is not supported.
    pub fn parse(token: &str) -> Result<Option<Self>, Flaw> {
        if let Some(pattern) = DigitPattern::parse(token)? {
            return Ok(Some(Self::Digits(pattern)));
        }
        Ok(match token {
            "i" => Some(Self::Roman(Case::Lower)),
            "I" => Some(Self::Roman(Case::Upper)),
            "w" => Some(Self::Words(Case::Lower)),
            "W" => Some(Self::Words(Case::Upper)),
            "Ww" => Some(Self::Words(Case::Title)),
            "一" => Some(Self::Kanji),
            _ => token.parse().ok().and_then(|one: char| {
                let signs = || SIGNS.into_iter().find(|signs| signs.chars().nth(1) == Some(one)).map(Self::Signs);
                ALPHABETS.into_iter().find(|alphabet| alphabet.starts_with(one)).map(Self::Letters).or_else(signs)
            }),
        })
    }
}

/// The style of the token `1`.
impl Default for Style {
    fn default() -> Self {
        Self::Digits(DigitPattern::plain(DigitFamily::ASCII, 1))
    }
}

fn letters(mut number: u64, alphabet: &str) -> String {
    let (base, mut backwards) = (alphabet.chars().count() as u64, Vec::new());
    while number > 0 {
        backwards.extend(alphabet.chars().nth(((number - 1) % base) as usize));
        number = (number - 1) / base;
    }
    backwards.into_iter().rev().collect()
}

fn roman(number: usize) -> String {
    const HUNDREDS: [&str; 10] = ["", "C", "CC", "CCC", "CD", "D", "DC", "DCC", "DCCC", "CM"];
    const TENS: [&str; 10] = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"];
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    "M".repeat(number / 1000) + HUNDREDS[number / 100 % 10] + TENS[number / 10 % 10] + UNITS[number % 10]
}

fn kanji(number: usize) -> String {
    const DIGITS: [&str; 10] = ["〇", "一", "二", "三", "四", "五", "六", "七", "八", "九"];
    let places = [(1000, "千"), (100, "百"), (10, "十"), (1, "")].map(|(power, name)| match number / power % 10 {
        0 if number > 0 || power > 1 => ["", ""],
        1 if power > 1 => ["", name],
        digit => [DIGITS[digit], name],
    });
    places.as_flattened().concat()
}
