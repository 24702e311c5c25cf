//! Hands hot functions and loops to the JIT, and takes over where its code leaves off.

use rustc_hash::FxHashMap;

use super::Machine;
use super::backend::Countdown;
use super::caches::HoistedValue;
use crate::eval::{Flow, Output};
use crate::ir::{BuiltinCall, Expr, Kind, RoutineId, RoutineKind, Variable};
use crate::jit::{self, Entry, Exit, Interpreter, Next, Unit};
use crate::limits;
use crate::model::{Error, Result, Sequence};
use crate::plan::{CacheSlot, Cursor, HotLoop, Operand};

/// Entering machine code and leaving it takes about as long as evaluating a plan of so many instructions.
const WORTH_ENTERING: u64 = 32;
/// After a run that did less, so many calls are left to the evaluator.
const AFTER_BRIEF_RUN: u32 = 64;

/// By the number of the running instance, and by what they are the code for.
#[derive(Default)]
pub struct Units<'run>(FxHashMap<(usize, Source), Box<Unit<'run>>>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Function(RoutineId),
    Loop { cache: CacheSlot, collects: bool, is_range: bool },
}

impl<'run> Machine<'run> {
    /// Runs the routine whose frame is ready, as far as machine code can. `None` if that is not at all.
    #[cold]
    #[inline(never)]
    pub(super) fn run_hot_routine(&mut self, out: &mut Output<'_, '_>) -> Result<Option<Flow>> {
        let (id, calls_until_hot) = (self.frames.plan.routine, &self.running.calls_until_hot);
        let routine = &self.running.program[id];
        if routine.kind != RoutineKind::Function || self.runtime.tier_up_threshold.is_none() {
            calls_until_hot[id.0 as usize].set(u32::MAX);
            return Ok(None);
        }
        let arguments = (0..routine.parameters.len() as u32).map(|slot| self.take(Operand::Shared(slot))).collect();
        let unit = self.unit(Source::Function(id), |_| Some(Entry::Function(id)));
        let Some(exit) = self.run_unit(Source::Function(id), unit, arguments, out.collected().is_some())? else {
            return Ok(None);
        };
        let was_brief = exit.steps.max(1).saturating_mul(self.frames.plan.code.len() as u64) < WORTH_ENTERING;
        let is_forced = self.runtime.tier_up_threshold == Some(0);
        let least = if was_brief && !is_forced { AFTER_BRIEF_RUN } else { 0 };
        let back_off = u32::try_from(exit.back_off).unwrap_or(u32::MAX).max(least);
        calls_until_hot[id.0 as usize].set(back_off);
        if exit.next == Next::Start {
            return Ok(None);
        }
        // An argument that is still held here could not grow in place.
        self.frames.clear_from(0);
        let flow = out.append(exit.output)?;
        let (Flow::Done, Next::Call(next)) = (flow, exit.next) else { return Ok(Some(flow)) };
        let count = self.frames.put(0, exit.state);
        calls_until_hot[next.0 as usize].update(|left| left.max(back_off).max(1));
        Ok(Some(self.tail_call_from(next, 0, count)))
    }

    /// Runs as many iterations as machine code can, if the loop is hot.
    #[cold]
    #[inline(never)]
    pub(super) fn offer_loop(&mut self, hot: &HotLoop, out: &mut Output<'_, '_>) -> Result<Flow> {
        let (&HotLoop { cache, cursor: Cursor { items, position, .. }, .. }, plan) = (hot, self.frames.plan);
        let threshold = self.runtime.tier_up_threshold.map_or(u64::MAX, u64::from);
        let is_hot = *self.cache::<Countdown>(cache).0.get_or_insert(threshold) == 0;
        let (source, done) = (self.take(Operand::Shared(items)), self.take(Operand::Shared(position)));
        if !is_hot || !source.is_packed() || done.as_integer().is_none_or(|done| done as usize >= source.len()) {
            return Ok(Flow::Done);
        }
        *self.cache(cache) = Countdown(Some(u64::MAX));
        let first = source.as_range().map(|range| *range.start()).or(source.as_integer());
        let (collects, is_range) = (hot.emits && out.collected().is_some(), first.is_some());
        let key = Source::Loop { cache, collects, is_range };
        let unit = self.unit(key, |machine| machine.loop_entry(hot.variable, collects, is_range));
        let Some((Entry::Loop(found, outer), Ok(count))) =
            unit.as_ref().map(|unit| (&unit.entry, i64::try_from(source.len())))
        else {
            return Ok(Flow::Done);
        };
        let parameters = found.parameters.iter().map(|(variable, _)| plan.slots[variable]);
        let slots = parameters.clone().chain(outer.iter().map(|variable| plan.slots[variable]));
        let variables = slots.map(|slot| self.take(Operand::Shared(slot)));
        let is_starting = done.as_integer() == Some(0);
        let inputs =
            Vec::from_iter([done, count.into(), first.map_or(source, Sequence::from)].into_iter().chain(variables));
        if is_starting && inputs.iter().any(Sequence::is_unset) {
            // The first iteration is likely to compute the lazy variables.
            self.runtime.units.0.extend(unit.map(|unit| ((self.running.number, key), unit)));
            *self.cache(cache) = Countdown(Some(0));
            return Ok(Flow::Done);
        }
        let Some(Exit { output, state, steps, back_off, .. }) = self.run_unit(key, unit, inputs, true)? else {
            return Ok(Flow::Done);
        };
        let slots = [position].into_iter().chain(parameters);
        slots.zip(state).for_each(|(slot, value)| self.frames.current().set(slot, value));
        *self.cache(cache) = Countdown(Some(back_off));
        // What is compiled whole need not copy its lists in and out for each run of this loop.
        let steps = steps / jit::SPEED;
        for outer in &hot.enclosing {
            self.cache::<Countdown>(*outer).0.iter_mut().for_each(|left| *left = left.saturating_sub(steps));
        }
        let steps = u32::try_from(steps).unwrap_or(u32::MAX);
        self.running.calls_until_hot[plan.routine.0 as usize].update(|left| left.saturating_sub(steps));
        if output.is_empty() { Ok(Flow::Done) } else { out.append(output) }
    }

    /// The running routine's loop that binds a variable to its item.
    fn loop_entry(&self, item: Variable, collects: bool, is_range: bool) -> Option<Entry<'run>> {
        let mut found = None;
        self.running.program.routine(self.frames.plan.routine).body.walk(&mut |expr| {
            found = found.or(expr.as_loop().filter(|each| each.item == item).map(|each| (expr, each)));
        });
        let (expr, each) = found?;
        let parameters = if let Kind::Iterate(iterate) = &expr.kind { &iterate.parameters[..] } else { &[] };
        let hot =
            jit::HotLoop { each, parameters, is_filter: matches!(expr.kind, Kind::Filter(_)), collects, is_range };
        Some(Entry::Loop(hot, hot.outer_variables()))
    }

    /// Takes a unit out of the table while it runs.
    fn unit(&mut self, source: Source, entry: impl FnOnce(&Self) -> Option<Entry<'run>>) -> Option<Box<Unit<'run>>> {
        let known = self.runtime.units.0.remove(&(self.running.number, source));
        known.or_else(|| entry(self).map(|entry| Box::new(Unit::new(&self.running.program, entry))))
    }

    fn run_unit(
        &mut self,
        source: Source,
        unit: Option<Box<Unit<'run>>>,
        inputs: Vec<Sequence>,
        wants_all: bool,
    ) -> Result<Option<Exit>> {
        let Some(mut unit) = unit else { return Ok(None) };
        let has_error = inputs.iter().any(|input| input.deferred_error().is_some());
        let exit =
            if has_error { Ok(Exit::at_once(AFTER_BRIEF_RUN.into())) } else { unit.run(self, inputs, wants_all) };
        self.runtime.units.0.insert((self.running.number, source), unit);
        exit.inspect(|exit| self.runtime.budget.count_steps(exit.steps)).map(Some)
    }
}

impl<'run> Interpreter<'run> for Machine<'run> {
    fn known(&mut self, expr: &'run Expr) -> Option<Sequence> {
        match &expr.kind {
            Kind::Global(id) => self.running.known_global(*id).cloned(),
            Kind::Hoisted(hoisted) if hoisted.inputs.is_empty() => {
                self.cache::<HoistedValue>(self.running.program.cache_slot_of(hoisted.name)).whole().cloned()
            }
            // A value that depends on variables, which machine code cannot use. Any string tells it so.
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
        let first = self.frames.end();
        self.frames.reserve(first as usize + 1);
        let count = self.frames.put(first, arguments.iter().cloned());
        let called = self.run_builtin(call.index, &call.static_context, [first, count], first, usize::MAX);
        called.map(|()| self.take(Operand::Last(first))).map_err(|error| self.running.locate(error, expr.span))
    }

    fn left(&self, error: Error, routine: RoutineId) -> Error {
        self.add_to_backtrace(error, routine)
    }
}
