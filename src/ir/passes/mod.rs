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

pub fn run(draft: &mut Draft) {
    draft.program.routines.iter_mut().for_each(|routine| sinking::sink(&mut routine.body));
    simplify::run(draft);
    closures::lift(&mut draft.program);
    fluids::trim(&mut draft.program);
    let token = draft.variable();
    let mut slots = vec![0; draft.variable_count()];
    for (id, routine) in (0..).map(RoutineId).zip(&mut draft.program.routines) {
        if !draft.nests_tail_calls {
            tail_calls::mark(&mut routine.body);
        }
        if draft.program.is_profiled {
            probes::insert(routine, id, token);
        }
        frames::lay_out(routine, &mut slots);
        last_uses::mark(&mut routine.body);
        shortcuts::mark(&mut routine.body);
    }
}
