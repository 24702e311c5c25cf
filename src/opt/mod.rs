//! The optimiser: passes from the core language to the core language.
//!
//! Four passes give a program its meaning, and always run: `sinking`, `closures`, `dynamic_variables` and
//! `tail_calls`. The others only make it quicker, and `Options::rewrites` switches them off. None reports an error.

mod accumulators;
mod checks;
mod closures;
mod dynamic_variables;
mod higher_order;
mod hoisting;
mod inference;
mod intrinsics;
mod joins;
mod lazy;
mod order;
mod paths;
mod predicates;
mod purity;
mod rewrites;
mod simplify;
mod sinking;
mod specialisation;
pub mod streaming;
mod tail_calls;
mod unread_focus;

pub use lazy::Optimised;

use crate::ir::Draft;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether calls in tail position are marked as tail calls.
    pub tail_calls: bool,
    pub rewrites: bool,
    /// Whether the program's calls are to be counted, so that no routine may be copied.
    pub is_profiled: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tail_calls: true, rewrites: true, is_profiled: false }
    }
}

/// Settles what the routines do and which of their calls are tail calls, for a program that is shown and not run.
pub fn analyse(draft: &mut Draft) {
    Passes::default().analyse(draft, 0);
}

/// What the passes know of a program, so that they can go on with a routine that is added later.
#[derive(Default)]
struct Passes {
    options: Options,
    knowledge: simplify::Knowledge,
    trimmer: dynamic_variables::Trimmer,
}

impl Passes {
    /// Works on the routines from `first` onwards.
    fn analyse(&mut self, draft: &mut Draft, first: usize) {
        draft.program.routines[first..].iter_mut().for_each(|routine| sinking::sink(&mut routine.body));
        if self.options.rewrites {
            simplify::run(draft, first, &mut self.knowledge);
        }
        closures::lift(&mut draft.program, first);
        self.trimmer.run(&mut draft.program, first);
        if self.options.tail_calls {
            draft.program.routines[first..].iter_mut().for_each(|routine| _ = tail_calls::mark(&mut routine.body));
        }
    }

    /// Works on a whole program.
    fn run(&mut self, draft: &mut Draft) {
        self.analyse(draft, 0);
        if self.options.rewrites {
            if !self.options.is_profiled {
                specialisation::run(draft);
            }
            hoisting::run(draft, 0);
        }
    }
}
