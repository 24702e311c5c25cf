//! Sets of slots. Of a slot that holds a map or an array, a set may have only some members.

use smallvec::SmallVec;

use super::Slot;
use crate::model::Atomic;

/// With more parts than this, a set has their slots whole.
const MOST_PARTS: usize = 16;

#[derive(Clone, Default)]
pub struct SlotSet {
    whole: SmallVec<[u64; 2]>,
    parts: Vec<(Slot, Part)>,
}

/// Some members of a map or an array.
#[derive(Clone)]
pub enum Part {
    Only(Key),
    AllBut(Key),
}

#[derive(Clone)]
pub enum Key {
    Constant(Atomic),
    /// Whatever this slot holds.
    Variable(Slot),
}

impl Key {
    /// `None` if that depends on the run.
    fn is_same(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Constant(one), Self::Constant(other)) => Some(one.is_same_key(other)),
            (Self::Variable(one), Self::Variable(other)) if one == other => Some(true),
            _ => None,
        }
    }
}

impl Part {
    fn may_have(&self, key: &Key) -> bool {
        match self {
            Self::Only(own) => own.is_same(key) != Some(false),
            Self::AllBut(own) => own.is_same(key) != Some(true),
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Only(one), Self::Only(other)) | (Self::AllBut(one), Self::AllBut(other))
            if one.is_same(other) == Some(true))
    }
}

impl SlotSet {
    pub fn below(slot: Slot) -> Self {
        let whole = std::iter::repeat_n(u64::MAX, slot as usize / 64).chain([(1 << (slot % 64)) - 1]).collect();
        Self { whole, parts: Vec::new() }
    }

    fn has_whole(&self, slot: Slot) -> bool {
        self.whole.get(slot as usize / 64).is_some_and(|word| word >> (slot % 64) & 1 == 1)
    }

    /// Whether it has any of the slot.
    pub fn contains(&self, slot: Slot) -> bool {
        self.has_whole(slot) || self.parts.iter().any(|(own, _)| *own == slot)
    }

    pub fn contains_member(&self, slot: Slot, key: &Key) -> bool {
        self.has_whole(slot) || self.parts.iter().any(|(own, part)| *own == slot && part.may_have(key))
    }

    pub fn insert(&mut self, slot: Slot) {
        let word = slot as usize / 64;
        self.whole.resize(self.whole.len().max(word + 1), 0);
        self.whole[word] |= 1 << (slot % 64);
    }

    pub fn insert_part(&mut self, slot: Slot, part: &Part) {
        match self.parts.iter().any(|(own, known)| *own == slot && known.is_same(part)) {
            true => {}
            false if self.parts.len() < MOST_PARTS => self.parts.push((slot, part.clone())),
            false => self.insert(slot),
        }
    }

    pub fn remove(&mut self, slot: Slot) {
        if let Some(word) = self.whole.get_mut(slot as usize / 64) {
            *word &= !(1 << (slot % 64));
        }
        self.parts.retain(|(own, _)| *own != slot);
        self.forget_key(slot);
    }

    /// For a slot that has another value here than further on. Of what it is a key to, any member may be needed.
    pub fn forget_key(&mut self, key: Slot) {
        let is_keyed =
            |(_, Part::Only(own) | Part::AllBut(own)): &(Slot, Part)| matches!(own, Key::Variable(own) if *own == key);
        while let Some(place) = self.parts.iter().position(is_keyed) {
            let (container, _) = self.parts.swap_remove(place);
            self.insert(container);
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        self.whole.resize(self.whole.len().max(other.whole.len()), 0);
        self.whole.iter_mut().zip(&other.whole).for_each(|(word, other)| *word |= other);
        other.parts.iter().for_each(|(slot, part)| self.insert_part(*slot, part));
    }
}
