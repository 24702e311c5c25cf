//! The programs that take part in a run, and their global variables.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::{Instance, Machine, focus_arguments};
use crate::ir::{GlobalId, Program, Span};
use crate::model::{Error, Result, Sequence};

/// An instance, with the values that its global variables have in this run.
pub struct Running {
    pub instance: Arc<Instance>,
    pub program: Arc<Program>,
    globals: Box<[GlobalValue]>,
    /// For each routine, how many more calls make it hot.
    #[cfg_attr(not(feature = "native"), expect(dead_code))]
    pub patience: Box<[Cell<u32>]>,
}

#[derive(Default)]
struct GlobalValue {
    value: OnceCell<Sequence>,
    is_being_evaluated: Cell<bool>,
}

/// A function item can come from another program, such as an expression that was compiled on its own.
pub struct Instances<'run> {
    arena: &'run Arena<Running>,
    by_address: FxHashMap<*const (), &'run Running>,
    patience: u32,
}

impl Running {
    /// The value of a global variable, if it has been evaluated.
    #[inline]
    pub fn known_global(&self, id: GlobalId) -> Option<&Sequence> {
        self.globals[id.0 as usize].value.get()
    }

    /// The key under which a run keeps what it learns about a part of the program.
    /// Instances of one program have different parameters, so they must not share such knowledge.
    pub fn key<Part>(&self, part: &Part) -> (usize, usize) {
        (std::ptr::from_ref(self).addr(), std::ptr::from_ref(part).addr())
    }

    pub fn placed(&self, error: Error, span: Span) -> Error {
        if error.location().is_some() { error } else { error.at(self.program.sources.location(span)) }
    }
}

impl<'run> Instances<'run> {
    pub fn new(arena: &'run Arena<Running>, patience: u64) -> Self {
        Self { arena, by_address: FxHashMap::default(), patience: patience.try_into().unwrap_or(u32::MAX) }
    }

    /// The values of the global variables that have been evaluated.
    pub fn globals(&self) -> impl Iterator<Item = &Sequence> {
        self.by_address.values().flat_map(|running| &running.globals).filter_map(|global| global.value.get())
    }

    pub fn start(&mut self, instance: Arc<Instance>) -> &'run Running {
        let program = instance.program.clone();
        let globals = program.globals.iter().map(|_| GlobalValue::default()).collect();
        let patience = vec![Cell::new(self.patience); program.routines.len()].into();
        let running = self.arena.alloc(Running { instance, program, globals, patience });
        self.by_address.insert(Arc::as_ptr(&running.instance).cast(), running);
        running
    }

    /// The instance that a function item carries.
    pub fn find(&mut self, instance: &Arc<dyn Any + Send + Sync>) -> Result<&'run Running> {
        if let Some(running) = self.by_address.get(&Arc::as_ptr(instance).cast()) {
            return Ok(running);
        }
        let unknown = |_| Error::dynamic("FOER0000", "the function belongs to no program");
        Ok(self.start(instance.clone().downcast().map_err(unknown)?))
    }
}

impl<'run> Machine<'run> {
    #[inline]
    pub(super) fn global(&mut self, id: GlobalId) -> Result<&'run Sequence> {
        self.running.known_global(id).map_or_else(|| self.initialise(id), Ok)
    }

    #[cold]
    fn initialise(&mut self, id: GlobalId) -> Result<&'run Sequence> {
        let Running { instance, program, globals, .. } = self.running;
        let (global, cell) = (&program.globals[id.0 as usize], &globals[id.0 as usize]);
        if cell.is_being_evaluated.replace(true) {
            let routine = &program[global.initialiser];
            let error = Error::dynamic("XTDE0640", format!("{} depends on its own value", routine.label));
            return Err(self.running.placed(error.uncatchable(), routine.span));
        }
        let supplied = instance.parameters.iter().rev().find(|(name, _)| Some(name) == global.parameter.as_ref());
        let supplied = supplied.map_or(Sequence::UNSET, |(_, value)| value.clone());
        let arguments = focus_arguments(instance.context_item.clone()).into_iter().chain([supplied]);
        let result = self.call(global.initialiser, arguments);
        cell.is_being_evaluated.set(false);
        // Whichever `xsl:try` first needed the variable has nothing to do with its failure.
        result.map(|value| cell.value.get_or_init(|| value)).map_err(Error::uncatchable)
    }
}
