//! Calls and tail calls.
//!
//! A call starts a *call loop*, a trampoline, which runs the callee. If that ends in a tail call, it does not call
//! anything. Its instructions copy the new arguments to the start of its own frame, and the last, `Op::TailCall`, returns
//! `Flow::TailCall`. The same loop then runs the next routine in the same frame, with the same output. So a chain of tail
//! calls takes one frame and one level of the native stack, however long it is and whichever routines it goes through.
//!
//! Functions, function items, named templates and template rules all run here.

use std::mem;

use super::{Flow, Machine, Output, Runtime};
use crate::ir::RoutineId;
use crate::model::{Error, Result, Sequence};
use crate::plan::Slot;

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// Opens a frame at the slot `first`, runs `start` in it, and then each routine that is left as a tail call.
    #[inline(always)]
    pub(super) fn call_loop(
        &mut self,
        first: Slot,
        out: &mut Output<'_, '_>,
        start: impl FnOnce(&mut Self, &mut Output<'_, '_>) -> Result<Flow>,
    ) -> Result<Flow> {
        self.stack.open_call()?;
        let (caller, outer_tasks) = (self.frames.enter(first), self.pending.open());
        let mut flow = start(self, out);
        while let Ok(Flow::TailCall) = flow {
            flow = self.run_callee(out);
        }
        self.frames.return_to(caller);
        self.stack.close_call();
        self.finish_pending(outer_tasks, flow, out)
    }

    /// Runs one routine, whose arguments are at the start of the frame.
    #[inline(always)]
    fn run_callee(&mut self, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.frames.open(self.running.program.plan(self.callee, self.running.style));
        let flow = match R::tick(self).and_then(|()| R::offer_routine(self, out)) {
            Ok(None) => self.run(self.frames.plan.entry, out),
            Ok(Some(flow)) => Ok(flow),
            Err(error) => Err(error),
        };
        match flow {
            Ok(Flow::TailCall) => {}
            Ok(Flow::Done) => self.frames.clear_variables_from(0),
            _ => self.frames.clear_from(0),
        }
        flow.map_err(|error| self.add_to_backtrace(error, self.frames.plan.routine))
    }

    /// Ends the running routine, in favour of one whose `count` arguments are at the start of the frame.
    #[inline(always)]
    pub(super) fn tail_call(&mut self, routine: RoutineId, count: u32) -> Flow {
        self.frames.clear_variables_from(count);
        self.continue_with(routine)
    }

    /// The same for arguments that lie higher up, from the slot `first`.
    #[inline(never)]
    pub fn tail_call_from(&mut self, routine: RoutineId, first: Slot, count: u32) -> Flow {
        self.frames.move_down(first, count);
        self.continue_with(routine)
    }

    #[inline(always)]
    fn continue_with(&mut self, routine: RoutineId) -> Flow {
        self.callee = routine;
        Flow::TailCall
    }

    /// A call that is not a tail call, on the slots from `first` upwards. Its result goes to the caller's output.
    #[inline(never)]
    pub fn call_routine(&mut self, routine: RoutineId, first: Slot, out: &mut Output<'_, '_>) -> Result<Flow> {
        if !self.stack.has_room() {
            return self.on_new_segment(move |machine| machine.call_routine(routine, first, out));
        }
        self.call_loop(first, out, |machine, _| Ok(machine.continue_with(routine)))
    }

    /// The same for a result that the caller is going to use. It is collected, and left in the slot `to`.
    #[inline(never)]
    pub fn call_for_value(&mut self, routine: RoutineId, first: Slot, to: Slot) -> Result<Flow> {
        if !self.stack.has_room() {
            return self.on_new_segment(move |machine| machine.call_for_value(routine, first, to));
        }
        let mut out = Output::collector();
        self.call_loop(first, &mut out, |machine, _| Ok(machine.continue_with(routine)))?;
        out.move_items(self.frames.slot(to));
        // It is empty, so its destructor can be skipped.
        mem::forget(out);
        Ok(Flow::Done)
    }

    /// Runs a routine for its value, converting the arguments to its signature.
    pub fn call(&mut self, routine: RoutineId, arguments: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        let mut out = Output::collector();
        self.call_into(routine, arguments, &mut out)?;
        Ok(out.into_items())
    }

    /// The same for any output.
    pub fn call_into(
        &mut self,
        id: RoutineId,
        arguments: impl IntoIterator<Item = Sequence>,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let (first, routine) = (self.frames.end(), &self.running.program[id]);
        let count = self.frames.put(first, arguments);
        self.convert_arguments(first, count, &routine.signature, &routine.label)?;
        self.call_routine(id, first, out)
    }

    /// Adds a routine to an error's chain of calls.
    #[cold]
    #[inline(never)]
    pub fn add_to_backtrace(&self, error: Error, id: RoutineId) -> Error {
        let routine = &self.running.program[id];
        self.running.locate(error, routine.span).leaving(&routine.label)
    }
}
