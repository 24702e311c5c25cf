//! Sets of slots, as bits.

use smallvec::SmallVec;

use super::Slot;

#[derive(Clone, Default)]
pub struct SlotSet(SmallVec<[u64; 2]>);

impl SlotSet {
    pub fn below(slot: Slot) -> Self {
        Self(std::iter::repeat_n(u64::MAX, slot as usize / 64).chain([(1 << (slot % 64)) - 1]).collect())
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.0.get(slot as usize / 64).is_some_and(|word| word >> (slot % 64) & 1 == 1)
    }

    pub fn insert(&mut self, slot: Slot) {
        let word = slot as usize / 64;
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (slot % 64);
    }

    pub fn remove(&mut self, slot: Slot) {
        if let Some(word) = self.0.get_mut(slot as usize / 64) {
            *word &= !(1 << (slot % 64));
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }
}
