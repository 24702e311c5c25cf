//! Clauses and operators, from the comma down to `!`.

use super::{Fault, Parsed, Parser};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::ns;
use crate::xpath::syntax::{Binder, Binding, Form, Operator, Syntax};

/// How tightly an operator holds its operands, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    None,
    Or,
    And,
    Comparison,
    /// Only XPath 1.0 tells `<` and its kin from `=`.
    Ordering,
    Concatenation,
    Range,
    Sum,
    Product,
    Union,
    Intersection,
}

fn operator(word: &str, xpath1: bool) -> Option<(Operator, Precedence)> {
    let value = |comparison| (Operator::ValueComparison(comparison), Precedence::Comparison);
    let general = |comparison: Comparison| {
        let is_tighter = xpath1 && comparison.is_ordering();
        (
            Operator::GeneralComparison(comparison),
            if is_tighter { Precedence::Ordering } else { Precedence::Comparison },
        )
    };
    Some(match word {
        "or" => (Operator::Or, Precedence::Or),
        "and" => (Operator::And, Precedence::And),
        "eq" => value(Comparison::Equal),
        "ne" => value(Comparison::NotEqual),
        "lt" => value(Comparison::Less),
        "le" => value(Comparison::LessOrEqual),
        "gt" => value(Comparison::Greater),
        "ge" => value(Comparison::GreaterOrEqual),
        "=" => general(Comparison::Equal),
        "!=" => general(Comparison::NotEqual),
        "<" => general(Comparison::Less),
        "<=" => general(Comparison::LessOrEqual),
        ">" => general(Comparison::Greater),
        ">=" => general(Comparison::GreaterOrEqual),
        "is" => (Operator::Is, Precedence::Comparison),
        "<<" => (Operator::Precedes, Precedence::Comparison),
        ">>" => (Operator::Follows, Precedence::Comparison),
        "||" => (Operator::Concatenate, Precedence::Concatenation),
        "to" => (Operator::Range, Precedence::Range),
        "+" => (Operator::Arithmetic(Arithmetic::Add), Precedence::Sum),
        "-" => (Operator::Arithmetic(Arithmetic::Subtract), Precedence::Sum),
        "*" => (Operator::Arithmetic(Arithmetic::Multiply), Precedence::Product),
        "div" => (Operator::Arithmetic(Arithmetic::Divide), Precedence::Product),
        "idiv" => (Operator::Arithmetic(Arithmetic::IntegerDivide), Precedence::Product),
        "mod" => (Operator::Arithmetic(Arithmetic::Modulo), Precedence::Product),
        "|" | "union" => (Operator::Union, Precedence::Union),
        "intersect" => (Operator::Intersect, Precedence::Intersection),
        "except" => (Operator::Except, Precedence::Intersection),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Syntax> {
        let offset = self.offset;
        let first = self.single()?;
        if self.word() != "," {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.accept(",")? {
            operands.push(self.single()?);
        }
        Ok(self.since(offset, Form::Sequence(operands)))
    }

    /// An expression with no comma outside brackets. Every cycle of the grammar of expressions passes through here.
    pub(super) fn single(&mut self) -> Parsed<Syntax> {
        self.nested(|parser| match parser.word() {
            "for" if parser.following().starts_with('$') => parser.clause(Binder::For, "in", "return"),
            "let" if parser.following().starts_with('$') => parser.clause(Binder::Let, ":=", "return"),
            "some" if parser.following().starts_with('$') => parser.clause(Binder::Some, "in", "satisfies"),
            "every" if parser.following().starts_with('$') => parser.clause(Binder::Every, "in", "satisfies"),
            "if" if parser.following().starts_with('(') => parser.conditional(),
            _ => parser.binary(Precedence::None),
        })
    }

    fn clause(&mut self, binder: Binder, before_value: &str, before_body: &str) -> Parsed<Syntax> {
        let mut bindings = Vec::new();
        while bindings.is_empty() || self.word() == "," {
            let offset = self.offset;
            self.advance()?;
            let name = self.variable_name()?;
            self.expect(before_value)?;
            bindings.push((offset, name, self.single()?));
            self.deepen()?;
        }
        self.expect(before_body)?;
        Ok(bindings.into_iter().rfold(self.single()?, |body, (offset, name, value)| {
            self.since(offset, Form::Binding(Box::new(Binding { binder, name, value, body })))
        }))
    }

    fn conditional(&mut self) -> Parsed<Syntax> {
        let offset = self.offset;
        self.advance()?;
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        self.expect("then")?;
        let then = self.single()?;
        self.expect("else")?;
        let form = Form::If(Box::new([condition, then, self.single()?]));
        Ok(self.since(offset, form))
    }

    /// Operands joined by operators that hold more tightly than `floor`.
    fn binary(&mut self, floor: Precedence) -> Parsed<Syntax> {
        let (start, mut left) = (self.offset, self.typed()?);
        let mut previous = Precedence::None;
        while let Some((operator, precedence)) =
            operator(self.word(), self.xpath1).filter(|(_, precedence)| *precedence > floor)
        {
            let offset = self.offset;
            if precedence == previous
                && matches!(precedence, Precedence::Comparison | Precedence::Range)
                && !self.xpath1
            {
                let fault = Fault::syntax(format!("`{}` cannot be chained", self.word()), offset);
                return Err(fault.with_help("add parentheses, or join two comparisons with `and`"));
            }
            self.advance()?;
            let form = Form::Binary(operator, Box::new([left, self.binary(precedence)?]));
            left = self.with_operator(start, offset, form);
            self.deepen()?;
            previous = precedence;
        }
        Ok(left)
    }

    /// An operand followed by the operators on types: each at most once, and in this order.
    fn typed(&mut self) -> Parsed<Syntax> {
        let (start, mut operand) = (self.offset, self.arrows()?);
        if let Some(offset) = self.keywords("cast", "as")? {
            let form = Form::Cast(Box::new((operand, self.single_type()?)));
            operand = self.with_operator(start, offset, form);
        }
        if let Some(offset) = self.keywords("castable", "as")? {
            let form = Form::Castable(Box::new((operand, self.single_type()?)));
            operand = self.with_operator(start, offset, form);
        }
        if let Some(offset) = self.keywords("treat", "as")? {
            let form = Form::Treat(Box::new((operand, self.sequence_type()?)));
            operand = self.with_operator(start, offset, form);
        }
        if let Some(offset) = self.keywords("instance", "of")? {
            let form = Form::InstanceOf(Box::new((operand, self.sequence_type()?)));
            operand = self.with_operator(start, offset, form);
        }
        Ok(operand)
    }

    /// Reads an operator of two words if it is there, and gives its offset.
    #[inline(always)]
    fn keywords(&mut self, first: &str, second: &str) -> Parsed<Option<usize>> {
        let offset = self.offset;
        if !self.accept(first)? {
            return Ok(None);
        }
        self.expect(second)?;
        Ok(Some(offset))
    }

    fn arrows(&mut self) -> Parsed<Syntax> {
        let mut operand = self.signed()?;
        while self.accept("=>")? {
            let offset = self.offset;
            let form = if matches!(self.word(), "$" | "(") {
                Form::DynamicCall(Box::new(self.primary()?), self.arguments_after(operand)?)
            } else {
                Form::Call(self.name(ns::FN)?, self.arguments_after(operand)?)
            };
            operand = self.since(offset, form);
            self.deepen()?;
        }
        Ok(operand)
    }

    fn arguments_after(&mut self, first: Syntax) -> Parsed<Vec<Syntax>> {
        let mut arguments = self.arguments()?;
        arguments.insert(0, first);
        Ok(arguments)
    }

    fn signed(&mut self) -> Parsed<Syntax> {
        let (offset, mut negative) = (self.offset, false);
        while let sign @ ("+" | "-") = self.word() {
            negative ^= sign == "-";
            self.advance()?;
        }
        if offset == self.offset {
            return self.mapped();
        }
        // In XPath 1.0 a union holds more tightly than a sign.
        let operand = if self.xpath1 { self.binary(Precedence::Product)? } else { self.mapped()? };
        Ok(self.since(offset, Form::Sign { negative, operand: Box::new(operand) }))
    }

    fn mapped(&mut self) -> Parsed<Syntax> {
        let (start, mut source) = (self.offset, self.path()?);
        while self.word() == "!" {
            let offset = self.offset;
            self.advance()?;
            let form = Form::Binary(Operator::Map, Box::new([source, self.path()?]));
            source = self.with_operator(start, offset, form);
            self.deepen()?;
        }
        Ok(source)
    }
}
