//! Paths, their steps and the tests in those.

use super::lexer::{Qualifier, Token};
use super::{Fault, Parsed, Parser};
use crate::model::tree::Axis;
use crate::model::{NameTest, NodeKind, NodeTest};
use crate::xpath::syntax::{Form, Step, Syntax};

impl Parser<'_> {
    pub(super) fn path(&mut self) -> Parsed<Syntax> {
        let offset = self.offset;
        let first = match self.word() {
            "/" | "//" => Syntax::new(Form::Root, offset, offset..offset + 1),
            _ => self.step()?,
        };
        if !matches!(self.word(), "/" | "//") {
            return Ok(first);
        }
        let mut steps = vec![first];
        while let slash @ ("/" | "//") = self.word() {
            let slash_offset = self.offset;
            self.advance()?;
            if slash == "//" {
                let form = Form::Step(Box::new(Step::any(Axis::DescendantOrSelf)));
                steps.push(self.since(slash_offset, form));
            } else if slash_offset == offset && !self.can_start_step() {
                return Ok(self.since(offset, Form::Root));
            }
            steps.push(self.step()?);
            self.deepen()?;
        }
        Ok(self.since(offset, Form::Path(steps)))
    }

    fn can_start_step(&self) -> bool {
        match self.token {
            Token::Symbol(symbol) => matches!(symbol, "*" | "@" | "." | ".." | "$" | "(" | "[" | "?"),
            token => token != Token::End,
        }
    }

    fn step(&mut self) -> Parsed<Syntax> {
        if !self.is_at_axis_step() {
            return self.postfix();
        }
        let offset = self.offset;
        let mut step = if self.accept("..")? { Step::any(Axis::Parent) } else { self.axis_and_test()? };
        while self.word() == "[" {
            step.predicates.push(self.predicate()?);
            self.deepen()?;
        }
        Ok(self.since(offset, Form::Step(Box::new(step))))
    }

    fn is_at_axis_step(&self) -> bool {
        match self.token {
            Token::Name(..) => match self.following().as_bytes().first() {
                Some(b'(') => self.kind_keyword().is_some(),
                Some(b'{') => !matches!(self.word(), "map" | "array"),
                next => next != Some(&b'#'),
            },
            Token::AnyLocal(_) | Token::AnyNamespace(_) | Token::Symbol("*" | "@" | "..") => true,
            _ => false,
        }
    }

    fn axis_and_test(&mut self) -> Parsed<Step> {
        let written = self.axis()?;
        let kind = self.kind_keyword();
        let axis = written.unwrap_or(match kind {
            Some("attribute" | "schema-attribute") => Axis::Attribute,
            Some("namespace-node") => Axis::Namespace,
            _ => Axis::Child,
        });
        let (test, annotation) =
            if kind.is_some() { self.kind_test()? } else { (self.name_test(axis.principal_kind())?, None) };
        let is_typed = annotation.is_some();
        Ok(Step { axis, has_default_axis: written.is_none(), test, is_typed, predicates: Vec::new() })
    }

    fn axis(&mut self) -> Parsed<Option<Axis>> {
        if self.accept("@")? {
            return Ok(Some(Axis::Attribute));
        }
        if !self.following().starts_with("::") {
            return Ok(None);
        }
        let axis = Axis::from_name(self.word()).ok_or_else(|| self.unexpected("the name of an axis"))?;
        self.advance()?;
        self.advance()?;
        Ok(Some(axis))
    }

    fn name_test(&mut self, kind: NodeKind) -> Parsed<NodeTest> {
        let test = match self.token {
            Token::AnyNamespace(local) => NameTest::Local(local.into()),
            Token::AnyLocal(Qualifier::Prefix(prefix)) => NameTest::Namespace(self.prefix_uri(prefix).into()),
            Token::AnyLocal(Qualifier::Uri(uri)) => NameTest::Namespace(self.braced_uri(uri)),
            Token::Name(..) if self.following().starts_with('(') => {
                return Err(Fault::syntax("a function call cannot follow an axis", self.offset));
            }
            _ => return self.name_or_star(kind),
        };
        self.advance()?;
        Ok(NodeTest::Named(kind, test))
    }

    pub(super) fn name_or_star(&mut self, kind: NodeKind) -> Parsed<NodeTest> {
        if self.accept("*")? {
            return Ok(NodeTest::kind(kind));
        }
        let default = if kind == NodeKind::Element { self.default_namespace() } else { "" };
        Ok(NodeTest::Named(kind, NameTest::Name(self.name(default)?)))
    }

    pub(super) fn predicate(&mut self) -> Parsed<Syntax> {
        self.expect("[")?;
        let predicate = self.expression()?;
        self.expect("]")?;
        Ok(predicate)
    }
}
