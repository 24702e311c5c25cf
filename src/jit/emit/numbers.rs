//! Arithmetic, comparisons and conversions.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, InstructionData, ValueDef, types};

use super::Emitted;
use super::frame::Frame;
use super::refusal::{OTHER_TYPES, refuse};
use super::value::{Register, Value};
use crate::ir::{Cast, Chain, Compare, CompareStyle, Conversion, Convert, Expr, StaticType};
use crate::jit::shape::Shape;
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::{Atomic, AtomicType, Item, ItemType, Occurrence, SequenceType};

const DECIMALS: &str = "computes with decimals, which `div` makes of integers";

/// A decimal constant can stand only beside a double, which it then becomes.
#[derive(Clone, Copy)]
enum Operand {
    Value(Value),
    Decimal(f64),
}

impl<'p> Frame<'_, '_, 'p> {
    fn operand(&mut self, expr: &'p Expr) -> Emitted<Operand> {
        decimal(expr).map_or_else(|| self.value(expr).map(Operand::Value), |decimal| Ok(Operand::Decimal(decimal)))
    }

    pub fn one_integer(&mut self, expr: &'p Expr) -> Emitted<Register> {
        let value = self.value(expr)?;
        if let Value::Integer(integer) = self.single(value, expr)? { Ok(integer) } else { refuse(expr, OTHER_TYPES) }
    }

    pub fn both(&mut self, truth: Register, other: Option<Register>) -> Register {
        other.map_or(truth, |other| self.builder.ins().band(truth, other))
    }

    pub fn double(&mut self, value: Value, expr: &Expr) -> Emitted<Register> {
        match self.single(value, expr)? {
            Value::Double(double) => Ok(double),
            Value::Integer(integer) => Ok(self.builder.ins().fcvt_from_sint(types::F64, integer)),
            _ => refuse(expr, OTHER_TYPES),
        }
    }

    /// Two doubles if they are wanted or either is one, and otherwise two values that are no doubles.
    fn promoted(&mut self, operands: [Operand; 2], wants_doubles: bool, expr: &Expr) -> Emitted<[Value; 2]> {
        let has_double =
            wants_doubles || operands.iter().any(|operand| matches!(operand, Operand::Value(Value::Double(_))));
        let mut promote = |operand| match operand {
            Operand::Value(value) if has_double => self.double(value, expr).map(Value::Double),
            Operand::Decimal(decimal) if has_double => Ok(Value::Double(self.builder.ins().f64const(decimal))),
            Operand::Value(value) => Ok(value),
            Operand::Decimal(_) => refuse(expr, DECIMALS),
        };
        Ok([promote(operands[0])?, promote(operands[1])?])
    }

    pub fn arithmetic(&mut self, chain: &'p Chain, expr: &Expr) -> Emitted<Value> {
        let mut left = self.operand(&chain.first)?;
        for (operator, right) in &chain.rest {
            let right = self.operand(right)?;
            let operands = self.promoted([left, right], chain.is_compatible, expr)?;
            left = Operand::Value(self.operate(operands, *operator, expr)?);
        }
        if let Operand::Value(value) = left { Ok(value) } else { refuse(expr, DECIMALS) }
    }

    pub fn operate(&mut self, operands: [Value; 2], operator: Arithmetic, expr: &Expr) -> Emitted<Value> {
        if let [Value::Double(left), Value::Double(right)] = operands {
            return Ok(Value::Double(match operator {
                Arithmetic::Add => self.builder.ins().fadd(left, right),
                Arithmetic::Subtract => self.builder.ins().fsub(left, right),
                Arithmetic::Multiply => self.builder.ins().fmul(left, right),
                Arithmetic::Divide => self.builder.ins().fdiv(left, right),
                Arithmetic::IntegerDivide | Arithmetic::Modulo => {
                    return refuse(expr, "uses `idiv` or `mod` on doubles");
                }
            }));
        }
        if operator == Arithmetic::Divide {
            return refuse(expr, DECIMALS);
        }
        let ((left, has_left), (right, has_right)) =
            (self.optional(operands[0], expr)?, self.optional(operands[1], expr)?);
        let integer = self.on_integers(left, operator, right);
        let is_present = has_left.map(|has_left| self.both(has_left, has_right)).or(has_right);
        Ok(is_present.map_or(Value::Integer(integer), |is_present| Value::Maybe { integer, is_present }))
    }

    /// The code deoptimises at an overflow, and from a division by zero.
    pub fn on_integers(&mut self, left: Register, operator: Arithmetic, right: Register) -> Register {
        let is_step = self.constant_in(right).is_some_and(|step| step > 0);
        let (result, overflows) = match operator {
            // A comparison joins its jump in one instruction, which the flag of an overflow does not.
            Arithmetic::Add if is_step => {
                let sum = self.builder.ins().iadd(left, right);
                (sum, self.builder.ins().icmp(IntCC::SignedLessThan, sum, left))
            }
            Arithmetic::Subtract if is_step => {
                let difference = self.builder.ins().isub(left, right);
                (difference, self.builder.ins().icmp(IntCC::SignedGreaterThan, difference, left))
            }
            Arithmetic::Add => self.builder.ins().sadd_overflow(left, right),
            Arithmetic::Subtract => self.builder.ins().ssub_overflow(left, right),
            Arithmetic::Multiply => self.builder.ins().smul_overflow(left, right),
            Arithmetic::Divide | Arithmetic::IntegerDivide | Arithmetic::Modulo => {
                // A divisor of -1 can overflow, and is rare enough to leave to the evaluator with 0.
                if self.constant_in(right).is_none_or(|divisor| matches!(divisor, -1 | 0)) {
                    let (raised, one) = (self.builder.ins().iadd_imm_s(right, 1), self.integer(1));
                    self.deoptimise_unless(IntCC::UnsignedGreaterThan, raised, one);
                }
                let builder = self.builder.ins();
                return if operator == Arithmetic::Modulo {
                    builder.srem(left, right)
                } else {
                    builder.sdiv(left, right)
                };
            }
        };
        self.deoptimise_if(overflows);
        result
    }

    fn constant_in(&self, register: Register) -> Option<i64> {
        let graph = &self.builder.func.dfg;
        let ValueDef::Result(instruction, _) = graph.value_def(register) else { return None };
        if let InstructionData::UnaryImm { imm, .. } = graph.insts[instruction] { Some(imm.bits()) } else { None }
    }

    /// A missing operand makes it false, unless it `needs_both`: the code then deoptimises.
    pub fn compare(&mut self, compare: &'p Compare, expr: &Expr, needs_both: bool) -> Emitted<Register> {
        let operands = [self.operand(&compare.left)?, self.operand(&compare.right)?];
        let (mut operands, comparison) = (self.promoted(operands, false, expr)?, compare.comparison);
        if needs_both || compare.style.is_compatible() {
            operands = [self.single(operands[0], expr)?, self.single(operands[1], expr)?];
        }
        let is_searched = |value: Value| value.shape().may_be_many() && compare.style == CompareStyle::General;
        match operands {
            [Value::Double(left), Value::Double(right)] => {
                Ok(self.builder.ins().fcmp(codes(comparison).1, left, right))
            }
            [Value::Boolean(left), Value::Boolean(right)] => {
                Ok(self.builder.ins().icmp(codes(comparison).0, left, right))
            }
            [list, other] if is_searched(list) => self.search(list, comparison, other, expr),
            [other, list] if is_searched(list) => self.search(list, comparison.reversed(), other, expr),
            [left, right] => {
                let ((left, has_left), (right, has_right)) = (self.optional(left, expr)?, self.optional(right, expr)?);
                let holds = self.builder.ins().icmp(codes(comparison).0, left, right);
                Ok([has_left, has_right].into_iter().fold(holds, |holds, has| self.both(holds, has)))
            }
        }
    }

    /// Whether some integer of a list stands so to the other value.
    fn search(&mut self, list: Value, comparison: Comparison, other: Value, expr: &Expr) -> Emitted<Register> {
        let (source, (other, is_present), none) =
            (self.source_of(list, expr)?, self.optional(other, expr)?, self.integer(0));
        self.limit_search(source);
        let found = self.fold(source, none, expr, |frame, found, item| {
            let holds = frame.builder.ins().icmp(codes(comparison).0, item, other);
            let holds = frame.builder.ins().uextend(types::I64, holds);
            frame.builder.ins().bor(found, holds)
        })?;
        let found = self.builder.ins().ireduce(types::I8, found);
        Ok(self.both(found, is_present))
    }

    pub fn convert(&mut self, Convert { value, check }: &'p Convert, expr: &Expr) -> Emitted<Value> {
        let (value, required) = (self.value(value)?, &check.required);
        let is_promoted = required.item == ItemType::Atomic(AtomicType::Double) && check.conversion != Conversion::None;
        if value.shape() == Shape::Empty && !check.conversion.is_compatible() && required.occurrence.allows_zero() {
            return Ok(value);
        }
        if is_promoted && required.occurrence.allows(1) {
            return self.double(value, expr).map(Value::Double);
        }
        if !value.shape().specimen().is_some_and(|item| required.item.matches(&item)) {
            return refuse(expr, OTHER_TYPES);
        }
        match required.occurrence {
            Occurrence::Zero => Err(self.give_up()),
            Occurrence::Any => Ok(value),
            Occurrence::Optional if value.shape() == Shape::Maybe && !check.conversion.is_compatible() => Ok(value),
            Occurrence::One | Occurrence::Optional => self.single(value, expr),
            Occurrence::OneOrMore => {
                let (count, zero) = (self.count(value, expr)?, self.integer(0));
                self.deoptimise_unless(IntCC::NotEqual, count, zero);
                Ok(value)
            }
        }
    }

    pub fn cast(&mut self, cast: &'p Cast, expr: &Expr) -> Emitted<Value> {
        let value = self.value(&cast.value)?;
        match (self.single(value, expr)?, cast.target) {
            (value, AtomicType::Double) => self.double(value, expr).map(Value::Double),
            (Value::Integer(integer), AtomicType::Integer) => Ok(Value::Integer(integer)),
            (Value::Boolean(truth), AtomicType::Integer) => {
                Ok(Value::Integer(self.builder.ins().uextend(types::I64, truth)))
            }
            (Value::Double(double), AtomicType::Integer) => {
                // Above this a double's decimal digits need not be those of its value.
                let (size, bound) = (self.builder.ins().fabs(double), self.builder.ins().f64const(1e15));
                let is_beyond = self.builder.ins().fcmp(FloatCC::UnorderedOrGreaterThanOrEqual, size, bound);
                self.deoptimise_if(is_beyond);
                Ok(Value::Integer(self.builder.ins().fcvt_to_sint_sat(types::I64, double)))
            }
            _ => refuse(expr, OTHER_TYPES),
        }
    }

    pub fn instance_of(&mut self, (operand, required): &'p (Expr, SequenceType), expr: &Expr) -> Emitted<Value> {
        let value = self.value(operand)?;
        let Some(item) = self.single(value, expr)?.shape().specimen() else { return refuse(expr, OTHER_TYPES) };
        Ok(Value::Boolean(self.boolean(required.matches(&item.into()))))
    }
}

/// Whether it is known to give no number, so that as a predicate it is no position.
pub fn is_condition(predicate: &Expr) -> bool {
    predicate.inferred.has_only(StaticType::BOOLEAN.items)
}

/// The value of a decimal constant.
fn decimal(expr: &Expr) -> Option<f64> {
    match expr.as_constant()?.single()? {
        Item::Atomic(decimal @ Atomic::Decimal(_)) => decimal.to_double(),
        _ => None,
    }
}

fn codes(comparison: Comparison) -> (IntCC, FloatCC) {
    match comparison {
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::GreaterOrEqual => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
    }
}
