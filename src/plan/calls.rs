//! Calls: how arguments reach the frame of the callee.

use smallvec::SmallVec;

use super::planner::{Planner, Target};
use super::slot_set::SlotSet;
use super::{Action, Apply, Fast, ItemCall, Label, Op, Operand, Selection, Slot, contents};
use crate::ir::{self, Call, Expr, Kind, Routine, RoutineId, RoutineKind, Search, ValueCall, Variable};
use crate::model::{Sequence, TypeSet};

impl Planner<'_> {
    /// Has `write` write what reads some expressions from consecutive slots, and tells it the first.
    pub fn with_arguments(&mut self, arguments: &[Expr], write: impl FnOnce(&mut Self, Slot)) {
        let first = self.top;
        write(self, first);
        (0..arguments.len()).rev().for_each(|place| self.fill(first + place as Slot, &arguments[place]));
        self.top = first;
    }

    /// The same for values that are operands already.
    pub fn copy_arguments(&mut self, first: Slot, operands: &[Operand]) {
        for (place, from) in operands.iter().enumerate().rev() {
            self.overwrite(first + place as Slot);
            self.deliver(*from, Target::Slot(first + place as Slot));
        }
    }

    pub fn call(&mut self, Call { routine, arguments }: &Call, target: Target) {
        let write = |planner: &mut Self, to| {
            let first = planner.top;
            planner.emit(Op::Call { routine: *routine, first, to });
            planner.watch_place(planner.span);
            planner.hold_slots(first + arguments.len() as Slot);
            planner.passed(*routine, arguments).rev().for_each(|(place, value)| planner.fill(first + place, value));
            planner.top = first;
        };
        match target {
            // A profile counts the calls that the cache answers too.
            _ if self.specialises
                && !self.program.is_profiled
                && let Some(cache) = self.program.function_cache(*routine) =>
            {
                let general = |planner: &mut Self, operands: &[Operand], to| {
                    planner.emit(Op::Call { routine: *routine, first: planner.top, to: Some(to) });
                    planner.copy_arguments(planner.top, operands);
                };
                let cached = |operands: &[Operand]| Some(Fast::Cached(cache, operands.into()));
                self.operate(target, &Vec::from_iter(arguments), general, cached);
            }
            Target::Output => write(self, None),
            _ => self.produce(target, |planner, to| write(planner, Some(to))),
        }
    }

    pub fn tail_call(&mut self, Call { routine, arguments }: &Call) {
        let (outer, count) = (self.top, arguments.len() as u32);
        self.emit(Op::TailCall { routine: *routine, count });
        self.watch_place(self.span);
        // A traced body is a block, which a jump to its start would nest.
        if self.specialises && *routine == self.routine && !self.program.is_traced {
            let restart = self.guard(Fast::Restart(count), Slot::MAX, [Label::END; 2]);
            let parameters = &self.program[*routine].parameters;
            let may_be_unset = |value: &Expr| match &value.kind {
                Kind::Constant(value) => value.is_unset(),
                _ => value.as_local().is_some_and(|variable| parameters.contains(&variable)),
            };
            let mut supplied = SlotSet::default();
            (0..).zip(arguments).filter(|(_, value)| !may_be_unset(value)).for_each(|(slot, _)| supplied.insert(slot));
            self.restarts.push((restart, supplied));
        }
        self.top = outer.max(count);
        self.hold_slots(count);
        self.assign(self.passed(*routine, arguments));
        self.top = outer;
    }

    /// The arguments with their places, less any part of the focus that the callee is known not to read.
    fn passed<'e>(
        &self,
        callee: RoutineId,
        arguments: &'e [Expr],
    ) -> impl DoubleEndedIterator<Item = (Slot, &'e Expr)> + use<'e> {
        let focus = if self.program[callee].kind == RoutineKind::Template { 3 } else { 0 };
        let is_unread = move |place, value: &Expr| place < focus && value.as_constant().is_some_and(Sequence::is_unset);
        (0..arguments.len() as Slot).zip(arguments).filter(move |(place, value)| !is_unread(*place, value))
    }

    /// Gives slots new values, all at once.
    ///
    /// A value that is in its slot already stays there. Another goes straight to it, unless the old one is still needed.
    pub fn assign<'e>(&mut self, changes: impl Iterator<Item = (Slot, &'e Expr)>) {
        let (staying, moving): (SmallVec<[_; 8]>, SmallVec<[_; 8]>) =
            changes.partition(|(slot, value)| self.slot_of(value) == Some(*slot));
        staying.into_iter().for_each(|(slot, _)| self.live.insert(slot));
        let (mut needed, mut must_wait) = (self.kept.clone(), Vec::new());
        for (slot, value) in moving.iter().rev() {
            must_wait.push(needed.contains(*slot));
            self.add_slots_used(value, &mut needed);
        }
        let place = |((slot, value), waits): ((Slot, _), bool)| (slot, value, waits.then(|| self.allocate()));
        let places: Vec<_> = moving.into_iter().zip(must_wait.into_iter().rev()).map(place).collect();
        for (slot, _, waiting) in &places {
            if let Some(waiting) = waiting {
                self.overwrite(*slot);
                self.deliver(Operand::Last(*waiting), Target::Slot(*slot));
            }
        }
        for (slot, value, waiting) in places.into_iter().rev() {
            match waiting {
                Some(waiting) => self.fill(waiting, value),
                None => self.plan(value, Target::Slot(slot)),
            }
        }
    }

    pub fn call_item(&mut self, ValueCall { function, arguments }: &ValueCall, is_tail: bool, target: Target) {
        const CONTAINERS: TypeSet = TypeSet::MAP.union(TypeSet::ARRAY);
        let write = |planner: &mut Self, function, first, to: Slot| {
            let (count, to) = (arguments.len() as u32, Some(to).filter(|_| !is_tail));
            planner.emit(Op::CallItem(ItemCall { function, first, count, to }));
            planner.watch_place(planner.span);
        };
        // The result of a tail call goes to the output by itself.
        let skip_emit = |planner: &mut Self| planner.next = if is_tail { Label::END } else { planner.next };
        match arguments.as_slice() {
            [key] if self.specialises && function.inferred.items.intersects(CONTAINERS) => {
                let general = |planner: &mut Self, operands: &[Operand], to| {
                    skip_emit(planner);
                    // The argument is put in place first, so in `$f($f)` it is the function that is the last read.
                    let (function, key) = match (operands[0], operands[1]) {
                        (Operand::Shared(a), Operand::Last(b)) if a == b => (Operand::Last(a), Operand::Shared(a)),
                        others => others,
                    };
                    write(planner, function, planner.top, to);
                    planner.copy_arguments(planner.top, &[key]);
                };
                let look_up = self.looking_up(function, key, CONTAINERS);
                self.operate(target, &[function, key], general, |operands| Some(look_up(operands)));
            }
            _ => self.produce(target, |planner, to| {
                skip_emit(planner);
                planner.with_operands(&[function], |planner, operands| {
                    planner.with_arguments(arguments, |planner, first| write(planner, operands[0], first, to));
                });
            }),
        }
    }

    pub fn closure(&mut self, Call { routine, arguments }: &Call, target: Target) {
        let write = |planner: &mut Self, captures: &[Operand], to| {
            planner.emit(Op::Closure { to, routine: *routine, captures: captures.into() });
        };
        self.operate(target, &Vec::from_iter(arguments), write, |_| None);
    }

    pub fn apply(&mut self, apply: &ir::Apply, is_tail: bool) {
        let names = || apply.parameters.iter().map(|(name, _)| *name);
        let write = |planner: &mut Self, select, values: &[Operand]| {
            let parameters = names().zip(values.iter().copied()).collect();
            planner.perform(Action::Apply(Apply { select, mode: apply.mode, parameters, is_tail }));
            planner.watch_place(planner.span);
        };
        let values = apply.parameters.iter().map(|(_, value)| value);
        let (focus, is_imported) = match &apply.search {
            Search::All => (&[][..], false),
            Search::AfterCurrent(focus) => (&focus[..], false),
            Search::Imported(focus) => (&focus[..], true),
        };
        let is_all = focus.is_empty();
        let contents = (self.specialises && is_all).then(|| contents::selected_by(&apply.select)).flatten();
        if let Some((parent, contents)) = contents {
            let (parent, mut contents) = (self.slots[&parent], Some(contents));
            self.live.insert(parent);
            return self.with_operands(&Vec::from_iter(values), |planner, values| {
                // The parameters are read after the selection, which may use the same variables.
                let arm = |planner: &mut Self, is_node| match contents.take_if(|_| is_node) {
                    Some(contents) => write(planner, Selection::Contents(parent, contents), values),
                    None => planner.with_operands(&[&apply.select], |planner, items| {
                        write(planner, Selection::Items(items[0]), values);
                    }),
                };
                planner.choose(|planner, otherwise| planner.test(Fast::IsNode(parent), otherwise), arm);
            });
        }
        let exprs = Vec::from_iter([&apply.select].into_iter().chain(focus).chain(values));
        self.with_operands(&exprs, |planner, operands| match *operands {
            [item, position, size, ref values @ ..] if !is_all => {
                write(planner, Selection::Current { focus: [item, position, size], is_imported }, values);
            }
            _ => write(planner, Selection::Items(operands[0]), &operands[1..]),
        });
    }

    /// The slot of the parameter in `if (supplied($p)) then $p else ...`, if nothing else reads it. The value can then
    /// stay there, and be passed on by a tail call without being moved.
    pub fn slot_of_default(&self, value: &Expr) -> Option<Slot> {
        let Kind::If(choice) = &value.kind else { return None };
        let Kind::Supplied(parameter) = &choice.condition.kind else { return None };
        let variable = parameter.as_local().filter(|variable| self.defaulted.contains(variable))?;
        (choice.then.unconverted().as_local() == Some(variable)).then(|| self.slots[&variable])
    }
}

/// The parameters of a template that are read just twice, as the test for a default value does.
pub fn defaulted_parameters(routine: &Routine) -> Vec<Variable> {
    let named = &routine.parameters[routine.parameters.len().saturating_sub(routine.keywords.len())..];
    let mut reads = vec![0; named.len()];
    if !named.is_empty() {
        routine.body.walk(&mut |expr| {
            let place = expr.as_local().and_then(|variable| named.iter().position(|known| *known == variable));
            place.into_iter().for_each(|place| reads[place] += 1);
        });
    }
    named.iter().zip(reads).filter(|(_, reads)| *reads == 2).map(|(variable, _)| *variable).collect()
}
