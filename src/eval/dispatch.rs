//! The three ways to ask for a result. Each takes the forms that suit it, and adapts one of the others for the rest.

use super::Machine;
use super::output::{Flow, Output};
use super::scalar::Scalar;
use super::slots::release;
use crate::ir::{BuiltinCall, Convert, Expr, Kind, Shortcut};
use crate::model::tree::NodeRef;
use crate::model::{Atomic, AtomicType, Error, Result, Sequence, TypeSet};

/// Whether asking for a `Scalar` would only be a detour. A call is better off with one: its native frames are fewer.
#[inline(always)]
pub fn is_never_scalar(expr: &Expr) -> bool {
    const SCALARS: TypeSet = TypeSet::NUMERIC.union(TypeSet::exactly(AtomicType::Boolean));
    !expr.inferred.items.intersects(SCALARS) && !matches!(expr.kind, Kind::Call(_) | Kind::If(_))
}

impl<'run> Machine<'run> {
    /// Follows conditions and bindings to the expression that gives the result. It is a loop, so they cost no stack.
    #[inline(always)]
    pub(super) fn descend(&mut self, expr: &'run Expr) -> Result<&'run Expr> {
        if matches!(expr.kind, Kind::If(_) | Kind::Let(_)) { self.descend_all(expr) } else { Ok(expr) }
    }

    #[inline(never)]
    fn descend_all(&mut self, expr: &'run Expr) -> Result<&'run Expr> {
        self.descend_in_place(expr)
    }

    #[inline(always)]
    pub(super) fn descend_in_place(&mut self, mut expr: &'run Expr) -> Result<&'run Expr> {
        loop {
            expr = match &expr.kind {
                Kind::If(choice) if self.truth(&choice.condition)? => &choice.then,
                Kind::If(choice) => &choice.otherwise,
                Kind::Let(binding) => {
                    self.store(self.slots.place_of(binding.variable), &binding.value)?;
                    &binding.body
                }
                _ => return Ok(expr),
            };
        }
    }

    /// The result in registers if it is one number or boolean, whatever was inferred about it.
    #[inline(always)]
    pub(super) fn scalar(&mut self, expr: &'run Expr) -> Scalar {
        self.integer_by_shortcut(expr).map_or_else(|| self.compute_scalar(expr), Scalar::Integer)
    }

    #[inline(always)]
    pub(super) fn integer_by_shortcut(&self, expr: &Expr) -> Option<i64> {
        match expr.shortcut {
            Shortcut::Offset(variable, step) => self.slots.get(variable).as_integer()?.checked_add(step.into()),
            Shortcut::Constant(integer) => Some(integer.into()),
            _ => None,
        }
    }

    #[inline(always)]
    fn truth_by_shortcut(&self, expr: &Expr) -> Option<bool> {
        let (comparison, left, right) = match expr.shortcut {
            Shortcut::CompareToConstant(comparison, left, right) => (comparison, left, right.into()),
            Shortcut::CompareVariables(comparison, left, right) => {
                (comparison, left, self.slots.get(right).as_integer()?)
            }
            _ => return None,
        };
        Some(comparison.holds(self.slots.get(left).as_integer()?.cmp(&right)))
    }

    /// Every arm ends in a jump, so this function leaves no frame on the native stack.
    #[inline(never)]
    fn compute_scalar(&mut self, expr: &'run Expr) -> Scalar {
        match &expr.kind {
            Kind::If(_) | Kind::Let(_) => self.scalar_after_descent(expr),
            Kind::Call(call) => self.call_for_scalar(call),
            Kind::Arithmetic(chain) => self.arithmetic(chain, expr),
            Kind::Compare(compare) => self.compare(compare, expr),
            Kind::Convert(convert) => self.convert(convert, expr),
            Kind::And(operands) => self.all_are(true, operands),
            Kind::Or(operands) => self.all_are(false, operands),
            Kind::Not(operand) => self.not(operand),
            Kind::Exists(operand) if let Kind::Step(step) = &operand.kind => self.step_exists(step, operand),
            Kind::Exists(operand) => self.exists(operand),
            Kind::Supplied(operand) => self.supplied(operand),
            Kind::Count(operand) if let Kind::Step(step) = &operand.kind => self.count_step(step, operand),
            Kind::Count(operand) if let Kind::Filter(filter) = &operand.kind => self.count_kept(filter),
            Kind::Count(operand) => self.count(operand),
            Kind::ItemAt(operands) => self.item_at(operands),
            Kind::LastItem(operand) => self.last_item(operand),
            Kind::Extreme { greatest, call } => self.extreme(*greatest, call, expr),
            Kind::InstanceOf(test) => self.instance_of(test),
            Kind::Local { .. } | Kind::Constant(_) => self.scalar_of_leaf(expr),
            Kind::CallBuiltin(call) => self.scalar_of_builtin(call, expr),
            _ => self.scalar_of_value(expr),
        }
    }

    #[inline(never)]
    fn scalar_after_descent(&mut self, expr: &'run Expr) -> Scalar {
        match self.descend_in_place(expr) {
            Ok(expr) => self.scalar(expr),
            Err(error) => self.fail(error),
        }
    }

    #[inline(never)]
    fn scalar_of_leaf(&mut self, expr: &'run Expr) -> Scalar {
        let value = expr.as_local().map(|variable| self.slots.get(variable)).or(expr.as_constant());
        value.and_then(Scalar::of).unwrap_or_else(|| self.scalar_of_value(expr))
    }

    #[inline(never)]
    fn scalar_of_value(&mut self, expr: &'run Expr) -> Scalar {
        let value = self.value(expr);
        self.unboxed(value)
    }

    #[inline(never)]
    fn scalar_of_builtin(&mut self, call: &'run BuiltinCall, expr: &Expr) -> Scalar {
        let place = self.slots.reserve();
        if let Err(error) = self.call_builtin(place, call, expr) {
            self.slots.truncate(place);
            return self.fail(error);
        }
        let scalar = Scalar::of(self.slots.at(place)).unwrap_or_else(|| {
            let value = self.slots.take_at(place);
            self.unboxed(Ok(value))
        });
        self.slots.truncate(place);
        scalar
    }

    /// The result as a sequence.
    #[inline]
    pub(super) fn value(&mut self, expr: &'run Expr) -> Result<Sequence> {
        match &expr.kind {
            Kind::Local { variable, last: true } => Ok(self.slots.take(*variable)),
            Kind::Local { variable, last: false } => Ok(self.slots.get(*variable).clone()),
            _ => self.compute_value(expr),
        }
    }

    #[inline(never)]
    fn compute_value(&mut self, expr: &'run Expr) -> Result<Sequence> {
        let expr = self.descend(expr)?;
        match &expr.kind {
            Kind::Local { .. } => self.value(expr),
            Kind::Constant(value) => Ok(value.clone()),
            Kind::Global(id) => self.global(*id).cloned(),
            Kind::Dynamic(dynamic) => Ok(self.dynamic_values[*dynamic as usize].clone()),
            Kind::Present(operand) => self.present(operand),
            Kind::Fail(error) => Err(self.placed(error.clone(), expr)),
            Kind::Sequence(operands) => self.push_concatenation(operands, expr).map(|()| self.slots.pop()),
            Kind::Step(step) => self.step_value(step, expr),
            Kind::ItemAt(_) | Kind::LastItem(_) if let Some(node) = self.glance(expr) => {
                Ok(node.map(NodeRef::to_node).into())
            }
            Kind::Once(operands) => self.once(operands),
            Kind::Remembered(remembered) => self.remembered(remembered),
            Kind::Memoize(memoize) => self.memoized(memoize),
            Kind::CallBuiltin(call) => {
                let place = self.slots.reserve();
                let value = self.call_builtin(place, call, expr).map(|()| self.slots.take_at(place));
                self.slots.truncate(place);
                value
            }
            Kind::Closure(call) => self.closure(call),
            Kind::Lambda(_) => Err(Error::dynamic("FOER0000", "an inline function was left uncompiled")),
            Kind::Range(bounds) => self.range(bounds, expr),
            Kind::Window(window) => self.window(window, expr),
            Kind::Cast(cast) => self.cast(cast, expr),
            Kind::Castable(cast) => self.castable(cast, expr),
            Kind::DocumentOrder(operand) => self.document_order(operand, expr),
            Kind::Guard(operand) => self.with_room(|machine| machine.value(operand)),
            Kind::Probe(probe) => self.probe(*probe),
            Kind::Convert(convert) if is_never_scalar(&convert.value) => self.converted(convert, expr),
            Kind::If(_)
            | Kind::Let(_)
            | Kind::Call(_)
            | Kind::Arithmetic(_)
            | Kind::Compare(_)
            | Kind::Convert(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Not(_)
            | Kind::Exists(_)
            | Kind::Supplied(_)
            | Kind::InstanceOf(_)
            | Kind::Count(_)
            | Kind::ItemAt(_)
            | Kind::LastItem(_)
            | Kind::Extreme { .. } => {
                let scalar = self.compute_scalar(expr);
                self.boxed(scalar)
            }
            _ => self.collect(expr, usize::MAX),
        }
    }

    #[inline(never)]
    fn converted(&mut self, convert: &'run Convert, expr: &Expr) -> Result<Sequence> {
        if let Some(value) = self.convert_at_a_glance(convert) {
            return Ok(value.into());
        }
        let value = self.value(&convert.value)?;
        convert.check.apply(value).map_err(|error| self.placed(error, expr))
    }

    /// Sends the result to `out`. Only here can a tail call be left pending.
    pub(super) fn push(&mut self, mut expr: &'run Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let flow = loop {
            expr = self.descend(expr)?;
            break match &expr.kind {
                Kind::Sequence(operands) => {
                    let Some((last, others)) = operands.split_last() else { return Ok(Flow::Done) };
                    for operand in others {
                        if self.push(operand, out)? == Flow::Satisfied {
                            return Ok(Flow::Satisfied);
                        }
                    }
                    expr = last;
                    continue;
                }
                Kind::Deferred(id) => {
                    let template = self.program().finished(*id);
                    self.slots.reshape(template.parameters.len(), template.frame_size);
                    expr = &template.body;
                    continue;
                }
                Kind::Call(call) if expr.tail => self.replace_frame(call).map(|id| self.leave_pending(id)),
                Kind::Call(call) => self.call_into(call, out),
                Kind::CallValue(call) => self.call_value(call, expr, out),
                Kind::Apply(apply) => self.apply(apply, expr, out),
                Kind::Convert(convert) if expr.tail => self.convert_later(convert, expr, out),
                Kind::Bind(bind) => self.bind(bind, expr, out),
                Kind::Try(attempt) => self.attempt(attempt, out),
                Kind::For(each) => self.for_each(each, out),
                Kind::Filter(each) => self.filter(each, out),
                Kind::Iterate(iterate) => self.iterate(iterate, out),
                Kind::NextIteration(parameters) => self.next_iteration(parameters),
                Kind::Break(operand) => self.push(operand, out).map(|flow| flow.or(Flow::Break)),
                Kind::Step(step) => self.step(step, expr, out),
                Kind::Remembered(remembered) => self.push_remembered(remembered, out),
                Kind::Document(document) => self.document(document, out),
                Kind::Element(element) => self.element(element, out),
                Kind::Leaf(leaf) => self.leaf(leaf, out),
                Kind::ShallowCopy(copy) => self.shallow_copy(copy, out),
                Kind::DeepCopy(copy) => self.deep_copy(copy, out),
                Kind::ResultDocument(document) => self.result_document(document),
                Kind::Guard(operand) => self.push_with_room(operand, out),
                Kind::Constant(value) if value.is_empty() && !value.is_unset() => return Ok(Flow::Done),
                _ => self.push_value(expr, out),
            };
        };
        flow.map_err(|error| self.placed(error, expr))
    }

    #[inline(never)]
    fn push_with_room(&mut self, expr: &'run Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.with_room(|machine| machine.push(expr, out))
    }

    #[inline(never)]
    fn push_value(&mut self, expr: &'run Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let value = match is_never_scalar(expr) {
            true => self.value(expr)?,
            false => match self.scalar(expr) {
                Scalar::Integer(integer) => return out.push_integer(integer),
                other => self.boxed(other)?,
            },
        };
        match value.single() {
            Some(item) => self.budget.handle_content(item),
            None => self.budget.handle(&value),
        }
        out.append(value)
    }

    /// At least the first `wanted` items of the result. Loops and paths stop when they have given so many.
    #[inline(never)]
    pub(super) fn collect(&mut self, expr: &'run Expr, wanted: usize) -> Result<Sequence> {
        let mut out = Output::Items { items: Sequence::EMPTY, wanted };
        self.push(expr, &mut out)?;
        Ok(out.into_items())
    }

    /// The effective boolean value.
    #[inline(always)]
    pub(super) fn truth(&mut self, expr: &'run Expr) -> Result<bool> {
        if let Some(truth) = self.truth_by_shortcut(expr) {
            return Ok(truth);
        }
        match self.compute_scalar(expr) {
            Scalar::True => Ok(true),
            Scalar::False => Ok(false),
            other => self.truth_of_other(other, expr),
        }
    }

    #[inline(never)]
    fn truth_of_other(&mut self, scalar: Scalar, expr: &Expr) -> Result<bool> {
        self.boxed(scalar)?.truth().map_err(|error| self.placed(error, expr))
    }

    /// Evaluates into a slot.
    #[inline(always)]
    pub(super) fn store(&mut self, place: usize, expr: &'run Expr) -> Result<()> {
        if let Some(integer) = self.integer_by_shortcut(expr) {
            self.slots.at_mut(place).set_integer(integer);
        } else if let Kind::Local { variable, last } = expr.kind {
            self.slots.transfer(self.slots.place_of(variable), place, !last);
        } else if let Kind::Constant(value) = &expr.kind {
            self.slots.at_mut(place).share(value);
        } else if expr.inferred.allows_many() || is_never_scalar(expr) {
            self.store_value(place, expr)?;
        } else {
            match self.compute_scalar(expr) {
                Scalar::Integer(integer) => self.slots.at_mut(place).set_integer(integer),
                other => self.store_other(place, other)?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn store_value(&mut self, place: usize, expr: &'run Expr) -> Result<()> {
        let expr = self.descend(expr)?;
        match &expr.kind {
            Kind::Local { variable, last } => self.slots.transfer(self.slots.place_of(*variable), place, !last),
            Kind::Constant(value) => self.slots.at_mut(place).share(value),
            Kind::Sequence(operands) => {
                self.push_concatenation(operands, expr)?;
                self.slots.pop_to(place);
            }
            Kind::Convert(convert) if is_never_scalar(&convert.value) || convert.value.as_local().is_some() => {
                self.store_converted(place, convert, expr)?;
            }
            Kind::CallBuiltin(call) => self.call_builtin(place, call, expr)?,
            _ if let Some(Some(node)) = self.glance(expr) => {
                let node = node.to_node();
                self.slots.set_at(place, node);
            }
            _ => {
                let value = self.compute_value(expr)?;
                self.slots.set_at(place, value);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn store_converted(&mut self, place: usize, convert: &'run Convert, expr: &Expr) -> Result<()> {
        match self.convert_at_a_glance(convert) {
            Some(Atomic::String(text)) => self.slots.set_at(place, text),
            Some(value) => self.slots.set_at(place, value),
            None => {
                self.store(place, &convert.value)?;
                let converted = convert.check.apply_in_place(self.slots.at_mut(place));
                converted.map_err(|error| self.placed(error, expr))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn store_other(&mut self, place: usize, scalar: Scalar) -> Result<()> {
        match scalar {
            Scalar::Double(bits) => self.slots.set_at(place, f64::from_bits(bits.cast_unsigned())),
            Scalar::True | Scalar::False => self.slots.set_at(place, scalar == Scalar::True),
            _ => {
                let value = self.boxed(scalar)?;
                self.slots.set_at(place, value);
            }
        }
        Ok(())
    }

    /// Lends the result to `look`. A variable is not cloned for it.
    #[inline(always)]
    pub(super) fn peek<T>(&mut self, expr: &'run Expr, look: impl FnOnce(&Sequence) -> T) -> Result<T> {
        let owned;
        let value = match &expr.kind {
            Kind::Local { variable, last } => {
                let seen = look(self.slots.get(*variable));
                if *last {
                    // Another holder of the value may now be able to grow it in place.
                    release(self.slots.take(*variable));
                }
                return Ok(seen);
            }
            Kind::Constant(value) => value,
            Kind::Global(id) => self.global(*id)?,
            Kind::CallBuiltin(call) => {
                let place = self.slots.reserve();
                let seen = self.call_builtin(place, call, expr).map(|()| look(self.slots.at(place)));
                self.slots.truncate(place);
                return seen;
            }
            _ => {
                owned = self.compute_value(expr)?;
                &owned
            }
        };
        Ok(look(value))
    }
}
