//! What a routine that ends in a tail call still has to do: check its result, and restore dynamic variables.
//!
//! The trampoline does it for them once the last callee is done. Equal debts merge, so a loop of tail calls owes no
//! more than its first turns did, and `as="..."` never costs the tail call.

use std::mem;
use std::sync::Arc;

use super::Machine;
use super::globals::Running;
use super::output::{Flow, Output};
use crate::ir::{Bind, Check, Convert, DynamicVariable, Expr, Span};
use crate::limits;
use crate::model::{Result, Sequence, Signature};

#[derive(Default)]
pub struct Debts<'run> {
    /// Outermost first.
    all: Vec<Debt<'run>>,
    /// Where those of the innermost trampoline start.
    first: usize,
}

enum Debt<'run> {
    Restore(DynamicVariable, Sequence),
    /// A check of the collected items from an offset on.
    Check(ResultCheck<'run>, usize),
}

pub enum ResultCheck<'run> {
    Declared(&'run Check, &'run Running, Span),
    /// The result of a function that was coerced to this signature.
    Coerced(Arc<Signature>),
}

impl ResultCheck<'_> {
    fn is_equivalent(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Declared(one, ..), Self::Declared(other, ..)) => one.is_equivalent(other),
            (Self::Coerced(one), Self::Coerced(other)) => Arc::ptr_eq(one, other) || one.result == other.result,
            _ => false,
        }
    }

    fn apply(&self, value: Sequence) -> Result<Sequence> {
        match self {
            Self::Declared(check, running, span) => check.apply(value).map_err(|error| running.placed(error, *span)),
            Self::Coerced(signature) => {
                signature.result.convert(value).map_err(|error| error.during("the result of a function item"))
            }
        }
    }
}

impl<'run> Debts<'run> {
    /// Starts the debts of a new trampoline, and gives what `Machine::settle` needs to return to the outer one's.
    #[inline]
    pub fn open(&mut self) -> usize {
        mem::replace(&mut self.first, self.all.len())
    }

    /// Of equal checks two are enough: the outermost sees every item and so finds too many, the innermost too few.
    pub fn owe_check(&mut self, check: ResultCheck<'run>, offset: usize) {
        let is_equal = |debt: &Debt<'_>| matches!(debt, Debt::Check(owed, _) if owed.is_equivalent(&check));
        let second = (self.first..self.all.len()).filter(|place| is_equal(&self.all[*place])).nth(1);
        if let Some(place) = second {
            self.all.remove(place);
        }
        self.push(Debt::Check(check, offset));
    }

    /// Only the first value to be restored is ever seen again.
    fn owe_restore(&mut self, dynamic: DynamicVariable, outer: Sequence) {
        if !self.all[self.first..].iter().any(|debt| matches!(debt, Debt::Restore(owed, _) if *owed == dynamic)) {
            self.push(Debt::Restore(dynamic, outer));
        }
    }

    #[inline]
    fn push(&mut self, debt: Debt<'run>) {
        limits::claim_growth::<Debt<'_>>(self.all.len(), self.all.capacity());
        self.all.push(debt);
    }
}

impl<'run> Machine<'run> {
    /// A `Convert` that may end in a tail call.
    #[inline(never)]
    pub(super) fn convert_later(
        &mut self,
        convert: &'run Convert,
        expr: &'run Expr,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let Some(offset) = out.collected() else { return self.finish_collecting(expr, out) };
        self.debts.owe_check(ResultCheck::Declared(&convert.check, self.running, expr.span), offset);
        self.push(&convert.value, out)
    }

    /// Runs the rest of a routine whose result must be checked before `out` may see it. The tail calls that follow
    /// find a collector, so this nests once.
    #[inline(never)]
    pub(super) fn finish_collecting(&mut self, rest: &'run Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let mut buffer = Output::collector();
        self.trampoline(self.slots.base(), &mut buffer, |machine, buffer| machine.push(rest, buffer))?;
        out.append(buffer.into_items())
    }

    #[inline(never)]
    pub(super) fn bind(&mut self, bind: &'run Bind, expr: &Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        let value = self.value(&bind.value)?;
        if expr.tail {
            self.restore_when_settled(bind.dynamic);
            self.dynamic_values[bind.dynamic as usize] = value;
            return self.push(&bind.body, out);
        }
        let outer = mem::replace(&mut self.dynamic_values[bind.dynamic as usize], value);
        let flow = self.push(&bind.body, out);
        self.dynamic_values[bind.dynamic as usize] = outer;
        flow
    }

    /// Has the trampoline give a dynamic variable the value that it has now.
    pub(super) fn restore_when_settled(&mut self, dynamic: DynamicVariable) {
        self.debts.owe_restore(dynamic, self.dynamic_values[dynamic as usize].clone());
    }

    /// Pays the innermost trampoline's debts, the latest first. After an error it only restores.
    #[inline]
    pub(super) fn settle(&mut self, outer: usize, flow: Result<Flow>, out: &mut Output<'_, '_>) -> Result<Flow> {
        let first = mem::replace(&mut self.debts.first, outer);
        if self.debts.all.len() == first { flow } else { self.pay_from(first, flow, out) }
    }

    #[inline(never)]
    fn pay_from(&mut self, first: usize, mut flow: Result<Flow>, out: &mut Output<'_, '_>) -> Result<Flow> {
        for debt in self.debts.all.drain(first..).rev() {
            match debt {
                Debt::Restore(dynamic, value) => self.dynamic_values[dynamic as usize] = value,
                Debt::Check(check, offset) => {
                    flow = flow.and_then(|flow| out.revise(offset, |items| check.apply(items)).map(|()| flow));
                }
            }
        }
        flow
    }
}
