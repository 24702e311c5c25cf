//! Runs specialised instructions, which `plan::Fast` defines, and the simpler general ones between them.
//!
//! Calls are left to the evaluator, so that this loop's native frame is no part of a recursion's. The function for a
//! specialised instruction gives `None` to decline, and has then changed nothing.

mod comparisons;
mod containers;
mod numbers;
mod paths;
mod sequences;
mod strings;

use std::hint::cold_path;

use super::backend::{self, Countdown};
use super::memo::FunctionCache;
use super::{Machine, Services};
use crate::eval::{Frame, Output, Running, Runtime};
use crate::model::{Error, Result, Sequence};
use crate::plan::{Action, Fast, Instruction, Label, Op, Operand, Plan, Slot, Special};

/// Sets `end` to the first instruction that it leaves to the evaluator, or to the one that failed.
#[inline(never)]
pub fn run<'run>(machine: &mut Machine<'run>, mut at: Label, end: &mut Label, out: &mut Output<'_, '_>) -> Result<()> {
    let (plan, running) = (machine.frames.plan, machine.running);
    while let Some(instruction) = run_in_frame(machine, plan, running, &mut at, end, out)? {
        let failed = |error| stop_at(plan, instruction, end, error);
        match instruction.op {
            Op::Compute { to, ref computation } if !computation.may_nest() => {
                Services::compute(machine, computation, to).map_err(failed)?;
            }
            // Events want all that they are sent.
            Op::Perform(ref action) if let (Action::Leaf(leaf), Output::Events(_)) = (&**action, &out) => {
                machine.leaf(leaf, out).map_err(failed)?;
            }
            Op::Closure { to, routine, ref captures } => _ = machine.make_closure(routine, captures, to),
            _ => break,
        }
        at = instruction.next;
    }
    *end = at;
    Ok(())
}

/// Works the label out, so that the loops need not keep it in a register.
#[cold]
#[inline(never)]
fn stop_at(plan: &Plan, failed: &Instruction, end: &mut Label, error: Error) -> Error {
    *end = plan.code.element_offset(failed).map_or(Label::END, |place| Label(place as u32));
    error
}

/// Stops at the end, or at an instruction that needs more of the machine than the frame.
#[inline(always)]
fn run_in_frame<'run>(
    machine: &mut Machine<'run>,
    plan: &'run Plan,
    running: &'run Running,
    at: &mut Label,
    end: &mut Label,
    out: &mut Output<'_, '_>,
) -> Result<Option<&'run Instruction>> {
    let (frame, services, code) = (&mut machine.frames.current(), &mut machine.runtime, &*plan.code);
    while let Some(instruction) = code.get(at.0 as usize) {
        let failed = |error| stop_at(plan, instruction, end, error);
        // `cold_path` keeps each choice a branch. After a conditional move, the next instruction could not be fetched
        // until this one's outcome was known.
        if let Op::Special(ref special) = instruction.op {
            match attempt(special, frame, out, plan, running, services, &machine.dynamic_values).map_err(failed)? {
                Some(true) => *at = instruction.next,
                outcome => {
                    cold_path();
                    *at = if outcome.is_some() { special.otherwise } else { special.fallback };
                }
            }
            continue;
        }
        // The rest are rarer. In one `match` with them, the specialised ones would be found only after several tests.
        cold_path();
        match instruction.op {
            Op::Copy { to, from } => frame.copy(to, from),
            Op::Emit(value) if let Output::Items { items, wanted: usize::MAX } = out => {
                frame.append_to(items, value).map_err(failed)?
            }
            Op::Branch { on, otherwise } => {
                if !frame.truth(on).map_err(failed)? {
                    cold_path();
                    *at = otherwise;
                    continue;
                }
            }
            Op::Global { to, id } if let Some(value) = running.known_global(id) => frame.slot(to).set_shared(value),
            Op::Dynamic { to, variable } => frame.slot(to).set_shared(&machine.dynamic_values[variable as usize]),
            Op::Return(link) => {
                frame.go_back(link, at);
                continue;
            }
            _ => return Ok(Some(instruction)),
        }
        *at = instruction.next;
    }
    Ok(None)
}

/// The outcome of a test, true for anything else that has been done, or `None`.
#[inline(always)]
fn attempt(
    special: &Special,
    frame: &mut Frame<'_>,
    out: &mut Output<'_, '_>,
    plan: &Plan,
    running: &Running,
    services: &mut Services<'_>,
    dynamic_values: &[Sequence],
) -> Result<Option<bool>> {
    let to = special.to;
    let done = match special.kind {
        Fast::CompareInteger(value, comparison, style, integer) => {
            return Ok(comparisons::with_integer(frame, value, comparison, style, integer));
        }
        Fast::Compare(ref operands, comparison, style) => {
            return Ok(comparisons::compare(frame, operands, comparison, style));
        }
        Fast::InRange(ref operands) => return Ok(comparisons::is_in_range(frame, operands)),
        Fast::IsInstance(value, required) => return Ok(sequences::is_instance(frame, value, required)),
        Fast::Exists(items) => return Ok(Some(sequences::exists(frame, items))),
        Fast::Supplied(slot) => return Ok(Some(!frame.slot(slot).is_unset())),
        Fast::HasKey(ref operands) => return Ok(containers::has_key(frame, operands)),
        Fast::Occurs(ref operands, anchoring) => return Ok(strings::occurs(frame, operands, anchoring)),
        Fast::PathExists(ref path) => return Ok(paths::exists(frame, path)),
        Fast::PathCompare(ref sides, comparison, style) => return Ok(paths::compare(frame, sides, comparison, style)),
        Fast::IsNode(slot) => return Ok(Some(frame.slot(slot).as_node().is_some())),
        Fast::LacksName(slot, ref name) => {
            return Ok(Some(frame.slot(slot).as_node().is_some_and(|node| node.tree().lacks(**name))));
        }

        Fast::Offset(value, step) => numbers::offset(frame, value, step, to),
        Fast::Arithmetic(ref operands, operator) => numbers::arithmetic(frame, operands, operator, to, services.clock),
        Fast::Doubles(ref operands, operator) => numbers::on_doubles(frame, operands, operator, to),
        Fast::Extreme { ref operands, is_greatest } => numbers::extreme(frame, operands, is_greatest, to),
        Fast::Number(value) => numbers::number(frame, value, to),
        Fast::Xpath1Number(value) => numbers::xpath1_number(frame, value, to),
        Fast::Round(value, rounding, places) => numbers::round(frame, value, rounding, places, to),
        Fast::Cast(value, target) => numbers::cast(frame, value, target, to),

        Fast::Convert(value, ref expected) => sequences::convert(frame, value, expected, to),
        Fast::Count(items) => sequences::count(frame, items, to),
        Fast::ItemAt(ref operands, offset) => sequences::item_at(frame, operands, offset, to),
        Fast::LastItem(items) => sequences::last_item(frame, items, to),
        Fast::Tail(items) => {
            sequences::slice(frame, items, 1..usize::MAX, to);
            Some(())
        }
        Fast::Subsequence(ref operands, length) => sequences::subsequence(frame, operands, length, to),
        Fast::Window(ref operands, comparison) => sequences::window(frame, operands, comparison, to),
        Fast::Range(ref operands) => sequences::range(frame, operands, to),
        Fast::Append(ref operands) => Some(sequences::append(frame, operands, to)?),

        Fast::Get(ref operands, types, is_last_use) => containers::get(frame, operands, types, is_last_use, to),
        Fast::Member(container, ref member) => containers::member(frame, container, member, to),
        Fast::DynamicEntry(variable, key) => {
            containers::dynamic_entry(frame, &dynamic_values[variable as usize], key, to)
        }
        Fast::Size(container, types) => containers::size(frame, container, types, to),
        Fast::Put(ref operands) => containers::put(frame, operands, to),
        Fast::NewArray(ref members) => {
            containers::new_array(frame, members, to);
            Some(())
        }
        Fast::NewMap(ref keys, ref values) => {
            containers::new_map(frame, keys, values, to);
            Some(())
        }

        Fast::String(value) => strings::string(frame, value, to),
        Fast::StringLength(text) => strings::length(frame, text, to),
        Fast::Substring(ref operands, length) => strings::substring(frame, operands, length, to),
        Fast::Split { ref operands, keeps_start } => strings::split(frame, operands, keeps_start, to),
        Fast::Concat(ref parts) => strings::concat(frame, parts, to)?,

        Fast::PathNodes(ref path) => paths::nodes(frame, path, to),
        Fast::PathCount(ref path) => paths::count(frame, path, &mut services.caches, running, to),
        Fast::PathValue(ref path, target) => paths::value(frame, path, target, to),

        Fast::Cached(cache, ref arguments) => {
            services.caches.find::<FunctionCache>(running, cache).and_then(|cache| cache.answer(frame, arguments, to))
        }
        Fast::HoldsValue(slot) => frame.slot(slot).deferred_error().is_none().then_some(()),
        Fast::WriteText(value) => strings::write(frame, value, out)?,
        Fast::Next(cursor, cache) => {
            let is_cold = cache.filter(|_| frame.slot(cursor.items).is_packed()).is_none_or(|cache| {
                // Iterations warm the routine too, so that it is compiled whole, and not only what the loop calls.
                backend::count_call(running, plan.routine);
                services.caches.find::<Countdown>(running, cache).is_some_and(Countdown::count_iteration)
            });
            return Ok((is_cold && services.budget.try_step()).then(|| frame.advance(cursor)));
        }
        Fast::Restart(count) => {
            let is_cold = backend::count_call(running, plan.routine);
            // An argument may have become a deferred error, which this plan might not test for.
            (is_cold && !running.program.is_wary() && services.budget.try_step())
                .then(|| frame.clear(count..plan.variable_slots))
        }
    };
    Ok(done.map(|()| true))
}

/// Ends an instruction that has only borrowed its operands.
#[inline(always)]
fn finish<const N: usize>(
    frame: &mut Frame<'_>,
    operands: [Operand; N],
    to: Slot,
    value: impl Into<Sequence>,
) -> Option<()> {
    operands.into_iter().for_each(|operand| frame.release(operand));
    frame.set(to, value);
    Some(())
}

/// The same for a test.
#[inline(always)]
fn decide<const N: usize>(frame: &mut Frame<'_>, operands: [Operand; N], holds: bool) -> Option<bool> {
    operands.into_iter().for_each(|operand| frame.release(operand));
    Some(holds)
}
