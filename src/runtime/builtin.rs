//! What a built-in function is to the runtime, and what a run offers it.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use super::index::Candidates;
use super::{Environment, Instance, Machine};
use crate::eval::{Flow, Output};
use crate::ir::{CompareStyle, Program, Properties, StaticContext};
use crate::model::atomic::Comparison;
use crate::model::{Atomic, Clock, Item, Result, Sequence};
use crate::plan::{BuiltinCall, Comparator, Slot};

#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its signature, as in `fn:substring($source as xs:string?, $start as xs:double) as xs:string`.
    ///
    /// A parameter followed by `:= expression` may be left out, and then has that value at the place of the call.
    /// With `:= absent` it is then `Sequence::UNSET`. A last parameter followed by `...` may be repeated.
    /// The prefix `op` is for the compilers' own use: users cannot name it.
    pub declaration: &'static str,
    pub properties: Properties,
    /// It ends with `Context::give`.
    pub body: fn(&mut Context<'_, '_>) -> Result<()>,
}

/// One call of a built-in.
pub struct Context<'call, 'run> {
    machine: &'call mut Machine<'run>,
    static_context: &'run Arc<StaticContext>,
    /// The slot of the first argument.
    first: Slot,
    count: u32,
    /// The slot of the result.
    to: Slot,
    wanted: usize,
}

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn call_builtin(&mut self, call: &'run BuiltinCall, to: Slot) -> Result<()> {
        self.run_builtin(call.index, &call.static_context, [call.first, call.count], to, usize::MAX)
    }

    #[inline(never)]
    pub(super) fn produce(&mut self, call: &'run BuiltinCall, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.run_builtin(call.index, &call.static_context, [call.first, call.count], call.first, out.still_wanted())?;
        self.runtime.budget.count_writing(self.frames.slot(call.first));
        out.append(self.frames.slot(call.first).take())
    }

    /// Runs a built-in on `count` slots from `first` upwards, and drops them.
    #[inline(always)]
    pub(super) fn run_builtin(
        &mut self,
        index: u32,
        static_context: &'run Arc<StaticContext>,
        [first, count]: [u32; 2],
        to: Slot,
        wanted: usize,
    ) -> Result<()> {
        let body = self.runtime.environment.builtins[index as usize].body;
        self.catching(|machine| body(&mut Context { machine, static_context, first, count, to, wanted }))
    }
}

impl<'run> Context<'_, 'run> {
    pub fn argument_count(&self) -> usize {
        self.count as usize
    }

    /// How many of the result's first items will be read. The result may lack the others.
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// Those of the values that may be equal to one by `eq`, in the default collation, if an index has ruled others out.
    pub fn candidates(&mut self, values: &Sequence, wanted: &Atomic) -> Result<Option<Candidates>> {
        let (comparison, static_context) = (Comparison::Equal, self.static_context.clone());
        let comparator = Comparator { comparison, style: CompareStyle::Value, static_context };
        self.machine.candidates(&comparator, values, &wanted.clone().into())
    }

    /// An argument, which may be moved out. It has the declared type. `None` if the call has fewer.
    #[inline(always)]
    pub fn argument(&mut self, index: usize) -> Option<&mut Sequence> {
        let argument = (index < self.count as usize).then(|| self.machine.frames.slot(self.first + index as Slot))?;
        self.machine.runtime.budget.count(argument);
        Some(argument)
    }

    #[inline(always)]
    pub fn give(&mut self, result: impl Into<Sequence>) {
        self.drop_arguments();
        self.machine.frames.slot(self.to).set(result);
    }

    #[inline(never)]
    fn drop_arguments(&mut self) {
        self.machine.frames.current().clear(self.first..self.first + self.count);
    }

    /// The static context of the call.
    pub fn static_context(&self) -> &'run Arc<StaticContext> {
        self.static_context
    }

    /// Identifies the static context together with the instance whose code makes the call.
    pub fn static_context_key(&self) -> (usize, usize) {
        (self.machine.running.number, Arc::as_ptr(self.static_context).addr())
    }

    pub fn environment(&self) -> &'run Environment {
        self.machine.runtime.environment
    }

    /// The environment for a run within this one. It looks at the limits, as a chain of short runs might never do.
    pub fn nested_environment(&mut self) -> Result<Environment> {
        self.machine.check_limits()?;
        let mut environment = Environment { profiles: None, tracing: None, ..self.environment().clone() };
        environment.limits.outer_calls = self.machine.stack.open_calls();
        Ok(environment)
    }

    pub fn clock(&self) -> &'run Rc<Clock> {
        self.machine.runtime.clock
    }

    /// The run's principal program, and what it was started with.
    pub fn instance(&self) -> &'run Instance {
        self.machine.runtime.principal
    }

    /// The program whose rules for documents hold here. A function item keeps those of its own stylesheet.
    /// An expression that was compiled on its own has no modes, and follows the principal program.
    pub fn stylesheet(&self) -> &'run Program {
        let running = &self.machine.running.program;
        if running.modes.is_empty() { &self.instance().program } else { running }
    }

    /// Calls a function, map or array, converting the arguments to its signature.
    pub fn call(&mut self, function: &Item, arguments: impl IntoIterator<Item = Sequence>) -> Result<Sequence> {
        self.machine.call_item(function, arguments)
    }

    /// This run's one value of type `T`, made on first use: the place for caches, and for what must stay stable.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.machine.runtime.state.get()
    }

    /// Fails if allocating so much would pass the limit on memory.
    #[inline]
    pub fn claim(&mut self, bytes: usize) -> Result<()> {
        self.machine.runtime.budget.claim(bytes)
    }

    /// Counts a step of a long loop, and fails if the run has reached a limit.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.machine.tick()
    }
}
