//! Local rewrites. Each sees an expression whose operands are already simplified, and gives its replacement.

use super::simplify::Simplifier;
use super::{accumulators, intrinsics, order, paths};
use crate::ir::{Expr, Kind, Loop, Span, StaticType};
use crate::model::{Sequence, TypeSet};

impl Simplifier<'_> {
    /// A new expression over simplified operands.
    pub fn make(&mut self, kind: Kind, span: Span) -> Expr {
        let mut expr = Expr::new(kind, span);
        self.improve(&mut expr);
        expr
    }

    pub fn constant(&mut self, value: impl Into<Sequence>, span: Span) -> Expr {
        self.make(Kind::Constant(value.into()), span)
    }

    pub fn rewrite(&mut self, expr: &mut Expr) -> Option<Expr> {
        let span = expr.span;
        match &mut expr.kind {
            Kind::Present(operand) if !operand.inferred.allows_zero() => Some(operand.take()),
            Kind::Supplied(operand) if !operand.inferred.allows_zero() => {
                self.discard(operand);
                Some(self.constant(true, span))
            }
            Kind::InstanceOf(test) if test.0.as_local().is_some() && test.0.inferred.satisfies(&test.1) => {
                self.discard(&test.0);
                Some(self.constant(true, span))
            }
            Kind::Sequence(operands) => self.sequence(operands, span),
            Kind::If(choice) => {
                self.as_condition(&mut choice.condition);
                let holds = choice.condition.as_constant()?.truth().ok()?;
                let (taken, dropped) =
                    if holds { (&mut choice.then, &choice.otherwise) } else { (&mut choice.otherwise, &choice.then) };
                self.discard(dropped);
                Some(taken.take())
            }
            // A variable that nothing reads is never evaluated.
            Kind::Let(binding) if !self.is_used(binding.variable) => {
                self.discard(&binding.value);
                Some(binding.body.take())
            }
            Kind::Let(binding) if binding.body.as_local() == Some(binding.variable) => Some(binding.value.take()),
            Kind::And(operands) | Kind::Or(operands) => {
                operands.iter_mut().for_each(|operand| self.as_condition(operand));
                let is_plain = matches!(&operands[..], [only] if only.inferred == StaticType::BOOLEAN);
                operands.pop_if(|_| is_plain)
            }
            Kind::Not(operand) => {
                self.as_condition(operand);
                None
            }
            Kind::Exists(operand) => {
                paths::ignore_order(operand);
                None
            }
            Kind::ItemAt(operands) if !operands[0].inferred.allows_many() => {
                (operands[1].as_constant()?.as_integer()? == 1).then(|| operands[0].take())
            }
            Kind::LastItem(nodes) => {
                let operands = [paths::nearest_first(nodes)?, self.constant(1_i64, span)];
                Some(self.make(Kind::ItemAt(Box::new(operands)), span))
            }
            Kind::For(each) => self.for_each(each, span),
            Kind::Filter(each) => self.filter(each, span),
            Kind::DocumentOrder(operand) if order::is_settled(operand) => Some(operand.take()),
            Kind::DocumentOrder(operand) => self.sorted(operand),
            Kind::Compare(_) => self.compare_lazily(expr),
            Kind::Count(operand) => {
                paths::count_unsorted(operand);
                None
            }
            Kind::Convert(convert) => self.convert(convert),
            Kind::CallBuiltin(_) => intrinsics::replace(self, expr),
            Kind::Call(_) | Kind::CallValue(_) | Kind::Apply(_) | Kind::NextIteration(_) => {
                accumulators::read_before_growing(self, expr)
            }
            Kind::Leaf(leaf) => {
                intrinsics::drop_needless_joining(&mut leaf.value);
                None
            }
            _ => None,
        }
    }

    /// Where only the effective boolean value matters, the first node settles it.
    pub fn as_condition(&mut self, condition: &mut Expr) {
        if condition.inferred.has_only(TypeSet::NODES) && condition.as_constant().is_none() {
            *condition = self.make(Kind::Exists(Box::new(condition.take())), condition.span);
        }
    }

    fn sequence(&mut self, operands: &mut Vec<Expr>, span: Span) -> Option<Expr> {
        operands.retain(|operand| !operand.as_constant().is_some_and(Sequence::is_empty));
        if operands.len() == 1 {
            return operands.pop();
        }
        let mut joined = Sequence::EMPTY;
        operands.iter().try_for_each(|operand| joined.append(operand.as_constant()?.clone()).ok())?;
        Some(self.constant(joined, span))
    }

    fn for_each(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        if each.body.as_local() == Some(each.item) {
            return Some(each.source.take());
        }
        if let Kind::Step(step) = &mut each.body.kind
            && step.origin.as_local() == Some(each.item)
        {
            step.origin = each.source.take();
            let mut step = each.body.take();
            self.improve(&mut step);
            return Some(step);
        }
        if let Some(filter) = self.lift_filter(each, span) {
            return Some(filter);
        }
        if let Some(sorted) = self.lift_sort(each, span) {
            return Some(sorted);
        }
        if each.source.inferred.is_one(TypeSet::ALL)
            && each.position.is_none()
            && each.size.is_none()
            && self.is_used(each.item)
        {
            let mut binding = Expr::let_in(each.item, each.source.take(), each.body.take());
            binding.span = span;
            self.improve(&mut binding);
            return Some(binding);
        }
        None
    }

    /// The effective boolean value.
    pub fn truth(&mut self, mut operand: Expr) -> Expr {
        self.as_condition(&mut operand);
        if operand.inferred == StaticType::BOOLEAN {
            return operand;
        }
        let span = operand.span;
        self.make(Kind::And(vec![operand]), span)
    }
}
