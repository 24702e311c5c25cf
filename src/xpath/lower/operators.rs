//! Unary and binary operators.

use super::paths::nodes;
use super::{Compiler, OPTIONAL_ATOMIC, checked, converted, instance_of};
use crate::ir::{Compare, CompareStyle, Expr, Intrinsic, Kind, Role, Span, StaticContext};
use crate::model::atomic::Comparison;
use crate::model::{AtomicType, Occurrence, Result, SequenceType, ns, stack};
use crate::xpath::syntax::{Form, Operator, Syntax};

const DOUBLE: SequenceType = SequenceType::atomic(AtomicType::Double, Occurrence::One);
const ARITHMETIC_OPERAND: Role = Role::Other("an operand of arithmetic");

impl Compiler<'_> {
    pub(super) fn binary(&mut self, operator: Operator, operands: &[Syntax; 2], span: Span) -> Result<Expr> {
        let [left, right] = operands;
        match operator {
            Operator::Or => Ok(Expr::new(Kind::Or(self.lower_all(flattened(operator, operands))?), span)),
            Operator::And => Ok(Expr::new(Kind::And(self.lower_all(flattened(operator, operands))?), span)),
            Operator::Concatenate => self.apply("fn:concat", flattened(operator, operands), span),
            Operator::ValueComparison(comparison) => self.compare(comparison, CompareStyle::Value, operands, span),
            Operator::GeneralComparison(comparison) => {
                let style = match *self.context.static_context {
                    StaticContext { xslt1: true, .. } => CompareStyle::Xpath1,
                    StaticContext { compatible: true, .. } => CompareStyle::Compatible,
                    _ => CompareStyle::General,
                };
                self.compare(comparison, style, operands, span)
            }
            Operator::Is => self.on_nodes("op:is", Occurrence::Optional, "an operand of `is`", operands, span),
            Operator::Precedes => {
                self.on_nodes("op:precedes", Occurrence::Optional, "an operand of `<<`", operands, span)
            }
            Operator::Follows => {
                self.on_nodes("op:follows", Occurrence::Optional, "an operand of `>>`", operands, span)
            }
            Operator::Union if self.context.static_context.xslt1 && !operands.iter().all(stays_in_tree) => {
                self.on_nodes("op:union-by-operands", Occurrence::Any, "an operand of a union", operands, span)
            }
            Operator::Union => self.on_nodes("op:union", Occurrence::Any, "an operand of a union", operands, span),
            Operator::Intersect => {
                self.on_nodes("op:intersect", Occurrence::Any, "an operand of `intersect`", operands, span)
            }
            Operator::Except => self.on_nodes("op:except", Occurrence::Any, "an operand of `except`", operands, span),
            Operator::Range => Ok(Expr::new(Kind::Range(Box::new([self.bound(left)?, self.bound(right)?])), span)),
            Operator::Arithmetic(operation) => {
                let (left, right) = (self.arithmetic_operand(left)?, self.arithmetic_operand(right)?);
                Ok(left.arithmetic(operation, right, self.context.static_context.compatible, span))
            }
            Operator::Map => self.lower(left).and_then(|source| self.for_each(source, |this| this.lower(right))),
        }
    }

    pub(super) fn sign(&mut self, negative: bool, operand: &Syntax, span: Span) -> Result<Expr> {
        let mut value = self.arithmetic_operand(operand)?;
        let StaticContext { compatible, xslt1, .. } = *self.context.static_context;
        if compatible && !xslt1 && !matches!(operand.form, Form::Literal(_)) {
            value = self.number_unless_temporal(value);
        }
        let value = converted(value, OPTIONAL_ATOMIC, "the operand of a sign");
        self.context.call_converted(if negative { "op:negate" } else { "op:plus" }, vec![value], span)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        style: CompareStyle,
        sides: &[Syntax; 2],
        span: Span,
    ) -> Result<Expr> {
        let (mut left, mut right) = (self.lower(&sides[0])?, self.lower(&sides[1])?);
        if let (Kind::CallBuiltin(one), Kind::CallBuiltin(other)) = (&mut left.kind, &mut right.kind)
            && one.is(Intrinsic::GenerateId)
            && other.is(Intrinsic::GenerateId)
            && comparison == Comparison::Equal
            && self.context.static_context.collation.is_codepoint()
        {
            let nodes = one.arguments.drain(..).chain(other.arguments.drain(..)).collect();
            return self.context.call_converted("op:same-node", nodes, span);
        }
        let compare = Compare { left, comparison, right, style, static_context: self.context.static_context.clone() };
        Ok(Expr::new(Kind::Compare(Box::new(compare)), span))
    }

    fn on_nodes(
        &mut self,
        builtin: &str,
        occurrence: Occurrence,
        role: &'static str,
        operands: &[Syntax; 2],
        span: Span,
    ) -> Result<Expr> {
        let operands = self.lower_all(operands)?.into_iter();
        let arguments = operands.map(|operand| checked(operand, nodes(occurrence), "XPTY0004", role)).collect();
        self.context.call_converted(builtin, arguments, span)
    }

    fn bound(&mut self, operand: &Syntax) -> Result<Expr> {
        let (value, integer) = (self.lower(operand)?, SequenceType::atomic(AtomicType::Integer, Occurrence::Optional));
        Ok(self.context.convert(value, &integer, Role::Other("an operand of `to`")))
    }

    /// In compatibility mode, what cannot be a time or a duration is made a double at once. In XPath 1.0, nothing can.
    fn arithmetic_operand(&mut self, operand: &Syntax) -> Result<Expr> {
        let (value, is_plain) = (self.lower(operand)?, matches!(operand.form, Form::Literal(_) | Form::Step(_)));
        let is_converted = self.context.static_context.xslt1 || (is_plain && self.context.static_context.compatible);
        Ok(if is_converted { self.context.convert(value, &DOUBLE, ARITHMETIC_OPERAND) } else { value })
    }

    /// The first item as a double. A time or a duration stays as it is, for the sign to refuse.
    fn number_unless_temporal(&mut self, value: Expr) -> Expr {
        use AtomicType::{Date, DateTime, Duration, Time};
        let (span, first) = (value.span, self.context.draft.variable());
        let read = || Expr::local(first, span);
        let is = |atomic| instance_of(read(), SequenceType::atomic(atomic, Occurrence::One), span);
        let is_temporal = Expr::new(Kind::Or([Duration, DateTime, Date, Time].map(is).into()), span);
        let number =
            Expr::conditional(is_temporal, read(), self.context.convert(read(), &DOUBLE, ARITHMETIC_OPERAND), span);
        Expr::let_in(first, self.context.convert(value, &OPTIONAL_ATOMIC, ARITHMETIC_OPERAND), number)
    }
}

/// The operands of a whole run of one operator, from left to right.
fn flattened(operator: Operator, mut operands: &[Syntax; 2]) -> impl Iterator<Item = &Syntax> {
    let mut backwards = vec![&operands[1]];
    while let Form::Binary(inner, earlier) = &operands[0].form
        && *inner == operator
    {
        operands = earlier;
        backwards.push(&operands[1]);
    }
    backwards.push(&operands[0]);
    backwards.into_iter().rev()
}

/// Whether an expression of XPath 1.0 is sure to give nodes of the tree of the context node.
fn stays_in_tree(syntax: &Syntax) -> bool {
    stack::guarded(|| match &syntax.form {
        Form::ContextItem | Form::Root | Form::Step(_) => true,
        Form::Call(name, _) => name.is(ns::FN, "key") || name.is(ns::FN, "id"),
        Form::Path(steps) => steps.first().is_some_and(stays_in_tree),
        Form::Filter(parts) => stays_in_tree(&parts[0]),
        Form::Parenthesized(inner) => stays_in_tree(inner),
        Form::Binary(Operator::Union, operands) => operands.iter().all(stays_in_tree),
        _ => false,
    })
}
