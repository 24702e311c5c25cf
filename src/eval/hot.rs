//! Hands hot functions and loops to the native back end, and takes over where that leaves off.

use rustc_hash::FxHashMap;

use super::Machine;
use super::loops::{Progress, Repetition};
use super::output::{Flow, Output};
use crate::ir::{BuiltinCall, Expr, Kind, RoutineId, RoutineKind, Variable};
use crate::jit::{Entry, Exit, HotLoop, Interpreter, Next, Unit};
use crate::limits;
use crate::model::{Error, Result, Sequence};

/// By the addresses of the running instance and of a routine or a loop, and by the ways in which a loop can be run.
#[derive(Default)]
pub struct Units<'run>(FxHashMap<(usize, usize, [bool; 2]), Box<Unit<'run>>>);

impl<'run> Machine<'run> {
    /// Counts a call of a routine, and tells whether there have been enough.
    #[inline(always)]
    pub(super) fn is_hot(&self, id: RoutineId) -> bool {
        let patience = &self.running.patience[id.0 as usize];
        patience.get().checked_sub(1).map(|left| patience.set(left)).is_none()
    }

    /// Runs the routine whose frame is open, as far as native code can.
    #[inline(never)]
    pub(super) fn call_natively(&mut self, id: RoutineId, out: &mut Output<'_, '_>) -> Result<Flow> {
        match self.start_natively(id, out)? {
            Some(flow) => Ok(flow),
            None => self.push(&self.program()[id].body, out),
        }
    }

    #[inline(never)]
    fn start_natively(&mut self, id: RoutineId, out: &mut Output<'_, '_>) -> Result<Option<Flow>> {
        let (routine, patience) = (&self.program()[id], &self.running.patience);
        if routine.kind != RoutineKind::Function || self.patience == u64::MAX {
            patience[id.0 as usize].set(u32::MAX);
            return Ok(None);
        }
        let arguments = routine.parameters.iter().map(|parameter| self.slots.get(*parameter).clone()).collect();
        let key = (std::ptr::from_ref(routine).addr(), [false; 2]);
        let exit = self.run_unit(key, || Entry::Function(id), |_, _| arguments, out.collected().is_some())?;
        let back_off = u32::try_from(exit.back_off).unwrap_or(u32::MAX);
        patience[id.0 as usize].set(back_off);
        if exit.next == Next::Start {
            return Ok(None);
        }
        // An argument that is still held here could not grow in place.
        self.slots.reshape(0, 0);
        let (flow, first) = (out.append(exit.output)?, self.slots.top());
        let (Flow::Done, Next::Call(next)) = (flow, exit.next) else { return Ok(Some(flow)) };
        exit.state.into_iter().for_each(|argument| self.slots.push(argument));
        patience[next.0 as usize].update(|left| left.max(back_off).max(1));
        Ok(Some(self.tail_call(next, first)))
    }

    /// Runs as many iterations as native code can, after those that are `done`.
    #[inline(never)]
    pub(super) fn turn_natively(
        &mut self,
        repetition: Repetition<'run>,
        source: &Sequence,
        done: usize,
    ) -> Result<Progress> {
        let (Repetition { each, parameters, is_filter, collects }, range) = (repetition, source.as_range());
        if i64::try_from(source.len()).is_err() {
            return Ok(Progress { done, output: Sequence::EMPTY, rest: u64::MAX });
        }
        let first = range.map(|range| *range.start()).or(source.as_integer());
        let hot_loop = HotLoop { each, parameters, is_filter, collects, is_range: first.is_some() };
        let inputs = |machine: &Self, entry: &Entry<'run>| {
            let outer: &[Variable] = if let Entry::Loop(_, outer) = entry { outer } else { &[] };
            let variables = parameters.iter().map(|(variable, _)| variable).chain(outer);
            let own = [done.into(), source.len().into(), first.map_or_else(|| source.clone(), Sequence::from)];
            own.into_iter().chain(variables.map(|variable| machine.slots.get(*variable).clone())).collect()
        };
        let key = (std::ptr::from_ref(each).addr(), [collects, hot_loop.is_range]);
        let Exit { output, state, back_off, .. } =
            self.run_unit(key, || Entry::Loop(hot_loop, hot_loop.outer_variables()), inputs, true)?;
        let mut state = state.into_iter();
        let done = state.next().and_then(|done| done.as_integer()).map_or(done, |done| done as usize);
        parameters.iter().zip(state).for_each(|((variable, _), value)| self.slots.set(*variable, value));
        Ok(Progress { done, output, rest: back_off })
    }

    fn run_unit(
        &mut self,
        (form, way): (usize, [bool; 2]),
        entry: impl FnOnce() -> Entry<'run>,
        inputs: impl FnOnce(&Self, &Entry<'run>) -> Vec<Sequence>,
        wants_all: bool,
    ) -> Result<Exit> {
        let key = (std::ptr::from_ref(self.running).addr(), form, way);
        let mut unit = self.units.0.remove(&key).unwrap_or_else(|| Box::new(Unit::new(self.program(), entry())));
        let inputs = inputs(self, &unit.entry);
        let exit = unit.run(self, inputs, wants_all);
        self.units.0.insert(key, unit);
        exit.inspect(|exit| self.budget.count_native(exit.steps))
    }
}

impl<'run> Interpreter<'run> for Machine<'run> {
    fn known(&mut self, expr: &'run Expr) -> Option<Sequence> {
        match &expr.kind {
            Kind::Global(id) => self.running.known_global(*id).cloned(),
            Kind::Remembered(remembered) if remembered.reach.is_none() => self.known_value(remembered),
            // It is about a node.
            _ => Some("".into()),
        }
    }

    fn poll(&mut self) -> Result<()> {
        self.check_limits()
    }

    fn can_allocate(&mut self, bytes: usize) -> bool {
        limits::can_claim(bytes)
    }

    fn stack_floor(&self) -> usize {
        self.stack.floor()
    }

    fn on_more_stack(&mut self, job: &mut dyn FnMut(&mut dyn Interpreter<'run>)) -> Result<()> {
        self.on_new_segment(|machine| {
            job(machine);
            Ok(())
        })
    }

    fn builtin(&mut self, call: &'run BuiltinCall, expr: &'run Expr, arguments: &[Sequence]) -> Result<Sequence> {
        let first = self.slots.top();
        arguments.iter().for_each(|argument| self.slots.push(argument.clone()));
        self.run_builtin(call, first, expr)
    }

    fn left(&self, error: Error, routine: RoutineId) -> Error {
        self.leaving(error, routine)
    }
}
