//! The atoms of the dialects that descend from Perl's: that of Java, and that of Python and JavaScript.

use std::borrow::Cow;

use super::Parser;
use crate::library::regex::flags::Dialect;
use crate::library::regex::properties::{VERTICAL_SPACE, Words};
use crate::library::regex::sets;
use crate::library::regex::syntax::{Anchor, Look, Term};
use crate::model::Result;

/// Writes each `\Q...\E` of Java as the characters that it quotes, escaped.
pub fn unquoted(pattern: &str) -> Cow<'_, str> {
    let (mut plain, mut rest) = (String::new(), pattern);
    while let Some((before, after)) = rest.split_once('\\') {
        plain += before;
        if let Some(after) = after.strip_prefix('Q') {
            let quoted;
            (quoted, rest) = after.split_once(r"\E").unwrap_or((after, ""));
            for character in quoted.chars() {
                plain.extend((character.is_ascii() && !character.is_ascii_alphanumeric()).then_some('\\'));
                plain.push(character);
            }
        } else {
            let escaped;
            (escaped, rest) = after.split_at(after.ceil_char_boundary(1));
            plain.extend(["\\", escaped]);
        }
    }
    if rest.len() == pattern.len() { pattern.into() } else { (plain + rest).into() }
}

impl Parser<'_> {
    pub(super) fn is_java(&self) -> bool {
        self.flags.dialect == Dialect::Java
    }

    pub(super) fn perl_atom(&mut self, first: char) -> Result<Term> {
        let flags = self.flags;
        Ok(match first {
            '(' => self.parenthesized(Self::perl_group)?,
            '[' => Term::Set(self.perl_class()?),
            '.' => Term::Set(sets::complement(&sets::of((!flags.dot_all).then_some('\n')))),
            '^' if !flags.multi_line => Term::Anchor(Anchor::Start),
            '^' => Term::Anchor(if self.is_java() { Anchor::FilledLineStart } else { Anchor::AnyLineStart }),
            '$' => Term::Anchor(if flags.multi_line { Anchor::AnyLineEnd } else { Anchor::LastLineEnd }),
            '\\' => self.perl_escaped_atom()?,
            '?' | '*' | '+' => return Err(self.unescaped(first)),
            '{' if self.is_java() || self.has_bounds(self.rest) => return Err(self.unescaped(first)),
            _ => self.character(first),
        })
    }

    /// Whether what follows a brace makes it a quantifier. In the dialect of scripts any other brace is a character.
    pub(super) fn has_bounds(&self, after_brace: &str) -> bool {
        let is_digit = |character: char| character.is_ascii_digit();
        let rest = after_brace.trim_start_matches(is_digit);
        let rest = rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(is_digit);
        self.flags.dialect != Dialect::Script || (rest.starts_with('}') && rest.len() < after_brace.len())
    }

    /// What follows a `(`.
    fn perl_group(&mut self) -> Result<Term> {
        if !self.eat('?') {
            return self.scoped(|parser| parser.group(Self::choice));
        }
        let is_script = !self.is_java();
        for (mark, is_behind, is_negated) in
            [("=", false, false), ("!", false, true), ("<=", true, false), ("<!", true, true)]
        {
            if self.eat_text(mark) {
                let body = self.scoped(Self::choice)?;
                return Ok(Term::Look(Look { is_behind, is_negated }, self.add(body)));
            }
        }
        if self.eat_text(">") {
            let body = self.scoped(Self::choice)?;
            Ok(Term::Atomic(self.add(body)))
        } else if self.eat_text("<") || (is_script && self.eat_text("P<")) {
            let (name, number) = (self.name()?, self.syntax.last_inner_group.len());
            self.expect('>')?;
            if self.syntax.names.insert(name.clone(), number).is_some() {
                return Err(self.error(&format!("two groups are named {name}")));
            }
            self.scoped(|parser| parser.group(Self::choice))
        } else if is_script && self.eat_text("P=") {
            self.named_reference()
        } else if is_script && self.eat_text("#") {
            self.rest = self.rest.trim_start_matches(|character| character != ')');
            Ok(Term::Sequence(Vec::new()))
        } else {
            self.flagged()
        }
    }

    /// Flags that are set within a group hold to its end.
    fn scoped(&mut self, rule: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        let outer = self.flags;
        rule(self).inspect(|_| self.flags = outer)
    }

    /// `(?i-s)`, `(?i-s:...)`, or with no flags `(?:...)`.
    fn flagged(&mut self) -> Result<Term> {
        let (mut flags, mut on) = (self.flags, true);
        while let Some(letter) = self.next_if(|character| !matches!(character, ':' | ')')) {
            if letter == '-' && on {
                on = false;
            } else if !flags.switch(letter, on) {
                return Err(self.error(&format!("'{letter}' is no flag that can be switched, and no kind of group")));
            }
        }
        if self.eat(':') {
            return self.scoped(|parser| {
                parser.flags = flags;
                parser.choice()
            });
        }
        self.flags = flags;
        Ok(Term::Sequence(Vec::new()))
    }

    fn name(&mut self) -> Result<String> {
        let name = String::from_iter(std::iter::from_fn(|| self.next_if(|it| it.is_alphanumeric() || *it == '_')));
        let is_name = name.starts_with(|first: char| !first.is_numeric());
        if is_name { Ok(name) } else { Err(self.error("the name of a group must follow")) }
    }

    fn named_reference(&mut self) -> Result<Term> {
        let name = self.name()?;
        let number = self.syntax.names.get(&name).ok_or_else(|| self.error(&format!("no group is named {name}")))?;
        self.reference_to(*number)
    }

    /// What follows a backslash outside a class.
    fn perl_escaped_atom(&mut self) -> Result<Term> {
        let boundary = |is_negated| Anchor::WordBoundary { words: Words::of(self.flags), is_negated };
        let anchor = match self.rest.as_bytes() {
            [b'b', b'{', b'g', ..] => return Err(self.error(r"\b{g} is not supported")),
            [b'b', ..] => boundary(false),
            [b'B', ..] => boundary(true),
            [b'A', ..] => Anchor::Start,
            [b'Z', ..] if self.is_java() => Anchor::LastLineEnd,
            [b'Z' | b'z', ..] => Anchor::End,
            [b'R', ..] if self.is_java() => return Ok(self.line_break()),
            [b'k', b'<', ..] => {
                self.rest = &self.rest[2..];
                return self.named_reference().and_then(|term| self.expect('>').map(|()| term));
            }
            [b'1'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] if !self.is_java() => return self.escaped_characters(),
            [b'1'..=b'9', ..] => return self.back_reference(),
            _ => return self.escaped_characters(),
        };
        self.rest = &self.rest[1..];
        Ok(Term::Anchor(anchor))
    }

    fn escaped_characters(&mut self) -> Result<Term> {
        self.perl_escape().map(|characters| self.term_of(characters))
    }

    /// `\R`, from its letter on.
    fn line_break(&mut self) -> Term {
        self.rest = &self.rest[1..];
        let pair = Term::Sequence(['\r', '\n'].map(|character| self.add(Term::Character(character))).into());
        Term::Choice(vec![self.add(pair), self.add(Term::Set(sets::of(VERTICAL_SPACE.chars())))])
    }
}
