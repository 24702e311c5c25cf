//! Reads of maps and arrays by keys that are constants or variables. The planner follows each such member as it does a
//! variable, to its last use.

use super::planner::Planner;
use super::slot_set::{Key, Part};
use super::{Fast, Member, Operand};
use crate::ir::{Expr, Kind};
use crate::model::{Atomic, Item, Sequence, TypeSet};

impl Planner<'_> {
    fn known_key(&self, key: &Expr) -> Option<Key> {
        match key.as_constant().and_then(Sequence::single) {
            Some(Item::Atomic(key @ (Atomic::Integer(_) | Atomic::String(_)))) => Some(Key::Constant(key.clone())),
            _ => self.slot_of(key).map(Key::Variable),
        }
    }

    /// Announces that the next operation looks a key up, and gives what makes its specialised instruction.
    pub fn looking_up(
        &mut self,
        container: &Expr,
        key: &Expr,
        types: TypeSet,
    ) -> impl FnOnce(&[Operand]) -> Fast + use<> {
        let key = self.known_key(key).filter(|_| !matches!(container.kind, Kind::Constant(_)));
        let is_last_use = key
            .as_ref()
            .zip(self.slot_of(container))
            .is_some_and(|(key, slot)| !self.live.contains_member(slot, key) && !self.kept.contains(slot));
        // A variable may hold many keys, or none, so a read by one needs the whole.
        self.part_read = key.clone().filter(|key| matches!(key, Key::Constant(_))).map(Part::Only);
        move |operands| {
            let is_last_use = is_last_use || matches!(operands[0], Operand::Last(_));
            match key {
                Some(Key::Constant(key)) => Fast::Member(operands[0], Box::new(Member { key, types, is_last_use })),
                _ => Fast::Get([operands[0], operands[1]], types, is_last_use),
            }
        }
    }

    /// Announces that the next operation puts a value in a map, and so has no use for the old one.
    pub fn replacing(&mut self, key: &Expr) {
        self.part_read = self.known_key(key).map(Part::AllBut);
    }
}
