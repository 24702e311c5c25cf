//! A map's entries in a persistent trie, which is copied at no cost.

use hashbrown::DefaultHashBuilder;

use super::is_indistinguishable;
use crate::model::atomic::Key;
use crate::model::{Atomic, Sequence};

#[derive(Clone, Default)]
pub struct Trie {
    pub entries: imbl::GenericHashMap<Key, Ranked, DefaultHashBuilder, imbl::shared_ptr::DefaultSharedPtr>,
    next_rank: u64,
}

/// A value with its place in the order of the map.
pub type Ranked = (u64, Sequence);

impl Trie {
    #[inline(never)]
    pub fn get(&self, key: &Atomic) -> Option<&Sequence> {
        self.entries.get(&key.as_key()).map(|(_, value)| value)
    }

    #[inline(never)]
    pub fn insert(&mut self, key: Key, value: Sequence) -> Option<Sequence> {
        let replaced = match self.entries.get_key_value_mut(&key) {
            Some((Key(held), (_, old))) if is_indistinguishable(held, &key.0) => {
                return Some(std::mem::replace(old, value));
            }
            // The old entry goes first, as its key may be told from the one that replaces it, say by its type.
            Some(_) => self.entries.remove(&key),
            None => None,
        };
        let rank = replaced.as_ref().map_or(self.next_rank, |(rank, _)| *rank);
        self.next_rank += 1;
        self.entries.insert(key, (rank, value));
        replaced.map(|(_, value)| value)
    }

    pub fn in_order(&self) -> Vec<(&Key, &Ranked)> {
        let mut entries = Vec::from_iter(&self.entries);
        entries.sort_unstable_by_key(|(_, (rank, _))| *rank);
        entries
    }
}
