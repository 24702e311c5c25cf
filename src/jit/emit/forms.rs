//! Which form is written by what. As in the evaluator, some give a `value`, some `push` items and some `branch`.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder};

use super::calls::{Tails, leads_to};
use super::frame::Frame;
use super::loops::Iteration;
use super::refusal::{LAZY, OTHER_TYPES, Refusal, refuse, unsupported};
use super::value::{MergeBlock, Register, Value};
use super::{Emitted, Stop, address};
use crate::ir::{CompareStyle, Evaluation, Expr, If, Kind, RoutineId};
use crate::jit::runtime::{Feedback, Request};
use crate::jit::shape::Shape;
use crate::model::{Atomic, Item, Sequence, stack};

/// Compiling more expressions than this would take longer than most runs.
const LARGEST_UNIT: usize = 5000;
const LONGEST_CONSTANT: usize = 1 << 24;

/// What becomes of pushed items. The *output* that is handed from each to the next holds what has come of them so far.
#[derive(Clone, Copy)]
pub enum Sink {
    Collect,
    Count,
    Sum,
    /// The first goes to this merge block.
    First(MergeBlock),
    /// At the first, the code goes to this block.
    Any(Block),
}

#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub sink: Sink,
    /// In tail position, the routine that is being written.
    pub tails: Option<(&'t Tails, RoutineId)>,
    /// At the end of a loop's body, that loop.
    pub iteration: Option<&'t Iteration<'t>>,
}

impl From<Sink> for Target<'_> {
    fn from(sink: Sink) -> Self {
        Self { sink, tails: None, iteration: None }
    }
}

impl<'p> Frame<'_, '_, 'p> {
    pub fn value(&mut self, expr: &'p Expr) -> Emitted<Value> {
        self.push(expr, Value::Empty, Sink::Collect.into())
    }

    /// Sends the items of `expr` to the target, and gives the output after them.
    pub fn push(&mut self, expr: &'p Expr, output: Value, target: Target<'_>) -> Emitted<Value> {
        self.attempt.size += 1;
        if self.attempt.size > LARGEST_UNIT {
            return Err(Stop::Refused(Refusal::too_large(expr.span)));
        }
        stack::guarded(|| match (&expr.kind, target.tails, target.iteration) {
            (Kind::Sequence(operands), ..) => {
                let Some((last, others)) = operands.split_last() else { return Ok(output) };
                let output =
                    others.iter().try_fold(output, |output, operand| self.push(operand, output, target.sink.into()))?;
                self.push(last, output, target)
            }
            (Kind::If(choice), ..) => self.choose(choice, expr, output, target),
            (Kind::Let(binding), ..) if binding.evaluation == Evaluation::Eager => {
                let value = self.value(&binding.value)?;
                self.variables.insert(binding.variable, value);
                self.push(&binding.body, output, target)
            }
            (Kind::Let(binding), ..) => self.with_thunk(binding, |frame| frame.push(&binding.body, output, target)),
            (Kind::Force(operands), ..) => self.forcing(&operands[0], |frame| frame.push(&operands[1], output, target)),
            // Nothing here reads a dynamic variable, and a function starts without them.
            (Kind::Bind(bind), ..) if bind.value.as_constant().is_some() => self.push(&bind.body, output, target),
            (Kind::For(each), ..) => self.for_each(each, false, output, target.sink),
            (Kind::Filter(each), ..) => self.for_each(each, true, output, target.sink),
            (Kind::Iterate(iterate), ..) => self.iterate(iterate, output, target.sink),
            (Kind::NextIteration(changes), _, Some(iteration)) => self.next_iteration(iteration, changes, output),
            (Kind::Break(operand), _, Some(iteration)) => self.break_off(iteration, operand, output, target.sink),
            (Kind::Call(call), Some((tails, _)), _) if expr.tail => self.tail_call(call, expr, output, tails),
            // The check would make the stack grow with each iteration.
            (Kind::Convert(_), Some((_, id)), _) if expr.tail && leads_to(self.attempt.program, expr, id) => {
                refuse(expr, "must check the result of a tail call to a function with another declared type")
            }
            _ => {
                let value = self.whole_value(expr)?;
                let is_lazy =
                    matches!(target.sink, Sink::First(_) | Sink::Any(_)) && matches!(expr.kind, Kind::Call(_));
                if is_lazy && value.shape().may_be_many() {
                    return refuse(expr, LAZY);
                }
                self.send(value, expr, output, target.sink)
            }
        })
    }

    fn whole_value(&mut self, expr: &'p Expr) -> Emitted<Value> {
        match &expr.kind {
            Kind::Constant(value) => self.constant(value, expr),
            Kind::Local(variable) => self.variables.get(variable).copied().map_or_else(|| unsupported(expr), Ok),
            Kind::Global(_) | Kind::Hoisted(_) => match (self.attempt.known)(expr) {
                Some(value) => self.constant(&value, expr),
                None => {
                    self.tell(Request::Revise(Feedback::Wait), &[]);
                    self.awaits_result = true;
                    Err(self.give_up())
                }
            },
            Kind::Fail(_) => Err(self.give_up()),
            // At an error the code deoptimises, and the evaluator finds the handler or defers it.
            Kind::Defer(value) => self.value(value),
            Kind::Try(attempt) => self.value(&attempt.body),
            Kind::Present(operand) => self.value(operand).and_then(|value| self.single(value, expr)),
            Kind::Call(call) => self.call(call, expr),
            Kind::CallBuiltin(call) => self.builtin(call, expr),
            Kind::Arithmetic(chain) => self.arithmetic(chain, expr),
            Kind::Compare(compare) => {
                self.compare(compare, expr, compare.style == CompareStyle::Value).map(Value::Boolean)
            }
            Kind::Convert(convert) => self.convert(convert, expr),
            Kind::Cast(cast) => self.cast(cast, expr),
            Kind::InstanceOf(test) => self.instance_of(test, expr),
            Kind::Range(bounds) => self.range(bounds),
            Kind::ItemAt(operands) => self.item_at(operands, expr),
            Kind::LastItem(operand) => self.last_item(operand, expr),
            Kind::Window(window) => self.window(window, expr),
            Kind::Count(operand) => self.total(operand, Sink::Count),
            Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Exists(_) => {
                let merge = self.merge_block();
                self.either(expr, merge, |frame, truth| Ok(Value::Boolean(frame.boolean(truth))))?;
                self.merged(merge, expr.span)
            }
            _ => unsupported(expr),
        }
    }

    fn constant(&mut self, value: &Sequence, expr: &Expr) -> Emitted<Value> {
        Ok(match value.single() {
            Some(Item::Atomic(Atomic::Integer(integer))) => Value::Integer(self.integer(*integer)),
            Some(Item::Atomic(Atomic::Double(double))) => Value::Double(self.builder.ins().f64const(*double)),
            Some(Item::Atomic(Atomic::Boolean(truth))) => Value::Boolean(self.boolean(*truth)),
            _ if value.is_empty() => Value::Empty,
            _ if Shape::of(value) == Shape::Slice && value.len() <= LONGEST_CONSTANT => {
                let integers: Vec<_> = (0..).map_while(|index| value.integer_at(index)).collect();
                let [start, len] = [address(&integers[0]), integers.len()].map(|word| self.word(word));
                self.attempt.tables.constants.push(integers);
                Value::Slice { start, len }
            }
            _ => return refuse(expr, OTHER_TYPES),
        })
    }

    /// Goes to the first block if the effective boolean value is true, and otherwise to the second.
    pub fn branch(&mut self, expr: &'p Expr, [yes, no]: [Block; 2]) -> Emitted<()> {
        let written = stack::guarded(|| match &expr.kind {
            Kind::Not(operand) => self.branch(operand, [no, yes]),
            Kind::Force(operands) => self.forcing(&operands[0], |frame| frame.branch(&operands[1], [yes, no])),
            Kind::And(operands) | Kind::Or(operands) => {
                let is_and = matches!(expr.kind, Kind::And(_));
                for operand in operands {
                    let onward = self.builder.create_block();
                    self.branch(operand, if is_and { [onward, no] } else { [yes, onward] })?;
                    self.builder.switch_to_block(onward);
                }
                Err(self.jump(if is_and { yes } else { no }, &[]))
            }
            Kind::Exists(operand) => {
                self.push(operand, Value::Empty, Sink::Any(yes).into())?;
                Err(self.jump(no, &[]))
            }
            _ => self.truth(expr).map(|truth| _ = self.builder.ins().brif(truth, yes, &[], no, &[])),
        });
        if let Err(Stop::Ended) = written { Ok(()) } else { written }
    }

    fn truth(&mut self, expr: &'p Expr) -> Emitted<Register> {
        if let Kind::Compare(compare) = &expr.kind {
            return self.compare(compare, expr, false);
        }
        let value = self.value(expr)?;
        if let Value::Double(double) = value {
            let zero = self.builder.ins().f64const(0.0);
            let (below, above) = (
                self.builder.ins().fcmp(FloatCC::LessThan, double, zero),
                self.builder.ins().fcmp(FloatCC::LessThan, zero, double),
            );
            return Ok(self.builder.ins().bor(below, above));
        }
        if let Value::Boolean(truth) = value {
            return Ok(truth);
        }
        let (integer, is_present) = self.optional(value, expr)?;
        let is_not_zero = self.builder.ins().icmp_imm_s(IntCC::NotEqual, integer, 0);
        Ok(self.both(is_not_zero, is_present))
    }

    /// Writes a branch for each truth of a condition, and brings their values to a merge block.
    pub fn either(
        &mut self,
        condition: &'p Expr,
        merge: MergeBlock,
        mut arm: impl FnMut(&mut Self, bool) -> Emitted<Value>,
    ) -> Emitted<()> {
        let blocks = [(); 2].map(|()| self.builder.create_block());
        self.branch(condition, blocks)?;
        blocks.into_iter().zip([true, false]).try_for_each(|(block, truth)| {
            self.builder.switch_to_block(block);
            let value = arm(self, truth);
            self.arrive(merge, value)
        })
    }

    fn choose(&mut self, choice: &'p If, expr: &Expr, output: Value, target: Target<'_>) -> Emitted<Value> {
        // A choice between two integers that are at hand needs no jump, which might be mispredicted.
        if let (Kind::Compare(_), Some(then), Some(otherwise)) =
            (&choice.condition.kind, self.at_hand(&choice.then), self.at_hand(&choice.otherwise))
        {
            let truth = self.truth(&choice.condition)?;
            let chosen = self.builder.ins().select(truth, then, otherwise);
            return self.send(Value::Integer(chosen), expr, output, target.sink);
        }
        let merge = self.merge_block();
        self.either(&choice.condition, merge, |frame, truth| {
            let arm = if truth { &choice.then } else { &choice.otherwise };
            if frame.attempt.assumptions.left_out.contains_key(&address(arm)) {
                return Err(frame.give_up());
            }
            frame.push(arm, output, target).map_err(|stop| match stop {
                Stop::Refused(refusal) if frame.attempt.size <= LARGEST_UNIT => {
                    frame.attempt.assumptions.left_out.insert(address(arm), refusal);
                    Stop::Again
                }
                stop => stop,
            })
        })?;
        self.merged(merge, expr.span)
    }

    fn at_hand(&mut self, expr: &Expr) -> Option<Register> {
        match expr.as_local().and_then(|variable| self.variables.get(&variable)) {
            Some(Value::Integer(integer)) => Some(*integer),
            _ => Some(self.integer(expr.as_constant()?.as_integer()?)),
        }
    }
}
