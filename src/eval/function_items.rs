//! Making and calling function items.

use std::fmt::Display;
use std::sync::Arc;

use super::Machine;
use super::operators::at_most_one;
use super::output::{Flow, Output};
use super::owed::ResultCheck;
use crate::ir::{Call, Expr, RoutineId, ValueCall};
use crate::model::{AtomicType, Code, Error, Function, Item, Occurrence, Result, Sequence, SequenceType, Signature};

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn closure(&mut self, call: &'run Call) -> Result<Sequence> {
        let routine = &self.program()[call.routine];
        let captures = call.arguments.iter().map(|capture| self.value(capture)).collect::<Result<_>>()?;
        let code = Code::Routine { program: self.running.instance.clone(), index: call.routine.0, captures };
        Ok(Function::new(routine.name.clone(), routine.signature.clone(), code).into())
    }

    /// Calls a function, map or array, converting the arguments to its signature.
    pub fn call_item(&mut self, function: &Item, arguments: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        let first = self.slots.top();
        arguments.into_iter().for_each(|argument| self.slots.push(argument));
        self.call_item_on_slots(function.clone().into(), first)
    }

    fn call_item_on_slots(&mut self, function: Sequence, first: usize) -> Result<Sequence> {
        let mut out = Output::collector();
        self.trampoline(first, &mut out, |machine, out| machine.enter_item(function, first, out))?;
        Ok(out.into_items())
    }

    #[inline(never)]
    pub(super) fn call_value(&mut self, call: &'run ValueCall, expr: &Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let function = self.value(&call.function)?;
        let first = self.push_arguments(&call.arguments)?;
        if expr.tail && out.collected().is_some() {
            return self.enter_item(function, first, out);
        }
        out.append(self.call_item_on_slots(function, first)?)
    }

    /// Calls `callee` in tail position, on the slots from `first` upwards. `out` collects.
    fn enter_item(&mut self, mut callee: Sequence, first: usize, out: &mut Output<'_, '_>) -> Result<Flow> {
        loop {
            let Some(Item::Function(function)) = callee.single() else {
                return out.append(self.look_up(&callee, first)?);
            };
            self.convert_arguments(first, function.signature(), function)?;
            callee = match function.code() {
                Code::Routine { program, index, captures } => {
                    if !std::ptr::addr_eq(Arc::as_ptr(program), Arc::as_ptr(&self.running.instance)) {
                        self.running = self.instances.find(program)?;
                    }
                    captures.iter().for_each(|capture| self.slots.push(capture.clone()));
                    self.hand_over();
                    return Ok(self.tail_call(RoutineId(*index), first));
                }
                Code::Native(body) => return out.append(body(self.take_arguments(first))?),
                Code::Coerced { target } => {
                    let offset = out.collected().unwrap_or_default();
                    self.debts.owe_check(ResultCheck::Coerced(function.signature().clone()), offset);
                    target.clone()
                }
                Code::Partial { target, arguments } => {
                    let mut supplied = self.take_arguments(first).into_iter();
                    let all = arguments.iter().filter_map(|fixed| fixed.clone().or_else(|| supplied.next()));
                    all.for_each(|argument| self.slots.push(argument));
                    target.clone()
                }
            };
        }
    }

    fn take_arguments(&mut self, first: usize) -> Vec<Sequence> {
        let arguments = (first..self.slots.top()).map(|place| self.slots.take_at(place)).collect();
        self.slots.truncate(first);
        arguments
    }

    /// Converts the slots from `first` upwards to the types of a signature.
    pub(super) fn convert_arguments(
        &mut self,
        first: usize,
        signature: &Signature,
        callee: &dyn Display,
    ) -> Result<()> {
        self.check_arity(first, signature.parameters.len(), callee)?;
        for (index, required) in signature.parameters.iter().enumerate() {
            if *required != SequenceType::ANY {
                let converted = required.convert(self.slots.take_at(first + index));
                let role = |error: Error| error.during(format_args!("argument {} of {callee}", index + 1));
                self.slots.set_at(first + index, converted.map_err(role)?);
            }
        }
        Ok(())
    }

    fn check_arity(&self, first: usize, arity: usize, callee: &dyn Display) -> Result<()> {
        match self.slots.top() - first {
            count if count == arity => Ok(()),
            1 => Err(Error::dynamic("XPTY0004", format!("{callee} cannot be called with 1 argument"))),
            count => Err(Error::dynamic("XPTY0004", format!("{callee} cannot be called with {count} arguments"))),
        }
    }

    /// Calls a map or an array.
    fn look_up(&mut self, callee: &Sequence, first: usize) -> Result<Sequence> {
        match callee.single() {
            Some(Item::Map(map)) => {
                self.check_arity(first, 1, &"a map")?;
                let key = at_most_one(self.slots.take_at(first), "the key of a map")?;
                let key =
                    key.ok_or_else(|| Error::dynamic("XPTY0004", "the key of a map cannot be an empty sequence"))?;
                Ok(map.get(&key).cloned().unwrap_or_default())
            }
            Some(Item::Array(members)) => {
                self.check_arity(first, 1, &"an array")?;
                let position =
                    SequenceType::atomic(AtomicType::Integer, Occurrence::One).convert(self.slots.take_at(first))?;
                let number =
                    position.clone().into_first().and_then(Item::into_atomic).and_then(|value| value.to_double());
                let member = number.and_then(|number| members.get((number as usize).wrapping_sub(1)));
                member.cloned().ok_or_else(|| {
                    let size = members.len();
                    Error::dynamic(
                        "FOAY0001",
                        format!("{} is no position in an array of size {size}", position.describe()),
                    )
                })
            }
            _ => Err(Error::dynamic("XPTY0004", format!("{} cannot be called", callee.describe()))),
        }
    }
}
