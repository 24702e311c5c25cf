//! Calls and tail calls.
//!
//! A call evaluates its arguments onto the top of the slots, where they become the start of the callee's frame.
//! A tail call moves them down over the caller's frame instead, and returns to the loop that started the caller,
//! so that neither stack grows. What the caller had left to do is in `owed`.

use std::ops::Range;

use super::output::{Flow, Output};
use super::scalar::Scalar;
use super::{Context, Machine};
use crate::ir::{BuiltinCall, Call, Expr, Kind, RoutineId, Variable};
use crate::model::{Error, Result, Sequence};

impl<'run> Machine<'run> {
    /// Opens a frame at `first`, runs `start` in it, and then each routine that is left as a tail call.
    ///
    /// Functions, function items, named templates and template rules all run here.
    #[inline(always)]
    pub(super) fn trampoline(
        &mut self,
        first: usize,
        out: &mut Output<'_, '_>,
        start: impl FnOnce(&mut Self, &mut Output<'_, '_>) -> Result<Flow>,
    ) -> Result<Flow> {
        self.with_room(|machine| {
            if !machine.budget.open_call() {
                return Err(machine.budget.too_deep());
            }
            let (base, running, debts) = (machine.slots.enter(first), machine.running, machine.debts.open());
            let mut flow = start(machine, out);
            while let Ok(Flow::TailCall) = flow {
                let id = machine.callee;
                let routine = &machine.program()[id];
                flow = machine.tick().and_then(|()| {
                    if machine.is_hot(id) { machine.call_natively(id, out) } else { machine.push(&routine.body, out) }
                });
                flow = flow.map_err(|error| machine.leaving(error, id));
            }
            machine.running = running;
            machine.budget.close_call();
            machine.slots.leave(first, base);
            machine.settle(debts, flow, out)
        })
    }

    /// A call that is not in tail position.
    #[inline(never)]
    pub(super) fn call_into(&mut self, call: &'run Call, out: &mut Output<'_, '_>) -> Result<Flow> {
        let first = self.push_arguments(&call.arguments)?;
        self.trampoline(first, out, |machine, _| Ok(machine.tail_call(call.routine, first)))
    }

    /// The same for a value. Until something is owed, it needs no output and keeps its native frame small:
    /// this frame is the cost of a level of deep recursion.
    #[inline(never)]
    pub(super) fn call_for_scalar(&mut self, call: &'run Call) -> Scalar {
        if !self.stack.has_room() {
            return self.call_on_new_segment(call);
        }
        if !self.budget.open_call() {
            return self.refuse_call();
        }
        let (first, base, mut id) = (self.slots.top(), self.slots.base(), call.routine);
        let result = match self.start_call(call, &mut id) {
            Ok(Some(last)) if !last.tail => self.scalar(last),
            Ok(last) => return self.finish_on_trampoline(id, last, base),
            Err(error) => self.fail(error),
        };
        if result == Scalar::Escaped && self.escaped.is_err() && self.slots.base() == first {
            self.record_leaving(id);
        }
        self.budget.close_call();
        self.slots.leave(first, base);
        result
    }

    /// Opens the frame, and runs routines that end in plain tail calls, up to the first expression that is none.
    /// `None` if a routine is hot.
    #[inline(never)]
    fn start_call(&mut self, call: &'run Call, id: &mut RoutineId) -> Result<Option<&'run Expr>> {
        let mut routine = &self.program()[call.routine];
        let first = self.push_arguments(&call.arguments)?;
        self.slots.open(first, routine.frame_size);
        loop {
            self.tick()?;
            if self.is_hot(*id) {
                return Ok(None);
            }
            let last = self.descend_in_place(&routine.body)?;
            match &last.kind {
                Kind::Call(call) if last.tail => *id = self.replace_frame(call)?,
                _ => return Ok(Some(last)),
            }
            routine = &self.program()[*id];
        }
    }

    /// Ends a call from its `last` expression, or from its start.
    #[inline(never)]
    fn finish_on_trampoline(&mut self, id: RoutineId, last: Option<&'run Expr>, base: usize) -> Scalar {
        let (first, mut out) = (self.slots.base(), Output::collector());
        // The trampoline counts this same call again.
        self.budget.close_call();
        let flow = self.trampoline(first, &mut out, |machine, out| match last {
            Some(last) => machine.push(last, out).map_err(|error| machine.leaving(error, id)),
            None => Ok(machine.leave_pending(id)),
        });
        self.slots.leave(first, base);
        self.unboxed(flow.map(|_| out.into_items()))
    }

    #[cold]
    #[inline(never)]
    fn refuse_call(&mut self) -> Scalar {
        self.fail(self.budget.too_deep())
    }

    #[cold]
    #[inline(never)]
    fn call_on_new_segment(&mut self, call: &'run Call) -> Scalar {
        self.on_new_segment(|machine| Ok(machine.call_for_scalar(call))).unwrap_or_else(|error| self.fail(error))
    }

    /// Makes the running frame the callee's. An argument that is already in its place is left there.
    #[inline]
    pub(super) fn replace_frame(&mut self, call: &'run Call) -> Result<RoutineId> {
        let (count, size) = (call.arguments.len(), self.program()[call.routine].frame_size);
        if self.slots.top() < self.slots.base() + count {
            self.slots.reshape(self.slots.top() - self.slots.base(), count);
        }
        let moving = call.arguments.iter().enumerate().map(|(index, argument)| (Variable(index as u32), argument));
        let mut moving = moving.filter(|(slot, argument)| argument.as_local() != Some(*slot));
        for (_, argument) in moving.clone() {
            let place = self.slots.reserve();
            self.store(place, argument)?;
        }
        while let Some((slot, _)) = moving.next_back() {
            self.slots.pop_into(slot);
        }
        self.slots.reshape(count, size);
        Ok(call.routine)
    }

    /// Makes the running frame that of a routine whose arguments are the slots from `first` upwards.
    #[inline]
    pub(super) fn tail_call(&mut self, id: RoutineId, first: usize) -> Flow {
        let count = self.slots.lower(first);
        self.slots.reshape(count, self.program()[id].frame_size);
        self.leave_pending(id)
    }

    #[inline]
    pub(super) fn leave_pending(&mut self, id: RoutineId) -> Flow {
        self.callee = id;
        Flow::TailCall
    }

    /// The effective boolean value of a routine for the item in a slot, which has the type of its one parameter.
    pub(super) fn holds_for(&mut self, id: RoutineId, place: usize) -> Result<bool> {
        let routine = &self.program()[id];
        if routine.body.tail {
            return self.call(id, [self.slots.at(place).clone()])?.truth();
        }
        let (base, first) = (self.slots.base(), self.slots.reserve());
        self.slots.transfer(place, first, true);
        self.slots.open(first, routine.frame_size);
        let truth = self.truth(&routine.body);
        self.slots.leave(first, base);
        truth.map_err(|error| self.leaving(error, id))
    }

    /// Evaluates onto the top of the slots, and gives the place of the first.
    #[inline(always)]
    pub(super) fn push_arguments(&mut self, arguments: &'run [Expr]) -> Result<usize> {
        let first = self.slots.top();
        for argument in arguments {
            let place = self.slots.reserve();
            self.store(place, argument)?;
        }
        Ok(first)
    }

    /// Leaves the result in the slot `target`.
    #[inline(never)]
    pub(super) fn call_builtin(&mut self, target: usize, call: &'run BuiltinCall, expr: &Expr) -> Result<()> {
        let first = self.push_arguments(&call.arguments)?;
        self.run_builtin_on(first..self.slots.top(), target, call, expr)?;
        self.slots.truncate(first);
        Ok(())
    }

    /// Runs a built-in on the slots from `first` upwards, and drops them.
    pub(super) fn run_builtin(&mut self, call: &'run BuiltinCall, first: usize, expr: &Expr) -> Result<Sequence> {
        let target = self.slots.reserve();
        let result = self.run_builtin_on(first..target, target, call, expr).map(|()| self.slots.take_at(target));
        self.slots.truncate(first);
        result
    }

    #[inline(always)]
    fn run_builtin_on(
        &mut self,
        slots: Range<usize>,
        target: usize,
        call: &'run BuiltinCall,
        expr: &Expr,
    ) -> Result<()> {
        let (body, first, count) = (self.environment.builtins[call.index as usize].body, slots.start, slots.len());
        let done = self.catching(|machine| {
            body(&mut Context { machine, static_context: &call.static_context, first, count, target })
        });
        done.map_err(|error| self.placed(error, expr))
    }

    /// Adds a routine to an error's chain of calls.
    #[cold]
    pub(super) fn leaving(&self, error: Error, id: RoutineId) -> Error {
        let routine = &self.program()[id];
        self.running.placed(error, routine.span).leaving(&routine.label)
    }

    #[cold]
    #[inline(never)]
    fn record_leaving(&mut self, id: RoutineId) {
        self.escaped = self.boxed(Scalar::Escaped).map_err(|error| self.leaving(error, id));
    }
}
