//! The predicates of a pattern, and the positions that some of them need.

use super::{Condition, Matcher};
use crate::ir::{self, Expr, Kind, Variable};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;
use crate::model::{AtomicType, ItemType, Result, TypeSet, ns};
use crate::xpath::syntax::{Form, Step, Syntax};
use crate::xslt::compiler::let_all;
use crate::xslt::pattern::shape;

/// A predicate, lowered with the candidate as its context item.
pub(super) struct Predicate {
    pub value: Expr,
    focus: ir::Focus,
    pub is_positional: bool,
}

impl Matcher<'_, '_> {
    pub(super) fn predicate(&mut self, syntax: &Syntax, item: Variable) -> Result<Predicate> {
        let focus = ir::Focus { item, ..self.xpath.context.draft.focus() };
        let value = self.xpath.lower_in(Some(focus), syntax)?;
        let is_positional = may_be_number(syntax, &value) || reads(&value, focus.position) || reads(&value, focus.size);
        Ok(Predicate { value, focus, is_positional })
    }

    /// `None` if one of them may be positional.
    pub(super) fn plain_predicates(
        &mut self,
        predicates: Vec<&Syntax>,
        node: Variable,
    ) -> Result<Option<Vec<Condition>>> {
        let lowered = predicates.into_iter().map(|syntax| self.predicate(syntax, node)).collect::<Result<Vec<_>>>()?;
        Ok(lowered.into_iter().map(|predicate| (!predicate.is_positional).then_some(Some(predicate.value))).collect())
    }

    /// The predicate at `place` in a child step, where those before it are not positional.
    pub(super) fn among_siblings(
        &mut self,
        predicate: Predicate,
        step: &Step,
        place: usize,
        node: Variable,
    ) -> Result<Expr> {
        let siblings = |matcher: &mut Self, node, axis| {
            matcher.filtered(matcher.step(node, axis, step.test.clone()), &step.predicates[..place])
        };
        let edge = match &step.predicates[place].form {
            Form::Literal(_) if predicate.value.as_constant().and_then(|value| value.as_integer()) == Some(1) => {
                Some(Axis::PrecedingSibling)
            }
            Form::Call(name, _) if name.is(ns::FN, "last") => Some(Axis::FollowingSibling),
            _ => None,
        };
        if let Some(axis) = edge {
            let others = siblings(self, node, axis)?;
            return self.call("fn:empty", vec![others]);
        }
        self.positioned(predicate, |matcher, axis| {
            let sibling = matcher.variable();
            let counts = Expr::lambda(vec![sibling], siblings(matcher, sibling, Axis::SelfNode)?);
            let preceding = Expr::constant(axis.is_reverse(), matcher.span);
            matcher.call("op:count-siblings", vec![matcher.local(node), preceding, counts])
        })
    }

    pub(super) fn alone(&mut self, predicate: Predicate) -> Result<Expr> {
        self.positioned(predicate, |matcher, _| Ok(Expr::constant(0_i64, matcher.span)))
    }

    /// Whether a predicate holds, given a way to count the candidate's rivals on either side of it.
    fn positioned(&mut self, predicate: Predicate, count: impl Fn(&mut Self, Axis) -> Result<Expr>) -> Result<Expr> {
        let (Predicate { value, focus, .. }, span) = (predicate, self.span);
        let position = |matcher: &mut Self| -> Result<Expr> {
            Ok(count(matcher, Axis::PrecedingSibling)?.arithmetic(
                Arithmetic::Add,
                Expr::constant(1_i64, span),
                false,
                span,
            ))
        };
        let mut bindings = Vec::new();
        if reads(&value, focus.position) {
            bindings.push((focus.position, position(self)?));
        }
        if reads(&value, focus.size) {
            let following = count(self, Axis::FollowingSibling)?;
            bindings.push((focus.size, position(self)?.arithmetic(Arithmetic::Add, following, false, span)));
        }
        let result = self.variable();
        bindings.push((result, value));
        let (static_context, style) = (self.xpath.context.static_context.clone(), ir::CompareStyle::Value);
        let compare = ir::Compare {
            left: self.local(result),
            comparison: Comparison::Equal,
            right: position(self)?,
            style,
            static_context,
        };
        let is_number = self.is_instance(result, ItemType::Atomic(AtomicType::Numeric));
        let is_here = self.make(Kind::Compare(Box::new(compare)));
        Ok(let_all(bindings, Expr::conditional(is_number, is_here, self.all([Some(self.local(result))]), span)))
    }
}

fn reads(expr: &Expr, variable: Variable) -> bool {
    let mut found = false;
    expr.walk(&mut |operand| found |= operand.as_local() == Some(variable));
    found
}

/// Errs towards yes: the predicate's value is then looked at when it runs.
fn may_be_number(syntax: &Syntax, lowered: &Expr) -> bool {
    match &lowered.kind {
        Kind::And(_) | Kind::Or(_) | Kind::Compare(_) | Kind::InstanceOf(_) | Kind::Castable(_) => false,
        Kind::CallBuiltin(call) => call.result.items.intersects(TypeSet::NUMERIC),
        _ => !matches!(shape::steps(syntax).last().map(|last| &last.form), Some(Form::Step(_))),
    }
}
