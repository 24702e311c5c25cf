//! A map's entries in a persistent trie, which is copied at no cost. Each version adds about a kilobyte.

use std::sync::OnceLock;

use archery::ArcTK;
use hashbrown::DefaultHashBuilder;
use rpds::{HashTrieMap, RedBlackTreeMapSync};

use super::ENTRY_BYTES;
use crate::limits;
use crate::model::atomic::Key;
use crate::model::{Atomic, Sequence};

/// Wider nodes are quicker to search, and slower to copy.
const DEGREE: u8 = 16;

#[derive(Clone)]
pub struct Trie {
    pub entries: HashTrieMap<Key, Ranked, ArcTK, DefaultHashBuilder>,
    next_rank: u64,
    /// Made when only the first few keys are first asked for, and kept up by the maps that are derived from this one.
    keys_by_rank: OnceLock<RedBlackTreeMapSync<u64, Key>>,
}

/// A value with its place in the order of the map.
pub type Ranked = (u64, Sequence);

impl Default for Trie {
    fn default() -> Self {
        let entries = HashTrieMap::new_with_hasher_and_degree_and_ptr_kind(DefaultHashBuilder::default(), DEGREE);
        Self { entries, next_rank: 0, keys_by_rank: OnceLock::new() }
    }
}

impl Trie {
    #[inline(never)]
    pub fn get(&self, key: &Atomic) -> Option<&Sequence> {
        self.entries.get(&Key(key.clone())).map(|(_, value)| value)
    }

    #[inline(never)]
    pub fn insert(&mut self, key: Key, value: Sequence) -> Option<Sequence> {
        let replaced = self.entries.get(&key).cloned();
        let rank = replaced.as_ref().map_or(self.next_rank, |(rank, _)| *rank);
        self.next_rank += 1;
        self.keys_by_rank.get_mut().into_iter().for_each(|keys| keys.insert_mut(rank, key.clone()));
        self.entries.insert_mut(key, (rank, value));
        replaced.map(|(_, value)| value)
    }

    pub fn remove(&mut self, key: &Atomic) -> Option<Sequence> {
        let key = Key(key.clone());
        let (rank, value) = self.entries.get(&key)?.clone();
        self.entries.remove_mut(&key);
        self.keys_by_rank.get_mut().into_iter().for_each(|keys| _ = keys.remove_mut(&rank));
        Some(value)
    }

    pub fn keys_by_rank(&self) -> &RedBlackTreeMapSync<u64, Key> {
        self.keys_by_rank.get_or_init(|| {
            limits::claim(self.entries.size() * ENTRY_BYTES);
            self.entries.iter().map(|(key, (rank, _))| (*rank, key.clone())).collect()
        })
    }

    pub fn in_order(&self) -> Vec<(&Key, &Ranked)> {
        let mut entries = Vec::from_iter(&self.entries);
        entries.sort_unstable_by_key(|(_, (rank, _))| *rank);
        entries
    }
}
