//! Maps, in the order in which their keys were first added.
//!
//! A map that nothing else holds is edited in place. A shared one is copied first, and one that keeps being copied
//! moves into a persistent trie, where a copy costs nothing and an edit a logarithm. Hashes are seeded at random,
//! so no document can choose keys that collide.

use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;
use triomphe::Arc;

use super::atomic::Key;
use super::shared::Shared;
use super::teardown::{self, Container, Pending};
use super::{Atomic, AtomicType, Footprint, Occurrence, Sequence, SequenceType, TypeSet, Weigh};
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

#[derive(Default)]
struct Flat {
    /// In an indexed map, a removed entry leaves a gap until half are gaps.
    entries: SmallVec<[Option<(Key, Sequence)>; FEW]>,
    index: Option<Box<Index>>,
}

#[derive(Clone, Default)]
struct Index {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Default)]
struct Trie {
    entries: imbl::GenericHashMap<Key, Ranked, DefaultHashBuilder, imbl::shared_ptr::DefaultSharedPtr>,
    next_rank: u64,
}

/// A value with its place in the order of the map.
type Ranked = (u64, Sequence);

/// So many entries lie in the table's own allocation.
const FEW: usize = 4;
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

    #[inline]
    pub fn len(&self) -> usize {
        match &self.0.storage {
            Storage::Flat(flat) => flat.len(),
            Storage::Persistent(trie) => trie.entries.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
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
            Storage::Persistent(trie) => trie.entries.remove(&key.as_key()).map(|(_, value)| value),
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
        if let Storage::Flat(flat) = std::mem::take(&mut self.storage) {
            flat.entries.into_iter().flatten().for_each(|(_, value)| pending.add(value));
        }
    }
}

impl Container for Map {
    fn surrender(&mut self, pending: &mut Pending) {
        self.0.get_mut().into_iter().for_each(|table| table.surrender(pending));
    }
}

impl Summary {
    #[inline]
    fn add(&mut self, key: &Atomic, value: &Sequence) {
        self.keys |= TypeSet::exactly(key.atomic_type());
        self.values |= value.types();
        self.has_empty_value |= value.is_empty();
        self.has_long_value |= value.len() > 1;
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

impl Flat {
    fn len(&self) -> usize {
        self.index.as_ref().map_or(self.entries.len(), |index| index.positions.len())
    }

    /// Makes an empty map a copy of `other`.
    #[inline]
    fn fill_from(&mut self, other: &Self) {
        self.entries.reserve_exact(other.entries.len());
        for entry in &other.entries {
            self.entries.push(entry.as_ref().map(|(key, _)| (key.clone(), Sequence::VACANT)));
            if let (Some(Some((_, copy))), Some((_, value))) = (self.entries.last_mut(), entry) {
                copy.set_shared(value);
            }
        }
        self.index.clone_from(&other.index);
    }

    #[inline]
    fn position(&self, key: &Atomic) -> Option<usize> {
        match &self.index {
            Some(index) => index.find(key, &self.entries),
            None => self.entries.iter().position(|entry| holds(entry, key)),
        }
    }

    #[inline]
    fn insert(&mut self, key: Key, value: Sequence) -> Option<Sequence> {
        if let Some(position) = self.position(&key.0) {
            return self.entries[position].replace((key, value)).map(|(_, replaced)| replaced);
        }
        self.push(key, value);
        None
    }

    /// Adds an entry whose key is new.
    #[inline]
    fn push(&mut self, key: Key, value: Sequence) {
        limits::claim_growth::<(Key, Sequence)>(self.entries.len(), self.entries.capacity());
        self.entries.push(Some((key, value)));
        match &mut self.index {
            Some(index) => index.add(self.entries.len() - 1, &self.entries),
            None if self.entries.len() > SMALL => self.rebuild(),
            None => {}
        }
    }

    fn remove(&mut self, key: &Atomic) -> Option<Sequence> {
        let position = self.position(key)?;
        let (_, value) = self.entries[position].take()?;
        if let Some(index) = &mut self.index
            && let Ok(slot) = index.positions.find_entry(index.hash(key), |held| *held == position)
        {
            slot.remove();
        }
        if self.index.is_none() || self.entries.len() > 2 * self.len() {
            self.rebuild();
        }
        Some(value)
    }

    /// Closes the gaps, and indexes the entries if they are many.
    fn rebuild(&mut self) {
        self.entries.retain(|entry| entry.is_some());
        self.index = (self.entries.len() > SMALL).then(Box::default);
        if let Some(index) = &mut self.index {
            index.positions = HashTable::with_capacity(self.entries.len().max(3 * SMALL));
            (0..self.entries.len()).for_each(|position| index.add(position, &self.entries));
        }
    }

    fn to_trie(&self) -> Box<Trie> {
        let mut trie = Box::<Trie>::default();
        for (key, value) in self.entries.iter().flatten().cloned() {
            limits::spend(ENTRY_BYTES);
            trie.insert(key, value);
        }
        trie
    }
}

#[inline(always)]
fn holds(entry: &Option<(Key, Sequence)>, key: &Atomic) -> bool {
    entry.as_ref().is_some_and(|(held, _)| key.is_same_key(&held.0))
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

impl Trie {
    #[inline(never)]
    fn get(&self, key: &Atomic) -> Option<&Sequence> {
        self.entries.get(&key.as_key()).map(|(_, value)| value)
    }

    #[inline(never)]
    fn insert(&mut self, key: Key, value: Sequence) -> Option<Sequence> {
        let replaced = match self.entries.get_key_value_mut(&key) {
            Some((Key(held), (_, old)))
                if matches!(
                    (held, &key.0),
                    (Atomic::Integer(_), Atomic::Integer(_)) | (Atomic::String(_), Atomic::String(_))
                ) =>
            {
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

    fn in_order(&self) -> Vec<(&Key, &Ranked)> {
        let mut entries = Vec::from_iter(&self.entries);
        entries.sort_unstable_by_key(|(_, (rank, _))| *rank);
        entries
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
                let count = footprint.unshared(trie.entries.len());
                footprint.add_all(trie.entries.values().map(|(_, value)| value).take(count));
                count
            }
        };
        footprint.bytes += size_of::<Table>() + room * size_of::<(Key, Ranked)>();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ItemType;

    fn contents(map: &Map) -> Vec<(i64, i64)> {
        map.iter().map(|(key, value)| (key.number() as i64, value.as_integer().unwrap())).collect()
    }

    #[test]
    fn edits_agree_with_a_vector_and_leave_older_versions_alone() {
        for is_shared in [false, true] {
            let mut random = fastrand::Rng::with_seed(3);
            let (mut map, mut expected, mut kept) = (Map::new(), Vec::new(), Vec::new());
            for step in 0..3000 {
                let key = random.i64(..).rem_euclid(60);
                let position = expected.iter().position(|(held, _)| *held == key);
                let before = position.map(|position| expected[position].1);
                let displaced = if random.u8(..10) < [2, 9][step as usize / 500 % 2] {
                    expected.retain(|(held, _)| *held != key);
                    map.remove(&(key as f64).into())
                } else {
                    expected.splice(position.map_or(expected.len()..expected.len(), |at| at..at + 1), [(key, step)]);
                    map.insert(key.into(), step.into())
                };
                assert_eq!((displaced.and_then(|value| value.as_integer()), map.len()), (before, expected.len()));
                if is_shared && step % 20 == 0 {
                    kept.push((map.clone(), expected.clone()));
                }
            }
            assert_eq!(matches!(map.0.storage, Storage::Persistent(_)), is_shared);
            kept.push((map, expected));
            kept.iter().for_each(|(map, expected)| assert_eq!(contents(map), *expected));
        }
    }

    #[test]
    fn a_map_that_many_are_derived_from_stops_being_copied() {
        let base = Map::from_iter((0..100_i64).map(|key| (key.into(), key.into())));
        for round in 0..2 * COPIES_BEFORE_PERSISTENCE {
            let mut derived = base.clone();
            derived.remove(&Atomic::Integer(0));
            assert_eq!(matches!(derived.0.storage, Storage::Flat(_)), round < COPIES_BEFORE_PERSISTENCE);
            assert_eq!(contents(&derived), contents(&base)[1..]);
        }
    }

    #[test]
    fn a_new_key_is_added_and_a_known_one_given_back() {
        let mut map = Map::new();
        for key in 0..3 * SMALL as i64 {
            let before = map.clone();
            assert!(map.insert_new(key.into(), key.into()).is_ok());
            assert!(map.insert_new((key as f64 / 2.0).floor().into(), Sequence::EMPTY).is_err());
            assert_eq!(contents(&before), Vec::from_iter((0..key).map(|key| (key, key))));
        }
    }

    #[test]
    fn a_proof_lasts_until_an_entry_breaks_it() {
        let maps = ItemType::Map(Some((AtomicType::String, SequenceType::ANY).into()));
        let required = (AtomicType::Integer, SequenceType { item: maps, occurrence: Occurrence::One });
        let mut map = Map::from_iter((0..20_i64).map(|key| (key.into(), Map::new().into())));
        assert!(map.all_conform(&required));
        map.insert(Atomic::Integer(20), Map::new().into());
        assert!(map.0.proof.get().is_some());
        map.insert(Atomic::Integer(21), Sequence::EMPTY);
        assert!(!map.all_conform(&required));
    }

    #[test]
    fn deeply_nested_maps_are_dropped() {
        let innermost = Map::new();
        let nest = |inner: Map, _| Map::from_iter([(true.into(), inner.into())]);
        drop((0..200_000).fold(innermost.clone(), nest));
        assert!(innermost.0.is_unique());
    }
}
