//! Parses patterns. The dialects share choices, quantifiers and groups, and each has its own atoms.

mod perl;
mod perl_classes;
mod xpath;

use super::flags::{Case, Dialect, Flags};
use super::sets::{self, Set};
use super::syntax::{Quantifier, Syntax, Term, TermId};
use crate::model::{Error, Nesting, Result, lexical, stack};

/// In `Syntax::last_inner_group`, a group that has yet to close.
const OPEN: usize = usize::MAX;

pub fn parse(pattern: &str, flags: Flags, nesting: Nesting) -> Result<Syntax> {
    let pattern = if flags.dialect == Dialect::Java && !flags.literal { &perl::unquoted(pattern) } else { pattern };
    let syntax = Syntax { flags, ..Syntax::default() };
    let mut parser = Parser { pattern, rest: pattern, flags, depth: 0, nesting, syntax };
    let whole = parser.group(if flags.literal { Parser::literal } else { Parser::choice })?;
    parser.add(whole);
    match parser.next() {
        Some(_) => Err(parser.error("this ')' closes nothing; write \\) to match it")),
        None => Ok(parser.syntax),
    }
}

struct Parser<'a> {
    pattern: &'a str,
    rest: &'a str,
    /// Those in force at this place.
    flags: Flags,
    depth: usize,
    nesting: Nesting,
    syntax: Syntax,
}

/// What an escape, or a member of a character class, stands for.
enum Characters {
    One(char),
    Many(Set),
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        if self.flags.ignore_space {
            self.rest = self.rest.trim_start_matches(lexical::is_space);
            while self.flags.dialect != Dialect::XPath && self.rest.starts_with('#') {
                self.rest = self.rest.trim_start_matches(|it| it != '\n').trim_start_matches(lexical::is_space);
            }
        }
        self.rest.chars().next()
    }

    fn next_if(&mut self, is_wanted: impl FnOnce(&char) -> bool) -> Option<char> {
        self.peek().filter(is_wanted).inspect(|character| self.rest = &self.rest[character.len_utf8()..])
    }

    fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    /// The very next character, even if it is white space that would be skipped.
    fn next_verbatim(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|character| self.rest = &self.rest[character.len_utf8()..])
    }

    fn eat_text(&mut self, wanted: &str) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|character| *character == wanted).is_some()
    }

    fn expect(&mut self, wanted: char) -> Result<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.error(&format!("'{wanted}' must follow"))) }
    }

    fn error(&self, problem: &str) -> Error {
        let (pattern, place) = (self.pattern, self.pattern[..self.pattern.len() - self.rest.len()].chars().count());
        Error::dynamic(
            "FORX0002",
            format!("the regular expression '{pattern}' is wrong at character {place}: {problem}"),
        )
    }

    fn add(&mut self, term: Term) -> TermId {
        self.syntax.add(term)
    }

    fn group(&mut self, body: fn(&mut Self) -> Result<Term>) -> Result<Term> {
        let number = self.syntax.last_inner_group.len();
        self.syntax.last_inner_group.push(OPEN);
        let body = body(self)?;
        self.syntax.last_inner_group[number] = self.syntax.last_inner_group.len() - 1;
        Ok(Term::Group(number, self.add(body)))
    }

    fn literal(&mut self) -> Result<Term> {
        let characters = std::mem::take(&mut self.rest).chars();
        Ok(Term::Sequence(characters.map(|character| self.add(self.character(character))).collect()))
    }

    fn choice(&mut self) -> Result<Term> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while let Some(first) = self.next_if(|character| !matches!(character, '|' | ')')) {
                let piece = self.piece(first)?;
                pieces.push(self.add(piece));
            }
            branches.push(self.add(Term::Sequence(pieces)));
            if !self.eat('|') {
                return Ok(Term::Choice(branches));
            }
        }
    }

    fn piece(&mut self, first: char) -> Result<Term> {
        let is_xpath = self.flags.dialect == Dialect::XPath;
        let atom = if is_xpath { self.xpath_atom(first) } else { self.perl_atom(first) }?;
        let has_bounds = self.peek() == Some('{') && self.has_bounds(&self.rest[1..]);
        let (min, max) = match self.next_if(|character| has_bounds || "?*+".contains(*character)) {
            None => return Ok(atom),
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some(_) => self.bounds()?,
        };
        let greedy = !self.eat('?');
        let repeat = Term::Repeat(Quantifier { min, max, greedy }, self.add(atom));
        let is_possessive = greedy && !is_xpath && self.eat('+');
        Ok(if is_possessive { Term::Atomic(self.add(repeat)) } else { repeat })
    }

    fn bounds(&mut self) -> Result<(u32, Option<u32>)> {
        let min = self.number().or((self.flags.dialect == Dialect::Script).then_some(0));
        let min = min.ok_or_else(|| self.error("a number must follow; write \\{ to match a brace"))?;
        let max = if self.eat(',') { self.number() } else { Some(min) };
        self.expect('}')?;
        if max.is_some_and(|max| max < min) {
            return Err(self.error("the smaller bound must come first"));
        }
        Ok((min, max))
    }

    /// No text is longer than the greatest `u32`, so that stands for any greater number.
    fn number(&mut self) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.next_if(char::is_ascii_digit)?.to_digit(10));
        digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    }

    fn unescaped(&self, character: char) -> Error {
        self.error(&format!("'{character}' cannot stand here; write \\{character} to match it"))
    }

    fn character(&self, character: char) -> Term {
        match self.flags.case() {
            Case::Exact => Term::Character(character),
            case => Term::Set(sets::with_case_variants(sets::of([character]), case)),
        }
    }

    fn term_of(&self, characters: Characters) -> Term {
        match characters {
            Characters::One(letter) if letter.is_alphabetic() => self.character(letter),
            Characters::One(character) => Term::Character(character),
            Characters::Many(set) => Term::Set(set),
        }
    }

    fn nested<T>(&mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.nesting.check(self.depth, "regular expression")?;
        stack::guarded(|| rule(self)).inspect(|_| self.depth -= 1)
    }

    /// What follows a `(`, of which `inside` reads all but the `)`.
    fn parenthesized(&mut self, inside: fn(&mut Self) -> Result<Term>) -> Result<Term> {
        self.syntax.depth = self.syntax.depth.max(self.depth + 1);
        self.nested(inside).and_then(|term| self.expect(')').map(|()| term))
    }

    /// Takes one digit, and more for as long as they number a group that has opened.
    fn back_reference(&mut self) -> Result<Term> {
        let (mut number, groups) = (0, self.syntax.last_inner_group.len());
        while let Some(longer) = self.peek().and_then(|digit| Some(10 * number + digit.to_digit(10)? as usize))
            && (number == 0 || longer < groups)
        {
            number = longer;
            self.next();
        }
        self.reference_to(number)
    }

    fn reference_to(&self, group: usize) -> Result<Term> {
        match self.syntax.last_inner_group.get(group) {
            None | Some(&OPEN) => Err(self.error(&format!("no group {group} ends before this back-reference"))),
            Some(_) => Ok(Term::BackReference(group, self.flags.case())),
        }
    }

    /// The name in `{name}`.
    fn braced(&mut self) -> Result<String> {
        self.expect('{')?;
        let name = std::iter::from_fn(|| self.next_if(|character| *character != '}')).collect();
        self.expect('}').map(|()| name)
    }

    fn range_end(&self, first: char, last: Characters) -> Result<char> {
        match last {
            Characters::One(last) if first <= last => Ok(last),
            _ => Err(self.error("a range must run from one character up to another")),
        }
    }
}
