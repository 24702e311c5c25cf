//! A recursive-descent parser with one token in hand.

mod declaration;
mod lexer;
mod operators;
mod paths;
mod primaries;
#[cfg(test)]
mod tests;
mod types;

use std::ops::Range;

pub use declaration::{Declaration, Omitted, declaration};

use super::syntax::{Form, Syntax};
use crate::ir::StaticContext;
use crate::model::{Error, Namespaces, Nesting, QName, SequenceType, lexical, ns, stack};
use lexer::{Qualifier, Token};

/// An error, and the offset in the text at which it was found.
#[derive(Debug)]
pub struct Fault {
    pub error: Error,
    pub offset: usize,
}

pub type Parsed<T> = Result<T, Fault>;

/// What meets the grammar, with a fault for each name in it that could not be resolved.
pub type Flawed<T> = (T, Vec<Fault>);

impl Fault {
    fn syntax(message: impl Into<String>, offset: usize) -> Self {
        Self { error: Error::compile("XPST0003", message), offset }
    }

    /// The bytes of the token at fault. A string or a comment that is never closed reaches to the end.
    pub fn extent(&self, text: &str) -> Range<usize> {
        let rest = text.get(self.offset..).unwrap_or_default();
        let sigil = usize::from(rest.starts_with('$'));
        let length = match lexer::token_at(rest, sigil) {
            _ if rest.starts_with("(:") => rest.len(),
            Ok((_, length)) => sigil + length,
            Err(_) if rest.starts_with(['"', '\'']) => rest.len(),
            Err(_) => rest.chars().next().map_or(0, char::len_utf8),
        };
        self.offset..self.offset + length
    }

    fn with_help(self, help: &str) -> Self {
        Self { error: self.error.with_help(help), ..self }
    }
}

pub fn expression(text: &str, context: &StaticContext) -> Parsed<Syntax> {
    flawed_expression(text, context).and_then(flawless)
}

pub fn flawed_expression(text: &str, context: &StaticContext) -> Parsed<Flawed<Syntax>> {
    Parser::within(text, 0, context)?.whole(Parser::expression)
}

fn flawless<T>((parsed, faults): Flawed<T>) -> Parsed<T> {
    faults.into_iter().next().map_or(Ok(parsed), Err)
}

/// The expression, which may be missing, from `start` to an unmatched `}`; and the offset after that.
pub fn enclosed(text: &str, start: usize, context: &StaticContext) -> Parsed<Flawed<(Syntax, usize)>> {
    let mut parser = Parser::within(text, start, context)?;
    let syntax = parser.expression_before("}")?;
    Ok(((syntax, parser.end), parser.postponed))
}

pub fn sequence_type(text: &str, namespaces: &Namespaces) -> Parsed<Flawed<SequenceType>> {
    Parser::new(text, 0, namespaces)?.whole(Parser::sequence_type)
}

struct Parser<'t> {
    text: &'t str,
    namespaces: &'t Namespaces,
    token: Token<'t>,
    /// Where the token starts and ends.
    offset: usize,
    end: usize,
    /// Where the token before it ends.
    passed: usize,
    /// The names that could not be resolved. They are reported only if the grammar is met.
    postponed: Vec<Fault>,
    type_depth: usize,
    nesting: Nesting,
    /// Whether to take what only XPath 1.0 allows: `a < b < c` and `3div 2`.
    xpath1: bool,
    /// How many expressions are open.
    depth: usize,
    /// The depth in the tree of the deepest part of the innermost one, so far.
    deepest: usize,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, start: usize, namespaces: &'t Namespaces) -> Parsed<Self> {
        let mut parser = Self {
            text,
            namespaces,
            token: Token::End,
            offset: start,
            end: start,
            passed: start,
            postponed: Vec::new(),
            type_depth: 0,
            nesting: Nesting::default(),
            xpath1: false,
            depth: 0,
            deepest: 0,
        };
        parser.advance()?;
        Ok(parser)
    }

    fn within(text: &'t str, start: usize, context: &'t StaticContext) -> Parsed<Self> {
        Ok(Self { nesting: context.nesting, xpath1: context.xslt1, ..Self::new(text, start, &context.namespaces)? })
    }

    fn whole<T>(mut self, rule: fn(&mut Self) -> Parsed<T>) -> Parsed<Flawed<T>> {
        let parsed = rule(&mut self)?;
        if self.token != Token::End {
            return Err(self.unexpected("an operator or the end of the expression"));
        }
        Ok((parsed, self.postponed))
    }

    /// Reads an expression within the open one.
    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<Syntax>) -> Parsed<Syntax> {
        let beside = std::mem::replace(&mut self.deepest, self.depth);
        self.deepen()?;
        self.depth += 1;
        let syntax = stack::guarded(|| rule(self));
        self.depth -= 1;
        self.deepest = self.deepest.max(beside);
        syntax
    }

    /// Counts a link of a chain such as `a + b + c`, which is read by a loop but makes the tree a level deeper.
    fn deepen(&mut self) -> Parsed<()> {
        self.deepest += 1;
        self.nesting.check(self.deepest, "expression").map_err(|error| Fault { error, offset: self.offset })
    }

    fn advance(&mut self) -> Parsed<()> {
        if matches!(self.token, Token::Number(_))
            && !self.xpath1
            && self.text[self.end..].starts_with(lexical::is_name_start)
        {
            return Err(Fault::syntax("a number must be parted from the name that follows it by a space", self.end));
        }
        self.passed = self.end;
        self.offset = lexer::skip_blanks(self.text, self.end)?;
        let (token, length) = lexer::token_at(self.text, self.offset)?;
        (self.token, self.end) = (token, self.offset + length);
        Ok(())
    }

    /// The form that has been read since `start`.
    fn since(&self, start: usize, form: Form) -> Syntax {
        self.with_operator(start, start, form)
    }

    /// The same for one that has its operator at `offset`.
    fn with_operator(&self, start: usize, offset: usize, form: Form) -> Syntax {
        Syntax::new(form, offset, start..self.passed)
    }

    /// The text from the token after this one.
    fn following(&self) -> &'t str {
        lexer::skip_blanks(self.text, self.end).ok().and_then(|offset| self.text.get(offset..)).unwrap_or_default()
    }

    /// The token, if it is a symbol or could be a keyword; otherwise empty.
    fn word(&self) -> &'t str {
        match self.token {
            Token::Symbol(word) | Token::Name(Qualifier::None, word) => word,
            _ => "",
        }
    }

    #[inline(always)]
    fn accept(&mut self, word: &str) -> Parsed<bool> {
        let is_there = self.word() == word;
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    fn require(&self, word: &str) -> Parsed<()> {
        if self.word() == word { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        self.require(word)?;
        self.advance()
    }

    /// Any number of `rule` with commas between, and then `closer`.
    fn list<T>(&mut self, closer: &str, mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut members = Vec::new();
        while !self.accept(closer)? {
            if !members.is_empty() && !self.accept(",")? {
                return Err(self.unexpected(&format!("`,` or `{closer}`")));
            }
            members.push(rule(self)?);
        }
        Ok(members)
    }

    /// An expression, or nothing as the empty sequence. The closer stays in hand.
    fn expression_before(&mut self, closer: &str) -> Parsed<Syntax> {
        if self.word() == closer {
            return Ok(Syntax::new(Form::Sequence(Vec::new()), self.offset, self.offset..self.offset));
        }
        let syntax = self.expression()?;
        self.require(closer)?;
        Ok(syntax)
    }

    fn between(&mut self, opener: &str, closer: &str) -> Parsed<Syntax> {
        self.expect(opener)?;
        let syntax = self.expression_before(closer)?;
        self.advance()?;
        Ok(syntax)
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Fault {
        let found = match self.token {
            Token::End => "the end of the expression".to_owned(),
            Token::String(_) => "a string".to_owned(),
            _ => format!("`{}`", &self.text[self.offset..self.end]),
        };
        let fault = Fault::syntax(format!("expected {expected}, found {found}"), self.offset);
        match (self.text.get(..self.offset).and_then(|before| before.chars().next_back()), self.word()) {
            (Some('='), "=") => fault.with_help("compare with `=` or `eq`"),
            (Some('<'), ">") => fault.with_help("write `!=` or `ne` for \"not equal\""),
            _ if expected == "`else`" => fault.with_help("every `if` needs an `else`: write `else ()` for nothing"),
            _ => fault,
        }
    }

    #[cold]
    fn postpone(&mut self, error: Error, offset: usize) {
        // A name whose prefix is not declared is not also an unknown type.
        if self.postponed.last().is_none_or(|last| last.offset != offset) {
            self.postponed.push(Fault { error, offset });
        }
    }

    /// Reads a name, which is in the namespace `default` unless it says otherwise.
    fn name(&mut self, default: &str) -> Parsed<QName> {
        let Token::Name(qualifier, local) = self.token else { return Err(self.unexpected("a name")) };
        let name = match qualifier {
            Qualifier::None => QName::new("", default, local),
            Qualifier::Prefix(prefix) => QName::new(prefix, self.prefix_uri(prefix), local),
            Qualifier::Uri(uri) => QName::new("", &self.braced_uri(uri), local),
        };
        self.advance()?;
        Ok(name)
    }

    fn variable_name(&mut self) -> Parsed<QName> {
        self.expect("$")?;
        self.name("")
    }

    fn default_namespace(&self) -> &'t str {
        self.namespaces.uri("").unwrap_or_default()
    }

    fn prefix_uri(&mut self, prefix: &str) -> &'t str {
        self.namespaces.uri(prefix).unwrap_or_else(|| {
            let usual = ns::STANDARD.iter().find(|(known, _)| *known == prefix).map_or("...", |(_, uri)| uri);
            let error = Error::compile("XPST0081", format!("the prefix `{prefix}` is not declared"))
                .with_help(format!("declare it, as with xmlns:{prefix}=\"{usual}\""));
            let error = match self.token {
                Token::Name(_, local) => error.about(&QName::unqualified(local)),
                _ => error,
            };
            self.postpone(error, self.offset);
            ""
        })
    }

    fn braced_uri(&mut self, written: &str) -> Box<str> {
        let uri = lexical::normalize_space(written);
        if uri == ns::XMLNS {
            self.postpone(Error::compile("XQST0070", format!("no name can be in the namespace {uri}")), self.offset);
        }
        uri.into()
    }
}
