//! What a built-in function is to the evaluator, and what the evaluator offers it.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use super::{Environment, Instance, Machine};
use crate::ir::Site;
use crate::model::{Clock, Item, Result, Sequence};

#[derive(Clone, Copy)]
pub struct Builtin {
    /// Its signature, as in `fn:substring($source as xs:string?, $start as xs:double) as xs:string`.
    ///
    /// A parameter followed by `:= expression` may be left out, and then has that value at the place of the call.
    /// With `:= absent` it is then `Sequence::UNSET`. A last parameter followed by `...` may be repeated.
    /// The prefix `op` is for the compilers' own use: users cannot name it.
    pub declaration: &'static str,
    pub body: fn(&mut Context<'_, '_>) -> Result<Sequence>,
}

/// One call of a built-in.
pub struct Context<'call, 'run> {
    pub(super) machine: &'call mut Machine<'run>,
    pub(super) site: &'run Arc<Site>,
    /// The slot of the first argument.
    pub(super) first: usize,
    pub(super) count: usize,
}

impl<'run> Context<'_, 'run> {
    pub fn argument_count(&self) -> usize {
        self.count
    }

    /// Moves an argument out. It has the declared type, or is `Sequence::UNSET` if it was left out.
    #[inline]
    pub fn argument(&mut self, index: usize) -> Sequence {
        if index >= self.count {
            return Sequence::UNSET;
        }
        self.machine.budget.handle(self.machine.slots.at(self.first + index));
        self.machine.slots.take_at(self.first + index)
    }

    /// The static context of the call.
    pub fn site(&self) -> &'run Arc<Site> {
        self.site
    }

    pub fn environment(&self) -> &'run Environment {
        self.machine.environment
    }

    /// The environment for a run within this one, which gets the time that is left. Fails if a limit is reached.
    pub fn nested_environment(&mut self) -> Result<Environment> {
        let outer = self.environment();
        Ok(Environment { limits: self.machine.budget.remainder()?, profiles: None, ..outer.clone() })
    }

    pub fn clock(&self) -> &'run Rc<Clock> {
        self.machine.clock
    }

    /// The run's principal program, and what it was started with.
    pub fn instance(&self) -> &'run Instance {
        self.machine.principal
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
