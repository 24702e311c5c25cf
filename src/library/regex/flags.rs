//! The flags of a pattern, and the dialect in which it is written.

use crate::model::{Error, Result};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    #[default]
    XPath,
    /// That of `java.util.regex`, where only a line feed ends a line, as Saxon has it.
    Java,
    /// For EXSLT: what Python and JavaScript offer. Where their syntax differs, Python decides.
    Script,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub dialect: Dialect,
    pub dot_all: bool,
    pub multi_line: bool,
    pub ignore_case: bool,
    pub ignore_space: bool,
    pub literal: bool,
    /// Whether only the letters of ASCII have case variants.
    pub ascii_case: bool,
    /// Whether `\w`, `\d`, `\s`, `\b` and the POSIX classes know only ASCII.
    pub ascii_classes: bool,
}

impl Flags {
    pub fn of(dialect: Dialect) -> Self {
        let is_ascii = dialect == Dialect::Java;
        Self { dialect, ascii_case: is_ascii, ascii_classes: is_ascii, ..Self::default() }
    }

    /// The flags of XPath's functions.
    #[inline]
    pub fn parse(flags: &str) -> Result<Self> {
        if flags.is_empty() { Ok(Self::default()) } else { Self::parse_letters(flags) }
    }

    /// As in Saxon, letters after a semicolon choose the dialect, and `!` is the older spelling of `;j`.
    fn parse_letters(flags: &str) -> Result<Self> {
        let (letters, engine) = flags.split_once(';').unwrap_or((flags, ""));
        // `s` asks for Saxon's own engine. `n` asks for that of .NET, and gets Saxon's own anywhere else.
        if let Some(letter) = engine.chars().find(|letter| !"jns".contains(*letter)) {
            return Err(unknown(letter, "after a semicolon, use j for the syntax of Java"));
        }
        let is_java = engine.contains('j') || letters.contains('!');
        let mut flags = Self::of(if is_java { Dialect::Java } else { Dialect::XPath });
        for letter in letters.chars() {
            match letter {
                '!' => {}
                'q' => flags.literal = true,
                _ if flags.switch(letter, true) => {}
                _ => return Err(unknown(letter, "use s, m, i, x or q")),
            }
        }
        Ok(flags)
    }

    /// The flags of EXSLT's functions. It is for them to heed `g`.
    pub fn parse_exslt(letters: &str) -> Result<Self> {
        let mut flags = Self::of(Dialect::Script);
        match letters.chars().find(|letter| *letter != 'g' && !flags.switch(*letter, true)) {
            Some(letter) => Err(unknown(letter, "use g, i, m or s")),
            None => Ok(flags),
        }
    }

    /// Turns a flag on or off, if the dialect has it.
    pub fn switch(&mut self, letter: char, on: bool) -> bool {
        match (letter, self.dialect) {
            ('s', _) => self.dot_all = on,
            ('m', _) => self.multi_line = on,
            ('i', _) => self.ignore_case = on,
            ('x', _) => self.ignore_space = on,
            // Unix lines, the only kind there is.
            ('d', Dialect::Java) => return on,
            ('u', Dialect::Java) => self.ascii_case = !on,
            ('U', Dialect::Java) | ('u', Dialect::Script) => (self.ascii_case, self.ascii_classes) = (!on, !on),
            ('a', Dialect::Script) => (self.ascii_case, self.ascii_classes) = (on, on),
            _ => return false,
        }
        true
    }

    pub fn case(self) -> Case {
        match (self.ignore_case, self.ascii_case) {
            (false, _) => Case::Exact,
            (true, true) => Case::AsciiBlind,
            (true, false) => Case::Blind,
        }
    }
}

/// Which characters a letter matches besides itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    AsciiBlind,
    Blind,
}

fn unknown(letter: char, help: &str) -> Error {
    Error::dynamic("FORX0001", format!("{letter:?} is not a flag of regular expressions")).with_help(help)
}
