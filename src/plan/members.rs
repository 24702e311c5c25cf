//! Reads of maps and arrays by constant keys. The planner follows each such member as it does a variable, to its last use.

use super::planner::Planner;
use super::slot_set::Part;
use super::{Fast, Member, Operand};
use crate::ir::{Expr, Kind};
use crate::model::{Atomic, Item, TypeSet};

fn constant_key(key: &Expr) -> Option<Atomic> {
    match key.as_constant()?.single()? {
        Item::Atomic(key @ (Atomic::Integer(_) | Atomic::String(_))) => Some(key.clone()),
        _ => None,
    }
}

impl Planner<'_> {
    /// Announces that the next operation looks a key up, and gives what makes its specialised instruction.
    pub fn looking_up(
        &mut self,
        container: &Expr,
        key: &Expr,
        types: TypeSet,
    ) -> impl FnOnce(&[Operand]) -> Fast + use<> {
        let key = constant_key(key).filter(|_| !matches!(container.kind, Kind::Constant(_)));
        let is_last_use = key
            .as_ref()
            .zip(self.slot_of(container))
            .is_some_and(|(key, slot)| !self.live.contains_member(slot, key) && !self.kept.contains(slot));
        self.part_read = key.clone().map(Part::Only);
        move |operands| match key {
            Some(key) => {
                let is_last_use = is_last_use || matches!(operands[0], Operand::Last(_));
                Fast::Member(operands[0], Box::new(Member { key, types, is_last_use }))
            }
            None => Fast::Get([operands[0], operands[1]], types),
        }
    }

    /// Announces that the next operation puts a value in a map, and so has no use for the old one.
    pub fn replacing(&mut self, key: &Expr) {
        self.part_read = constant_key(key).map(Part::AllBut);
    }
}
