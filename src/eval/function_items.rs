//! Making and calling function items.

use std::fmt::Display;

use super::{Flow, Machine, Output, Running, Runtime};
use crate::ir::RoutineId;
use crate::model::{AtomicType, Code, Error, Function, Item, Occurrence, Result, Sequence, SequenceType, Signature};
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
        let function = only_item(&callee)?;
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
                        self.pending.resume(self.running);
                        self.running = self.instances.find(program)?;
                    }
                    count += self.frames.put(first + count, captures.iter().map(Sequence::share));
                    return Ok(self.tail_call_from(RoutineId(*index), first, count));
                }
                Code::Native(body) => return out.append(body(self.take_arguments(first, count))?),
                Code::Coerced { target, checks_result } => {
                    if *checks_result {
                        self.pending.check_coerced(function.signature(), out.collected().unwrap_or_default());
                    }
                    only_item(target)?
                }
                Code::Partial { target, arguments } => {
                    let mut supplied = self.take_arguments(first, count).into_iter();
                    let all = arguments.iter().filter_map(|fixed| fixed.clone().or_else(|| supplied.next()));
                    count = self.frames.put(first, all);
                    only_item(target)?
                }
            };
        }
        out.append(look_up(callee, self.take_arguments(first, count))?)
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
            return Err(wrong_arity(callee, count as usize));
        }
        for (index, required) in (0..).zip(&signature.parameters) {
            let role = |error: Error| error.during(format_args!("argument {} of {callee}", index + 1));
            required.convert_in_place(self.frames.current().slot(first + index)).map_err(role)?;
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

#[inline]
fn only_item(callee: &Sequence) -> Result<&Item> {
    callee.single().ok_or_else(|| no_function(&callee.describe()))
}

/// Calls a map or an array.
fn look_up(callee: &Item, arguments: Vec<Sequence>) -> Result<Sequence> {
    let only = |callee: &str| <[_; 1]>::try_from(arguments).map_err(|all| wrong_arity(&callee, all.len()));
    match callee {
        Item::Map(map) => {
            let key = only("a map").and_then(|[key]| key.into_optional_atomic("the key of a map"))?;
            let key = key.ok_or_else(|| Error::dynamic("XPTY0004", "the key of a map cannot be an empty sequence"))?;
            Ok(map.get(&key).cloned().unwrap_or_default())
        }
        Item::Array(members) => {
            let integer = SequenceType::atomic(AtomicType::Integer, Occurrence::One);
            let position = only("an array").and_then(|[position]| integer.convert(position))?;
            let number = position.get(0).and_then(Item::into_atomic).and_then(|value| value.to_double());
            let member = number.and_then(|number| members.get((number as usize).wrapping_sub(1)));
            member.cloned().ok_or_else(|| {
                let (position, size) = (position.describe(), members.len());
                Error::dynamic("FOAY0001", format!("{position} is no position in an array of size {size}"))
            })
        }
        _ => Err(no_function(&callee.describe())),
    }
}

#[cold]
fn no_function(description: &str) -> Error {
    Error::dynamic("XPTY0004", format!("{description} cannot be called"))
}

#[cold]
fn wrong_arity(callee: &dyn Display, count: usize) -> Error {
    let noun = if count == 1 { "argument" } else { "arguments" };
    Error::dynamic("XPTY0004", format!("{callee} cannot be called with {count} {noun}"))
}
