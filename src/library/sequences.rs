//! Functions on sequences. A part of a sequence shares the items of the whole.

use std::ops::Range;

use super::binding::builtins;
use super::comparer::Comparer;
use super::distinct::Distinct;
use crate::model::{Atomic, Error, Item, Occurrence, Result, Sequence, positions};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:empty($arg as item()*) as xs:boolean" [nodes(Inspection), is(Empty)] => |items: Sequence| items.is_empty(),
    "fn:exists($arg as item()*) as xs:boolean" [nodes(Inspection), is(Exists)] => |items: Sequence| !items.is_empty(),
    "fn:head($arg as item()*) as item()?" [nodes(Transmission), is(Head)] => Sequence::into_first,
    "fn:tail($arg as item()*) as item()*" [pure, cost(Low), gives(Subset), nodes(Transmission), is(Tail)] =>
        |items: Sequence| items.slice(1..usize::MAX),
    "fn:insert-before($target as item()*, $position as xs:integer, $inserts as item()*) as item()*"
        [nodes(Transmission), jit(JitResult::Integers)] => insert_before,
    "fn:remove($target as item()*, $position as xs:integer) as item()*"
        [gives(Subset), nodes(Transmission), jit(JitResult::Integers)] => remove,
    "fn:reverse($arg as item()*) as item()*"
        [pure, stops_early, gives(Permutation), nodes(Transmission), jit(JitResult::Integers), is(Reverse)] => reverse,
    "fn:subsequence($sourceSeq as item()*, $startingLoc as xs:double, $length as xs:double := absent) as item()*"
        [pure, cost(Low), gives(Subset), nodes(Transmission), is(Subsequence)] =>
        |items: Sequence, start: f64, length: Option<f64>| items.slice(positions(start, length)),
    "fn:unordered($sourceSeq as item()*) as item()*" [nodes(Transmission)] => |items: Sequence| items,

    "fn:distinct-values($arg as xs:anyAtomicType*, $collation as xs:string := absent) as xs:anyAtomicType*"
        [pure, stops_early, jit(JitResult::Integers)] => distinct_values,
    "fn:index-of($seq as xs:anyAtomicType*, $search as xs:anyAtomicType, $collation as xs:string := absent) \
        as xs:integer*" [pure, stops_early, jit(JitResult::Integers), is(IndexOf)] => index_of,
    "fn:deep-equal($parameter1 as item()*, $parameter2 as item()*, $collation as xs:string := absent) as xs:boolean"
        [pure, nodes(Absorption), jit(JitResult::Boolean)] =>
        |context: &mut Context, left: Sequence, right: Sequence, comparer: Comparer| {
            comparer.deep_equal(context, &left, &right)
        },

    "fn:zero-or-one($arg as item()*) as item()?" [nodes(Transmission)] =>
        |items: Sequence| require(items, Occurrence::Optional, "FORG0003", "at most one item"),
    "fn:one-or-more($arg as item()*) as item()+" [nodes(Transmission)] =>
        |items: Sequence| require(items, Occurrence::OneOrMore, "FORG0004", "at least one item"),
    "fn:exactly-one($arg as item()*) as item()" [pure, nodes(Transmission), jit(JitResult::LikeFirstArgument)] =>
        |items: Sequence| require(items, Occurrence::One, "FORG0005", "exactly one item"),
};

/// A longer range is spelled out item by item, so that the limit on memory can stop it.
const LONG_RANGE: usize = 1 << 20;

/// So many items are quicker to copy one by one than to slice and join.
const FEW_ITEMS: usize = 16;

/// Makes a sequence that may be very long, within the limits of the run.
pub fn collect(context: &mut Context, items: impl IntoIterator<Item: Into<Sequence>>) -> Result<Sequence> {
    let mut all = Sequence::EMPTY;
    for item in items {
        context.tick()?;
        all.append(item.into())?;
    }
    Ok(all)
}

/// The index of a position that is counted from 1, if it can be one.
#[inline]
pub fn index_at(position: i64) -> Option<usize> {
    usize::try_from(position).ok()?.checked_sub(1)
}

/// Replaces the items in `range`. At either end this costs nothing for the items that stay.
pub fn splice(context: &mut Context, items: Sequence, range: Range<usize>, replacement: Sequence) -> Result<Sequence> {
    let after = items.clone().slice(range.end..usize::MAX);
    let parts = [items.slice(0..range.start), replacement, after];
    let must_join = parts.iter().filter(|part| !part.is_empty()).count() > 1;
    if must_join && parts.iter().any(|part| part.as_range().is_some_and(|_| part.len() > LONG_RANGE)) {
        parts.iter().try_for_each(Sequence::check_copyable)?;
        return collect(context, parts.into_iter().flatten());
    }
    collect(context, parts)
}

fn insert_before(context: &mut Context, items: Sequence, position: i64, inserts: Sequence) -> Result<Sequence> {
    let index = index_at(position).unwrap_or(0);
    if inserts.is_empty() { Ok(items) } else { splice(context, items, index..index, inserts) }
}

fn remove(context: &mut Context, items: Sequence, position: i64) -> Result<Sequence> {
    match index_at(position) {
        Some(index) if index > 0 && index + 1 < items.len() && items.len() <= FEW_ITEMS => {
            Ok((0..items.len()).filter(|kept| *kept != index).filter_map(|kept| items.get(kept)).collect())
        }
        Some(0) => Ok(items.slice(1..usize::MAX)),
        Some(index) if index + 1 == items.len() => Ok(items.slice(0..index)),
        Some(index) if index < items.len() => splice(context, items, index..index + 1, Sequence::EMPTY),
        _ => Ok(items),
    }
}

fn reverse(context: &mut Context, items: Sequence) -> Result<Sequence> {
    let unwanted = items.len().saturating_sub(context.wanted());
    let items = items.slice(unwanted..usize::MAX);
    items.check_copyable()?;
    collect(context, items.into_iter().rev())
}

fn distinct_values(context: &mut Context, values: Sequence, comparer: Comparer) -> Result<Sequence> {
    if values.len() < 2 || values.as_range().is_some() {
        return Ok(values);
    }
    let mut distinct = Distinct::new(comparer, values.types());
    for value in values.into_iter().filter_map(Item::into_atomic) {
        context.tick()?;
        if distinct.number(value) + 1 >= context.wanted() {
            break;
        }
    }
    collect(context, distinct.into_values())
}

fn index_of(context: &mut Context, values: Sequence, wanted: Atomic, comparer: Comparer) -> Result<Sequence> {
    if let (Some(range), Atomic::Integer(wanted)) = (values.as_range(), &wanted) {
        return Ok(range.contains(wanted).then(|| wanted.abs_diff(*range.start()) as usize + 1).into());
    }
    let has_default_collation = context.argument_count() == 2;
    let candidates = if has_default_collation { context.candidates(&values, &wanted)? } else { None };
    let bucket = candidates.as_ref().and_then(|candidates| candidates.only_bucket());
    let mut found = Sequence::EMPTY;
    for place in 0..bucket.map_or(values.len(), <[_]>::len) {
        context.tick()?;
        let offset = bucket.map_or(place, |bucket| bucket[place].1);
        if values.get(offset).and_then(Item::into_atomic).is_some_and(|value| comparer.equal(&value, &wanted)) {
            found.append((offset + 1).into())?;
            if found.len() >= context.wanted() {
                break;
            }
        }
    }
    Ok(found)
}

fn require(items: Sequence, occurrence: Occurrence, code: &str, expected: &str) -> Result<Sequence> {
    if occurrence.allows(items.len()) {
        return Ok(items);
    }
    Err(Error::dynamic(code, format!("expected {expected}, found {}", items.describe())))
}
