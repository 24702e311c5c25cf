//! The programs that take part in a run, and their global variables.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::{Machine, Runtime};
use crate::ir::{GlobalId, Routine, RoutineId, Span};
use crate::model::{Error, Function, Item, Prototype, QName, Result, Sequence};
use crate::plan::{Executable, Style};

/// A program with the values that its global variables depend on. Function items carry theirs with them.
pub struct Instance {
    pub program: Arc<Executable>,
    pub context_item: Option<Item>,
    pub parameters: Vec<(QName, Sequence)>,
}

/// An instance, with the values that its global variables have in this run.
pub struct Running {
    pub instance: Arc<Instance>,
    pub program: Arc<Executable>,
    pub style: Style,
    /// Counts the run's instances from 0.
    pub number: usize,
    globals: Box<[GlobalValue]>,
    /// For each routine, after how many more calls it is worth compiling to machine code.
    pub calls_until_hot: Box<[Cell<u32>]>,
    prototypes: Box<[OnceCell<Arc<Prototype>>]>,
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
    style: Style,
    tier_up_threshold: u32,
}

impl Running {
    /// The value of a global variable, if it has been evaluated.
    #[inline]
    pub fn known_global(&self, id: GlobalId) -> Option<&Sequence> {
        self.globals[id.0 as usize].value.get()
    }

    /// What the closures of a routine share.
    #[inline]
    pub(super) fn prototype(&self, id: RoutineId) -> &Arc<Prototype> {
        self.prototypes[id.0 as usize].get_or_init(|| {
            let Routine { name, signature, .. } = &self.program[id];
            Arc::new(Prototype::new(name.clone(), signature.clone(), Some(self.instance.clone())))
        })
    }

    /// Whether a function item is a routine of this instance.
    #[inline]
    pub(super) fn owns(&self, function: &Function) -> bool {
        function.program().is_some_and(|owner| std::ptr::addr_eq(Arc::as_ptr(owner), Arc::as_ptr(&self.instance)))
    }

    /// Gives an error a place in this program, unless it has a closer one.
    #[cold]
    #[inline(never)]
    pub fn locate(&self, error: Error, span: Span) -> Error {
        if error.location().is_some() { error } else { error.over(self.program.sources.region(span)) }
    }
}

impl<'run> Instances<'run> {
    pub fn new(arena: &'run Arena<Running>, style: Style, tier_up_threshold: u32) -> Self {
        Self { arena, by_address: FxHashMap::default(), style, tier_up_threshold }
    }

    /// The values of the global variables that have been evaluated.
    pub fn globals(&self) -> impl Iterator<Item = &Sequence> {
        self.by_address.values().flat_map(|running| &running.globals).filter_map(|global| global.value.get())
    }

    pub fn start(&mut self, instance: Arc<Instance>) -> &'run Running {
        let program = instance.program.clone();
        let globals = program.globals.iter().map(|_| GlobalValue::default()).collect();
        let calls_until_hot = vec![Cell::new(self.tier_up_threshold); program.routines.len()].into();
        let (style, number) = (self.style, self.by_address.len());
        let prototypes = vec![OnceCell::new(); program.routines.len()].into();
        let running = Running { instance, program, style, number, globals, calls_until_hot, prototypes };
        let running = self.arena.alloc(running);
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

impl<'run, R: Runtime<'run>> Machine<'run, R> {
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
            return Err(self.running.locate(error.uncatchable(), routine.span));
        }
        let supplied = instance.parameters.iter().rev().find(|(name, _)| Some(name) == global.parameter.as_ref());
        let supplied = supplied.map_or(Sequence::UNSET, |(_, value)| value.clone());
        let arguments = Routine::focus_arguments(instance.context_item.clone()).into_iter().chain([supplied]);
        let result = self.call(global.initialiser, arguments);
        cell.is_being_evaluated.set(false);
        // Whichever `xsl:try` or context node first needed the variable has nothing to do with its failure.
        result.map(|value| cell.value.get_or_init(|| value)).map_err(|error| error.uncatchable().having_asked(0))
    }
}
