//! Puts off the passes over a large program's templates until each is first called. Most never are.
//!
//! No pass reports an error, so only time is at stake. A call sees the declared type of such a template.

use std::mem;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Passes, dynamic_variables};
use crate::ir::{Draft, Expr, Kind, Routine, RoutineId};
use crate::limits;

/// With fewer expressions than this in its templates, all the passes over a program take a millisecond or two.
const LARGE: usize = 5000;

/// What has been seen of the templates, each as it was written and so still in the processor's cache.
#[derive(Default)]
pub struct Survey {
    size: usize,
    read: dynamic_variables::DynamicSet,
    /// Those without inline functions, which become routines: a running program can gain none.
    can_wait: FxHashSet<RoutineId>,
}

/// The templates that wait, and all that is needed to finish them.
pub struct Deferred {
    workshop: Mutex<Workshop>,
    finished: Vec<OnceLock<Box<Routine>>>,
}

struct Workshop {
    waiting: FxHashMap<RoutineId, Routine>,
    /// The program with a stand-in for every routine. The template at hand is added at its end.
    draft: Draft,
    passes: Passes,
}

impl Survey {
    pub fn note(&mut self, template: RoutineId, body: &Expr) {
        let mut has_lambda = false;
        body.walk(&mut |expr| {
            self.size += 1;
            self.read |= dynamic_variables::read_directly(expr);
            has_lambda |= matches!(expr.kind, Kind::Lambda(_));
        });
        _ = if has_lambda { self.can_wait.remove(&template) } else { self.can_wait.insert(template) };
    }
}

/// Runs all the passes over what cannot wait.
pub fn finish(draft: &mut Draft, survey: Survey) -> Option<Deferred> {
    let mut passes = Passes::default();
    if survey.size < LARGE || draft.stays_as_written || draft.program.is_profiled {
        passes.run(draft, 0);
        return None;
    }
    passes.trimmer.read_anywhere = survey.read;
    let set_aside = |id| {
        let routine = draft.routine_mut(id);
        (id, mem::replace(routine, stand_in(id, routine)))
    };
    let waiting = survey.can_wait.into_iter().map(set_aside).collect();
    passes.run(draft, 0);
    let mut outline = draft.sequel();
    outline.program.routines =
        (0..).map(RoutineId).zip(&draft.program.routines).map(|(id, routine)| stand_in(id, routine)).collect();
    let finished = draft.program.routines.iter().map(|_| OnceLock::new()).collect();
    Some(Deferred { workshop: Mutex::new(Workshop { waiting, draft: outline, passes }), finished })
}

/// The same routine to its callers.
fn stand_in(id: RoutineId, routine: &Routine) -> Routine {
    let mut body = Expr::new(Kind::Deferred(id), routine.span);
    body.inferred = (&routine.signature.result).into();
    Routine {
        name: routine.name.clone(),
        label: routine.label.clone(),
        signature: routine.signature.clone(),
        parameters: routine.parameters.clone(),
        keywords: routine.keywords.clone(),
        body,
        ..*routine
    }
}

impl Deferred {
    /// The template that a `Kind::Deferred` stands for, ready to run.
    #[inline]
    pub fn template(&self, id: RoutineId) -> &Routine {
        let finish = || Box::new(self.workshop.lock().unwrap_or_else(PoisonError::into_inner).finish(id));
        // Other runs share the result, so one run's limits may not leave it half made.
        self.finished[id.0 as usize].get_or_init(|| limits::suspended(finish))
    }
}

impl Workshop {
    fn finish(&mut self, id: RoutineId) -> Routine {
        let place = self.draft.program.routines.len();
        self.draft.program.routines.extend(self.waiting.remove(&id));
        self.passes.run(&mut self.draft, place);
        debug_assert_eq!(self.draft.program.routines.len(), place + 1, "a pass made a routine too late");
        self.draft.program.routines.swap_remove(place)
    }
}
