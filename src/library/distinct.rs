//! A hashed set of atomic values under the equality of `fn:distinct-values`.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::comparer::Comparer;
use crate::limits;
use crate::model::{Atomic, AtomicType, TypeSet};

pub struct Distinct {
    comparer: Comparer,
    types: TypeSet,
    hasher: DefaultHashBuilder,
    /// The mark of each value, and its index.
    table: HashTable<(Mark, u32)>,
    values: Vec<Atomic>,
}

/// What the table itself knows of a value. A short string is all there, which saves a visit to its text.
#[derive(Clone, Copy, PartialEq)]
struct Mark([u8; 12]);

impl Mark {
    /// The last byte is the length of the string, or else this.
    const HASHED: u8 = u8::MAX;

    #[inline]
    fn new(bytes: &[u8], last: u8) -> Self {
        let mut mark = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, last];
        mark[..bytes.len()].copy_from_slice(bytes);
        Self(mark)
    }

    #[inline]
    fn is_whole(self) -> bool {
        self.0[11] != Self::HASHED
    }

    #[inline]
    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        let mut wide = [0; 16];
        wide[..12].copy_from_slice(&self.0);
        hasher.hash_one(u128::from_le_bytes(wide))
    }
}

impl Distinct {
    /// `types` covers every value to come.
    pub fn new(comparer: Comparer, types: TypeSet) -> Self {
        Self { comparer, types, hasher: Default::default(), table: HashTable::new(), values: Vec::new() }
    }

    /// Adds a value unless an equal one is there. Gives its number, counting distinct values from 0 as they appear.
    pub fn number(&mut self, value: Atomic) -> usize {
        let mark = self.mark(&value);
        self.find_marked(mark, &value).unwrap_or_else(|| {
            let (index, hasher) = (self.values.len(), &self.hasher);
            limits::claim_growth::<Atomic>(index, self.values.capacity().min(self.table.capacity()));
            self.table.insert_unique(mark.hash(hasher), (mark, index as u32), |(mark, _)| mark.hash(hasher));
            self.values.push(value);
            index
        })
    }

    /// The first value that got this number.
    pub fn value(&self, number: usize) -> &Atomic {
        &self.values[number]
    }

    /// The number of the value that equals this one.
    pub fn find(&self, value: &Atomic) -> Option<usize> {
        if matches!(value, Atomic::Float(_)) && !self.types.intersects(TypeSet::exactly(AtomicType::Float)) {
            // The hashes are too fine for it.
            return self.values.iter().position(|known| self.comparer.same(known, value));
        }
        self.find_marked(self.mark(value), value)
    }

    #[inline]
    fn find_marked(&self, mark: Mark, value: &Atomic) -> Option<usize> {
        let is_same = |(known, index): &(Mark, u32)| {
            *known == mark && (mark.is_whole() || self.comparer.same(&self.values[*index as usize], value))
        };
        self.table.find(mark.hash(&self.hasher), is_same).map(|(_, index)| *index as usize)
    }

    pub fn into_values(self) -> Vec<Atomic> {
        self.values
    }

    #[inline]
    fn mark(&self, value: &Atomic) -> Mark {
        let hash = match value.as_text().filter(|_| self.comparer.collation.is_codepoint()) {
            Some(text) if text.len() < size_of::<Mark>() => return Mark::new(text.as_bytes(), text.len() as u8),
            Some(text) => self.hasher.hash_one(text.as_bytes()),
            None => self.hash(value),
        };
        Mark::new(&hash.to_le_bytes(), Mark::HASHED)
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
