//! Sequences of integers: joining, counting, indexing and slicing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, types};

use super::forms::Sink;
use super::frame::{Frame, MEMORY};
use super::numbers::is_condition;
use super::refusal::{LAZY, OTHER_TYPES, refuse};
use super::value::{Register, Value};
use super::{Emitted, Stop, address};
use crate::ir::{Compare, Expr, Kind};
use crate::jit::heap::Header;
use crate::jit::runtime::{Feedback, Request};
use crate::jit::shape::Shape;
use crate::model::atomic::{Arithmetic, Comparison};
use crate::plan;

const WORD: i64 = size_of::<i64>() as i64;

impl<'p> Frame<'_, '_, 'p> {
    /// Hands a whole value to a sink, and gives the output after it.
    pub fn send(&mut self, value: Value, expr: &Expr, output: Value, sink: Sink) -> Emitted<Value> {
        let so_far = || output.registers()[0];
        match (sink, value) {
            (_, Value::Empty) => Ok(output),
            (Sink::Collect, _) if output.shape() == Shape::Empty => Ok(value),
            (Sink::Collect, _) if !output.shape().is_integers() || !value.shape().is_integers() => {
                refuse(expr, OTHER_TYPES)
            }
            (Sink::Collect, Value::Integer(integer)) if let Value::List { start, len, buffer } = output => {
                self.appended([start, len, buffer], integer, expr)
            }
            (Sink::Collect, _) => Ok(self.joined(output, value)),
            (Sink::Count, _) => {
                self.count(value, expr).map(|count| Value::Integer(self.builder.ins().iadd(so_far(), count)))
            }
            (Sink::Sum, Value::Integer(integer)) => {
                Ok(Value::Integer(self.on_integers(so_far(), Arithmetic::Add, integer)))
            }
            (Sink::Sum, _) => {
                let source = self.source_of(value, expr)?;
                self.fold(source, so_far(), expr, |frame, sum, item| frame.on_integers(sum, Arithmetic::Add, item))
                    .map(Value::Integer)
            }
            (Sink::Any(found), _) => {
                let count = self.count(value, expr)?;
                self.leave_if(count, found);
                Ok(output)
            }
            (Sink::First(merge), Value::Integer(_) | Value::Double(_) | Value::Boolean(_)) => {
                self.arrive(merge, Ok(value))?;
                Err(Stop::Ended)
            }
            (Sink::First(merge), _) => {
                let (count, none, zero) = (self.count(value, expr)?, self.builder.create_block(), self.integer(0));
                let is_empty = self.builder.ins().icmp(IntCC::Equal, count, zero);
                self.leave_if(is_empty, none);
                let first = self.integer_at(value, zero);
                self.arrive(merge, Ok(Value::Integer(first)))?;
                self.builder.switch_to_block(none);
                Ok(output)
            }
        }
    }

    /// What a sink that counts or adds makes of an expression.
    pub fn total(&mut self, expr: &'p Expr, sink: Sink) -> Emitted<Value> {
        let zero = Value::Integer(self.integer(0));
        self.push(expr, zero, sink.into())
    }

    pub fn joined(&mut self, left: Value, right: Value) -> Value {
        self.ask(Request::Join([left.shape(), right.shape()]), &[left, right], &[Shape::List])[0]
    }

    fn appended(&mut self, [start, len, buffer]: [Register; 3], integer: Register, expr: &Expr) -> Emitted<Value> {
        let (merge, full, end) = (self.merge_block(), self.cold_block(), self.element_address(start, len));
        for (comparison, field) in [(IntCC::NotEqual, Header::FILL), (IntCC::UnsignedGreaterThanOrEqual, Header::LIMIT)]
        {
            let bound = self.builder.ins().load(types::I64, MEMORY, buffer, field as i32);
            let is_blocked = self.builder.ins().icmp(comparison, end, bound);
            self.leave_if(is_blocked, full);
        }
        let (fill, longer) = (self.builder.ins().iadd_imm_s(end, WORD), self.builder.ins().iadd_imm_s(len, 1));
        self.builder.ins().store(MEMORY, integer, end, 0);
        self.builder.ins().store(MEMORY, fill, buffer, Header::FILL as i32);
        self.arrive(merge, Ok(Value::List { start, len: longer, buffer }))?;
        self.builder.switch_to_block(full);
        let copy = self.joined(Value::List { start, len, buffer }, Value::Integer(integer));
        self.arrive(merge, Ok(copy))?;
        self.merged(merge, expr.span)
    }

    pub fn count(&mut self, value: Value, expr: &Expr) -> Emitted<Register> {
        Ok(match value {
            Value::Empty => self.integer(0),
            Value::Integer(_) | Value::Double(_) | Value::Boolean(_) => self.integer(1),
            Value::Maybe { is_present, .. } => self.builder.ins().uextend(types::I64, is_present),
            Value::Slice { len, .. } | Value::List { len, .. } => len,
            Value::Foreign(_) => return refuse(expr, OTHER_TYPES),
        })
    }

    fn element_address(&mut self, start: Register, index: Register) -> Register {
        let offset = self.builder.ins().imul_imm_s(index, WORD);
        self.builder.ins().iadd(start, offset)
    }

    pub fn element(&mut self, start: Register, index: Register) -> Register {
        let address = self.element_address(start, index);
        self.builder.ins().load(types::I64, MEMORY, address, 0)
    }

    /// An integer of a value, at an index that is known to be in range.
    fn integer_at(&mut self, value: Value, index: Register) -> Register {
        match value {
            Value::Slice { start, .. } | Value::List { start, .. } => self.element(start, index),
            _ => value.registers().first().copied().unwrap_or(index),
        }
    }

    /// The one item of a value. The code deoptimises if there are more or fewer.
    pub fn single(&mut self, value: Value, expr: &Expr) -> Emitted<Value> {
        if let Value::Integer(_) | Value::Double(_) | Value::Boolean(_) = value {
            return Ok(value);
        }
        let (count, zero, one) = (self.count(value, expr)?, self.integer(0), self.integer(1));
        self.deoptimise_unless(IntCC::Equal, count, one);
        Ok(Value::Integer(self.integer_at(value, zero)))
    }

    /// An integer, and whether it is there if it may not be. The code deoptimises at a list of any other length than one.
    pub fn optional(&mut self, value: Value, expr: &Expr) -> Emitted<(Register, Option<Register>)> {
        match value {
            Value::Empty => Ok((self.integer(0), Some(self.boolean(false)))),
            Value::Maybe { integer, is_present } => Ok((integer, Some(is_present))),
            _ if let Value::Integer(integer) = self.single(value, expr)? => Ok((integer, None)),
            _ => refuse(expr, OTHER_TYPES),
        }
    }

    /// The first integer of a range, and their number.
    pub fn bounds(&mut self, bounds: &'p [Expr; 2]) -> Emitted<[Register; 2]> {
        let [first, last] = [self.one_integer(&bounds[0])?, self.one_integer(&bounds[1])?];
        let (span, one, zero) = (self.on_integers(last, Arithmetic::Subtract, first), self.integer(1), self.integer(0));
        let count = self.on_integers(span, Arithmetic::Add, one);
        Ok([first, self.builder.ins().smax(count, zero)])
    }

    pub fn range(&mut self, bounds: &'p [Expr; 2]) -> Emitted<Value> {
        let operands = self.bounds(bounds)?.map(Value::Integer);
        Ok(self.ask(Request::Materialise, &operands, &[Shape::List])[0])
    }

    pub fn item_at(&mut self, [sequence, index]: &'p [Expr; 2], expr: &Expr) -> Emitted<Value> {
        if is_computed(sequence) && index.as_constant().and_then(|index| index.as_integer()) == Some(1) {
            let merge = self.merge_block();
            let none = self.push(sequence, Value::Empty, Sink::First(merge).into());
            self.arrive(merge, none)?;
            return self.merged(merge, expr.span);
        }
        if is_condition(index) {
            let merge = self.merge_block();
            self.either(index, merge, |frame, truth| if truth { frame.value(sequence) } else { Ok(Value::Empty) })?;
            return self.merged(merge, expr.span);
        }
        let (position, is_present) = match self.offset_from_variable(index) {
            // A sum that wraps round is out of range, as the true one is.
            Some((base, step)) => (self.builder.ins().iadd_imm_s(base, step), None),
            _ => self.value(index).and_then(|value| self.optional(value, index))?,
        };
        let zero = self.integer(0);
        let position = is_present.map_or(position, |is_present| self.builder.ins().select(is_present, position, zero));
        let value = self.part_of(sequence)?;
        self.at_position(value, position, expr)
    }

    /// The integer in `$i + 1` or `$i - 1`, and what is added to it.
    fn offset_from_variable(&self, index: &Expr) -> Option<(Register, i64)> {
        let Kind::Arithmetic(chain) = &index.kind else { return None };
        let (&Value::Integer(base), [(operator, step)]) =
            (self.variables.get(&chain.first.as_local()?)?, &chain.rest[..])
        else {
            return None;
        };
        let step = plan::offset(*operator, step).filter(|step| i32::try_from(*step).is_ok())?;
        (!chain.is_compatible).then_some((base, step))
    }

    pub fn last_item(&mut self, sequence: &'p Expr, expr: &Expr) -> Emitted<Value> {
        let value = self.value(sequence)?;
        let count = self.count(value, expr)?;
        self.at_position(value, count, expr)
    }

    /// An index is taken to be in range until it has once been out of it.
    fn at_position(&mut self, value: Value, position: Register, expr: &Expr) -> Emitted<Value> {
        if !value.shape().is_integers() {
            return refuse(expr, OTHER_TYPES);
        }
        let (count, index) = (self.count(value, expr)?, self.builder.ins().iadd_imm_s(position, -1));
        let misses = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, count);
        if !self.attempt.assumptions.misses.contains(&address(expr)) {
            self.rarely(misses, |frame| {
                frame.tell(Request::Revise(Feedback::Misses(address(expr))), &[]);
                Err(frame.give_up())
            });
            return Ok(Value::Integer(self.integer_at(value, index)));
        }
        let (merge, none) = (self.merge_block(), self.builder.create_block());
        self.leave_if(misses, none);
        let found = self.integer_at(value, index);
        self.arrive(merge, Ok(Value::Integer(found)))?;
        self.builder.switch_to_block(none);
        self.arrive(merge, Ok(Value::Empty))?;
        self.merged(merge, expr.span)
    }

    /// A sequence of which the evaluator would compute no more than is taken.
    fn part_of(&mut self, sequence: &'p Expr) -> Emitted<Value> {
        let mut may_take_long = false;
        sequence.walk(&mut |part| {
            may_take_long |= matches!(part.kind, Kind::Call(_) | Kind::For(_) | Kind::Filter(_) | Kind::Iterate(_))
        });
        if may_take_long && is_computed(sequence) { refuse(sequence, LAZY) } else { self.value(sequence) }
    }

    pub fn window(&mut self, window: &'p Compare, expr: &Expr) -> Emitted<Value> {
        let (bound, value) = (self.one_integer(&window.left)?, self.part_of(&window.right)?);
        let [zero, one, all] = [0, 1, i64::MAX].map(|integer| self.integer(integer));
        let below = self.on_integers(bound, Arithmetic::Subtract, one);
        match window.comparison {
            Comparison::Equal => self.slice(value, below, bound, expr),
            Comparison::Greater => self.slice(value, zero, below, expr),
            Comparison::GreaterOrEqual => self.slice(value, zero, bound, expr),
            Comparison::Less => self.slice(value, bound, all, expr),
            Comparison::LessOrEqual => self.slice(value, below, all, expr),
            Comparison::NotEqual => {
                let (before, after) = (self.slice(value, zero, below, expr)?, self.slice(value, bound, all, expr)?);
                Ok(self.joined(before, after))
            }
        }
    }

    /// The items from one index up to another, both counted from 0 and cut to those that exist.
    pub fn slice(&mut self, value: Value, from: Register, to: Register, expr: &Expr) -> Emitted<Value> {
        if !value.shape().is_integers() {
            return refuse(expr, OTHER_TYPES);
        }
        let value = if value.shape().may_be_many() { value } else { self.joined(value, Value::Empty) };
        let (mut registers, zero) = (value.registers(), self.integer(0));
        let mut clamp = |index, least, most| {
            let raised = self.builder.ins().smax(index, least);
            self.builder.ins().smin(raised, most)
        };
        let from = clamp(from, zero, registers[1]);
        let to = clamp(to, from, registers[1]);
        (registers[0], registers[1]) = (self.element_address(registers[0], from), self.builder.ins().isub(to, from));
        Ok(Value::from_registers(value.shape(), &registers))
    }
}

/// Whether the evaluator makes its items one after another, and can stop between them.
fn is_computed(sequence: &Expr) -> bool {
    use Kind::*;
    matches!(
        sequence.kind,
        Sequence(_) | If(_) | Let(_) | Force(_) | For(_) | Filter(_) | Iterate(_) | Call(_) | Bind(_)
    )
}
