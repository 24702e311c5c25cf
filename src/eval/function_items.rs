//! Making and calling function items.

use std::fmt::Display;

use super::{Flow, Machine, Output, Running, Runtime};
use crate::ir::RoutineId;
use crate::model::{Code, Error, Function, Item, Result, Sequence, SequenceType, Signature};
use crate::plan::{ItemCall, Operand, Slot};

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// A closure is a routine with values for its last parameters.
    #[inline(never)]
    pub fn make_closure(&mut self, id: RoutineId, captures: &[Operand], to: Slot) -> Flow {
        let (prototype, mut frame) = (self.running.prototype(id).clone(), self.frames.current());
        let capture = |place: usize, value: &mut Sequence| frame.take_into(value, captures[place]);
        let closure = Function::closure(prototype, id.0, captures.len(), capture);
        frame.set(to, closure);
        Flow::Done
    }

    /// Calls a function, map or array, converting the arguments to its signature.
    pub fn call_item(&mut self, function: &Item, arguments: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        let first = self.frames.end();
        let count = self.frames.put(first, arguments);
        let Some((routine, captures)) = self.running.closure(function, self.frames.range(first, count)) else {
            return self.item_value(function, first, count);
        };
        self.frames.reserve((first + count) as usize + captures.len() + 1);
        (first + count..).zip(captures).for_each(|(slot, value)| self.frames.slot(slot).set_shared(value));
        self.call_for_value(routine, first, first).map(|_| self.frames.slot(first).take())
    }

    #[inline(always)]
    pub(super) fn call_item_instruction(&mut self, call: &ItemCall, out: &mut Output<'_, '_>) -> Result<Flow> {
        match (self.open_closure(call), call.to) {
            (Some((routine, _)), Some(to)) => self.call_for_value(routine, call.first, to),
            (Some((routine, count)), None) => Ok(self.tail_call_from(routine, call.first, count)),
            (None, _) => self.call_any_item(call, out),
        }
    }

    /// If the callee can be called like a routine, this adds its captures to the arguments, and counts them all.
    #[inline(never)]
    fn open_closure(&mut self, &ItemCall { function, first, count, .. }: &ItemCall) -> Option<(RoutineId, u32)> {
        let (Operand::Shared(slot) | Operand::Last(slot)) = function else { return None };
        let (below, above) = self.frames.split(first + count);
        let (routine, captures) = self.running.closure(below[slot as usize].single()?, &below[first as usize..])?;
        above.get_mut(..captures.len())?.iter_mut().zip(captures).for_each(|(slot, value)| slot.set_shared(value));
        let all = count + captures.len() as u32;
        self.frames.current().release(function);
        Some((routine, all))
    }

    #[inline(never)]
    fn call_any_item(&mut self, call: &ItemCall, out: &mut Output<'_, '_>) -> Result<Flow> {
        let callee = self.frames.current().take(call.function);
        let function = callee.as_callee()?;
        match call.to {
            // A coerced function asks for a check of its result, and for that the output must collect.
            None if out.collected().is_some() => self.enter_item(function, call.first, call.count, out),
            None => out.append(self.item_value(function, call.first, call.count)?),
            Some(to) => {
                let value = self.item_value(function, call.first, call.count)?;
                self.frames.current().set(to, value);
                Ok(Flow::Done)
            }
        }
    }

    #[inline(never)]
    fn item_value(&mut self, function: &Item, first: Slot, count: u32) -> Result<Sequence> {
        if !self.stack.has_room() {
            return self.on_new_segment(move |machine| machine.item_value(function, first, count));
        }
        let mut out = Output::collector();
        self.call_loop(first, &mut out, |machine, out| machine.enter_item(function, 0, count, out))?;
        Ok(out.into_items())
    }

    /// Makes a tail call of `callee` on `count` slots from `first` upwards. `out` collects.
    #[inline(never)]
    fn enter_item(&mut self, mut callee: &Item, first: Slot, mut count: u32, out: &mut Output<'_, '_>) -> Result<Flow> {
        while let Item::Function(function) = callee {
            self.convert_arguments(first, count, function.signature(), function)?;
            callee = match function.code() {
                Code::Routine { index, captures } => {
                    if let Some(program) = function.program().filter(|_| !self.running.owns(function)) {
                        self.frames.range(first, count).iter().try_for_each(Sequence::raise_deferred)?;
                        self.pending.resume(self.running);
                        self.running = self.instances.find(program)?;
                    }
                    count += self.frames.put(first + count, captures.iter().map(Sequence::share));
                    return Ok(self.tail_call_from(RoutineId(*index), first, count));
                }
                Code::Native(native) => {
                    self.frames.range(first, count).iter().try_for_each(Sequence::raise_deferred)?;
                    return out.append(native.call(self.take_arguments(first, count))?);
                }
                Code::Fail(error) => return Err(error.clone()),
                Code::Coerced { target, checks_result } => {
                    if *checks_result {
                        self.pending.check_coerced(function.signature(), out);
                    }
                    target.as_callee()?
                }
                Code::Partial { target, arguments } => {
                    let mut supplied = self.take_arguments(first, count).into_iter();
                    let all = arguments.iter().filter_map(|fixed| fixed.clone().or_else(|| supplied.next()));
                    count = self.frames.put(first, all);
                    target.as_callee()?
                }
            };
        }
        out.append(callee.look_up(self.take_arguments(first, count))?)
    }

    fn take_arguments(&mut self, first: Slot, count: u32) -> Vec<Sequence> {
        (first..first + count).map(|slot| self.frames.current().slot(slot).take()).collect()
    }

    /// Converts `count` slots from `first` upwards to the types of a signature.
    #[inline]
    pub(super) fn convert_arguments(
        &mut self,
        first: Slot,
        count: u32,
        signature: &Signature,
        callee: &dyn Display,
    ) -> Result<()> {
        if count as usize != signature.parameters.len() {
            return Err(Error::wrong_arity(callee, count as usize));
        }
        for (index, required) in (0..).zip(&signature.parameters) {
            let role = |error: Error| error.during(format_args!("argument {} of {callee}", index + 1));
            let argument = self.frames.slot(first + index);
            match argument.deferred_error() {
                None => required.convert_in_place(argument).map_err(role)?,
                Some(error) if *required != SequenceType::ANY => return Err(error.clone()),
                Some(_) => {}
            }
        }
        Ok(())
    }
}

impl Running {
    /// The routine and the captures of a closure of this program, if the call has nothing to convert or to check.
    #[inline(always)]
    fn closure<'f>(&self, mut callee: &'f Item, arguments: &[Sequence]) -> Option<(RoutineId, &'f [Sequence])> {
        loop {
            let Item::Function(function) = callee else { return None };
            callee = match function.code() {
                _ if !function.takes_as_they_are(arguments) => return None,
                Code::Routine { index, captures } => {
                    return self.owns(function).then_some((RoutineId(*index), captures));
                }
                Code::Coerced { target, checks_result: false } => target.single()?,
                _ => return None,
            };
        }
    }
}
