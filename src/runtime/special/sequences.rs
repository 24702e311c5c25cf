//! Checking, counting, indexing, slicing and joining sequences.

use std::ops::Range;

use super::finish;
use crate::eval::{Frame, Output};
use crate::model::{self, AtomicType, Element, Occurrence, Result, SequenceType};
use crate::plan::{Expected, Operand, Slot};

#[inline(never)]
pub fn convert(frame: &mut Frame<'_>, operand: Operand, expected: &Expected, to: Slot) -> Option<()> {
    let value = frame.get(operand);
    let (types, count) = value.single().map_or_else(|| (value.types(), value.len()), |item| (item.types(), 1));
    if !types.is_subset(expected.types) {
        return convert_item(frame, operand, expected.target?, to);
    }
    expected.occurrence.allows(count).then(|| frame.copy(to, operand))
}

#[inline(never)]
fn convert_item(frame: &mut Frame<'_>, operand: Operand, target: AtomicType, to: Slot) -> Option<()> {
    let converted = SequenceType::atomic(target, Occurrence::One).convert_simply(frame.get(operand))?;
    finish(frame, [operand], to, converted)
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
pub fn item_at(frame: &mut Frame<'_>, [items, index]: [Operand; 2], offset: i32, to: Slot) -> Option<()> {
    let index = frame.get(index);
    let whole =
        || index.as_double().map(|double| double as i32).filter(|whole| index.as_double() == Some(f64::from(*whole)));
    let position = index.as_integer().or_else(|| whole().map(i64::from))?.checked_add(offset.into())?;
    member(frame, items, usize::try_from(position).unwrap_or(0).wrapping_sub(1), to)
}

#[inline(always)]
pub fn last_item(frame: &mut Frame<'_>, items: Operand, to: Slot) -> Option<()> {
    member(frame, items, frame.get(items).len().wrapping_sub(1), to)
}

#[inline(never)]
fn member(frame: &mut Frame<'_>, operand: Operand, index: usize, to: Slot) -> Option<()> {
    let items = frame.get(operand);
    if items.single().is_some() && index == 0 {
        frame.copy(to, operand);
        return Some(());
    }
    match items.item_at(index) {
        Some(item) => finish(frame, [operand], to, item.share()),
        None => finish(frame, [operand], to, items.integer_at(index)),
    }
}

/// The indexes that a start and a length select.
#[inline(always)]
pub fn positions(frame: &Frame<'_>, start: Operand, length: Option<Operand>) -> Option<Range<usize>> {
    let start = frame.get(start);
    let length = length.map(|length| frame.get(length));
    if let Some(first @ 1..0x8000_0000) = start.as_integer() {
        match length.map(|length| length.as_integer()) {
            None => return Some(first as usize - 1..usize::MAX),
            Some(Some(count @ 0..0x8000_0000)) => return Some(first as usize - 1..(first + count - 1) as usize),
            _ => {}
        }
    }
    let length = match length {
        Some(length) => Some(length.as_double()?),
        None => None,
    };
    Some(model::positions(start.as_double()?, length))
}

#[inline(never)]
pub fn subsequence(
    frame: &mut Frame<'_>,
    [items, start]: [Operand; 2],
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
pub fn append(frame: &mut Frame<'_>, [left, right]: [Operand; 2], to: Slot) -> Result<()> {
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

/// For an output that collects all.
#[inline(always)]
pub fn emit(frame: &mut Frame<'_>, value: Operand, out: &mut Output<'_, '_>) -> Result<()> {
    let Output::Items { items, .. } = out else { return Ok(()) };
    if items.is_empty() {
        frame.take_into(items, value);
        return Ok(());
    }
    items.append(frame.take(value))
}
