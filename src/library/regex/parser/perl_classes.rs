//! Character classes and escaped characters in the dialects that descend from Perl's.

use super::{Characters, Parser};
use crate::library::regex::properties;
use crate::library::regex::sets::{self, Set};
use crate::model::Result;

impl Parser<'_> {
    /// What follows a `[`. Only Java has classes within classes, and `&&` between them.
    pub(super) fn perl_class(&mut self) -> Result<Set> {
        // Java skips white space even here.
        let outer = self.flags;
        self.flags.ignore_space &= self.is_java();
        let is_negative = self.eat_text("^");
        let mut set = self.union(true)?;
        while self.eat_text("&&") {
            match (&mut set, self.union(false)?) {
                (Some(left), Some(right)) => left.intersect(&right),
                (_, right) => set = set.or(right),
            }
        }
        let set = set.ok_or_else(|| self.error("a class needs a member"))?;
        self.expect(']')?;
        self.flags = outer;
        Ok(if is_negative { sets::complement(&set) } else { set })
    }

    /// The members up to the end of the class or an `&&`, if there are any. A `]` can be the first of a class.
    fn union(&mut self, mut is_first: bool) -> Result<Option<Set>> {
        let (mut ranges, mut others) = (Vec::new(), None);
        while (self.peek() != Some(']') || is_first) && !(self.is_java() && self.rest.starts_with("&&")) {
            is_first = false;
            let others = others.get_or_insert_with(Set::empty);
            match self.perl_member()? {
                Characters::Many(set) => others.union(&set),
                Characters::One(first) => ranges.push(first..=self.last_of_range(first)?),
            }
        }
        Ok(others.map(|mut set| {
            set.union(&sets::with_case_variants(sets::of_ranges(ranges), self.flags.case()));
            set
        }))
    }

    fn perl_member(&mut self) -> Result<Characters> {
        match self.next() {
            None => Err(self.error("']' must follow")),
            Some('[') if self.is_java() => self.nested(Self::perl_class).map(Characters::Many),
            Some('\\') if !self.is_java() && self.eat_text("b") => Ok(Characters::One('\x08')),
            Some('\\') => self.perl_escape(),
            Some(character) => Ok(Characters::One(character)),
        }
    }

    /// `first` itself, unless a hyphen makes it the start of a range.
    fn last_of_range(&mut self, first: char) -> Result<char> {
        let is_hyphen = self.peek() == Some('-');
        if !is_hyphen || self.rest.starts_with("-]") || (self.is_java() && self.rest.starts_with("-[")) {
            return Ok(first);
        }
        self.next();
        let last = self.perl_member()?;
        self.range_end(first, last)
    }

    /// What follows a backslash, where that stands for one character of the text.
    pub(super) fn perl_escape(&mut self) -> Result<Characters> {
        let is_java = self.is_java();
        if !is_java && self.rest.starts_with(|digit: char| digit.is_digit(8)) {
            return self.octal().map(Characters::One);
        }
        let letter = self.next_verbatim().ok_or_else(|| self.unescaped('\\'))?;
        Ok(Characters::One(match letter {
            'a' => '\x07',
            'e' if is_java => '\x1B',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' if !is_java => '\x0B',
            '0' => self.octal()?,
            'c' => match self.next_verbatim().filter(char::is_ascii) {
                Some(key) => char::from(if is_java { key } else { key.to_ascii_uppercase() } as u8 ^ 0x40),
                None => return Err(self.error(r"a letter must follow \c")),
            },
            'x' | 'u' if self.eat_text("{") => {
                let code = self.hexadecimal(self.rest.find('}').unwrap_or(0))?;
                self.expect('}').and_then(|()| self.coded(code))?
            }
            'x' => self.hexadecimal(2).and_then(|code| self.coded(code))?,
            'u' => self.utf16()?,
            'U' if !is_java => self.hexadecimal(8).and_then(|code| self.coded(code))?,
            _ if letter.is_ascii_alphanumeric() => return self.perl_set(letter).map(Characters::Many),
            _ => letter,
        }))
    }

    /// The set that a letter stands for. A capital stands for all other characters.
    fn perl_set(&mut self, letter: char) -> Result<Set> {
        let set = if letter.eq_ignore_ascii_case(&'p') {
            let name = if self.peek() == Some('{') { self.braced()? } else { self.next().into_iter().collect() };
            properties::named(&name, self.flags)
                .ok_or_else(|| self.error(&format!("'{name}' is no known class, like Alpha, Lu, IsLatin or InGreek")))?
        } else {
            properties::of_escape(letter.to_ascii_lowercase(), self.flags)
                .ok_or_else(|| self.error(&format!("the escape \\{letter} is not supported here")))?
        };
        Ok(if letter.is_ascii_uppercase() { sets::complement(&set) } else { set })
    }

    /// Up to three digits, for as long as they number a byte.
    fn octal(&mut self) -> Result<char> {
        let code = |length| Some((length, u8::from_str_radix(self.digits(length, 8)?, 8).ok()?));
        let (length, code) = (1..=3).rev().find_map(code).ok_or_else(|| self.error("an octal digit must follow"))?;
        self.rest = &self.rest[length..];
        Ok(code.into())
    }

    fn hexadecimal(&mut self, length: usize) -> Result<u32> {
        let code = self.digits(length, 16).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let code = code.ok_or_else(|| self.error("the hexadecimal digits of a character must follow"))?;
        self.rest = &self.rest[length..];
        Ok(code)
    }

    fn digits(&self, length: usize, radix: u32) -> Option<&str> {
        self.rest.get(..length).filter(|digits| digits.chars().all(|digit| digit.is_digit(radix)))
    }

    /// What follows `\u`: one code unit, or a pair of surrogates.
    fn utf16(&mut self) -> Result<char> {
        let mut units = vec![self.hexadecimal(4)? as u16];
        if (0xD800..0xDC00).contains(&units[0]) && self.eat_text(r"\u") {
            units.push(self.hexadecimal(4)? as u16);
        }
        let character = char::decode_utf16(units).next().and_then(|decoded| decoded.ok());
        character.ok_or_else(|| self.error("half of a surrogate pair is no character"))
    }

    fn coded(&self, code: u32) -> Result<char> {
        char::from_u32(code).ok_or_else(|| self.error(&format!("no character has the code {code:X}")))
    }
}
