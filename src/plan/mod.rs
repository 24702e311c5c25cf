//! The planner: from the core language to instructions, which are what runs.
//!
//! It settles once what the evaluator would otherwise ask again and again: where each value lies, which read of it is
//! the last, and which operation will probably do. `instruction`, `operation` and `special` define what it writes.
//! `planner` explains how, and `forms` says which file plans each form.

mod builtins;
mod calls;
mod construction;
mod contents;
mod forms;
mod instruction;
mod laziness;
mod loop_items;
mod loops;
mod members;
mod operation;
mod operators;
mod paths;
mod planner;
mod probes;
mod selection;
mod slot_set;
mod special;

use std::ops::Deref;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

pub use instruction::*;
pub use operation::*;
#[cfg(feature = "native")]
pub use operators::offset;
pub use probes::{Place, Probe, Watch};
pub use special::*;

use crate::ir::{Draft, Expr, Kind, Program, Routine, RoutineId, Variable};
use crate::limits;
use crate::opt::{self, Optimised};

/// Which instructions a plan may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Only the general ones. Such a plan is the oracle for the other kind.
    Plain,
    Specialised,
}

/// A program that is ready to run. A routine is planned when it is first called, once for all runs.
#[derive(Default)]
pub struct Executable {
    optimised: Optimised,
    /// Whether its plans have probes for a profile, and those for a trace as well.
    pub is_profiled: bool,
    pub is_traced: bool,
    plans: Plans,
    /// Those that test their arguments for deferred errors. All calls use them, once some run has deferred one.
    wary_plans: OnceLock<Plans>,
    cache_slots: AtomicU32,
    /// By the name of each hoisted value.
    hoisted: Mutex<FxHashMap<Variable, CacheSlot>>,
    function_caches: Mutex<FxHashMap<RoutineId, CacheSlot>>,
    /// The pairs of templates that some run has found to match one item equally well.
    ambiguities: Mutex<FxHashSet<[RoutineId; 2]>>,
}

/// By routine, and then by style.
type Plans = Box<[[OnceLock<Box<Plan>>; 2]]>;

impl Executable {
    pub fn new(draft: Draft, options: opt::Options) -> Self {
        let optimised = Optimised::new(draft, options);
        let plans = optimised.program.routines.iter().map(|_| Default::default()).collect();
        Self { optimised, is_profiled: options.is_profiled, is_traced: options.is_traced, plans, ..Self::default() }
    }

    #[inline(always)]
    pub fn plan(&self, id: RoutineId, style: Style) -> &Plan {
        match self.wary_plans.get().unwrap_or(&self.plans)[id.0 as usize][style as usize].get() {
            Some(plan) => plan,
            None => self.first_plan(id, style),
        }
    }

    #[cold]
    #[inline(never)]
    fn first_plan(&self, id: RoutineId, style: Style) -> &Plan {
        let wary_plans = self.wary_plans.get();
        let make = || {
            let routine = self.routine(id);
            let wary = wary_plans.map(|_| opt::wary(self, routine));
            Box::new(planner::plan(self, id, wary.as_deref().unwrap_or(routine), style))
        };
        // Other runs share the result, so one run's limits may not leave it half made.
        wary_plans.unwrap_or(&self.plans)[id.0 as usize][style as usize].get_or_init(|| limits::suspended(make))
    }

    /// From now on, any argument may be a deferred error.
    pub fn become_wary(&self) {
        self.wary_plans.get_or_init(|| self.plans.iter().map(|_| Default::default()).collect());
    }

    #[inline(always)]
    pub fn is_wary(&self) -> bool {
        self.wary_plans.get().is_some()
    }

    /// A routine with the body that its plan was made from.
    pub fn routine(&self, id: RoutineId) -> &Routine {
        self.optimised.routine(id)
    }

    /// True only the first time that any run asks about these two.
    pub fn is_new_ambiguity(&self, mut templates: [RoutineId; 2]) -> bool {
        templates.sort_by_key(|template| template.0);
        self.ambiguities.lock().unwrap_or_else(PoisonError::into_inner).insert(templates)
    }

    fn new_cache_slot(&self) -> CacheSlot {
        CacheSlot(self.cache_slots.fetch_add(1, Ordering::Relaxed))
    }

    /// Where a routine keeps its results by its arguments, if it does.
    fn function_cache(&self, id: RoutineId) -> Option<CacheSlot> {
        let Routine { body: Expr { kind: Kind::Memoize(memoize), .. }, parameters, .. } = &self[id] else {
            return None;
        };
        let is_by_arguments = memoize.arguments.iter().map(Expr::as_local).eq(parameters.iter().copied().map(Some));
        let mut slots = self.function_caches.lock().unwrap_or_else(PoisonError::into_inner);
        is_by_arguments.then(|| *slots.entry(id).or_insert_with(|| self.new_cache_slot()))
    }

    pub fn cache_slot_of(&self, hoisted: Variable) -> CacheSlot {
        let mut slots = self.hoisted.lock().unwrap_or_else(PoisonError::into_inner);
        *slots.entry(hoisted).or_insert_with(|| self.new_cache_slot())
    }
}

impl Deref for Executable {
    type Target = Program;

    #[inline]
    fn deref(&self) -> &Program {
        &self.optimised.program
    }
}
