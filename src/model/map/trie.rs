//! A map's entries in a persistent trie, which is copied at no cost.

use std::sync::OnceLock;

use hashbrown::DefaultHashBuilder;

use super::{ENTRY_BYTES, is_indistinguishable};
use crate::limits;
use crate::model::atomic::Key;
use crate::model::{Atomic, Sequence};

#[derive(Clone, Default)]
pub struct Trie {
    pub entries: imbl::GenericHashMap<Key, Ranked, DefaultHashBuilder, imbl::shared_ptr::DefaultSharedPtr>,
    next_rank: u64,
    /// Made when only the first few keys are first asked for, and kept up by the maps that are derived from this one.
    keys_by_rank: OnceLock<imbl::OrdMap<u64, Key>>,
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
        self.keys_by_rank.get_mut().into_iter().for_each(|keys| _ = keys.insert(rank, key.clone()));
        self.entries.insert(key, (rank, value));
        replaced.map(|(_, value)| value)
    }

    pub fn remove(&mut self, key: &Atomic) -> Option<Sequence> {
        let (rank, value) = self.entries.remove(&key.as_key())?;
        self.keys_by_rank.get_mut().into_iter().for_each(|keys| _ = keys.remove(&rank));
        Some(value)
    }

    pub fn keys_by_rank(&self) -> &imbl::OrdMap<u64, Key> {
        self.keys_by_rank.get_or_init(|| {
            limits::claim(self.entries.len() * ENTRY_BYTES);
            self.entries.iter().map(|(key, (rank, _))| (*rank, key.clone())).collect()
        })
    }

    pub fn in_order(&self) -> Vec<(&Key, &Ranked)> {
        let mut entries = Vec::from_iter(&self.entries);
        entries.sort_unstable_by_key(|(_, (rank, _))| *rank);
        entries
    }
}
