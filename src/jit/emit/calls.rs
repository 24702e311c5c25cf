//! Functions, calls and tail calls.

use std::cell::RefCell;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Signature, types};
use cranelift_codegen::isa::CallConv;

use super::assumptions::Junction;
use super::forms::{Sink, Target};
use super::frame::{DRIVER, Frame, Mark, signature};
use super::refusal::{Refusal, refuse};
use super::value::{Value, check_count, registers};
use super::{Attempt, Emitted, Entry, Next, Stop};
use crate::ir::{Call, Expr, Kind, Program, RoutineId, RoutineKind, Span};
use crate::jit::runtime::Request;
use crate::jit::shape::Shape;

/// The one that returns three words in registers.
const CONVENTION: CallConv = CallConv::Tail;
/// So many dead buffers may wait for a later iteration's sweep.
pub const SPARE_BUFFERS: usize = 4;

/// The routines that one function reaches by tail calls.
pub struct Tails {
    root: RoutineId,
    mark: Mark,
    /// Each with its output so far and its parameters.
    blocks: RefCell<Vec<(RoutineId, Block, Vec<Value>)>>,
}

/// The place of the function for the routine that was called after so many others. Its entrance follows it.
fn place_of(order: usize) -> u32 {
    2 + 2 * order as u32
}

impl<'p> Attempt<'_, 'p> {
    pub(super) fn functions(&mut self, entry: &Entry<'p>) -> Emitted<Vec<Function>> {
        let inputs = self.assumptions.inputs(entry).to_vec();
        check_count(inputs.len(), Span::NONE)?;
        let driver = self.entrance(DRIVER, |frame| {
            frame.deoptimiser = frame.exit(Next::Start, &[]);
            let inputs = frame.take(&inputs);
            match entry {
                Entry::Function(id) => frame.drive_function(*id, &inputs),
                Entry::Loop(hot_loop, outer) => frame.drive_loop(hot_loop, outer, &inputs),
            }
        })?;
        let mut functions = vec![driver, self.ask_function()?];
        while let Some(&id) = self.called.get(functions.len() / 2 - 1) {
            let place = functions.len() as u32;
            functions.extend([self.callee(place, id)?, self.entrance(place + 1, |frame| frame.relay(place, id))?]);
        }
        Ok(functions)
    }

    fn entrance(&mut self, place: u32, body: impl FnOnce(&mut Frame<'_, '_, 'p>) -> Emitted<()>) -> Emitted<Function> {
        self.function(place, (self.processor.default_call_conv(), &[], &[Shape::Integer]), |frame, _| body(frame))
    }

    /// The shapes of a routine's parameters, and of its result if it is known to give one.
    fn shapes_of(&self, id: RoutineId) -> [Vec<Shape>; 2] {
        [Junction::Parameters(id), Junction::Result(id)]
            .map(|junction| self.assumptions.shapes.get(&junction).cloned().unwrap_or_default())
    }

    fn signature_of(&self, id: RoutineId) -> Signature {
        let [parameters, result] = self.shapes_of(id);
        signature(CONVENTION, &parameters, &result)
    }

    fn callee(&mut self, place: u32, id: RoutineId) -> Emitted<Function> {
        let [parameters, result] = self.shapes_of(id);
        self.function(place, (CONVENTION, &parameters, &result), |frame, arguments| {
            let abandon = frame.deoptimiser;
            frame.check_stack(&arguments, &result);
            let mark = frame.mark();
            match frame.routines(id, &arguments, mark) {
                Ok(value) => {
                    let value = frame.fitted(Junction::Result(id), &[value], frame.attempt.program[id].span)?;
                    if result.is_empty() {
                        return Err(Stop::Again);
                    }
                    frame.sweep(mark, &value, 0);
                    frame.builder.ins().return_(&registers(&value));
                }
                Err(Stop::Ended) => {}
                Err(Stop::Refused(refusal)) => return Err(frame.refuse_routine(id, refusal)),
                Err(Stop::Again) => return Err(Stop::Again),
            }
            frame.builder.set_cold_block(abandon);
            frame.builder.switch_to_block(abandon);
            frame.tell(Request::Leave(id), &[]);
            frame.return_exchanged(&result);
            Ok(())
        })
    }
}

impl<'p> Frame<'_, '_, 'p> {
    fn drive_function(&mut self, id: RoutineId, arguments: &[Value]) -> Emitted<()> {
        let mark = self.mark();
        match self.routines(id, arguments, mark) {
            Ok(result) => {
                self.attempt.tables.may_run_ahead |= result.shape() == Shape::List;
                let done = self.exit(Next::Done, &[result]);
                self.jump(done, &[]);
                Ok(())
            }
            Err(Stop::Ended) if self.has_looped || self.awaits_result => Ok(()),
            Err(Stop::Ended) => {
                let first = self.attempt.assumptions.left_out.values().min().cloned();
                Err(Stop::Refused(
                    first.unwrap_or_else(|| Refusal::new(self.attempt.program[id].span, "never gives a result")),
                ))
            }
            Err(stop) => Err(stop),
        }
    }

    /// Calls a function with the values in the exchange, and leaves its result there.
    fn relay(&mut self, place: u32, id: RoutineId) -> Emitted<()> {
        let [parameters, result] = self.attempt.shapes_of(id);
        let arguments = self.take(&parameters);
        let results = self.invoke(place, id, &arguments, result.first().copied());
        self.put(results.as_slice());
        let zero = self.integer(0);
        self.builder.ins().return_(&[zero]);
        Ok(())
    }

    fn invoke(&mut self, place: u32, id: RoutineId, arguments: &[Value], result: Option<Shape>) -> Option<Value> {
        let callee = self.reference(place, self.attempt.signature_of(id));
        let call = self.builder.ins().call(callee, &registers(arguments));
        result.map(|shape| Value::from_registers(shape, self.builder.inst_results(call)))
    }

    /// Where the stack is nearly full, has this same call made on a new segment.
    fn check_stack(&mut self, arguments: &[Value], result: &[Shape]) {
        let (floor, top) =
            (self.load(types::I64, |runtime| &runtime.stack_floor), self.builder.ins().get_stack_pointer(types::I64));
        let is_full = self.builder.ins().icmp(IntCC::UnsignedLessThan, top, floor);
        self.rarely(is_full, |frame| {
            let convention = frame.attempt.processor.default_call_conv();
            let entrance = frame.reference(frame.place + 1, signature(convention, &[], &[Shape::Integer]));
            let target = frame.builder.ins().func_addr(types::I64, entrance);
            frame.store(target, |runtime| &runtime.target);
            frame.tell(Request::Grow, arguments);
            frame.return_exchanged(result);
            Err(Stop::Ended)
        });
    }

    /// After a deoptimisation the words mean nothing, and the caller does not look at them.
    fn return_exchanged(&mut self, result: &[Shape]) {
        let values = self.take(result);
        self.builder.ins().return_(&registers(&values));
    }

    /// Writes a routine and all that it reaches by tail calls, and gives the result of the last.
    fn routines(&mut self, root: RoutineId, arguments: &[Value], mark: Mark) -> Emitted<Value> {
        self.root = Some(root);
        let (tails, results) = (Tails { root, mark, blocks: RefCell::default() }, self.merge_block());
        self.enter(&tails, root, Value::Empty, arguments, self.attempt.program[root].span)?;
        for place in 0.. {
            let Some((id, block, state)) = tails.blocks.borrow().get(place).cloned() else { break };
            let routine = &self.attempt.program[id];
            self.builder.switch_to_block(block);
            if self.place == DRIVER {
                self.deoptimiser = self.exit(Next::Call(id), &state);
                self.attempt.tables.may_run_ahead |= state[0].shape() != Shape::Empty;
            }
            self.variables.extend(routine.parameters.iter().copied().zip(state[1..].iter().copied()));
            self.tick();
            let target = Target { sink: Sink::Collect, tails: Some((&tails, id)), iteration: None };
            match self.push(&routine.body, state[0], target) {
                Err(Stop::Refused(refusal)) if id != root => return Err(self.refuse_routine(id, refusal)),
                result => self.arrive(results, result)?,
            }
        }
        self.merged(results, self.attempt.program[root].span)
    }

    /// From now on, the branches that call this routine are left out.
    fn refuse_routine(&mut self, id: RoutineId, refusal: Refusal) -> Stop {
        self.attempt.assumptions.refused.insert(id, refusal);
        Stop::Again
    }

    /// Jumps to a routine's block.
    fn enter(&mut self, tails: &Tails, id: RoutineId, output: Value, arguments: &[Value], span: Span) -> Emitted<()> {
        let mut state = self.fitted(Junction::Output(tails.root, id), &[output], span)?;
        state.extend(self.fitted(Junction::Parameters(id), arguments, span)?);
        self.sweep(tails.mark, &state, SPARE_BUFFERS);
        let known = tails.blocks.borrow().iter().find(|(routine, ..)| *routine == id).map(|(_, block, _)| *block);
        self.has_looped |= known.is_some();
        let block = known.unwrap_or_else(|| {
            let block = self.builder.create_block();
            let parameters = self.parameters(block, state.iter().map(|value| value.shape()));
            tails.blocks.borrow_mut().push((id, block, parameters));
            block
        });
        self.jump(block, &state);
        Ok(())
    }

    pub fn tail_call(&mut self, call: &'p Call, expr: &Expr, output: Value, tails: &Tails) -> Emitted<Value> {
        let arguments = self.arguments(call, expr)?;
        self.enter(tails, call.routine, output, &arguments, expr.span)?;
        Err(Stop::Ended)
    }

    pub fn call(&mut self, call: &'p Call, expr: &Expr) -> Emitted<Value> {
        let (id, arguments) = (call.routine, self.arguments(call, expr)?);
        let arguments = self.fitted(Junction::Parameters(id), &arguments, expr.span)?;
        let called = &mut self.attempt.called;
        let order = called.iter().position(|known| *known == id).unwrap_or_else(|| {
            called.push(id);
            called.len() - 1
        });
        let [_, result] = self.attempt.shapes_of(id);
        let Some(value) = self.invoke(place_of(order), id, &arguments, result.first().copied()) else {
            self.awaits_result = true;
            return Err(self.give_up());
        };
        self.follow_deoptimisation();
        self.allocations += usize::from(value.shape() == Shape::List);
        Ok(value)
    }

    fn arguments(&mut self, call: &'p Call, expr: &Expr) -> Emitted<Vec<Value>> {
        let routine = &self.attempt.program[call.routine];
        if routine.kind != RoutineKind::Function {
            return refuse(expr, format!("calls {}", routine.label));
        }
        if let Some(refusal) = self.attempt.assumptions.refused.get(&call.routine) {
            return refuse(expr, format!("calls {}, which {}", routine.label, refusal.reason));
        }
        call.arguments.iter().map(|argument| self.value(argument)).collect()
    }
}

/// Whether a chain of tail calls may lead from `expr` to `goal`.
pub fn leads_to<'p>(program: &'p Program, expr: &'p Expr, goal: RoutineId) -> bool {
    let (mut reached, mut waiting) = (Vec::new(), vec![expr]);
    while let Some(expr) = waiting.pop() {
        expr.walk(&mut |inner| match &inner.kind {
            Kind::Call(call) if inner.tail && !reached.contains(&call.routine) => {
                reached.push(call.routine);
                waiting.push(&program[call.routine].body);
            }
            _ => {}
        });
    }
    reached.contains(&goal)
}
