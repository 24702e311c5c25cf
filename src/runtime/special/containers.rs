//! Maps and arrays.

use std::mem::ManuallyDrop;

use super::{decide, finish};
use crate::eval::Frame;
use crate::model::{Array, Atomic, Item, Map, Sequence, TypeSet};
use crate::plan::{Member, Operand, Slot};

#[inline(always)]
fn look_up<'a>(container: &'a Sequence, key: &Atomic, types: TypeSet) -> Option<&'a Sequence> {
    match (container.single()?, key) {
        (Item::Array(members), Atomic::Integer(position)) if types.intersects(TypeSet::ARRAY) => {
            members.get((*position as usize).wrapping_sub(1))
        }
        (Item::Map(map), _) if types.intersects(TypeSet::MAP) => Some(map.get(key).unwrap_or(&NOTHING)),
        _ => None,
    }
}

static NOTHING: Sequence = Sequence::EMPTY;

/// The same in a container that nothing else holds.
#[inline(always)]
fn look_up_to_take<'a>(container: &'a mut Sequence, key: &Atomic, types: TypeSet) -> Option<&'a mut Sequence> {
    match (container.single_mut()?, key) {
        (Item::Array(members), Atomic::Integer(position)) if types.intersects(TypeSet::ARRAY) => {
            members.get_to_take((*position as usize).wrapping_sub(1))
        }
        (Item::Map(map), _) if types.intersects(TypeSet::MAP) => map.get_to_take(key),
        _ => None,
    }
}

#[inline(never)]
pub fn get(frame: &mut Frame<'_>, operands: &[Operand; 2], types: TypeSet, is_last_use: bool, to: Slot) -> Option<()> {
    let mut found = ManuallyDrop::new(Sequence::VACANT);
    match *operands {
        [Operand::Shared(slot) | Operand::Last(slot), key]
            if is_last_use
                && let Some((key, container)) = frame.beside(key, slot)
                && let Some(value) = look_up_to_take(container, as_key(key)?, types) =>
        {
            found.set_taken(value);
        }
        [container, key] => found.set_shared(look_up(frame.get(container), as_key(frame.get(key))?, types)?),
    }
    operands.iter().for_each(|operand| frame.release(*operand));
    frame.slot(to).set_taken(&mut found);
    Some(())
}

#[inline(always)]
fn as_key(value: &Sequence) -> Option<&Atomic> {
    if let Item::Atomic(key) = value.single()? { Some(key) } else { None }
}

#[inline(never)]
pub fn size(frame: &mut Frame<'_>, container: Operand, types: TypeSet, to: Slot) -> Option<()> {
    let size = match frame.get(container).single()? {
        Item::Map(map) if types == TypeSet::MAP => map.len(),
        Item::Array(members) if types == TypeSet::ARRAY => members.len(),
        _ => return None,
    };
    finish(frame, [container], to, size as i64)
}

#[inline(never)]
pub fn member(frame: &mut Frame<'_>, operand: Operand, member: &Member, to: Slot) -> Option<()> {
    let Member { ref key, types, is_last_use } = *member;
    let (Operand::Shared(slot) | Operand::Last(slot)) = operand else { return None };
    let Some([container, target]) = frame.pair(slot, to) else {
        return replace_by_member(frame.slot(to), member);
    };
    match if is_last_use { look_up_to_take(container, key, types) } else { None } {
        Some(value) => target.set_taken(value),
        None => target.set_shared(look_up(container, key, types)?),
    }
    frame.release(operand);
    Some(())
}

#[inline(never)]
fn replace_by_member(container: &mut Sequence, &Member { ref key, types, .. }: &Member) -> Option<()> {
    let taken = look_up_to_take(container, key, types).map(Sequence::take);
    let value = taken.or_else(|| look_up(container, key, types).map(Sequence::share))?;
    container.set(value);
    Some(())
}

/// Gives `Sequence::UNSET` unless `map` is one that has the key.
#[inline(never)]
pub fn dynamic_entry(frame: &mut Frame<'_>, map: &Sequence, key: Operand, to: Slot) -> Option<()> {
    let Item::Atomic(key) = frame.get(key).single()? else { return None };
    let found = if let Some(Item::Map(map)) = map.single() { map.get(key) } else { None };
    match found {
        Some(value) => frame.slot(to).set_shared(value),
        None => frame.set(to, Sequence::UNSET),
    }
    Some(())
}

#[inline(never)]
pub fn has_key(frame: &mut Frame<'_>, operands: &[Operand; 2]) -> Option<bool> {
    let (Item::Map(map), Item::Atomic(key)) = (frame.get(operands[0]).single()?, frame.get(operands[1]).single()?)
    else {
        return None;
    };
    decide(frame, *operands, map.get(key).is_some())
}

#[inline(never)]
pub fn put(frame: &mut Frame<'_>, operands: &[Operand; 3], to: Slot) -> Option<()> {
    let [whole, key, value] = *operands;
    let (Item::Map(_), Item::Atomic(_)) = (frame.get(whole).single()?, frame.get(key).single()?) else { return None };
    let [mut changed, mut added] = [const { ManuallyDrop::new(Sequence::VACANT) }; 2];
    frame.take_into(&mut changed, whole);
    // The value may be the key's own slot, at its last use.
    if matches!((key, value), (Operand::Shared(one), Operand::Last(other)) if one == other) {
        added.set_shared(frame.get(value));
    } else {
        frame.take_into(&mut added, value);
    }
    if let (Some(Item::Map(map)), Some(key)) = (changed.single_mut(), as_key(frame.get(key))) {
        map.put(key, &mut added);
    }
    frame.release(key);
    frame.slot(to).set_taken(&mut changed);
    Some(())
}

#[inline(never)]
pub fn new_array(frame: &mut Frame<'_>, members: &[Operand], to: Slot) {
    let array = Array::filled(members.len(), |index, member| frame.take_into(member, members[index]));
    frame.set(to, array);
}

#[inline(never)]
pub fn new_map(frame: &mut Frame<'_>, keys: &[Atomic], values: &[Operand], to: Slot) {
    let map = Map::filled(keys, |index, value| frame.take_into(value, values[index]));
    frame.set(to, map);
}
