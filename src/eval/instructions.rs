//! The loop over one routine's instructions. `plan::Op` defines them.
//!
//! It nests for a call that is not a tail call, and for a *block*: a part of the routine that has an output of its own,
//! such as the content of an element. Conditions, variables and loops are jumps, and take no stack.

use std::mem;

use super::{Flow, Frame, Machine, Output, Runtime};
use crate::ir::{DynamicVariable, GlobalId};
use crate::model::{Result, Sequence};
use crate::plan::{Cursor, Label, Op, Operand, Slot};

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// Runs the instructions of the running routine from a label to their end, or to a tail call.
    ///
    /// It is inlined into the call loop, whose native frame is the price of each level of recursion. So whatever needs
    /// large locals is done by other functions. A debug build would give each inlined copy its own locals.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(&mut self, mut at: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        let code = &*self.frames.plan.code;
        while let Some(instruction) = code.get(at.0 as usize) {
            // An instruction that jumps sets `at` again.
            let here = mem::replace(&mut at, instruction.next);
            let flow = match &instruction.op {
                Op::Special(_) => R::run_specialised(self, here, &mut at, out),
                Op::Copy { to, from } => Ok(self.copy(*to, *from)),
                Op::Call { routine, first, to: Some(to) } => self.call_for_value(*routine, *first, *to),
                Op::Call { routine, first, to: None } => self.call_routine(*routine, *first, out),
                Op::TailCall { routine, count } => Ok(self.tail_call(*routine, *count)),
                Op::CallItem(call) => self.call_item_instruction(call, out),
                Op::CheckLater(check) if self.pending.try_defer_check(check, instruction.span, self.running, out) => {
                    Ok(Flow::Done)
                }
                Op::CheckLater(_) => return self.collect_rest(here, out),
                Op::Compute { to, computation } => R::compute(self, computation, *to).map(|()| Flow::Done),
                Op::Perform(action) => R::perform(self, action, out),
                Op::Collect { to, wanted, body } => self.collect_into(*to, *body, *wanted),
                Op::Bind { variable, value, body } => self.bind(*variable, *value, *body, out),
                Op::Emit(value) => self.emit(*value, out),
                Op::Return(link) => Ok(self.frames.current().go_back(*link, &mut at)),
                Op::Try(attempt) => self.attempt(attempt, &mut at, out),
                Op::Branch { on, otherwise } => self.branch(*on, *otherwise, &mut at),
                Op::Next(cursor) => self.next(cursor, &mut at),
                Op::Dynamic { to, variable } => Ok(self.read_dynamic(*variable, *to)),
                Op::Global { to, id } => self.read_global(*id, *to),
                Op::Closure { to, routine, captures } => Ok(self.make_closure(*routine, captures, *to)),
            };
            match flow {
                Ok(Flow::Done) => {}
                Ok(other) => return Ok(other),
                Err(error) => at = self.land(error, if let Op::Special(_) = instruction.op { at } else { here })?,
            }
        }
        Ok(Flow::Done)
    }

    #[inline(never)]
    fn branch(&mut self, on: Operand, otherwise: Label, at: &mut Label) -> Result<Flow> {
        if !self.frames.current().truth(on)? {
            *at = otherwise;
        }
        Ok(Flow::Done)
    }

    #[inline(never)]
    fn next(&mut self, cursor: &Cursor, at: &mut Label) -> Result<Flow> {
        if self.frames.current().advance(*cursor) {
            R::tick(self)?;
        } else {
            *at = cursor.exit;
        }
        Ok(Flow::Done)
    }

    #[inline(never)]
    fn read_dynamic(&mut self, variable: DynamicVariable, to: Slot) -> Flow {
        self.frames.slot(to).set_shared(&self.dynamic_values[variable as usize]);
        Flow::Done
    }

    #[inline(never)]
    fn read_global(&mut self, id: GlobalId, to: Slot) -> Result<Flow> {
        self.global(id).map(|value| self.frames.slot(to).set_shared(value)).map(|()| Flow::Done)
    }

    #[inline(never)]
    fn copy(&mut self, to: Slot, from: Operand) -> Flow {
        self.frames.current().copy(to, from);
        Flow::Done
    }

    #[inline(never)]
    fn emit(&mut self, value: Operand, out: &mut Output<'_, '_>) -> Result<Flow> {
        let Output::Items { items, wanted: usize::MAX } = out else { return self.write(value, out) };
        self.frames.current().append_to(items, value).map(|()| Flow::Done)
    }

    #[inline(never)]
    fn write(&mut self, value: Operand, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.runtime.count_writing(self.frames.get(value));
        out.emit(&mut self.frames.current(), value)
    }

    /// Runs a block of the running routine. Blocks can nest as deeply as the elements of a stylesheet.
    #[inline(always)]
    pub fn run_block(&mut self, block: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.with_room(move |machine| machine.run_nested(block, out))
    }

    #[inline(never)]
    pub(super) fn run_nested(&mut self, at: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.run(at, out)
    }

    /// At least the first `wanted` items that a block gives.
    #[inline(always)]
    pub fn collect(&mut self, block: Label, wanted: usize) -> Result<Sequence> {
        let mut out = Output::Items { items: Sequence::EMPTY, wanted };
        self.run_block(block, &mut out)?;
        Ok(out.into_items())
    }

    #[inline(never)]
    fn collect_into(&mut self, to: Slot, block: Label, wanted: usize) -> Result<Flow> {
        let items = self.collect(block, wanted)?;
        self.frames.current().set(to, items);
        Ok(Flow::Done)
    }

    /// Without a block, the rest of the routine is the body, and may end in a tail call.
    #[inline(never)]
    fn bind(
        &mut self,
        variable: DynamicVariable,
        value: Operand,
        body: Option<Label>,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let outer = mem::replace(&mut self.dynamic_values[variable as usize], self.frames.current().take(value));
        let Some(body) = body else {
            self.pending.restore(variable, outer);
            return Ok(Flow::Done);
        };
        let flow = self.run_block(body, out);
        self.dynamic_values[variable as usize].set(outer);
        flow
    }
}

impl Frame<'_> {
    /// The effective boolean value of an operand.
    #[inline(always)]
    pub fn truth(&mut self, operand: Operand) -> Result<bool> {
        let truth = self.get(operand).truth();
        self.release(operand);
        truth
    }

    #[inline(always)]
    pub fn go_back(&mut self, link: Slot, at: &mut Label) -> Flow {
        *at = self.slot(link).as_integer().map_or(Label::END, |place| Label(place as u32));
        Flow::Done
    }

    /// Adds an operand's value to the items that an output has collected.
    #[inline(always)]
    pub fn append_to(&mut self, items: &mut Sequence, operand: Operand) -> Result<()> {
        if !items.is_empty() {
            return self.append_more(items, operand);
        }
        self.take_into(items, operand);
        Ok(())
    }

    #[inline(never)]
    fn append_more(&mut self, items: &mut Sequence, operand: Operand) -> Result<()> {
        match self.get(operand).as_integer() {
            Some(integer) => items.push_integer(integer),
            None => items.append(self.take(operand)),
        }
    }

    /// Moves a loop on to its next item, and tells whether there is one.
    #[inline(always)]
    pub fn advance(&mut self, Cursor { items, position, item, .. }: Cursor) -> bool {
        let done = self.slot(position).as_integer().unwrap_or(0);
        let Some([items, item]) = self.pair(items, item) else { return false };
        if done == 0 && items.single().is_some_and(|only| only.as_node().is_none()) {
            // An only item is moved, so that it stays uniquely owned. A node stays, for an error to find.
            item.set_taken(items);
            items.set(Sequence::EMPTY);
        } else if !item.set_item_at(items, done as usize) {
            [items, item].into_iter().for_each(Sequence::vacate);
            return false;
        }
        self.set(position, done + 1);
        true
    }
}
