//! Lazy variables and deferred errors.
//!
//! A lazy variable's value is a *thunk*: a subroutine in the same frame. Its slot starts unset. A `Force` that finds it
//! so jumps to the thunk, which fills the slot and jumps back. Nothing is allocated, and no native stack is used.

use std::mem;

use super::planner::{Planner, Target};
use super::slot_set::SlotSet;
use super::{Action, Fast, Label, Landing, Op, Slot};
use crate::ir::{Expr, Kind, Let};
use crate::model::Sequence;

pub struct Thunk {
    /// Holds the label to go back to.
    link: Slot,
    /// The slots from outside it that it uses.
    uses: SlotSet,
    may_hold_error: bool,
    /// The instructions that jump to it.
    jumps: Vec<Label>,
    /// The highest `Planner::top` at those, and all that is live or kept at any of them.
    top: Slot,
    live: SlotSet,
    kept: SlotSet,
}

impl Planner<'_> {
    /// The thunk is written after the body, when all places that jump to it are known.
    pub fn lazy_binding(&mut self, Let { variable, value, body, .. }: &Let, target: Target) {
        let (link, slot) = (self.allocate(), self.bind(*variable));
        let (mut uses, (jumps, live, kept)) = (SlotSet::default(), Default::default());
        self.add_slots_used(value, &mut uses);
        [link, slot].into_iter().for_each(|own| uses.insert(own));
        let thunk = Thunk { link, uses, may_hold_error: value.is_deferred(), jumps, top: self.top, live, kept };
        self.thunks.insert(*variable, thunk);
        self.plan(body, target);
        let Some(Thunk { jumps, top, live, kept, .. }) = self.thunks.remove(variable) else { return };

        let outer = (self.next, mem::replace(&mut self.live, live), mem::replace(&mut self.kept, kept));
        self.top = top;
        self.with_landing(None, |planner| {
            planner.emit(Op::Return(link));
            // The slot stays unset until the value is whole, in case something swallows an error on the way.
            planner.with_operands(&[value], |planner, value| planner.deliver(value[0], Target::Slot(slot)));
        });
        jumps.into_iter().for_each(|jump| self.jump_back(jump));
        (self.next, self.live, self.kept) = outer;
        self.top = link;
        self.live.remove(link);
        self.plan(&Expr::constant(Sequence::UNSET, self.span), Target::Slot(slot));
    }

    /// Adds the slots of the variables that an expression reads, and those that the thunks which it forces use.
    pub fn add_slots_used(&self, expr: &Expr, slots: &mut SlotSet) {
        expr.walk(&mut |inner| match &inner.kind {
            Kind::Force(operands) if let Some(thunk) = operands[0].as_local().and_then(|it| self.thunks.get(&it)) => {
                slots.add_all(&thunk.uses);
            }
            _ => self.slot_of(inner).into_iter().for_each(|slot| slots.insert(slot)),
        });
    }

    /// Writes what computes a variable, unless it has been computed, and raises the error that it holds.
    pub fn force(&mut self, read: &Expr) {
        let (Some(variable), Some(slot)) = (read.as_local(), self.slot_of(read)) else { return };
        self.live.insert(slot);
        if self.thunks.get(&variable).is_none_or(|thunk| thunk.may_hold_error) {
            let after = self.next;
            self.perform(Action::Raise(slot));
            self.specialises.then(|| self.guard(Fast::HoldsValue(slot), Slot::MAX, [after, Label::END]));
        }
        let Some(mut thunk) = self.thunks.remove(&variable) else { return };
        thunk.top = thunk.top.max(self.top);
        thunk.live.add_all(&self.live);
        thunk.kept.add_all(&self.kept);
        self.live.add_all(&thunk.uses);
        let (after, back) = (self.next, self.constant(i64::from(self.next.0)));
        let jump = self.emit(Op::Copy { to: thunk.link, from: back });
        thunk.jumps.push(jump);
        self.thunks.insert(variable, thunk);
        self.next = after;
        self.supplied(read, Target::Branch(jump));
    }

    /// Computes the variables that a loop's body starts by forcing, if the loop has items. Machine code cannot run a
    /// thunk from outside its loop, and so could not otherwise start with the first item.
    pub fn force_before_loop(&mut self, mut body: &Expr, items: Slot) {
        let mut reads = Vec::new();
        while let Kind::Force(operands) = &body.kind {
            reads.push(&operands[0]);
            body = &operands[1];
        }
        if !reads.is_empty() {
            let (after, items) = (self.next, self.reading(items));
            reads.into_iter().rev().for_each(|read| self.force(read));
            self.exists(&items, Target::Branch(after));
        }
    }

    /// Plans an expression away from its place, and so without the `Force`s that stand round it.
    pub fn plan_apart(&mut self, expr: &Expr, to: Slot) {
        let top = self.top;
        self.plan(expr, Target::Slot(to));
        self.top = top;
        expr.free_variables().into_iter().for_each(|variable| self.force(&Expr::local(variable, expr.span)));
    }

    /// Writes no instruction of its own, so deferring costs nothing until there is an error.
    pub fn defer(&mut self, value: &Expr, target: Target) {
        self.produce(target, |planner, to| {
            let landing = Landing { to, next: planner.next, first_unused: planner.top };
            planner.with_landing(Some(landing), |planner| planner.plan(value, Target::Slot(to)));
        });
    }

    /// Says where errors go from the instructions that `write` writes, unless it says otherwise for some of them.
    pub fn with_landing(&mut self, landing: Option<Landing>, write: impl FnOnce(&mut Self)) {
        let (first, was_deferring) = (self.written(), mem::replace(&mut self.is_deferring, landing.is_some()));
        write(self);
        if was_deferring || self.is_deferring {
            self.landings.push((first..self.written(), landing));
        }
        self.is_deferring = was_deferring;
    }
}
