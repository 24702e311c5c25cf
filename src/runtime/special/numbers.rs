//! Arithmetic, and casts to numbers.

use std::borrow::Cow;

use super::finish;
use crate::eval::Frame;
use crate::model::atomic::{Arithmetic, Decimal, Rounding, SmallDecimal, read_xpath1, round_double};
use crate::model::{Atomic, AtomicType, Clock, Item, Sequence};
use crate::plan::{Operand, Slot};

/// Work on a larger number is left to the general instruction, which counts it against the limits.
const LARGEST_BULK: usize = 1 << 12;

#[inline(always)]
pub fn offset(frame: &mut Frame<'_>, value: Operand, step: i64, to: Slot) -> Option<()> {
    let value = frame.get(value);
    match value.as_integer() {
        Some(integer) => finish(frame, [], to, integer.checked_add(step)?),
        None => value.as_double().and_then(|double| finish(frame, [], to, double + step as f64)),
    }
}

/// One integer or decimal of up to 64 bits.
#[inline(always)]
pub fn as_small_decimal(value: &Sequence) -> Option<SmallDecimal> {
    match value.single()? {
        Item::Atomic(Atomic::Decimal(number)) => number.as_small(),
        other => other.as_integer().map(|integer| SmallDecimal::new(integer, 0)),
    }
}

#[inline(always)]
pub fn arithmetic(
    frame: &mut Frame<'_>,
    operands: &[Operand; 2],
    operator: Arithmetic,
    to: Slot,
    clock: &Clock,
) -> Option<()> {
    if let (Some(left), Some(right)) = (frame.get(operands[0]).as_integer(), frame.get(operands[1]).as_integer())
        && let Some(result) = operator.on_integers(left, right)
    {
        return finish(frame, [], to, result);
    }
    on_others(frame, operands, operator, to, clock)
}

#[inline(never)]
fn on_others(
    frame: &mut Frame<'_>,
    operands: &[Operand; 2],
    operator: Arithmetic,
    to: Slot,
    clock: &Clock,
) -> Option<()> {
    let (left, right) = (frame.get(operands[0]), frame.get(operands[1]));
    if left.as_integer().and(right.as_integer()).is_none() && operator != Arithmetic::IntegerDivide {
        if let (Some(left), Some(right)) = (left.as_double(), right.as_double()) {
            return finish(frame, [], to, operator.on_doubles(left, right));
        }
        if let Some(result) = as_small_decimal(left).and_then(|left| left.apply(operator, as_small_decimal(right)?)) {
            return finish(frame, [], to, Decimal::from(result));
        }
    }
    on_any(frame, operands, operator, to, clock)
}

#[inline(never)]
fn on_any(frame: &mut Frame<'_>, operands: &[Operand; 2], operator: Arithmetic, to: Slot, clock: &Clock) -> Option<()> {
    let (left, right) = (frame.get(operands[0]), frame.get(operands[1]));
    let result = operator.apply(&*atomized(left)?, &*atomized(right)?, clock).ok()?;
    finish(frame, *operands, to, result)
}

#[inline(always)]
fn atomized(value: &Sequence) -> Option<Cow<'_, Atomic>> {
    match value.single()? {
        Item::Atomic(value) => (value.bulk() < LARGEST_BULK).then_some(Cow::Borrowed(value)),
        Item::Node(node) => Some(Cow::Owned(node.borrowed().filter(|node| node.is_untyped())?.number()?.into())),
        _ => None,
    }
}

#[inline(always)]
pub fn on_doubles(frame: &mut Frame<'_>, operands: &[Operand; 2], operator: Arithmetic, to: Slot) -> Option<()> {
    match (frame.get(operands[0]).as_double(), frame.get(operands[1]).as_double()) {
        (Some(left), Some(right)) if operator != Arithmetic::IntegerDivide => {
            finish(frame, [], to, operator.on_doubles(left, right))
        }
        _ => on_converted(frame, operands, operator, to),
    }
}

#[inline(never)]
fn on_converted(frame: &mut Frame<'_>, operands: &[Operand; 2], operator: Arithmetic, to: Slot) -> Option<()> {
    let (left, right) = (as_number(frame.get(operands[0]))?, as_number(frame.get(operands[1]))?);
    (operator != Arithmetic::IntegerDivide).then(|| finish(frame, *operands, to, operator.on_doubles(left, right)))?
}

#[inline(never)]
pub fn number(frame: &mut Frame<'_>, value: Operand, to: Slot) -> Option<()> {
    finish(frame, [value], to, as_number(frame.get(value))?)
}

#[inline(never)]
pub fn xpath1_number(frame: &mut Frame<'_>, operand: Operand, to: Slot) -> Option<()> {
    let value = frame.get(operand);
    let read = || match value.single()? {
        Item::Atomic(atomic) => Some(read_xpath1(atomic.as_text()?.as_bytes())),
        Item::Node(node) => Some(read_xpath1(node.borrowed()?.as_bytes())),
        _ => None,
    };
    let number = value.as_double().or_else(read)?;
    finish(frame, [operand], to, number)
}

/// `fn:number` of one number, boolean or text.
#[inline(always)]
fn as_number(value: &Sequence) -> Option<f64> {
    value.as_double().or_else(|| other_as_number(value))
}

#[inline(never)]
fn other_as_number(value: &Sequence) -> Option<f64> {
    match value.single()? {
        Item::Atomic(value @ (Atomic::String(_) | Atomic::Untyped(_) | Atomic::Boolean(_) | Atomic::Decimal(_))) => {
            Some(value.number())
        }
        Item::Node(node) => Some(node.borrowed()?.number().unwrap_or(f64::NAN)),
        _ => None,
    }
}

#[inline(never)]
pub fn round(frame: &mut Frame<'_>, value: Operand, rounding: Rounding, places: u8, to: Slot) -> Option<()> {
    match frame.get(value).single()? {
        Item::Atomic(Atomic::Integer(integer)) => finish(frame, [], to, *integer),
        Item::Atomic(Atomic::Double(double)) => finish(frame, [], to, round_double(*double, rounding, places.into())),
        Item::Atomic(Atomic::Decimal(number)) if number.is_inline() => {
            finish(frame, [], to, number.round(rounding, places.into()))
        }
        _ => None,
    }
}

#[inline(never)]
pub fn cast(frame: &mut Frame<'_>, value: Operand, target: AtomicType, to: Slot) -> Option<()> {
    let cast = match frame.get(value).single()? {
        Item::Atomic(Atomic::String(text)) if text.is_inline() => target.read(text)?,
        Item::Atomic(Atomic::Integer(integer)) if target == AtomicType::Integer => {
            return finish(frame, [], to, *integer);
        }
        other => target.convert_item(other)?,
    };
    finish(frame, [value], to, cast)
}

#[inline(never)]
pub fn extreme(frame: &mut Frame<'_>, operands: &[Operand], is_greatest: bool, to: Slot) -> Option<()> {
    let (mut best, mut are_plain) = (if is_greatest { i64::MIN } else { i64::MAX }, true);
    let mut meet = |integer: i64| best = if is_greatest { best.max(integer) } else { best.min(integer) };
    for operand in operands {
        let value = frame.get(*operand);
        match (value.as_integer(), value.as_integer_slice()) {
            (Some(integer), _) => meet(integer),
            (_, Some(integers)) if integers.len() < LARGEST_BULK => {
                integers.iter().copied().for_each(&mut meet);
                are_plain = false;
            }
            _ if value.is_empty() && operands.iter().any(|other| !frame.get(*other).is_empty()) => {}
            _ => return extreme_double(frame, operands, is_greatest, to),
        }
    }
    if !are_plain {
        operands.iter().for_each(|operand| frame.release(*operand));
    }
    finish(frame, [], to, best)
}

/// Of equal numbers, such as the two zeros, the first wins.
fn extreme_double(frame: &mut Frame<'_>, operands: &[Operand], is_greatest: bool, to: Slot) -> Option<()> {
    let mut best = None;
    for operand in operands {
        let double = frame.get(*operand).as_double().filter(|double| !double.is_nan())?;
        if best.is_none_or(|best| if is_greatest { double > best } else { double < best }) {
            best = Some(double);
        }
    }
    finish(frame, [], to, best?)
}
