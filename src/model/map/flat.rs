//! A map's entries side by side, in their order. A few are searched one by one, and more have a hash index.

use std::hash::BuildHasher;
use std::mem;

use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;

use super::trie::Trie;
use super::{ENTRY_BYTES, SMALL};
use crate::limits;
use crate::model::atomic::Key;
use crate::model::{Atomic, Sequence};

/// So many entries lie in the table's own allocation.
const FEW: usize = 4;

#[derive(Default)]
pub struct Flat {
    /// In an indexed map, a removed entry leaves a gap until half are gaps.
    pub entries: SmallVec<[Option<(Key, Sequence)>; FEW]>,
    index: Option<Box<Index>>,
}

#[derive(Clone, Default)]
struct Index {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
    /// How many gaps come before the first entry.
    leading_gaps: usize,
}

impl Flat {
    pub fn len(&self) -> usize {
        self.index.as_ref().map_or(self.entries.len(), |index| index.positions.len())
    }

    /// The entries from the first on, with any gaps between them.
    pub fn occupied(&self) -> &[Option<(Key, Sequence)>] {
        &self.entries[self.index.as_ref().map_or(0, |index| index.leading_gaps)..]
    }

    /// Gives an empty map so many gaps, to be filled where they lie.
    #[inline(always)]
    pub fn make_places(&mut self, count: usize) -> &mut [Option<(Key, Sequence)>] {
        match count {
            ..=FEW => {
                mem::forget(mem::replace(&mut self.entries, SmallVec::from_buf_and_len([const { None }; FEW], count)))
            }
            _ => self.entries.resize(count, None),
        }
        &mut self.entries
    }

    /// Makes an empty map a copy of `other`.
    #[inline]
    pub fn fill_from(&mut self, other: &Self) {
        for (place, entry) in self.make_places(other.entries.len()).iter_mut().zip(&other.entries) {
            entry.iter().for_each(|(Key(key), value)| occupy(place, key).set_shared(value));
        }
        self.index.clone_from(&other.index);
    }

    #[inline(always)]
    pub fn position(&self, key: &Atomic) -> Option<usize> {
        let mut entries = self.entries.iter();
        match (&self.index, key) {
            (Some(index), _) => index.find(key, &self.entries),
            // An inline text is equal to another just if their words are.
            (None, Atomic::String(text)) if text.is_inline() => entries.position(|entry| match entry {
                Some((Key(Atomic::String(held)), _)) => held.is_inline() && held == text,
                _ => holds_rarer(entry, key),
            }),
            (None, _) => self.scan(key),
        }
    }

    #[inline(never)]
    fn scan(&self, key: &Atomic) -> Option<usize> {
        self.entries.iter().position(|entry| holds(entry, key))
    }

    #[inline]
    pub fn insert(&mut self, key: Key, value: Sequence) -> Option<Sequence> {
        if let Some(position) = self.position(&key.0) {
            return self.entries[position].replace((key, value)).map(|(_, replaced)| replaced);
        }
        self.push(key, value);
        None
    }

    /// Adds an entry whose key is new.
    #[inline]
    pub fn push(&mut self, key: Key, value: Sequence) {
        limits::claim_growth::<(Key, Sequence)>(self.entries.len(), self.entries.capacity());
        self.entries.push(Some((key, value)));
        match &mut self.index {
            Some(index) => index.add(self.entries.len() - 1, &self.entries),
            None if self.entries.len() > SMALL => self.rebuild(),
            None => {}
        }
    }

    pub fn remove(&mut self, key: &Atomic) -> Option<Sequence> {
        let position = self.position(key)?;
        let (_, value) = self.entries[position].take()?;
        if let Some(index) = &mut self.index
            && let Ok(slot) = index.positions.find_entry(index.hash(key), |held| *held == position)
        {
            slot.remove();
            index.leading_gaps += self.entries[index.leading_gaps..].iter().take_while(|entry| entry.is_none()).count();
        }
        if self.index.is_none() || self.entries.len() > 2 * self.len() {
            self.rebuild();
        }
        Some(value)
    }

    /// Closes the gaps, and indexes the entries if they are many.
    pub fn rebuild(&mut self) {
        self.entries.retain(|entry| entry.is_some());
        self.index = (self.entries.len() > SMALL).then(Box::default);
        if let Some(index) = &mut self.index {
            index.positions = HashTable::with_capacity(self.entries.len().max(3 * SMALL));
            (0..self.entries.len()).for_each(|position| index.add(position, &self.entries));
        }
    }

    pub fn to_trie(&self) -> Box<Trie> {
        let mut trie = Box::<Trie>::default();
        for (key, value) in self.entries.iter().flatten().cloned() {
            limits::spend(ENTRY_BYTES);
            trie.insert(key, value);
        }
        trie
    }
}

/// Puts a key in a gap, and gives the place of its value.
#[inline(always)]
pub fn occupy<'a>(gap: &'a mut Option<(Key, Sequence)>, key: &Atomic) -> &'a mut Sequence {
    &mut gap.get_or_insert_with(|| (Key(key.clone()), Sequence::VACANT)).1
}

#[inline(always)]
fn holds(entry: &Option<(Key, Sequence)>, key: &Atomic) -> bool {
    entry.as_ref().is_some_and(|(held, _)| key.is_same_key(&held.0))
}

#[cold]
#[inline(never)]
fn holds_rarer(entry: &Option<(Key, Sequence)>, key: &Atomic) -> bool {
    holds(entry, key)
}

impl Index {
    #[inline(never)]
    fn find(&self, key: &Atomic, entries: &[Option<(Key, Sequence)>]) -> Option<usize> {
        self.positions.find(self.hash(key), |at| holds(&entries[*at], key)).copied()
    }

    #[inline]
    fn hash(&self, key: &Atomic) -> u64 {
        self.hasher.hash_one(key.as_key())
    }

    fn add(&mut self, position: usize, entries: &[Option<(Key, Sequence)>]) {
        let hash_at = |at: &usize| entries[*at].as_ref().map_or(0, |(key, _)| self.hasher.hash_one(key));
        self.positions.insert_unique(hash_at(&position), position, hash_at);
    }
}

impl Drop for Flat {
    #[inline]
    fn drop(&mut self) {
        for (Key(key), value) in self.entries.iter_mut().flatten() {
            Sequence::discard(mem::replace(key, Atomic::Integer(0)));
            value.vacate();
        }
        if !self.entries.spilled() {
            // Nothing in them owns memory now.
            mem::forget(mem::take(&mut self.entries));
        }
    }
}
