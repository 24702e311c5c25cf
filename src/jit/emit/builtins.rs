//! Built-ins: the simplest are written out, and for some other pure ones the code calls back.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;

use super::Emitted;
use super::forms::Sink;
use super::frame::Frame;
use super::refusal::{OTHER_TYPES, refuse, unsupported};
use super::value::{Register, Value};
use crate::ir::properties::JitResult;
use crate::ir::{BuiltinCall, Conversion, Expr, Intrinsic, Kind};
use crate::jit::runtime::Request;
use crate::jit::shape::Shape;
use crate::model::atomic::Arithmetic;
use crate::model::{AtomicType, Occurrence, Sequence, SequenceType};

impl<'p> Frame<'_, '_, 'p> {
    pub fn builtin(&mut self, call: &'p BuiltinCall, expr: &'p Expr) -> Emitted<Value> {
        let is_absent = |argument: &&Expr| argument.as_constant().is_some_and(Sequence::is_unset);
        let written: Vec<_> = call.arguments.iter().take_while(|argument| !is_absent(argument)).collect();
        use Intrinsic::*;
        match (call.properties.intrinsic, &written[..]) {
            (Some(Error), _) => Err(self.give_up()),
            (Some(Negate | Abs), [operand]) => self.signed(call.is(Abs), operand, expr),
            (Some(Sqrt), [operand]) => {
                let double = self.value(operand).and_then(|value| self.double(value, expr))?;
                Ok(Value::Double(self.builder.ins().sqrt(double)))
            }
            (Some(Min | Max), [values]) => self.extreme(call.is(Max), values.listed_values(), expr),
            (Some(Sum), [items, zero]) if zero.as_constant().and_then(Sequence::as_integer) == Some(0) => {
                self.total(unconverted(items, AtomicType::AnyAtomic, Occurrence::Any), Sink::Sum)
            }
            (Some(Tail), [items]) => {
                let (value, from, to) = (self.value(items)?, self.integer(1), self.integer(i64::MAX));
                self.slice(value, from, to, expr)
            }
            (Some(Subsequence), [items, start, length @ ..]) => {
                let (value, start, one) = (self.value(items)?, self.whole_number(start)?, self.integer(1));
                let from = self.on_integers(start, Arithmetic::Subtract, one);
                let to = match length {
                    [length] => {
                        self.whole_number(length).map(|length| self.on_integers(from, Arithmetic::Add, length))?
                    }
                    _ => self.integer(i64::MAX),
                };
                self.slice(value, from, to, expr)
            }
            _ => self.call_back(call, expr),
        }
    }

    /// An integer that stands where a double is required. The code deoptimises if a double could not hold it.
    fn whole_number(&mut self, expr: &'p Expr) -> Emitted<Register> {
        const EXACT: i64 = 1 << 50;
        let double = expr.as_constant().and_then(|value| value.single()?.clone().into_atomic()?.to_double());
        let integer = match double.filter(|double| double.fract() == 0.0) {
            Some(double) => self.integer(double as i64),
            None => self.one_integer(unconverted(expr, AtomicType::Double, Occurrence::One))?,
        };
        let (size, bound) = (self.builder.ins().iabs(integer), self.integer(EXACT));
        self.deoptimise_unless(IntCC::UnsignedLessThan, size, bound);
        Ok(integer)
    }

    /// The negation of a number, or its absolute value.
    fn signed(&mut self, is_absolute: bool, operand: &'p Expr, expr: &Expr) -> Emitted<Value> {
        let value = self.value(operand)?;
        if let Value::Double(double) = value {
            let builder = self.builder.ins();
            return Ok(Value::Double(if is_absolute { builder.fabs(double) } else { builder.fneg(double) }));
        }
        let ((integer, is_present), zero) = (self.optional(value, expr)?, self.integer(0));
        let negated = self.on_integers(zero, Arithmetic::Subtract, integer);
        let integer = if is_absolute { self.builder.ins().smax(integer, negated) } else { negated };
        Ok(is_present.map_or(Value::Integer(integer), |is_present| Value::Maybe { integer, is_present }))
    }

    /// The least or the greatest of the operands' integers.
    fn extreme(&mut self, is_greatest: bool, operands: &'p [Expr], expr: &Expr) -> Emitted<Value> {
        let better = |frame: &mut Self, one, other| {
            let builder = frame.builder.ins();
            if is_greatest { builder.smax(one, other) } else { builder.smin(one, other) }
        };
        let worst = self.integer(if is_greatest { i64::MIN } else { i64::MAX });
        let (mut best, mut count) = (None, Some(self.integer(0)));
        for operand in operands {
            let value = self.value(operand)?;
            let candidate = match value {
                Value::Integer(integer) => integer,
                Value::Maybe { integer, is_present } => self.builder.ins().select(is_present, integer, worst),
                _ if value.shape().is_integers() => {
                    self.source_of(value, operand).and_then(|source| self.fold(source, worst, operand, better))?
                }
                _ => return refuse(expr, "takes the least or the greatest of something other than integers"),
            };
            best = Some(best.map_or(candidate, |best| better(self, best, candidate)));
            // Once an operand is sure to be there, the others need no counting.
            let more = self.count(value, operand)?;
            count = count.filter(|_| value.shape() != Shape::Integer).map(|count| self.builder.ins().bor(count, more));
        }
        let integer = best.unwrap_or(worst);
        let is_present = count.map(|count| self.builder.ins().icmp_imm_s(IntCC::NotEqual, count, 0));
        Ok(is_present.map_or(Value::Integer(integer), |is_present| Value::Maybe { integer, is_present }))
    }

    /// Has the evaluator run a pure built-in. The code deoptimises if the result is not of the shape that is usual for it.
    fn call_back(&mut self, call: &'p BuiltinCall, expr: &'p Expr) -> Emitted<Value> {
        let usual = match call.properties.jit_result {
            Some(JitResult::LikeFirstArgument) => None,
            Some(JitResult::Integer) => Some(Shape::Integer),
            Some(JitResult::Integers) => Some(Shape::List),
            Some(JitResult::Double) => Some(Shape::Double),
            Some(JitResult::Boolean) => Some(Shape::Boolean),
            None => return unsupported(expr),
        };
        let argument = |argument: &'p Expr| argument.as_constant().is_none().then(|| self.value(argument)).transpose();
        let values: Vec<Option<Value>> = call.arguments.iter().map(argument).collect::<Emitted<_>>()?;
        let arguments: Vec<_> = values.iter().map(|value| value.map(Value::shape)).collect();
        let result = match usual.or(arguments.first().copied().flatten()) {
            Some(Shape::Slice) => Shape::List,
            Some(Shape::Foreign) | None => return refuse(expr, OTHER_TYPES),
            Some(shape) => shape,
        };
        let operands: Vec<_> = values.into_iter().flatten().collect();
        Ok(self.ask(Request::Builtin { call, expr, arguments, result }, &operands, &[result])[0])
    }
}

/// An argument before its conversion to this type, which integers do not need here.
fn unconverted(argument: &Expr, atomic: AtomicType, occurrence: Occurrence) -> &Expr {
    let needless = SequenceType::atomic(atomic, occurrence);
    match &argument.kind {
        Kind::Convert(convert)
            if convert.check.required == needless && convert.check.conversion == Conversion::Function =>
        {
            &convert.value
        }
        _ => argument,
    }
}
