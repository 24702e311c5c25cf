//! Marks the last use of each variable, where its value is moved instead of shared.
//!
//! A sequence, string or map with one holder grows in place. This is what keeps accumulators from being quadratic.

use smallvec::SmallVec;

use crate::ir::{Expr, Iterate, Kind, Loop, Variable};
use crate::model::stack;

/// Walks a routine against the order of evaluation.
#[derive(Default)]
struct Liveness {
    /// The slots whose values may be read later.
    live: SlotSet,
    /// The slots that must keep their values all the same: for the next turn of a loop, or for a handler.
    kept: SlotSet,
}

#[derive(Clone, Default)]
struct SlotSet(SmallVec<[u64; 2]>);

impl SlotSet {
    fn contains(&self, Variable(slot): Variable) -> bool {
        self.0.get(slot as usize / 64).is_some_and(|word| word >> (slot % 64) & 1 == 1)
    }

    fn set(&mut self, Variable(slot): Variable, present: bool) {
        let place = slot as usize / 64;
        self.0.resize(self.0.len().max(place + 1), 0);
        self.0[place] = self.0[place] & !(1 << (slot % 64)) | u64::from(present) << (slot % 64);
    }

    fn add_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    fn below(Variable(slot): Variable) -> Self {
        Self(std::iter::repeat_n(u64::MAX, slot as usize / 64).chain([(1 << (slot % 64)) - 1]).collect())
    }
}

pub fn mark(body: &mut Expr) {
    Liveness::default().visit(body);
}

impl Liveness {
    fn visit(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            Kind::Constant(_) => {}
            Kind::Local { variable, last } => {
                *last = !self.live.contains(*variable) && !self.kept.contains(*variable);
                self.live.set(*variable, true);
            }
            _ => stack::guarded(|| self.visit_operands(expr)),
        }
    }

    fn visit_operands(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            Kind::If(choice) => {
                let after = self.live.clone();
                self.visit(&mut choice.then);
                let before_then = std::mem::replace(&mut self.live, after);
                self.visit(&mut choice.otherwise);
                self.live.add_all(&before_then);
                self.visit(&mut choice.condition);
            }
            Kind::Let(binding) => {
                self.visit(&mut binding.body);
                self.live.set(binding.variable, false);
                self.visit(&mut binding.value);
            }
            Kind::Try(attempt) => {
                let (after, mut handled) = (self.live.clone(), SlotSet::default());
                for handler in &mut attempt.handlers {
                    self.visit(&mut handler.body);
                    self.live.set(attempt.error, false);
                    handled.add_all(&std::mem::replace(&mut self.live, after.clone()));
                }
                self.visit_keeping(&handled, &mut attempt.body);
                self.live.add_all(&handled);
            }
            Kind::For(each) => self.visit_loop(each, each.item),
            Kind::Filter(each) => {
                self.live.set(each.item, true);
                self.visit_loop(each, each.item);
            }
            Kind::Iterate(iterate) => self.visit_iterate(iterate),
            Kind::NextIteration(parameters) => {
                parameters.iter().for_each(|(variable, _)| self.live.set(*variable, false));
                parameters.iter_mut().rev().for_each(|(_, value)| self.visit(value));
            }
            Kind::Call(call) if expr.tail => {
                // An argument that is in its place already stays there, so it is used after all the others.
                let arguments = (0..).map(Variable).zip(&mut call.arguments);
                let (staying, moving): (Vec<_>, Vec<_>) =
                    arguments.partition(|(slot, argument)| argument.as_local() == Some(*slot));
                staying.into_iter().for_each(|(slot, _)| self.live.set(slot, true));
                moving.into_iter().rev().for_each(|(_, argument)| self.visit(argument));
            }
            _ => expr.operands_mut().into_iter().rev().for_each(|operand| self.visit(operand)),
        }
    }

    fn visit_keeping(&mut self, kept: &SlotSet, expr: &mut Expr) {
        let outer = self.kept.clone();
        self.kept.add_all(kept);
        self.visit(expr);
        self.kept = outer;
    }

    /// The slots below `first_own` belong to variables from outside the loop.
    fn visit_loop(&mut self, each: &mut Loop, first_own: Variable) {
        let after = self.live.clone();
        each.size.into_iter().for_each(|size| self.live.set(size, true));
        self.visit_keeping(&SlotSet::below(first_own), &mut each.body);
        self.live.add_all(&after);
        [Some(each.item), each.position, each.size].into_iter().flatten().for_each(|own| self.live.set(own, false));
        self.visit(&mut each.source);
    }

    fn visit_iterate(&mut self, iterate: &mut Iterate) {
        self.visit(&mut iterate.completion);
        iterate.parameters.iter().for_each(|(variable, _)| self.live.set(*variable, true));
        let first_own = iterate.parameters.first().map_or(iterate.each.item, |(variable, _)| *variable);
        self.visit_loop(&mut iterate.each, first_own);
        for (variable, initial) in iterate.parameters.iter_mut().rev() {
            self.live.set(*variable, false);
            self.visit(initial);
        }
    }
}
