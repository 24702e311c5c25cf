//! Functions that reduce a sequence to one value.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::binding::builtins;
use super::comparer::Comparer;
use crate::model::atomic::{Arithmetic, Decimal};
use crate::model::{Atomic, AtomicType, Error, Item, Namespaces, Result, Sequence, TypeSet};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:count($arg as item()*) as xs:integer" [nodes(Inspection), is(Count)] => |items: Sequence| items.len(),
    "fn:sum($arg as xs:anyAtomicType*, $zero as xs:anyAtomicType? := 0) as xs:anyAtomicType?"
        [pure, atomizes, is(Sum)] =>
        |context: &mut Context, items: Sequence, zero: Option<Atomic>|
            reduce(items, |values| sum(context, values)).map(|sum| sum.or(zero)),
    "fn:avg($arg as xs:anyAtomicType*) as xs:anyAtomicType?" [pure, atomizes] =>
        |context: &mut Context, items: Sequence| reduce(items, |values| average(context, values)),
    "fn:min($arg as xs:anyAtomicType*, $collation as xs:string := absent) as xs:anyAtomicType?"
        [pure, atomizes, gives(Extreme), is(Min)] =>
        |items: Sequence, comparer: Comparer| reduce(items, |values| extreme(values, &comparer, Ordering::Less)),
    "fn:max($arg as xs:anyAtomicType*, $collation as xs:string := absent) as xs:anyAtomicType?"
        [pure, atomizes, gives(Extreme), is(Max)] =>
        |items: Sequence, comparer: Comparer| reduce(items, |values| extreme(values, &comparer, Ordering::Greater)),
};

/// Reduces the items' values. If one of those is no number, the error names its node.
fn reduce(mut items: Sequence, reduction: impl FnOnce(Sequence) -> Result<Option<Atomic>>) -> Result<Option<Atomic>> {
    reduction(items.take_atomized()?).map_err(|error| error.of_operands(&[&items]))
}

/// The values, with those that are untyped taken for doubles.
fn operands(values: Sequence) -> impl Iterator<Item = Result<Atomic>> {
    values.into_iter().filter_map(Item::into_atomic).map(|value| match value {
        Atomic::Untyped(_) => value.operand().map(Cow::into_owned),
        _ => Ok(value),
    })
}

fn sum(context: &mut Context, values: Sequence) -> Result<Option<Atomic>> {
    if let Some(total) = sum_of_integers(&values) {
        return Ok(Some(i64::try_from(total).map_or_else(|_| Atomic::integer(Decimal::new(total, 0)), Atomic::from)));
    }
    let mut total = None;
    for value in values.into_iter().filter_map(Item::into_atomic) {
        context.tick()?;
        let value = if value.is_cast_on_demand() { value.operand()?.into_owned() } else { value };
        if let (Some(Atomic::Double(total)), Atomic::Double(more)) = (&mut total, &value) {
            *total += more;
            continue;
        }
        let kind = summand_kind(&value)?;
        total = Some(match total {
            None => value,
            Some(total) if summand_kind(&total)? == kind => Arithmetic::Add.apply(&total, &value, context.clock())?,
            Some(total) => {
                let message = format!("{} cannot be added to {}", value.describe(), total.describe());
                return Err(Error::dynamic("FORG0006", message));
            }
        });
    }
    Ok(total)
}

/// The sum, if there are values and all are small integers.
fn sum_of_integers(values: &Sequence) -> Option<i128> {
    match values.as_range() {
        // No range of `i64` has a doubled sum beyond an `i128`.
        Some(range) => Some((i128::from(*range.start()) + i128::from(*range.end())) * values.len() as i128 / 2),
        None if values.is_empty() => None,
        None => (0..values.len()).map(|index| values.integer_at(index).map(i128::from)).sum(),
    }
}

/// Only values of one kind can be added up.
fn summand_kind(value: &Atomic) -> Result<AtomicType> {
    match value.atomic_type() {
        _ if value.is_numeric() => Ok(AtomicType::Numeric),
        kind @ (AtomicType::YearMonthDuration | AtomicType::DayTimeDuration) => Ok(kind),
        _ => Err(Error::dynamic("FORG0006", format!("{} cannot be added up", value.describe()))
            .with_help("give only numbers, only xs:dayTimeDuration values or only xs:yearMonthDuration values")),
    }
}

fn average(context: &mut Context, values: Sequence) -> Result<Option<Atomic>> {
    let count = Atomic::from(values.len());
    sum(context, values)?.map(|total| Arithmetic::Divide.apply(&total, &count, context.clock())).transpose()
}

/// The value that stands in the order `wanted` to all the others.
fn extreme(values: Sequence, comparer: &Comparer, wanted: Ordering) -> Result<Option<Atomic>> {
    if let Some(integer) = extreme_of_integers(&values, wanted) {
        return Ok(Some(integer.into()));
    }
    let (mut best, mut types) = (None, TypeSet::NONE);
    for value in operands(values) {
        let value = value?;
        types = types.union(TypeSet::exactly(value.atomic_type()));
        // The first value meets itself, which shows whether its type has an order.
        let ordering = value.order(best.as_ref().unwrap_or(&value), &comparer.collation, &comparer.clock);
        if ordering.map_err(|error| error.with_code("FORG0006"))? == Some(wanted) || best.is_none() || value.is_nan() {
            best = Some(value);
        }
    }
    best.map(|best| promote(best, types)).transpose()
}

/// The extreme, if there are values and all are small integers.
fn extreme_of_integers(values: &Sequence, wanted: Ordering) -> Option<i64> {
    let better = |one: i64, other: i64| if wanted.is_lt() { one.min(other) } else { one.max(other) };
    if let Some(range) = values.as_range() {
        return Some(better(*range.start(), *range.end()));
    }
    (1..values.len()).try_fold(values.integer_at(0)?, |best, index| Some(better(best, values.integer_at(index)?)))
}

/// Gives a value the type that it shares with values of these types.
fn promote(value: Atomic, types: TypeSet) -> Result<Atomic> {
    let common = [AtomicType::Double, AtomicType::Float, AtomicType::String]
        .into_iter()
        .find(|target| types.intersects(TypeSet::derived_from(*target)));
    match common {
        Some(target) if !value.atomic_type().derives_from(target) => value.cast(target, &Namespaces::default()),
        _ => Ok(value),
    }
}
