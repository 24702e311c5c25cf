//! The optimiser: passes from the core language to the core language.
//!
//! Five passes give a program its meaning, and always run: `sinking`, `closures`, `dynamic_variables`, `tail_calls`
//! and `laziness`. The others only make it quicker, and `Options::rewrites` switches them off. None reports an error.

mod accumulators;
mod checks;
mod closures;
mod dynamic_variables;
mod harmless;
mod higher_order;
mod hoisting;
mod inference;
mod intrinsics;
mod joins;
mod late;
mod laziness;
mod nesting;
mod order;
mod paths;
mod predicates;
mod prefixes;
mod purity;
mod rewrites;
mod simplify;
mod sinking;
mod specialisation;
pub mod streaming;
mod strictness;
mod tail_calls;
mod unread_focus;

pub use late::Optimised;
pub use laziness::wary;

use crate::ir::Draft;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether calls in tail position are marked as tail calls.
    pub tail_calls: bool,
    pub rewrites: bool,
    /// Whether the program's calls are to be counted, so that no routine may be copied.
    pub is_profiled: bool,
    /// Whether they are also to be recorded. No pass then makes other calls, so a trace has the calls that a profile counts.
    pub is_traced: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tail_calls: true, rewrites: true, is_profiled: false, is_traced: false }
    }
}

/// Settles what the routines do and which of their calls are tail calls, for a program that is shown and not run.
pub fn analyse(draft: &mut Draft) {
    Passes::default().analyse(draft);
}

/// What the passes know of a program, so that they can go on with a routine that is added later.
#[derive(Default)]
struct Passes {
    options: Options,
    /// False if some templates meet the passes later.
    sees_every_body: bool,
    knowledge: simplify::Knowledge,
    trimmer: dynamic_variables::Trimmer,
    /// By routine.
    strict: Vec<strictness::StrictParameters>,
}

impl Passes {
    fn analyse(&mut self, draft: &mut Draft) {
        self.simplify(draft, 0);
        closures::lift(&mut draft.program);
        self.trimmer.survey(&draft.program);
        self.settle(draft, 0);
    }

    /// Works on a template that was added last. It has no inline functions, and the trimmer knows what it reads.
    fn finish_template(&mut self, draft: &mut Draft) {
        let last = draft.program.routines.len() - 1;
        self.knowledge.forget_results_from(last);
        self.simplify(draft, last);
        self.settle(draft, last);
        self.speed_up(draft, last);
        self.strict.truncate(last);
        laziness::run(draft, &mut self.strict);
    }

    /// This and the next work on the routines from `first` onwards.
    fn simplify(&mut self, draft: &mut Draft, first: usize) {
        draft.program.routines[first..].iter_mut().for_each(|routine| sinking::sink(&mut routine.body));
        if self.options.rewrites {
            simplify::run(draft, first, self.options.is_profiled, &mut self.knowledge);
        }
    }

    fn settle(&mut self, draft: &mut Draft, first: usize) {
        self.trimmer.run(&mut draft.program, first);
        if self.options.rewrites {
            prefixes::variables::run(&mut draft.program, first, self.sees_every_body);
        }
        if self.options.tail_calls {
            tail_calls::run(&mut draft.program, first);
        }
    }

    fn speed_up(&self, draft: &mut Draft, first: usize) {
        hoisting::run(draft, first);
        prefixes::streams::run(draft, first);
    }

    /// Works on a whole program.
    fn run(&mut self, draft: &mut Draft) {
        self.analyse(draft);
        if self.options.rewrites {
            if !self.options.is_profiled {
                specialisation::run(draft);
            }
            self.speed_up(draft, 0);
        }
        laziness::run(draft, &mut self.strict);
    }
}
