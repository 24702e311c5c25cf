//! Literals, calls, constructors, and the predicates, arguments and lookups that may follow them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lexer::{self, Qualifier, Token};
use super::{Fault, Parsed, Parser};
use crate::model::atomic::{Decimal, parse_double};
use crate::model::{Atomic, Error, SequenceType, Signature, ns};
use crate::xpath::syntax::{Form, InlineFunction, Syntax};

/// Names that begin other constructs, besides the kind tests.
const RESERVED: [&str; 8] = ["array", "empty-sequence", "function", "if", "item", "map", "switch", "typeswitch"];

impl Parser<'_> {
    pub(super) fn postfix(&mut self) -> Parsed<Syntax> {
        let (start, mut base) = (self.offset, self.primary()?);
        loop {
            let offset = self.offset;
            let form = match self.word() {
                "[" => Form::Filter(Box::new([base, self.predicate()?])),
                "(" => Form::DynamicCall(Box::new(base), self.arguments()?),
                "?" => self.lookup(base)?,
                _ => return Ok(base),
            };
            base = self.with_operator(start, offset, form);
            self.deepen()?;
        }
    }

    pub(super) fn primary(&mut self) -> Parsed<Syntax> {
        let offset = self.offset;
        let form = match self.token {
            Token::Number(digits) => self.literal(self.number(digits)?)?,
            Token::String(quoted) => self.literal(lexer::string_value(quoted).into())?,
            Token::Symbol("$") => Form::Variable(self.variable_name()?),
            Token::Symbol("(") => Form::Parenthesized(Box::new(self.between("(", ")")?)),
            Token::Symbol("?") => self.lookup(Syntax::new(Form::ContextItem, offset, offset..self.end))?,
            Token::Symbol(".") => self.advance().map(|()| Form::ContextItem)?,
            Token::Symbol("[") => {
                self.advance()?;
                Form::SquareArray(self.list("]", Self::single)?)
            }
            Token::Name(..) => self.named()?,
            _ => return Err(self.unexpected("an expression")),
        };
        Ok(self.since(offset, form))
    }

    fn literal(&mut self, value: Atomic) -> Parsed<Form> {
        self.advance()?;
        Ok(Form::Literal(value))
    }

    fn number(&self, digits: &str) -> Parsed<Atomic> {
        let value = if digits.contains(['e', 'E']) {
            parse_double(digits).map(Atomic::Double)
        } else if digits.contains('.') {
            Decimal::parse(digits).map(Atomic::Decimal)
        } else {
            digits.parse().ok().map(Atomic::Integer).or_else(|| Decimal::parse(digits).map(Atomic::integer))
        };
        value.ok_or_else(|| self.too_large())
    }

    fn too_large(&self) -> Fault {
        Fault { error: Error::compile("FOAR0002", "this number is too large"), offset: self.offset }
    }

    fn named(&mut self) -> Parsed<Form> {
        let (word, next) = (self.word(), self.following().as_bytes().first());
        if matches!((word, next), ("map" | "array", Some(b'{')) | ("function", Some(b'('))) {
            self.advance()?;
            return match word {
                "map" => self.map(),
                "array" => Ok(Form::CurlyArray(Box::new(self.between("{", "}")?))),
                _ => self.inline_function(),
            };
        }
        if RESERVED.contains(&word) || self.is_kind_name() {
            return Err(Fault::syntax(format!("`{word}` is reserved, and cannot name a function"), self.offset));
        }
        let name = self.name(ns::FN)?;
        if !self.accept("#")? {
            return Ok(Form::Call(name, self.arguments()?));
        }
        let digits = self.integer_digits().ok_or_else(|| self.unexpected("the number of arguments"))?;
        let arity = digits.parse().map_err(|_| self.too_large())?;
        self.advance()?;
        Ok(Form::FunctionReference(name, arity))
    }

    fn integer_digits(&self) -> Option<&str> {
        let Token::Number(digits) = self.token else { return None };
        digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(digits)
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Syntax>> {
        self.expect("(")?;
        self.list(")", |parser| {
            if parser.word() == "?" && parser.following().starts_with([',', ')']) {
                let offset = parser.offset;
                return parser.advance().map(|()| parser.since(offset, Form::Placeholder));
            }
            parser.single()
        })
    }

    fn map(&mut self) -> Parsed<Form> {
        self.expect("{")?;
        let entries = self.list("}", |parser| {
            let key = parser.single()?;
            parser.expect(":")?;
            Ok([key, parser.single()?])
        })?;
        Ok(Form::Map(entries))
    }

    fn lookup(&mut self, base: Syntax) -> Parsed<Form> {
        self.expect("?")?;
        let offset = self.offset;
        // A key has no prefix, so in `map { $a?b:c }` the colon is the map's.
        let keys = match self.token {
            Token::Symbol("*") | Token::AnyNamespace(_) => {
                self.end = offset + 1;
                self.advance().map(|()| None)?
            }
            Token::Name(Qualifier::None, key)
            | Token::Name(Qualifier::Prefix(key), _)
            | Token::AnyLocal(Qualifier::Prefix(key)) => {
                self.end = offset + key.len();
                let form = self.literal(key.into())?;
                Some(self.since(offset, form))
            }
            _ if self.word() == "(" || self.integer_digits().is_some() => Some(self.primary()?),
            _ => return Err(self.unexpected("a name, an integer, `*` or `(` after `?`")),
        };
        Ok(Form::Lookup(Box::new(base), keys.map(Box::new)))
    }

    fn inline_function(&mut self) -> Parsed<Form> {
        self.expect("(")?;
        let mut seen = FxHashSet::default();
        let declared = self.list(")", |parser| {
            let offset = parser.offset;
            let name = parser.variable_name()?;
            if !seen.insert(name.id()) {
                parser.postpone(Error::compile("XQST0039", format!("two parameters are named ${name}")), offset);
            }
            Ok((name, parser.declared_type()?))
        })?;
        let (parameters, types) = declared.into_iter().unzip();
        let signature = Arc::new(Signature { parameters: types, result: self.declared_type()? });
        Ok(Form::InlineFunction(Box::new(InlineFunction { parameters, signature, body: self.between("{", "}")? })))
    }

    pub(super) fn declared_type(&mut self) -> Parsed<SequenceType> {
        if self.accept("as")? { self.sequence_type() } else { Ok(SequenceType::ANY) }
    }
}
