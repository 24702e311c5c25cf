//! Maps and arrays.

use super::{decide, finish};
use crate::eval::Frame;
use crate::model::{Array, Item, Map, Sequence, TypeSet};
use crate::plan::{Operand, Slot};

#[inline(never)]
pub fn get(frame: &mut Frame<'_>, operands: [Operand; 2], types: TypeSet, to: Slot) -> Option<()> {
    let key = frame.get(operands[1]);
    let value = match (frame.get(operands[0]).single()?, key.single()?) {
        (Item::Array(members), _) if types.intersects(TypeSet::ARRAY) => {
            members.get(usize::try_from(key.as_integer()?).ok()?.checked_sub(1)?)?.share()
        }
        (Item::Map(map), Item::Atomic(key)) if types.intersects(TypeSet::MAP) => {
            map.get(key).map_or(Sequence::EMPTY, Sequence::share)
        }
        _ => return None,
    };
    finish(frame, operands, to, value)
}

/// Gives `Sequence::UNSET` unless `map` is one that has the key.
#[inline(never)]
pub fn dynamic_entry(frame: &mut Frame<'_>, map: &Sequence, key: Operand, to: Slot) -> Option<()> {
    let Item::Atomic(key) = frame.get(key).single()? else { return None };
    let found = if let Some(Item::Map(map)) = map.single() { map.get(key) } else { None };
    finish(frame, [], to, found.map_or(Sequence::UNSET, Sequence::share))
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
    let (map, key, value) = (frame.take(operands[0]), frame.take(operands[1]), frame.take(operands[2]));
    if let (Some(Item::Map(mut map)), Some(Item::Atomic(key))) = (map.into_first(), key.into_first()) {
        map.insert(key, value).iter_mut().for_each(Sequence::vacate);
        frame.set(to, map);
    }
    Some(())
}

#[inline(never)]
pub fn new_array(frame: &mut Frame<'_>, members: &[Operand], to: Slot) {
    let array = Array::with_members(members.iter().map(|member| frame.take(*member)));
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
