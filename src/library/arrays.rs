//! Functions on arrays. A part of an array shares the members of the whole.

use super::binding::builtins;
use super::comparer::Comparer;
use super::higher_order::{fold_left, fold_right, passes};
use super::sequences::index_at;
use super::sorting::sort_by_key;
use crate::model::{Array, Error, Item, Result, Sequence, TypeSet, check_length, stack};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "array:size($array as array(*)) as xs:integer" [is(ArraySize)] => |array: Array| array.len(),
    "array:get($array as array(*), $position as xs:integer) as item()*" [is(ArrayGet)] =>
        |array: Array, position: i64| member(&array, position),
    "array:put($array as array(*), $position as xs:integer, $member as item()*) as array(*)" [grows(1)] => put,
    "array:append($array as array(*), $appendage as item()*) as array(*)" [grows(1)] => append,
    "array:subarray($array as array(*), $start as xs:integer, $length as xs:integer := absent) as array(*)"
        [portion(Portion::Slice)] => subarray,
    "array:remove($array as array(*), $positions as xs:integer*) as array(*)" => remove,
    "array:insert-before($array as array(*), $position as xs:integer, $member as item()*) as array(*)" => insert_before,
    "array:head($array as array(*)) as item()*" [portion(Portion::First)] => |array: Array| member(&array, 1),
    "array:tail($array as array(*)) as array(*)" [portion(Portion::Rest)] => |array: Array| remove(array, 1_i64.into()),
    "array:reverse($array as array(*)) as array(*)" => |array: Array| array.iter().rev().cloned().collect::<Array>(),
    "array:join($arrays as array(*)*) as array(*)" => join,
    "array:flatten($input as item()*) as item()*" [portion(Portion::Members)] => flatten,

    "array:for-each($array as array(*), $action as function(item()*) as item()*) as array(*)" =>
        |context: &mut Context, array: Array, action: Item| {
            array.iter().map(|member| context.call(&action, [member.clone()])).collect::<Result<Array>>()
        },
    "array:for-each-pair($array1 as array(*), $array2 as array(*), $function as function(item()*, item()*) as item()*) \
        as array(*)" => for_each_pair,
    "array:filter($array as array(*), $function as function(item()*) as xs:boolean) as array(*)" => filter,
    "array:fold-left($array as array(*), $zero as item()*, $function as function(item()*, item()*) as item()*) \
        as item()*" =>
        |context: &mut Context, array: Array, zero: Sequence, step: Item| {
            fold_left(context, array.iter().cloned(), zero, &step)
        },
    "array:fold-right($array as array(*), $zero as item()*, $function as function(item()*, item()*) as item()*) \
        as item()*" =>
        |context: &mut Context, array: Array, zero: Sequence, step: Item| {
            fold_right(context, array.iter().cloned(), zero, &step)
        },
    "array:sort($array as array(*), $collation as xs:string? := absent, \
        $key as function(item()*) as xs:anyAtomicType* := absent) as array(*)" =>
        |context: &mut Context, array: Array, comparer: Comparer, key: Option<Item>| {
            sort_by_key(context, array.iter().cloned(), &comparer, key.as_ref()).map(Array::from_iter)
        },
};

#[cold]
fn out_of_bounds(array: &Array, position: i64) -> Error {
    Error::dynamic("FOAY0001", format!("{position} is no position in an array of size {}", array.len()))
}

/// The member at a position that is counted from 1.
#[inline]
pub fn member(array: &Array, position: i64) -> Result<Sequence> {
    index_at(position).and_then(|index| array.get(index)).cloned().ok_or_else(|| out_of_bounds(array, position))
}

fn index_of_member(array: &Array, position: i64) -> Result<usize> {
    index_at(position).filter(|index| *index < array.len()).ok_or_else(|| out_of_bounds(array, position))
}

/// The index of the place before a member, or after the last.
fn index_of_gap(array: &Array, position: i64) -> Result<usize> {
    index_at(position).filter(|index| *index <= array.len()).ok_or_else(|| out_of_bounds(array, position))
}

fn put(mut array: Array, position: i64, member: Sequence) -> Result<Array> {
    array.set(index_of_member(&array, position)?, member);
    Ok(array)
}

fn append(mut array: Array, member: Sequence) -> Result<Array> {
    check_length(array.len() + 1)?;
    array.push(member);
    Ok(array)
}

fn subarray(array: Array, start: i64, length: Option<i64>) -> Result<Array> {
    let first = index_of_gap(&array, start)?;
    let end = match length {
        None => array.len(),
        Some(..0) => return Err(Error::dynamic("FOAY0002", "the length of a subarray cannot be negative")),
        Some(length) => index_of_gap(&array, start.saturating_add(length))?,
    };
    Ok(array.slice(first..end))
}

fn remove(array: Array, positions: Sequence) -> Result<Array> {
    let positions = positions.into_iter().filter_map(|position| position.into_atomic()?.to_saturated_integer());
    let mut indexes = positions.map(|position| index_of_member(&array, position)).collect::<Result<Vec<_>>>()?;
    indexes.sort_unstable();
    let size = array.len();
    Ok(match indexes[..] {
        [] => array,
        [0] => array.slice(1..size),
        [last] if last + 1 == size => array.slice(0..last),
        [only] => array.spliced(only..only + 1, None)?,
        // Each splice costs a logarithm at best.
        _ if indexes.len() < size / 256 => {
            indexes.dedup();
            indexes.iter().rev().try_fold(array, |array, index| array.spliced(*index..index + 1, None))?
        }
        _ => {
            let kept = array.iter().enumerate().filter(|(index, _)| indexes.binary_search(index).is_err());
            kept.map(|(_, member)| member.clone()).collect()
        }
    })
}

fn insert_before(mut array: Array, position: i64, member: Sequence) -> Result<Array> {
    check_length(array.len() + 1)?;
    match index_of_gap(&array, position)? {
        index if index == array.len() => array.push(member),
        0 => array.push_front(member),
        index => array = array.spliced(index..index, [member])?,
    }
    Ok(array)
}

fn join(context: &mut Context, arrays: Vec<Array>) -> Result<Array> {
    let mut arrays = arrays.into_iter();
    let mut joined = arrays.next().unwrap_or_else(|| Vec::new().into());
    for array in arrays {
        context.tick()?;
        joined.append(array)?;
    }
    Ok(joined)
}

fn flatten(context: &mut Context, input: Sequence) -> Result<Sequence> {
    context.tick()?;
    if !input.types().intersects(TypeSet::ARRAY) {
        return Ok(input);
    }
    let mut flat = Sequence::EMPTY;
    for item in input {
        match item {
            Item::Array(members) => {
                stack::guarded(|| members.iter().try_for_each(|member| flat.append(flatten(context, member.clone())?)))?
            }
            item => flat.append(item.into())?,
        }
    }
    Ok(flat)
}

fn for_each_pair(context: &mut Context, left: Array, right: Array, action: Item) -> Result<Array> {
    left.iter().zip(right.iter()).map(|(left, right)| context.call(&action, [left.clone(), right.clone()])).collect()
}

fn filter(context: &mut Context, array: Array, test: Item) -> Result<Array> {
    let keep = |member: &Sequence| passes(context, &test, member).map(|passed| passed.then(|| member.clone()));
    array.iter().map(keep).filter_map(Result::transpose).collect()
}
