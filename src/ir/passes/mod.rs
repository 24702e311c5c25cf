//! From what a front end wrote to what the evaluator runs.

mod accumulators;
mod checks;
mod closures;
mod fluids;
mod frames;
mod inference;
mod intrinsics;
mod last_uses;
mod order;
mod predicates;
mod probes;
mod rewrites;
mod shortcuts;
mod simplify;
mod sinking;
mod tail_calls;

use super::{Draft, RoutineId};

/// Settles what the program does, and which of its calls are tail calls.
pub fn analyse(draft: &mut Draft) {
    if draft.stays_as_written {
        return closures::lift(&mut draft.program);
    }
    draft.program.routines.iter_mut().for_each(|routine| sinking::sink(&mut routine.body));
    simplify::run(draft);
    closures::lift(&mut draft.program);
    fluids::trim(&mut draft.program);
    if !draft.nests_tail_calls {
        draft.program.routines.iter_mut().for_each(|routine| _ = tail_calls::mark(&mut routine.body));
    }
}

/// Fits an analysed program to the evaluator.
pub fn prepare(draft: &mut Draft) {
    let token = draft.variable();
    let mut slots = vec![0; draft.variable_count()];
    for (id, routine) in (0..).map(RoutineId).zip(&mut draft.program.routines) {
        if draft.program.is_profiled {
            probes::insert(routine, id, token);
        }
        frames::lay_out(routine, &mut slots);
        if !draft.stays_as_written {
            last_uses::mark(&mut routine.body);
            shortcuts::mark(&mut routine.body);
        }
    }
}
