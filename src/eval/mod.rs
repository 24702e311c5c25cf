//! The evaluator: a machine that walks the core language.
//!
//! An expression is asked for its result in one of three ways, and each form is written for just one of them:
//! as a `scalar` that lives in registers, as a `value`, or by a `push` into an `Output`. `dispatch` is the table
//! of which is which; `calls` holds the trampoline; `stack` grows the native stack.

mod backend;
mod budget;
mod builtin;
mod calls;
mod compare;
mod construct;
mod content;
mod dispatch;
mod environment;
mod function_items;
mod glance;
mod globals;
mod host;
#[cfg(feature = "native")]
mod hot;
mod joins;
mod ledger;
mod limits;
mod loops;
mod memo;
mod meter;
mod operators;
mod output;
mod owed;
mod pairs;
mod profile;
mod recovery;
mod remembered;
mod results;
mod rules;
mod scalar;
mod slots;
mod stack;
mod state;
mod steps;
mod window;

use std::rc::Rc;
use std::sync::Arc;

use typed_arena::Arena;

pub use backend::Backend;
pub use builtin::{Builtin, Context};
pub use content::Content;
pub use environment::{Environment, Instance};
pub use host::{ExpressionScope, FunctionTable, Host};
pub use limits::Limits;
pub use profile::Profile;
pub use results::{Delivery, Held, Results, result_tree};

use crate::ir::{DynamicVariable, Expr, Program, RoutineId};
use crate::model::{Clock, Error, Item, Receiver, Result, Sequence};
use budget::Budget;
use globals::{Instances, Running};
use meter::Meter;
use output::Output;
use owed::Debts;
use slots::Slots;
use stack::Stack;
use state::State;

/// One thread's run of a program. It serves any number of calls, and keeps its global variables between them.
pub struct Machine<'run> {
    slots: Slots,
    /// The instance whose code is running.
    running: &'run Running,
    /// The instance that the run was started for.
    principal: &'run Instance,
    /// What did not fit in the last `Scalar`.
    escaped: Result<Sequence>,
    /// The routine that the last `Flow::TailCall` was for.
    callee: RoutineId,
    dynamic_values: [Sequence; DynamicVariable::ALL.len()],
    debts: Debts<'run>,
    stack: Stack,
    budget: Budget,
    /// Only in a run that makes a profile.
    meter: Option<Meter>,
    instances: Instances<'run>,
    environment: &'run Environment,
    clock: &'run Rc<Clock>,
    state: State,
    /// How many calls make a routine hot, and how many steps a loop. The greatest number is for never.
    patience: u64,
    #[cfg(feature = "native")]
    units: hot::Units<'run>,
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
    environment.limits.enforce(|| lend_machine(instance, environment, job))
}

fn lend_machine<T>(
    instance: Arc<Instance>,
    environment: &Environment,
    job: impl FnOnce(&mut Machine<'_>) -> Result<T>,
) -> Result<T> {
    let clock = Clock::new(environment.now, environment.timezone).warning(environment.reading.warn.clone());
    let (arena, clock) = (Arena::new(), Rc::new(clock));
    let patience = backend::patience(environment);
    let mut instances = Instances::new(&arena, patience);
    let running = instances.start(instance);
    let mut machine = Machine {
        slots: Slots::default(),
        running,
        principal: &running.instance,
        escaped: Ok(Sequence::EMPTY),
        callee: RoutineId(0),
        dynamic_values: DynamicVariable::ALL.map(|_| Sequence::UNSET),
        debts: Debts::default(),
        stack: Stack::current(),
        budget: Budget::new(&environment.limits),
        meter: None,
        instances,
        environment,
        clock: &clock,
        state: State::default(),
        patience,
        #[cfg(feature = "native")]
        units: hot::Units::default(),
    };
    machine.start_profile();
    // A run that is stopped still has a profile.
    let result = machine.catching(|machine| match environment.limits.stack {
        Some(bytes) => machine.on_fixed_stack(bytes, job),
        None => machine.with_room(job),
    });
    machine.deliver_profile();
    result
}

/// The first three arguments of a template, of a global variable's initialiser or of an entry point.
pub fn focus_arguments(item: Option<Item>) -> [Sequence; 3] {
    let one = Sequence::from(item.is_some().then_some(1_i64));
    [item.into(), one.clone(), one]
}

impl<'run> Machine<'run> {
    /// Sets a dynamic variable for the calls that follow.
    pub fn set_dynamic(&mut self, dynamic: DynamicVariable, value: Sequence) {
        self.dynamic_values[dynamic as usize] = value;
    }

    /// Runs a routine for its value, converting the arguments to its signature.
    pub fn call(&mut self, routine: RoutineId, arguments: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        let mut out = Output::collector();
        self.call_from_outside(routine, arguments, &mut out)?;
        Ok(out.into_items())
    }

    /// Runs a routine of another program for its value. Its one argument already has the type of its parameter.
    #[inline]
    pub fn call_in(&mut self, Foreign(running): Foreign<'run>, routine: RoutineId, argument: Item) -> Result<Sequence> {
        let (caller, callee) = (std::mem::replace(&mut self.running, running), &running.program[routine]);
        let value = if callee.body.tail {
            self.call(routine, [argument.into()])
        } else {
            let (base, first) = (self.slots.base(), self.slots.top());
            self.slots.push(argument.into());
            self.slots.open(first, callee.frame_size);
            let value = self.tick().and_then(|()| self.value(&callee.body));
            self.slots.leave(first, base);
            value
        };
        self.running = caller;
        value
    }

    /// Lets another program take part in the run.
    pub fn admit(&mut self, instance: Arc<Instance>) -> Result<Foreign<'run>> {
        self.instances.find(&(instance as _)).map(Foreign)
    }

    /// Runs a routine, and streams its result as the content of a document.
    pub fn send(
        &mut self,
        routine: RoutineId,
        arguments: impl IntoIterator<Item = Sequence>,
        receiver: &mut dyn Receiver,
    ) -> Result<()> {
        self.call_from_outside(routine, arguments, &mut Output::Events(&mut Content::new(receiver)))
    }

    fn call_from_outside(
        &mut self,
        id: RoutineId,
        arguments: impl IntoIterator<Item = Sequence>,
        out: &mut Output<'_, '_>,
    ) -> Result<()> {
        let (first, routine) = (self.slots.top(), &self.program()[id]);
        arguments.into_iter().for_each(|argument| self.slots.push(argument));
        let result = self.trampoline(first, out, |machine, _| {
            machine.convert_arguments(first, &routine.signature, &routine.label)?;
            Ok(machine.tail_call(id, first))
        });
        result.map(drop)
    }

    #[inline]
    fn program(&self) -> &'run Program {
        &self.running.program
    }

    /// Gives an error the place of `expr`, unless it has a closer one.
    #[cold]
    fn placed(&self, error: Error, expr: &Expr) -> Error {
        self.running.placed(error, expr.span)
    }
}
