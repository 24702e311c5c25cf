//! The instructions that tell a profile or a trace what happens. An ordinary plan has none.

use std::sync::Arc;

use super::planner::{Planner, Target};
use super::{Action, Label, Operand, Slot};
use crate::ir::{Expr, Span, Variable};

pub enum Probe {
    /// A routine has started.
    Entry,
    Iteration,
    /// The whole of a routine as a block, which lets a trace see what it writes.
    Body(Label),
    Watch(Box<Watch>),
}

/// What only a trace is told.
pub enum Watch {
    /// A branch has been taken, or a call is about to be made.
    Place(Place),
    /// Whether the running call is answered from the cache, as far as is known.
    Cached(bool),
    /// An iteration starts, or without a `position` the loop has ended. `values` are its variables, with their names.
    Iteration { place: Place, position: Option<Slot>, has_parameters: bool, values: Box<[(Arc<str>, Operand)]> },
}

#[derive(Clone, Copy)]
pub struct Place {
    pub span: Span,
    /// How many loops of its routine it lies within.
    pub loops: u32,
}

impl Planner<'_> {
    pub fn probe(&mut self, probe: Probe) {
        if self.program.is_profiled {
            self.perform(Action::Probe(probe));
        }
    }

    /// Writes a routine's body, with the probes at its start.
    pub fn probed_body(&mut self, body: &Expr) {
        self.plan(body, Target::Output);
        self.probe(Probe::Entry);
        if self.program.is_traced {
            let block = std::mem::replace(&mut self.next, Label::END);
            self.probe(Probe::Body(block));
        }
    }

    pub fn watch(&mut self, watch: Watch) {
        if self.program.is_traced {
            self.probe(Probe::Watch(Box::new(watch)));
        }
    }

    pub fn watch_place(&mut self, span: Span) {
        if span != Span::NONE {
            self.watch(Watch::Place(Place { span, loops: self.loops }));
        }
    }

    /// `position` is the slot that counts a loop's iterations, or `None` at its end.
    pub fn watch_loop(&mut self, position: Option<Slot>, item: Option<Variable>, parameters: &[Variable]) {
        if !self.program.is_traced || position.is_none() && parameters.is_empty() {
            return;
        }
        let named = |variable: Variable| {
            let name = self.program.name_of(variable).map_or(".".to_owned(), |name| format!("${name}"));
            (name.into(), self.read(self.slots[&variable]))
        };
        let values = item.into_iter().chain(parameters.iter().copied()).map(named).collect();
        let place = Place { span: self.span, loops: self.loops };
        self.watch(Watch::Iteration { place, position, has_parameters: !parameters.is_empty(), values });
    }
}
