//! Checking, counting, indexing, slicing and joining sequences.

use std::ops::Range;

use super::{decide, finish};
use crate::eval::Frame;
use crate::model::atomic::Comparison;
use crate::model::{self, AtomicType, QuickType, Result, Sequence};
use crate::plan::{Expected, Operand, Slot};
use crate::runtime::selection;

#[inline(never)]
pub fn convert(frame: &mut Frame<'_>, operand: Operand, expected: &Expected, to: Slot) -> Option<()> {
    if !expected.quick.admits(frame.get(operand)) {
        return convert_item(frame, operand, expected.target?, to);
    }
    if operand != Operand::Last(to) {
        copy(frame, to, operand);
    }
    Some(())
}

#[inline(never)]
fn copy(frame: &mut Frame<'_>, to: Slot, from: Operand) {
    frame.copy(to, from);
}

#[inline(never)]
fn convert_item(frame: &mut Frame<'_>, operand: Operand, target: AtomicType, to: Slot) -> Option<()> {
    finish(frame, [operand], to, target.convert_item(frame.get(operand).single()?)?)
}

/// The types of a list may cover more than its items have, so they can only prove that it passes.
#[inline(never)]
pub fn is_instance(frame: &mut Frame<'_>, operand: Operand, required: QuickType) -> Option<bool> {
    let value = frame.get(operand);
    let holds = required.admits(value);
    (holds || value.len() < 2).then(|| decide(frame, [operand], holds))?
}

#[inline(always)]
pub fn exists(frame: &mut Frame<'_>, items: Operand) -> bool {
    let exists = !frame.get(items).is_empty();
    frame.release(items);
    exists
}

#[inline(always)]
pub fn count(frame: &mut Frame<'_>, items: Operand, to: Slot) -> Option<()> {
    finish(frame, [items], to, i64::try_from(frame.get(items).len()).ok()?)
}

#[inline(always)]
pub fn item_at(frame: &mut Frame<'_>, &[items, index]: &[Operand; 2], offset: i32, to: Slot) -> Option<()> {
    let position = i64::from(as_whole(frame.get(index))?) + i64::from(offset);
    member(frame, items, usize::try_from(position).unwrap_or(0).wrapping_sub(1), to)
}

#[inline(always)]
pub fn last_item(frame: &mut Frame<'_>, items: Operand, to: Slot) -> Option<()> {
    member(frame, items, frame.get(items).len().wrapping_sub(1), to)
}

#[inline(never)]
fn member(frame: &mut Frame<'_>, operand: Operand, index: usize, to: Slot) -> Option<()> {
    match frame.beside(operand, to) {
        Some((items, target)) if items.single().is_none() || index > 0 => {
            if !target.set_item_at(items, index) {
                target.set(Sequence::EMPTY);
            }
            frame.release(operand);
        }
        Some(_) => copy(frame, to, operand),
        None => frame.slot(to).narrow(index..index.saturating_add(1)),
    }
    Some(())
}

#[inline(never)]
pub fn window(frame: &mut Frame<'_>, &[items, bound]: &[Operand; 2], comparison: Comparison, to: Slot) -> Option<()> {
    let through = usize::try_from(frame.get(bound).as_integer()?).ok()?;
    let range = selection::window(comparison, through.saturating_sub(1), through)?;
    slice(frame, items, range, to);
    Some(())
}

#[inline(never)]
pub fn range(frame: &mut Frame<'_>, &[first, last]: &[Operand; 2], to: Slot) -> Option<()> {
    let (first, last) = (frame.get(first).as_integer()?, frame.get(last).as_integer()?);
    let count = last.checked_sub(first)?.checked_add(1)?.max(0);
    finish(frame, [], to, Sequence::range(first, usize::try_from(count).ok()?))
}

/// The indexes that a start and a length select.
#[inline(always)]
pub fn positions(frame: &Frame<'_>, start: Operand, length: Option<Operand>) -> Option<Range<usize>> {
    let (start, length) = (frame.get(start), length.map(|length| frame.get(length)));
    match (as_whole(start), length.map(as_whole)) {
        (Some(first @ 1..), None) => Some(first as usize - 1..usize::MAX),
        (Some(first @ 1..), Some(Some(count @ 0..))) => Some(first as usize - 1..first as usize - 1 + count as usize),
        _ => odd_positions(start, length),
    }
}

#[inline(never)]
fn odd_positions(start: &Sequence, length: Option<&Sequence>) -> Option<Range<usize>> {
    let length = match length {
        Some(length) => Some(length.as_double()?),
        None => None,
    };
    Some(model::positions(start.as_double()?, length))
}

/// An integer or a double that is a small whole number.
#[inline(always)]
fn as_whole(value: &Sequence) -> Option<i32> {
    match value.as_integer() {
        Some(integer) => integer.try_into().ok(),
        None => value.as_double().and_then(|double| Some(double as i32).filter(|whole| f64::from(*whole) == double)),
    }
}

#[inline(never)]
pub fn subsequence(
    frame: &mut Frame<'_>,
    &[items, start]: &[Operand; 2],
    length: Option<Operand>,
    to: Slot,
) -> Option<()> {
    positions(frame, start, length).map(|range| slice(frame, items, range, to))
}

#[inline(never)]
pub fn slice(frame: &mut Frame<'_>, items: Operand, range: Range<usize>, to: Slot) {
    if items != Operand::Last(to) {
        frame.copy(to, items);
    }
    frame.slot(to).narrow(range);
}

#[inline(never)]
pub fn append(frame: &mut Frame<'_>, &[left, right]: &[Operand; 2], to: Slot) -> Result<()> {
    if let (Operand::Last(slot), Some(integer)) = (left, frame.get(right).as_integer()) {
        frame.slot(slot).push_integer(integer)?;
        if slot != to {
            frame.copy(to, left);
        }
        return Ok(());
    }
    let mut whole = frame.take(left);
    whole.append(frame.take(right))?;
    frame.set(to, whole);
    Ok(())
}
