//! Maps, in the order in which their keys were first added.
//!
//! A map that nothing else holds is edited in place. A shared one is copied first, and one that keeps being copied
//! moves into a persistent trie, where a copy costs nothing and an edit a logarithm. Hashes are seeded at random,
//! so no document can choose keys that collide.

mod flat;
#[cfg(test)]
mod tests;
mod trie;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use triomphe::Arc;

use self::flat::Flat;
use self::trie::{Ranked, Trie};
use super::atomic::Key;
use super::shared::Shared;
use super::teardown::{self, Container, Pending};
use super::{Address, Atomic, AtomicType, Footprint, Occurrence, Sequence, SequenceType, TypeSet, Weigh};
use crate::limits;

/// Cheap to clone. Keys are compared by `op:same-key`.
#[derive(Clone)]
pub struct Map(Shared<Table>);

#[derive(Default)]
struct Table {
    storage: Storage,
    summary: Summary,
    /// A type that every entry was found to have, so that the next check need not walk them.
    proof: OnceLock<Arc<(AtomicType, SequenceType)>>,
    /// How often this table, and those it descends from, were copied whole.
    copies: AtomicU8,
    /// The same entries in a trie, made once for all the maps that are derived from this one.
    twin: OnceLock<Box<Trie>>,
}

/// Covers every entry that was ever added.
#[derive(Clone, Copy, Default)]
struct Summary {
    keys: TypeSet,
    values: TypeSet,
    has_empty_value: bool,
    has_long_value: bool,
}

enum Storage {
    Flat(Flat),
    Persistent(Box<Trie>),
}

/// A map up to this large is as quick to search, to copy or to walk as to be clever about.
const SMALL: usize = 8;
const ENTRY_BYTES: usize = size_of::<(Key, Ranked)>();
const COPIES_BEFORE_PERSISTENCE: u8 = 3;

impl Default for Map {
    fn default() -> Self {
        Self::new()
    }
}

impl Map {
    #[inline]
    pub fn new() -> Self {
        Self(Shared::new(Table::default()))
    }

    /// A map of keys that are known to differ. `fill` writes each value straight to its place.
    #[inline(always)]
    pub fn filled(keys: &[Atomic], mut fill: impl FnMut(usize, &mut Sequence)) -> Self {
        limits::spend(keys.len() * ENTRY_BYTES);
        Self(Shared::build(Table::default(), |Table { storage, summary, .. }| {
            let Storage::Flat(flat) = storage else { return };
            for (place, (entry, key)) in flat.make_places(keys.len()).iter_mut().zip(keys).enumerate() {
                let value = flat::occupy(entry, key);
                fill(place, value);
                summary.add(key, value);
            }
            if keys.len() > SMALL {
                flat.rebuild();
            }
        }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0.storage {
            Storage::Flat(flat) => flat.len(),
            Storage::Persistent(trie) => trie.entries.size(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, key: &Atomic) -> Option<&Sequence> {
        match &self.0.storage {
            Storage::Flat(flat) => flat.entries[flat.position(key)?].as_ref().map(|(_, value)| value),
            Storage::Persistent(trie) => trie.get(key),
        }
    }

    /// A value to move out, if nothing else holds the map. The map is then good for nothing but to have that entry
    /// replaced, or its others read.
    #[inline]
    pub fn get_to_take(&mut self, key: &Atomic) -> Option<&mut Sequence> {
        let Table { storage: Storage::Flat(flat), .. } = self.0.get_mut()? else { return None };
        let position = flat.position(key)?;
        flat.entries[position].as_mut().map(|(_, value)| value)
    }

    /// Adds an entry at the end, or puts it in the place of the one with the same key and returns that one's value.
    #[inline]
    pub fn insert(&mut self, key: Atomic, value: Sequence) -> Option<Sequence> {
        match self.admit(&key, &value)? {
            Storage::Flat(flat) => flat.insert(Key(key), value),
            Storage::Persistent(trie) => trie.insert(Key(key), value),
        }
    }

    /// The same for a value in a slot, which is moved out. A key that the map has already is not cloned.
    #[inline(always)]
    pub fn put(&mut self, key: &Atomic, value: &mut Sequence) {
        match self.admit(key, value) {
            Some(Storage::Flat(flat)) => {
                match flat.position(key).and_then(|position| flat.entries[position].as_mut()) {
                    Some((Key(held), old)) => {
                        if !is_indistinguishable(held, key) {
                            *held = key.clone();
                        }
                        old.set_taken(value);
                    }
                    None => flat.push(Key(key.clone()), value.take()),
                }
            }
            Some(Storage::Persistent(trie)) => _ = trie.insert(Key(key.clone()), value.take()),
            None => {}
        }
    }

    /// Adds an entry at the end, or gives the key back if the map has it already.
    #[inline]
    pub fn insert_new(&mut self, key: Atomic, value: Sequence) -> Result<(), Atomic> {
        if self.get(&key).is_some() {
            return Err(key);
        }
        match self.admit(&key, &value) {
            Some(Storage::Flat(flat)) => flat.push(Key(key), value),
            Some(Storage::Persistent(trie)) => _ = trie.insert(Key(key), value),
            None => {}
        }
        Ok(())
    }

    /// The storage, ready to be given this entry.
    #[inline(always)]
    fn admit(&mut self, key: &Atomic, value: &Sequence) -> Option<&mut Storage> {
        limits::spend(ENTRY_BYTES);
        let table = self.unshare()?;
        table.summary.add(key, value);
        if table.proof.get_mut().is_some_and(|required| !conforms(key, value, required)) {
            table.proof.take();
        }
        Some(&mut table.storage)
    }

    pub fn remove(&mut self, key: &Atomic) -> Option<Sequence> {
        self.get(key)?;
        match &mut self.unshare()?.storage {
            Storage::Flat(flat) => flat.remove(key),
            Storage::Persistent(trie) => trie.remove(key),
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Atomic, &Sequence)> + Clone {
        limits::spend(self.len() * ENTRY_BYTES);
        let (flat, ranked) = match &self.0.storage {
            Storage::Flat(flat) => (flat.entries.as_slice(), Vec::new()),
            Storage::Persistent(trie) => (&[][..], trie.in_order()),
        };
        let flat = flat.iter().flatten().map(|(key, value)| (&key.0, value));
        flat.chain(ranked.into_iter().map(|(key, (_, value))| (&key.0, value)))
    }

    /// The first `count` keys, at the cost of those.
    pub fn first_keys(&self, count: usize) -> Sequence {
        match &self.0.storage {
            _ if count >= self.len() => self.iter().map(|(key, _)| key.clone()).collect(),
            Storage::Flat(flat) => flat.occupied().iter().flatten().take(count).map(|(key, _)| key.0.clone()).collect(),
            Storage::Persistent(trie) => trie.keys_by_rank().values().take(count).map(|key| key.0.clone()).collect(),
        }
    }

    pub fn address(&self) -> Address {
        Address { buffer: std::ptr::from_ref(&*self.0).addr(), range: 0..self.len() }
    }

    /// Whether every entry has these types. A map that passed, and has only gained such entries, is not walked again.
    pub fn all_conform(&self, required: &(AtomicType, SequenceType)) -> bool {
        if self.0.summary.implies(required) || self.0.proof.get().is_some_and(|proof| **proof == *required) {
            return true;
        }
        let conform = self.iter().all(|(key, value)| conforms(key, value, required));
        if conform && self.len() > SMALL {
            self.0.proof.get_or_init(|| Arc::new(required.clone()));
        }
        conform
    }

    /// The table, ready to be edited. It is always there: a copy has no other owner.
    #[inline(always)]
    fn unshare(&mut self) -> Option<&mut Table> {
        if !self.0.is_unique() {
            self.0 = self.0.copy();
        }
        let table = self.0.get_mut()?;
        if table.twin.get().is_some() {
            table.adopt_twin();
        }
        Some(table)
    }
}

/// Whether two keys that are the same key are also sure to be the same value, with one type.
#[inline(always)]
fn is_indistinguishable(one: &Atomic, other: &Atomic) -> bool {
    match (one, other) {
        (Atomic::QName(one), Atomic::QName(other)) => one.is_identical(other),
        _ => matches!((one, other), (Atomic::Integer(_), Atomic::Integer(_)) | (Atomic::String(_), Atomic::String(_))),
    }
}

fn conforms(key: &Atomic, value: &Sequence, (key_type, value_type): &(AtomicType, SequenceType)) -> bool {
    key.atomic_type().derives_from(*key_type) && value_type.matches(value)
}

impl Table {
    #[inline(never)]
    fn copy(&self) -> Shared<Self> {
        Shared::build(Self::default(), |copy| {
            let mut copies = self.copies.load(Ordering::Relaxed);
            match (&self.storage, &mut copy.storage) {
                (Storage::Flat(flat), Storage::Flat(empty)) if flat.len() <= SMALL => empty.fill_from(flat),
                (Storage::Flat(flat), Storage::Flat(empty)) if copies < COPIES_BEFORE_PERSISTENCE => {
                    limits::claim(flat.len() * ENTRY_BYTES);
                    copies += 1;
                    self.copies.store(copies, Ordering::Relaxed);
                    empty.fill_from(flat);
                }
                (Storage::Flat(flat), storage) => {
                    *storage = Storage::Persistent(self.twin.get_or_init(|| flat.to_trie()).clone());
                }
                (Storage::Persistent(trie), storage) => *storage = Storage::Persistent(trie.clone()),
            }
            (copy.summary, copy.copies) = (self.summary, copies.into());
            if self.proof.get().is_some() {
                copy.proof = self.proof.clone();
            }
        })
    }

    #[cold]
    fn adopt_twin(&mut self) {
        if let Some(twin) = self.twin.take() {
            self.storage = Storage::Persistent(twin);
        }
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        if self.summary.values.intersects(TypeSet::FUNCTIONS) {
            teardown::prepare(self);
        }
    }
}

impl Container for Table {
    fn surrender(&mut self, pending: &mut Pending) {
        self.twin.take();
        if let Storage::Flat(mut flat) = std::mem::take(&mut self.storage) {
            flat.entries.drain(..).flatten().for_each(|(_, value)| pending.add(value));
        }
    }
}

impl Container for Map {
    fn surrender(&mut self, pending: &mut Pending) {
        self.0.get_mut().into_iter().for_each(|table| table.surrender(pending));
    }
}

impl Summary {
    #[inline(always)]
    fn add(&mut self, key: &Atomic, value: &Sequence) {
        self.keys |= TypeSet::exactly(key.atomic_type());
        self.values |= value.types();
        if value.single().is_none() {
            *if value.is_empty() { &mut self.has_empty_value } else { &mut self.has_long_value } = true;
        }
    }

    fn implies(&self, (key_type, value_type): &(AtomicType, SequenceType)) -> bool {
        self.keys.is_subset(TypeSet::derived_from(*key_type))
            && value_type.item.is_plain()
            && self.values.is_subset(value_type.item.types())
            && Occurrence::new(self.has_empty_value, self.has_long_value).is_within(value_type.occurrence)
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self::Flat(Flat::default())
    }
}

/// Of entries with the same key, the last wins.
impl FromIterator<(Atomic, Sequence)> for Map {
    fn from_iter<I: IntoIterator<Item = (Atomic, Sequence)>>(entries: I) -> Self {
        let mut map = Self::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl Weigh for Map {
    fn weigh(&self, footprint: &mut Footprint) {
        if !footprint.is_new(&*self.0) {
            return;
        }
        let room = match &self.0.storage {
            Storage::Flat(flat) => {
                footprint.add_all(self.iter().map(|(key, _)| key));
                footprint.add_all(self.iter().map(|(_, value)| value));
                if flat.entries.spilled() { flat.entries.capacity() } else { 0 }
            }
            Storage::Persistent(trie) => {
                let count = footprint.unshared(trie.entries.size());
                footprint.add_all(trie.entries.values().map(|(_, value)| value).take(count));
                count
            }
        };
        footprint.bytes += size_of::<Table>() + room * size_of::<(Key, Ranked)>();
    }
}
