//! What XSLT needs while it runs: all that the evaluator leaves to its `Runtime`.
//!
//! `dispatch` says which file does each general operation, and `special` has the specialised instructions.

mod ambiguity;
mod backend;
mod budget;
mod builtin;
mod caches;
mod call_tree;
mod compare;
mod compilers;
mod construction;
mod digest;
mod dispatch;
mod environment;
mod index;
mod joins;
mod ledger;
mod limits;
mod memo;
mod meter;
mod operators;
mod pairs;
mod paths;
mod profile;
mod recurring;
mod results;
mod rules;
mod selection;
mod sideways;
mod special;
mod state;
mod tallies;
#[cfg(feature = "native")]
mod tiering;
pub mod trace;

use std::rc::Rc;
use std::sync::Arc;

use typed_arena::Arena;

pub use backend::Backend;
pub use builtin::{Builtin, Context};
pub use compilers::{Compilers, ExpressionScope, FunctionTable};
pub use environment::Environment;
pub use limits::Limits;
pub use profile::Profile;
pub use recurring::Recurring;
pub use results::{Delivery, Held, Results, result_tree};
pub use trace::{Trace, Tracing};

pub use crate::eval::Instance;
use crate::eval::{self, Instances, Output, Running, Stack};
use crate::ir::{DynamicVariable, RoutineId};
use crate::model::{Clock, Content, Item, Node, Receiver, Result, Sequence};
use crate::plan::{Operand, Plan};
use budget::Budget;
use caches::Caches;
use meter::Meter;
use state::State;

pub type Machine<'run> = eval::Machine<'run, Services<'run>>;

/// The runtime's part of a machine.
pub struct Services<'run> {
    environment: &'run Environment,
    /// The instance that the run was started for.
    principal: &'run Instance,
    /// Its context item, if that is a node.
    source: Option<&'run Node>,
    clock: &'run Rc<Clock>,
    budget: Budget,
    caches: Caches,
    state: State,
    /// Only in a run that makes a profile.
    meter: Option<Box<Meter>>,
    /// How many calls make a routine hot, and how many iterations a loop. `None` where there is to be no machine code.
    tier_up_threshold: Option<u32>,
    #[cfg(feature = "native")]
    units: tiering::Units<'run>,
}

/// A program that takes part in a run which was started for another.
#[derive(Clone, Copy)]
pub struct Foreign<'run>(&'run Running);

/// Lends `job` a machine for `instance`.
pub fn run<T>(
    instance: Arc<Instance>,
    environment: &Environment,
    job: impl FnOnce(&mut Machine<'_>) -> Result<T>,
) -> Result<T> {
    environment.limits.enforce(|| {
        let clock = Clock::new(environment.now, environment.timezone).warning(environment.files.reading.warn.clone());
        let (arena, clock, outside) = (Arena::new(), Rc::new(clock), Plan::default());
        let mut machine = Machine::for_instance(instance, environment, &arena, &clock, &outside);
        // A run that is stopped still has a profile and a trace.
        let result = machine.start(job);
        machine.deliver_profile(result.as_ref().err());
        result.map_err(|error| error.leaving_run().leaving_source(machine.runtime.source))
    })
}

impl<'run> Machine<'run> {
    fn for_instance(
        instance: Arc<Instance>,
        environment: &'run Environment,
        arena: &'run Arena<Running>,
        clock: &'run Rc<Clock>,
        outside: &'run Plan,
    ) -> Self {
        let tier_up_threshold = backend::tier_up_threshold(environment);
        let mut instances = Instances::new(arena, environment.backend.style(), tier_up_threshold.unwrap_or(u32::MAX));
        let running = instances.start(instance);
        let services = Services {
            environment,
            principal: &running.instance,
            source: running.instance.context_item.as_ref().and_then(Item::as_node),
            clock,
            budget: Budget::new(),
            caches: Caches::default(),
            state: State::default(),
            meter: None,
            tier_up_threshold,
            #[cfg(feature = "native")]
            units: tiering::Units::default(),
        };
        let Limits { stack, depth, outer_calls, .. } = environment.limits;
        let mut machine = Self::new(outside, instances, running, Stack::new(stack, depth, outer_calls), services);
        machine.start_profile();
        machine
    }

    /// Sets a dynamic variable for the calls that follow.
    pub fn set_dynamic(&mut self, variable: DynamicVariable, value: Sequence) {
        self.dynamic_values[variable as usize] = value;
    }

    /// Lets another program take part in the run.
    pub fn admit(&mut self, instance: Arc<Instance>) -> Result<Foreign<'run>> {
        self.instances.find(&(instance as _)).map(Foreign)
    }

    /// Runs a routine of another program for its value. Its one argument already has the type of its parameter.
    #[inline]
    pub fn call_in(&mut self, Foreign(running): Foreign<'run>, routine: RoutineId, argument: Item) -> Result<Sequence> {
        let (caller, first) = (std::mem::replace(&mut self.running, running), self.frames.end());
        self.frames.put(first, [argument.into()]);
        let called = self.call_for_value(routine, first, first);
        self.running = caller;
        called.map(|_| self.take(Operand::Last(first)))
    }

    /// Runs a routine, and streams its result as the content of a document.
    pub fn send(
        &mut self,
        routine: RoutineId,
        arguments: impl IntoIterator<Item = Sequence>,
        receiver: &mut dyn Receiver,
    ) -> Result<()> {
        self.call_into(routine, arguments, &mut Output::Events(&mut Content::new(receiver))).map(drop)
    }

    /// An operand's value: moved out at its last use, and otherwise cloned.
    #[inline(always)]
    fn take(&mut self, operand: Operand) -> Sequence {
        self.frames.current().take(operand)
    }

    /// Lends an operand's value to `look`.
    #[inline(always)]
    fn look_at<T>(&mut self, operand: Operand, look: impl FnOnce(&Sequence) -> T) -> T {
        let seen = look(self.frames.get(operand));
        self.frames.current().release(operand);
        seen
    }
}
