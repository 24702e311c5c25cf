//! Unboxed evaluation: numbers and booleans travel in registers, and allocate nothing.

use std::mem;

use super::Machine;
use crate::ir::{BuiltinCall, Chain, Convert, Expr, Kind};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::{Atomic, AtomicType, Error, Item, ItemType, Result, Sequence, SequenceType, TypeSet};

/// Two words, so a function returns it in registers.
///
/// Any other result, an error too, escapes into the machine, from where the receiver must take it at once. So an
/// overflow or an untyped operand costs a detour for one operation, and nothing is evaluated twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Integer(i64),
    /// As bits: a register of another class would put the whole in memory.
    Double(i64),
    True,
    False,
    Escaped,
}

impl Scalar {
    #[inline]
    fn double(value: f64) -> Self {
        Self::Double(value.to_bits().cast_signed())
    }

    /// The value, if it fits.
    #[inline(always)]
    pub fn of(value: &Sequence) -> Option<Self> {
        match value.single()? {
            Item::Atomic(Atomic::Integer(integer)) => Some(Self::Integer(*integer)),
            Item::Atomic(Atomic::Double(double)) => Some(Self::double(*double)),
            Item::Atomic(Atomic::Boolean(truth)) => Some((*truth).into()),
            _ => None,
        }
    }

    /// The number, promoted to a double.
    #[inline]
    pub fn as_double(self) -> Option<f64> {
        match self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Double(bits) => Some(f64::from_bits(bits.cast_unsigned())),
            _ => None,
        }
    }
}

impl From<bool> for Scalar {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl<'run> Machine<'run> {
    #[inline]
    pub(super) fn boxed(&mut self, scalar: Scalar) -> Result<Sequence> {
        match scalar {
            Scalar::Integer(integer) => Ok(integer.into()),
            Scalar::Double(bits) => Ok(f64::from_bits(bits.cast_unsigned()).into()),
            Scalar::True | Scalar::False => Ok((scalar == Scalar::True).into()),
            Scalar::Escaped => mem::replace(&mut self.escaped, Ok(Sequence::EMPTY)),
        }
    }

    #[inline]
    pub(super) fn unboxed(&mut self, result: Result<Sequence>) -> Scalar {
        let Some(scalar) = result.as_ref().ok().and_then(Scalar::of) else {
            // Whatever escaped before has been taken.
            mem::forget(mem::replace(&mut self.escaped, result));
            return Scalar::Escaped;
        };
        mem::forget(result);
        scalar
    }

    #[cold]
    #[inline(never)]
    pub(super) fn fail(&mut self, error: Error) -> Scalar {
        self.unboxed(Err(error))
    }

    #[inline(always)]
    pub(super) fn scalar_from(&mut self, result: Result<impl Into<Scalar>>) -> Scalar {
        result.map_or_else(|error| self.fail(error), Into::into)
    }

    #[inline(never)]
    pub(super) fn arithmetic(&mut self, chain: &'run Chain, expr: &Expr) -> Scalar {
        let mut left = self.scalar(&chain.first);
        for (operator, operand) in &chain.rest {
            if left == Scalar::Escaped {
                left = self.operate_on_escaped(*operator, operand, expr);
                continue;
            }
            let right = self.scalar(operand);
            left = match (left, right) {
                (Scalar::Integer(a), Scalar::Integer(b)) if let Some(result) = operator.on_integers(a, b) => {
                    Scalar::Integer(result)
                }
                _ => self.operate(left, *operator, right, expr),
            };
        }
        left
    }

    #[inline(never)]
    fn operate(&mut self, left: Scalar, operator: Arithmetic, right: Scalar, expr: &Expr) -> Scalar {
        let is_double = matches!(left, Scalar::Double(_)) || matches!(right, Scalar::Double(_));
        if let (Some(left), Some(right)) = (left.as_double(), right.as_double())
            && is_double
            && operator != Arithmetic::IntegerDivide
        {
            return Scalar::double(operator.on_doubles(left, right));
        }
        let (left, right) = (self.boxed(left), self.boxed(right));
        let result = left.and_then(|left| self.operate_on_values(left, operator, right?, expr));
        self.unboxed(result)
    }

    #[inline(never)]
    fn operate_on_escaped(&mut self, operator: Arithmetic, right: &'run Expr, expr: &Expr) -> Scalar {
        let result = self.boxed(Scalar::Escaped).and_then(|left| {
            let right = self.value(right)?;
            self.operate_on_values(left, operator, right, expr)
        });
        self.unboxed(result)
    }

    #[inline(never)]
    pub(super) fn convert(&mut self, convert: &'run Convert, expr: &Expr) -> Scalar {
        if let Some(value) = self.convert_at_a_glance(convert) {
            return self.unboxed(Ok(value.into()));
        }
        let scalar = self.scalar(&convert.value);
        let admits = |atomic| expr.inferred.items.intersects(TypeSet::exactly(atomic));
        match scalar {
            Scalar::Integer(_) if admits(AtomicType::Integer) => scalar,
            Scalar::Double(_) if admits(AtomicType::Double) => scalar,
            Scalar::True | Scalar::False if admits(AtomicType::Boolean) => scalar,
            Scalar::Integer(integer) if convert.check.promotes_to_double() => Scalar::double(integer as f64),
            _ => self.convert_value(scalar, convert, expr),
        }
    }

    #[inline(never)]
    fn convert_value(&mut self, scalar: Scalar, convert: &Convert, expr: &Expr) -> Scalar {
        let result = self.boxed(scalar).and_then(|value| convert.check.apply(value));
        self.unboxed(result.map_err(|error| self.placed(error, expr)))
    }

    /// `and` if `expected` is true, `or` if it is false.
    #[inline(never)]
    pub(super) fn all_are(&mut self, expected: bool, operands: &'run [Expr]) -> Scalar {
        for operand in operands {
            match self.truth(operand) {
                Ok(truth) if truth == expected => {}
                decided => return self.scalar_from(decided),
            }
        }
        expected.into()
    }

    #[inline(never)]
    pub(super) fn not(&mut self, operand: &'run Expr) -> Scalar {
        let result = self.truth(operand).map(|truth| !truth);
        self.scalar_from(result)
    }

    #[inline(never)]
    pub(super) fn exists(&mut self, operand: &'run Expr) -> Scalar {
        let result = self.peek_first(operand, 1, |value| !value.is_empty());
        self.scalar_from(result)
    }

    #[inline(never)]
    pub(super) fn supplied(&mut self, operand: &'run Expr) -> Scalar {
        let result = self.peek(operand, |value| !value.is_unset());
        self.scalar_from(result)
    }

    #[inline(never)]
    pub(super) fn instance_of(&mut self, (operand, required): &'run (Expr, SequenceType)) -> Scalar {
        let result = self.peek(operand, |value| match (&required.item, value.as_node()) {
            (ItemType::Node(test), Some(node)) => required.occurrence.allows(1) && test.matches(node),
            _ => required.matches(value),
        });
        self.scalar_from(result)
    }

    #[inline(never)]
    pub(super) fn count(&mut self, operand: &'run Expr) -> Scalar {
        match self.peek(operand, Sequence::len) {
            Ok(count) if let Ok(count) = i64::try_from(count) => Scalar::Integer(count),
            other => self.unboxed(other.map(Sequence::from)),
        }
    }

    /// For a predicate that is evaluated ahead of its items. Its error may be dropped, so it leaves no slot behind.
    #[inline(always)]
    pub(super) fn forgivable_scalar(&mut self, predicate: &'run Expr) -> Scalar {
        let (top, scalar) = (self.slots.top(), self.scalar(predicate));
        if scalar == Scalar::Escaped {
            self.slots.truncate(top);
        }
        scalar
    }

    #[inline(never)]
    pub(super) fn item_at(&mut self, [sequence, index]: &'run [Expr; 2]) -> Scalar {
        let position = match self.forgivable_scalar(index) {
            Scalar::Integer(position) => usize::try_from(position).unwrap_or(0),
            other => return self.select_by(other, sequence, index),
        };
        let offset = position.wrapping_sub(1);
        if let Kind::Local { variable, last: false } = sequence.kind
            && let Some(integer) = self.slots.get(variable).integer_at(offset)
        {
            return Scalar::Integer(integer);
        }
        self.any_item_at(sequence, position)
    }

    #[inline(never)]
    fn any_item_at(&mut self, sequence: &'run Expr, position: usize) -> Scalar {
        if let (Kind::Step(step), 1) = (&sequence.kind, position)
            && let Some(first) = self.first_of_lone_step(step)
        {
            return self.unboxed(Ok(first.into()));
        }
        let result = self.peek_first(sequence, position, |value| value.get(position.wrapping_sub(1)).into());
        self.unboxed(result)
    }

    /// Applies a predicate that does not depend on the focus, and is not a plain integer.
    #[inline(never)]
    fn select_by(&mut self, predicate: Scalar, sequence: &'run Expr, index: &Expr) -> Scalar {
        let predicate = self.boxed(predicate);
        if let Ok(Some(Item::Atomic(number))) = predicate.as_ref().map(Sequence::single)
            && let Some(position) = number.to_double().map(|double| double as i64)
        {
            let is_whole = self.is_position(number, position).unwrap_or(false);
            return self.any_item_at(sequence, if is_whole { usize::try_from(position).unwrap_or(0) } else { 0 });
        }
        let result = match predicate.and_then(|value| value.truth().map_err(|error| self.placed(error, index))) {
            Ok(true) => self.value(sequence),
            Ok(false) => Ok(Sequence::EMPTY),
            // With nothing to filter, the predicate would never have been evaluated.
            Err(error) if error.is_catchable() && matches!(self.peek(sequence, Sequence::len), Ok(0)) => {
                Ok(Sequence::EMPTY)
            }
            Err(error) => Err(error),
        };
        self.unboxed(result)
    }

    pub(super) fn is_position(&self, number: &Atomic, position: i64) -> Result<bool> {
        Comparison::Equal.values(number, &position.into(), &Default::default(), self.clock)
    }

    #[inline(never)]
    pub(super) fn last_item(&mut self, operand: &'run Expr) -> Scalar {
        if let Kind::Local { variable, last: false } = operand.kind
            && let value = self.slots.get(variable)
            && let Some(integer) = value.integer_at(value.len().wrapping_sub(1))
        {
            return Scalar::Integer(integer);
        }
        let result = self.peek(operand, |value| value.get(value.len().wrapping_sub(1)).into());
        self.unboxed(result)
    }

    /// Lends `look` at least the first `wanted` items of the result.
    #[inline(always)]
    pub(super) fn peek_first<T>(
        &mut self,
        expr: &'run Expr,
        wanted: usize,
        look: impl FnOnce(&Sequence) -> T,
    ) -> Result<T> {
        match expr.kind {
            Kind::Local { .. } | Kind::Global(_) | Kind::Constant(_) => self.peek(expr, look),
            _ => self.collect(expr, wanted).map(|items| look(&items)),
        }
    }

    #[inline(never)]
    pub(super) fn extreme(&mut self, greatest: bool, call: &'run BuiltinCall, expr: &Expr) -> Scalar {
        let mut best = if greatest { i64::MIN } else { i64::MAX };
        for (index, operand) in call.arguments.iter().enumerate() {
            match self.scalar(operand) {
                Scalar::Integer(integer) => best = if greatest { best.max(integer) } else { best.min(integer) },
                other => return self.extreme_of_others((index > 0).then_some(best), other, index, call, expr),
            }
        }
        Scalar::Integer(best)
    }

    /// Hands the built-in the best of the integers so far, the operand that was none, and those after it.
    #[inline(never)]
    fn extreme_of_others(
        &mut self,
        best: Option<i64>,
        other: Scalar,
        index: usize,
        call: &'run BuiltinCall,
        expr: &Expr,
    ) -> Scalar {
        let result = self.boxed(other).and_then(|other| {
            let mut values = Sequence::from(best);
            values.append(other)?;
            call.arguments[index + 1..].iter().try_for_each(|operand| values.append(self.value(operand)?))?;
            let first = self.slots.top();
            self.slots.push(values.atomize().map_err(|error| self.placed(error, expr))?);
            self.run_builtin(call, first, expr)
        });
        self.unboxed(result)
    }
}
