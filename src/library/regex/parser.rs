//! Parses the patterns of XML Schema 1.1, with the additions of XPath.

use super::sets::{self, Set};
use super::syntax::{Anchor, Flags, Quantifier, Syntax, Term, TermId};
use crate::model::{Error, Nesting, Result, lexical, stack};

/// In `Syntax::last_inner_group`, a group that has yet to close.
const OPEN: usize = usize::MAX;

pub fn parse(pattern: &str, flags: Flags, nesting: Nesting) -> Result<Syntax> {
    let syntax = Syntax { terms: Vec::new(), last_inner_group: Vec::new(), depth: 0, flags };
    let mut parser = Parser { pattern, rest: pattern, skips_space: flags.ignore_space, depth: 0, nesting, syntax };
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
    skips_space: bool,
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
        if self.skips_space {
            self.rest = self.rest.trim_start_matches(lexical::is_space);
        }
        self.rest.chars().next()
    }

    fn next_if(&mut self, is_wanted: impl FnOnce(&char) -> bool) -> Option<char> {
        self.peek().filter(is_wanted).inspect(|character| self.rest = &self.rest[character.len_utf8()..])
    }

    fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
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
        self.syntax.terms.push(term);
        self.syntax.terms.len() - 1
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
        let atom = self.atom(first)?;
        let (min, max) = match self.next_if(|character| "?*+{".contains(*character)) {
            None => return Ok(atom),
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some(_) => self.bounds()?,
        };
        Ok(Term::Repeat(Quantifier { min, max, greedy: !self.eat('?') }, self.add(atom)))
    }

    fn bounds(&mut self) -> Result<(u32, Option<u32>)> {
        let min = self.number().ok_or_else(|| self.error("a number must follow; write \\{ to match a brace"))?;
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

    fn atom(&mut self, first: char) -> Result<Term> {
        let flags = self.syntax.flags;
        Ok(match first {
            '(' => self.nested(Self::parenthesized)?,
            '[' => {
                self.skips_space = false;
                let set = self.class()?;
                self.skips_space = flags.ignore_space;
                Term::Set(set)
            }
            '.' => Term::Set(sets::complement(&sets::of(if flags.dot_all { "" } else { "\n\r" }.chars()))),
            '^' => Term::Anchor(if flags.multi_line { Anchor::LineStart } else { Anchor::Start }),
            '$' => Term::Anchor(if flags.multi_line { Anchor::LineEnd } else { Anchor::End }),
            '\\' if matches!(self.peek(), Some('1'..='9')) => self.back_reference()?,
            '\\' => match self.escape()? {
                Characters::One(character) => Term::Character(character),
                Characters::Many(set) => Term::Set(set),
            },
            '?' | '*' | '+' | '{' | '}' | ']' => return Err(self.unescaped(first)),
            _ => self.character(first),
        })
    }

    fn unescaped(&self, character: char) -> Error {
        self.error(&format!("'{character}' cannot stand here; write \\{character} to match it"))
    }

    fn character(&self, character: char) -> Term {
        if self.syntax.flags.ignore_case {
            Term::Set(sets::with_case_variants(&sets::of([character])))
        } else {
            Term::Character(character)
        }
    }

    fn nested<T>(&mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        self.nesting.check(self.depth, "regular expression")?;
        stack::guarded(|| rule(self)).inspect(|_| self.depth -= 1)
    }

    fn parenthesized(&mut self) -> Result<Term> {
        self.syntax.depth = self.syntax.depth.max(self.depth);
        let term =
            if self.eat('?') { self.expect(':').and_then(|()| self.choice()) } else { self.group(Self::choice) }?;
        self.expect(')').map(|()| term)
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
        match self.syntax.last_inner_group.get(number) {
            None | Some(&OPEN) => Err(self.error(&format!("no group {number} ends before this back-reference"))),
            Some(_) => Ok(Term::BackReference(number)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Characters> {
        let letter = self.next().ok_or_else(|| self.unescaped('\\'))?;
        let set = match letter {
            'n' => return Ok(Characters::One('\n')),
            'r' => return Ok(Characters::One('\r')),
            't' => return Ok(Characters::One('\t')),
            _ if r"\|.?*+(){}$-[]^".contains(letter) => return Ok(Characters::One(letter)),
            'p' | 'P' => self.property()?,
            _ => sets::of_escape(letter.to_ascii_lowercase())
                .ok_or_else(|| self.error(&format!("XPath has no escape \\{letter}")))?,
        };
        Ok(Characters::Many(if letter.is_ascii_uppercase() { sets::complement(&set) } else { set }))
    }

    fn property(&mut self) -> Result<Set> {
        self.expect('{')?;
        let name: String = std::iter::from_fn(|| self.next_if(|character| *character != '}')).collect();
        self.expect('}')?;
        sets::of_property(&name)
            .ok_or_else(|| self.error(&format!("'{name}' is no category, like Lu, and no block, like IsBasicLatin")))
    }

    /// What follows a `[`.
    fn class(&mut self) -> Result<Set> {
        let is_negative = self.eat('^');
        let (mut ranges, mut escapes) = (Vec::new(), Set::empty());
        loop {
            let starts_with_hyphen = self.rest.starts_with('-');
            match self.class_member()? {
                Characters::Many(set) => escapes.union(&set),
                Characters::One(_) if starts_with_hyphen && self.is_in_range() => return Err(self.unescaped('-')),
                Characters::One(first) if self.is_in_range() => ranges.push(first..=self.range_end(first)?),
                Characters::One(only) => ranges.push(only..=only),
            }
            if self.rest.starts_with(']') || self.rest.starts_with("-[") {
                break;
            }
        }
        let mut set = sets::of_ranges(ranges);
        if self.syntax.flags.ignore_case {
            set = sets::with_case_variants(&set);
        }
        set.union(&escapes);
        if is_negative {
            set = sets::complement(&set);
        }
        if self.eat('-') && self.eat('[') {
            set.difference(&self.nested(Self::class)?);
        }
        self.expect(']').map(|()| set)
    }

    fn class_member(&mut self) -> Result<Characters> {
        match self.next() {
            None => Err(self.error("']' must follow")),
            Some('\\') => self.escape(),
            Some(bracket @ ('[' | ']')) => Err(self.unescaped(bracket)),
            Some(character) => Ok(Characters::One(character)),
        }
    }

    /// Whether a hyphen follows that neither subtracts nor is the last member.
    fn is_in_range(&self) -> bool {
        self.rest.strip_prefix('-').is_some_and(|rest| !rest.starts_with(['[', ']']) && !rest.starts_with("-["))
    }

    fn range_end(&mut self, first: char) -> Result<char> {
        self.expect('-')?;
        if self.eat('-') {
            return Err(self.unescaped('-'));
        }
        match self.class_member()? {
            Characters::One(last) if first <= last => Ok(last),
            _ => Err(self.error("a range must run from one character up to another")),
        }
    }
}
