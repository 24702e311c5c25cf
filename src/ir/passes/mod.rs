//! From what a front end wrote to what the evaluator runs.

mod accumulators;
mod checks;
mod closures;
mod contents;
mod deferral;
mod dynamic_variables;
mod frames;
mod inference;
mod intrinsics;
mod invariants;
mod joins;
mod last_uses;
mod order;
mod paths;
mod predicates;
mod probes;
mod purity;
mod rewrites;
mod shortcuts;
mod simplify;
mod sinking;
mod tail_calls;

pub use deferral::{Deferred, Survey, finish};

use super::{Draft, RoutineId};

/// What the passes remember of a program, so that they can go on with a routine that is added later.
#[derive(Default)]
pub struct Passes {
    knowledge: simplify::Knowledge,
    trimmer: dynamic_variables::Trimmer,
    /// By variable.
    slots: Vec<u32>,
}

impl Passes {
    /// Makes the routines from `first` onwards ready to run.
    fn run(&mut self, draft: &mut Draft, first: usize) {
        self.analyse(draft, first);
        self.prepare(draft, first);
    }

    /// Settles what they do, and which of their calls are tail calls.
    pub fn analyse(&mut self, draft: &mut Draft, first: usize) {
        if draft.stays_as_written {
            return closures::lift(&mut draft.program, first);
        }
        draft.program.routines[first..].iter_mut().for_each(|routine| sinking::sink(&mut routine.body));
        simplify::run(draft, first, &mut self.knowledge);
        closures::lift(&mut draft.program, first);
        self.trimmer.run(&mut draft.program, first);
        if !draft.nests_tail_calls {
            draft.program.routines[first..].iter_mut().for_each(|routine| _ = tail_calls::mark(&mut routine.body));
        }
    }

    /// Fits them to the evaluator.
    fn prepare(&mut self, draft: &mut Draft, first: usize) {
        if !draft.stays_as_written {
            invariants::remember(draft, first);
        }
        let token = draft.variable();
        self.slots.resize(draft.variable_count(), 0);
        for (id, routine) in (first as u32..).map(RoutineId).zip(&mut draft.program.routines[first..]) {
            if draft.program.is_profiled {
                probes::insert(routine, id, token);
            }
            frames::lay_out(routine, &mut self.slots);
            if !draft.stays_as_written {
                last_uses::mark(&mut routine.body);
                shortcuts::mark(&mut routine.body);
            }
        }
    }
}
