//! A hashed set of atomic values under the equality of `fn:distinct-values`.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::comparer::Comparer;
use crate::model::{Atomic, AtomicType, TypeSet};

pub struct Distinct {
    comparer: Comparer,
    types: TypeSet,
    hasher: DefaultHashBuilder,
    /// The hash of each value, and its index.
    table: HashTable<(u64, usize)>,
    values: Vec<Atomic>,
}

impl Distinct {
    /// `types` covers every value to come.
    pub fn new(comparer: Comparer, types: TypeSet) -> Self {
        Self { comparer, types, hasher: Default::default(), table: HashTable::new(), values: Vec::new() }
    }

    /// Adds a value unless an equal one is there. Gives its number, counting distinct values from 0 as they appear.
    pub fn number(&mut self, value: Atomic) -> usize {
        let hash = self.hash(&value);
        let is_same = |(_, index): &(u64, usize)| self.comparer.same(&self.values[*index], &value);
        let entry = self.table.entry(hash, is_same, |(hash, _)| *hash);
        let (_, index) = *entry.or_insert((hash, self.values.len())).get();
        if index == self.values.len() {
            self.values.push(value);
        }
        index
    }

    /// The bytes that adding one more value may allocate.
    #[inline]
    pub fn cost_of_growing(&self) -> usize {
        let is_full = self.values.len() == self.values.capacity().min(self.table.capacity());
        if is_full { 2 * self.values.len() * size_of::<Atomic>() } else { 0 }
    }

    /// The number of the value that equals this one.
    pub fn find(&self, value: &Atomic) -> Option<usize> {
        let is_same = |known: &Atomic| self.comparer.same(known, value);
        if matches!(value, Atomic::Float(_)) && !self.types.intersects(TypeSet::exactly(AtomicType::Float)) {
            // The hashes are too fine for it.
            return self.values.iter().position(is_same);
        }
        self.table.find(self.hash(value), |(_, index)| is_same(&self.values[*index])).map(|(_, index)| *index)
    }

    pub fn into_values(self) -> Vec<Atomic> {
        self.values
    }

    /// `eq` promotes numbers, so they are hashed at the coarsest precision that occurs among them.
    fn hash(&self, value: &Atomic) -> u64 {
        let occurs = |kind| self.types.intersects(TypeSet::exactly(kind));
        let hash_key = |key: &Atomic| self.hasher.hash_one(key.as_key());
        match (value, value.as_text()) {
            (_, Some(text)) => self.hasher.hash_one(self.comparer.collation.key(text)),
            (Atomic::Moment(_, moment), _) => self.hasher.hash_one(moment.instant(self.comparer.clock.timezone())),
            _ if value.is_numeric() && occurs(AtomicType::Float) => hash_key(&Atomic::Float(value.number() as f32)),
            _ if value.is_numeric() && occurs(AtomicType::Double) => hash_key(&value.number().into()),
            _ => hash_key(value),
        }
    }
}
