//! What a built-in function is to the evaluator, and what the evaluator offers it.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use super::{Environment, Instance, Machine};
use crate::ir::{Program, StaticContext};
use crate::model::{Clock, Item, Result, Sequence};

#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its signature, as in `fn:substring($source as xs:string?, $start as xs:double) as xs:string`.
    ///
    /// A parameter followed by `:= expression` may be left out, and then has that value at the place of the call.
    /// With `:= absent` it is then `Sequence::UNSET`. A last parameter followed by `...` may be repeated.
    /// The prefix `op` is for the compilers' own use: users cannot name it.
    pub declaration: &'static str,
    /// It ends with `Context::give`.
    pub body: fn(&mut Context<'_, '_>) -> Result<()>,
}

/// One call of a built-in.
pub struct Context<'call, 'run> {
    pub(super) machine: &'call mut Machine<'run>,
    pub(super) static_context: &'run Arc<StaticContext>,
    /// The slot of the first argument.
    pub(super) first: usize,
    pub(super) count: usize,
    /// The slot of the result.
    pub(super) target: usize,
}

impl<'run> Context<'_, 'run> {
    pub fn argument_count(&self) -> usize {
        self.count
    }

    /// An argument, which may be moved out. It has the declared type. `None` if the call has fewer.
    #[inline(always)]
    pub fn argument(&mut self, index: usize) -> Option<&mut Sequence> {
        let argument = (index < self.count).then(|| self.machine.slots.at_mut(self.first + index))?;
        self.machine.budget.handle(argument);
        Some(argument)
    }

    #[inline(always)]
    pub fn give(&mut self, result: impl Into<Sequence>) {
        self.machine.slots.set_at(self.target, result);
    }

    /// The static context of the call.
    pub fn static_context(&self) -> &'run Arc<StaticContext> {
        self.static_context
    }

    /// Identifies the static context together with the instance whose code makes the call.
    pub fn static_context_key(&self) -> (usize, usize) {
        self.machine.running.key::<StaticContext>(self.static_context)
    }

    pub fn environment(&self) -> &'run Environment {
        self.machine.environment
    }

    /// The environment for a run within this one. It looks at the limits, as a chain of short runs might never do.
    pub fn nested_environment(&mut self) -> Result<Environment> {
        self.machine.check_limits()?;
        let mut environment = Environment { profiles: None, ..self.environment().clone() };
        environment.limits.outer_calls = self.machine.budget.open_calls();
        Ok(environment)
    }

    pub fn clock(&self) -> &'run Rc<Clock> {
        self.machine.clock
    }

    /// The run's principal program, and what it was started with.
    pub fn instance(&self) -> &'run Instance {
        self.machine.principal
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
        self.machine.state.get()
    }

    /// Fails if allocating so much would pass the limit on memory.
    #[inline]
    pub fn claim(&mut self, bytes: usize) -> Result<()> {
        self.machine.budget.claim(bytes)
    }

    /// Counts a step of a long loop, and fails if the run has reached a limit.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.machine.tick()
    }
}
