//! A cursor for reading the lexical forms of moments and durations.

use super::duration::SECOND;

/// What is left to read.
pub(super) struct Scanner<'a>(pub &'a str);

impl<'a> Scanner<'a> {
    /// Passes `mark` if it comes next.
    pub fn accept(&mut self, mark: &str) -> bool {
        self.expect(mark).is_some()
    }

    pub fn expect(&mut self, mark: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(mark)?;
        Some(())
    }

    /// One digit or more.
    pub fn digits(&mut self) -> Option<&'a str> {
        let digits;
        (digits, self.0) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        (!digits.is_empty()).then_some(digits)
    }

    /// `mark` and exactly two digits, which make at most `most`.
    pub fn field(&mut self, mark: &str, most: u8) -> Option<u8> {
        self.expect(mark)?;
        self.digits().filter(|digits| digits.len() == 2)?.parse().ok().filter(|value| *value <= most)
    }

    /// The nanoseconds of an optional fraction of a second. Further digits are dropped.
    pub fn fraction(&mut self) -> Option<i64> {
        let digits = if self.accept(".") { self.digits()? } else { "" };
        let padded = digits.bytes().chain(std::iter::repeat(b'0')).take(SECOND.ilog10() as usize);
        Some(padded.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')))
    }
}
