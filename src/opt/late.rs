//! Lazy compilation: in a large program, a template meets the passes when it is first called. Most never are.
//!
//! Its callers see only its declared type, so this changes nothing but time.

use std::mem;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::{Options, Passes, unread_focus};
use crate::ir::{Draft, Expr, Mode, Program, Routine, RoutineId};

/// With fewer expressions than this in its templates, all the passes over a program take a millisecond or two.
const LARGE: usize = 5000;

/// A program after the passes. Every identifier that its draft gave out is still valid.
#[derive(Default)]
pub struct Optimised {
    /// A template that waits has an empty body here, and `routine` gives the real one.
    pub program: Program,
    lazy: Option<Lazy>,
}

struct Lazy {
    state: Mutex<LazyState>,
    /// By routine, for those that have waited.
    finished: Vec<Option<OnceLock<Box<Routine>>>>,
}

/// The templates that wait, and all that is needed to finish them.
struct LazyState {
    waiting: FxHashMap<RoutineId, Routine>,
    /// The program with a stand-in for every routine. The template at hand is added at its end.
    draft: Draft,
    passes: Passes,
}

impl Optimised {
    pub fn new(mut draft: Draft, options: Options) -> Self {
        let (census, mut passes) = (mem::take(&mut draft.census), Passes { options, ..Passes::default() });
        draft.program.modes.iter_mut().for_each(Mode::index);
        if census.size < LARGE || !options.rewrites {
            // A trace compares the focus of one call with that of another.
            if options.rewrites && !options.is_traced {
                unread_focus::drop_arguments(&mut draft.program);
            }
            passes.sees_every_body = true;
            passes.run(&mut draft);
            return Self { program: draft.program, lazy: None };
        }
        passes.trimmer.read_anywhere = census.dynamic_variables;
        // An inline function becomes a routine, and a running program can gain none.
        let set_aside = |id| {
            let routine = draft.routine_mut(id);
            passes.knowledge.assume_result(id, (&routine.signature.result).into());
            (id, mem::replace(routine, stand_in(routine)))
        };
        let waiting: FxHashMap<_, _> = census.without_inline_functions.into_iter().map(set_aside).collect();
        passes.run(&mut draft);

        let mut outline = draft.sequel();
        outline.program.routines = draft.program.routines.iter().map(stand_in).collect();
        let ids = (0..draft.program.routines.len() as u32).map(RoutineId);
        let finished = ids.map(|id| waiting.contains_key(&id).then(OnceLock::new)).collect();
        let state = Mutex::new(LazyState { waiting, draft: outline, passes });
        Self { program: draft.program, lazy: Some(Lazy { state, finished }) }
    }

    /// A routine with its body. Other runs share the result, so the caller must have suspended its run's limits.
    pub fn routine(&self, id: RoutineId) -> &Routine {
        match &self.lazy {
            Some(Lazy { state, finished }) if let Some(cell) = &finished[id.0 as usize] => {
                cell.get_or_init(|| Box::new(state.lock().unwrap_or_else(PoisonError::into_inner).finish(id)))
            }
            _ => &self.program[id],
        }
    }
}

/// The same routine to its callers.
fn stand_in(routine: &Routine) -> Routine {
    Routine {
        name: routine.name.clone(),
        label: routine.label.clone(),
        signature: routine.signature.clone(),
        parameters: routine.parameters.clone(),
        keywords: routine.keywords.clone(),
        body: Expr::empty(routine.span),
        ..*routine
    }
}

impl LazyState {
    fn finish(&mut self, id: RoutineId) -> Routine {
        let place = self.draft.program.routines.len();
        self.draft.program.routines.extend(self.waiting.remove(&id));
        self.passes.finish_template(&mut self.draft);
        debug_assert_eq!(self.draft.program.routines.len(), place + 1, "a pass made a routine too late");
        self.draft.program.routines.swap_remove(place)
    }
}
