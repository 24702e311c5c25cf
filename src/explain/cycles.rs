//! Which routines can reach each other through calls by name: the strongly connected components, after Gabow.

use crate::ir::{Kind, Program, RoutineId};
use crate::model::stack;

pub struct Cycles {
    /// For each routine, the first of its component to be visited.
    leaders: Vec<Option<usize>>,
    /// The routines that have no leader yet, and each one's place among them.
    open: Vec<usize>,
    places: Vec<Option<usize>>,
    /// The places in `open` at which a component may start.
    starts: Vec<usize>,
}

impl Cycles {
    pub fn of(program: &Program) -> Self {
        let unknown = vec![None; program.routines.len()];
        let mut cycles = Self { leaders: unknown.clone(), open: Vec::new(), places: unknown, starts: Vec::new() };
        (0..program.routines.len()).for_each(|routine| cycles.visit(program, routine));
        cycles
    }

    /// Whether a call from one to the other can lead back.
    pub fn joins(&self, caller: RoutineId, callee: RoutineId) -> bool {
        self.leaders[caller.0 as usize] == self.leaders[callee.0 as usize]
    }

    fn visit(&mut self, program: &Program, routine: usize) {
        if let Some(place) = self.places[routine] {
            if self.leaders[routine].is_none() {
                self.starts.truncate(self.starts.partition_point(|start| *start <= place));
            }
            return;
        }
        let place = self.open.len();
        self.places[routine] = Some(place);
        self.open.push(routine);
        self.starts.push(place);
        program.routines[routine].body.walk(&mut |expr| {
            if let Kind::Call(call) | Kind::Closure(call) = &expr.kind {
                stack::guarded(|| self.visit(program, call.routine.0 as usize));
            }
        });
        if self.starts.pop_if(|start| *start == place).is_some() {
            self.open.drain(place..).for_each(|member| self.leaders[member] = Some(routine));
        }
    }
}
