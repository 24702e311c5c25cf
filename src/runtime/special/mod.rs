//! Runs specialised instructions, which `plan::Fast` defines, and the simplest general ones between them.
//!
//! None of them calls a routine, so the frame stays where it is and this loop can keep it in registers. Each function
//! gives `None` to decline, and has then changed nothing.

mod comparisons;
mod containers;
mod numbers;
mod paths;
mod sequences;
mod strings;

use super::backend::{self, Countdown};
use super::memo::FunctionCache;
use super::{Machine, Services};
use crate::eval::{Frame, Output, Running};
use crate::model::{Result, Sequence};
use crate::plan::{Fast, Label, Op, Operand, Plan, Slot, Special};

/// Gives the first instruction that it leaves to the evaluator.
#[inline(never)]
pub fn run<'run>(machine: &mut Machine<'run>, mut at: Label, out: &mut Output<'_, '_>) -> Result<Label> {
    let (plan, running, services) = (machine.frames.plan, machine.running, &mut machine.runtime);
    let frame = &mut machine.frames.current();
    let code = &*plan.code;
    while let Some(instruction) = code.get(at.0 as usize) {
        let placed = |error| running.locate(error, instruction.span);
        at = match instruction.op {
            Op::Special(ref special) => {
                match attempt(special, frame, out, plan, running, services, &machine.dynamic_values).map_err(placed)? {
                    Some(true) => instruction.next,
                    Some(false) => special.otherwise,
                    None => special.fallback,
                }
            }
            Op::Copy { to, from } => {
                frame.copy(to, from);
                instruction.next
            }
            Op::Emit(value) if out.collected().is_some() => {
                sequences::emit(frame, value, out).map_err(placed)?;
                instruction.next
            }
            Op::Branch { on, otherwise } => {
                if frame.truth(on).map_err(placed)? {
                    instruction.next
                } else {
                    otherwise
                }
            }
            Op::Global { to, id } if let Some(value) = running.known_global(id) => {
                frame.slot(to).set_shared(value);
                instruction.next
            }
            _ => break,
        };
    }
    Ok(at)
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
        Fast::Compare(operands, comparison, style) => {
            return Ok(comparisons::compare(frame, operands, comparison, style));
        }
        Fast::Exists(items) => return Ok(Some(sequences::exists(frame, items))),
        Fast::Supplied(slot) => return Ok(Some(!frame.slot(slot).is_unset())),
        Fast::HasKey(operands) => return Ok(containers::has_key(frame, operands)),
        Fast::Occurs(operands, anchoring) => return Ok(strings::occurs(frame, operands, anchoring)),
        Fast::PathExists(ref path) => return Ok(paths::exists(frame, path)),
        Fast::PathCompare(ref sides, comparison, style) => return Ok(paths::compare(frame, sides, comparison, style)),
        Fast::IsNode(slot) => return Ok(Some(frame.slot(slot).as_node().is_some())),
        Fast::LacksName(slot, ref name) => {
            return Ok(Some(frame.slot(slot).as_node().is_some_and(|node| node.tree().lacks(**name))));
        }

        Fast::Offset(value, step) => numbers::offset(frame, value, step, to),
        Fast::Arithmetic(operands, operator) => numbers::arithmetic(frame, operands, operator, to, services.clock),
        Fast::Doubles(operands, operator) => numbers::on_doubles(frame, operands, operator, to),
        Fast::Extreme { ref operands, is_greatest } => numbers::extreme(frame, operands, is_greatest, to),
        Fast::Number(value) => numbers::number(frame, value, to),
        Fast::Floor(value) => numbers::floor(frame, value, to),

        Fast::Convert(value, ref expected) => sequences::convert(frame, value, expected, to),
        Fast::Count(items) => sequences::count(frame, items, to),
        Fast::ItemAt(operands, offset) => sequences::item_at(frame, operands, offset, to),
        Fast::LastItem(items) => sequences::last_item(frame, items, to),
        Fast::Tail(items) => {
            sequences::slice(frame, items, 1..usize::MAX, to);
            Some(())
        }
        Fast::Subsequence(operands, length) => sequences::subsequence(frame, operands, length, to),
        Fast::Append(operands) => Some(sequences::append(frame, operands, to)?),

        Fast::Get(operands, types) => containers::get(frame, operands, types, to),
        Fast::Member(container, ref member) => containers::member(frame, container, member, to),
        Fast::DynamicEntry(variable, key) => {
            containers::dynamic_entry(frame, &dynamic_values[variable as usize], key, to)
        }
        Fast::Put(operands) => containers::put(frame, operands, to),
        Fast::NewArray(ref members) => {
            containers::new_array(frame, members, to);
            Some(())
        }
        Fast::NewMap(ref entries) => {
            containers::new_map(frame, entries, to);
            Some(())
        }

        Fast::String(value) => strings::string(frame, value, to),
        Fast::StringLength(text) => strings::length(frame, text, to),
        Fast::Substring(operands, length) => strings::substring(frame, operands, length, to),
        Fast::Split { operands, keeps_start } => strings::split(frame, operands, keeps_start, to),
        Fast::Concat(ref parts) => strings::concat(frame, parts, to)?,

        Fast::PathNodes(ref path) => paths::nodes(frame, path, to),
        Fast::PathCount(ref path) => paths::count(frame, path, to),
        Fast::PathValue(ref path, target) => paths::value(frame, path, target, to),

        Fast::Cached(cache, ref arguments) => {
            services.caches.find::<FunctionCache>(running, cache).and_then(|cache| cache.answer(frame, arguments, to))
        }
        Fast::WriteText(value) => strings::write(frame, value, out)?,
        Fast::Next(cursor, cache) => {
            let is_cold = cache.filter(|_| frame.slot(cursor.items).is_packed()).is_none_or(|cache| {
                services.caches.find::<Countdown>(running, cache).is_some_and(Countdown::count_iteration)
            });
            return Ok((is_cold && services.budget.try_step()).then(|| frame.advance(cursor)));
        }
        Fast::Restart(count) => {
            let is_cold = backend::count_call(running, plan.routine);
            (is_cold && services.budget.try_step()).then(|| frame.clear(count..plan.frame_size as Slot))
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
