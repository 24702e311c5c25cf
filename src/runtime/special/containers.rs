//! Maps and arrays.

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
pub fn get(frame: &mut Frame<'_>, operands: [Operand; 2], types: TypeSet, to: Slot) -> Option<()> {
    let Item::Atomic(key) = frame.get(operands[1]).single()? else { return None };
    finish(frame, operands, to, look_up(frame.get(operands[0]), key, types)?.share())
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
pub fn has_key(frame: &mut Frame<'_>, operands: [Operand; 2]) -> Option<bool> {
    let (Item::Map(map), Item::Atomic(key)) = (frame.get(operands[0]).single()?, frame.get(operands[1]).single()?)
    else {
        return None;
    };
    decide(frame, operands, map.get(key).is_some())
}

#[inline(never)]
pub fn put(frame: &mut Frame<'_>, operands: [Operand; 3], to: Slot) -> Option<()> {
    let (Item::Map(_), Item::Atomic(_)) = (frame.get(operands[0]).single()?, frame.get(operands[1]).single()?) else {
        return None;
    };
    let mut map = Sequence::VACANT;
    frame.take_into(&mut map, operands[0]);
    let (key, value) = (frame.take(operands[1]), frame.take(operands[2]));
    if let (Some(Item::Map(map)), Some(Item::Atomic(key))) = (map.single_mut(), key.into_first()) {
        map.insert(key, value).iter_mut().for_each(Sequence::vacate);
    }
    frame.slot(to).set_taken(&mut map);
    Some(())
}

#[inline(never)]
pub fn new_array(frame: &mut Frame<'_>, members: &[Operand], to: Slot) {
    let array = Array::filled(members.len(), |index, member| frame.take_into(member, members[index]));
    frame.set(to, array);
}

#[inline(never)]
pub fn new_map(frame: &mut Frame<'_>, keys_and_values: &[Operand], to: Slot) {
    let mut map = Map::new();
    for [key, value] in keys_and_values.as_chunks().0 {
        if let Some(Item::Atomic(key)) = frame.take(*key).into_first() {
            _ = map.insert_new(key, frame.take(*value));
        }
    }
    frame.set(to, map);
}
