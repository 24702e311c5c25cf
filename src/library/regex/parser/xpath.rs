//! The atoms of XPath's dialect: that of XML Schema 1.1, with anchors and back-references.

use super::{Characters, Parser};
use crate::library::regex::sets::{self, Set};
use crate::library::regex::syntax::{Anchor, Term};
use crate::model::Result;

impl Parser<'_> {
    pub(super) fn xpath_atom(&mut self, first: char) -> Result<Term> {
        let flags = self.flags;
        Ok(match first {
            '(' => self.parenthesized(Self::xpath_group)?,
            '[' => {
                self.flags.ignore_space = false;
                let set = self.class()?;
                self.flags = flags;
                Term::Set(set)
            }
            '.' => Term::Set(sets::complement(&sets::of(if flags.dot_all { "" } else { "\n\r" }.chars()))),
            '^' => Term::Anchor(if flags.multi_line { Anchor::LineStart } else { Anchor::Start }),
            '$' => Term::Anchor(if flags.multi_line { Anchor::LineEnd } else { Anchor::End }),
            '\\' if matches!(self.peek(), Some('1'..='9')) => self.back_reference()?,
            '\\' => self.escape().map(|characters| self.term_of(characters))?,
            '?' | '*' | '+' | '{' | '}' | ']' => return Err(self.unescaped(first)),
            _ => self.character(first),
        })
    }

    /// What follows a `(`.
    fn xpath_group(&mut self) -> Result<Term> {
        if self.eat('?') { self.expect(':').and_then(|()| self.choice()) } else { self.group(Self::choice) }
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
        let name = self.braced()?;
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
                Characters::One(first) if self.is_in_range() => ranges.push(first..=self.range(first)?),
                Characters::One(only) => ranges.push(only..=only),
            }
            if self.rest.starts_with(']') || self.rest.starts_with("-[") {
                break;
            }
        }
        let mut set = sets::with_case_variants(sets::of_ranges(ranges), self.flags.case());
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

    fn range(&mut self, first: char) -> Result<char> {
        self.expect('-')?;
        if self.eat('-') {
            return Err(self.unescaped('-'));
        }
        let last = self.class_member()?;
        self.range_end(first, last)
    }
}
