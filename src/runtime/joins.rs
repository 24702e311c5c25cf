//! Hash indexes for equality, over the sequences that are searched again and again.
//!
//! An index only rules items out. The comparison still judges those that are left, and judges all of them whenever
//! the types are such that it might fail, or might find values equal whose hashes are not.

use std::hash::BuildHasher;
use std::mem;

use rustc_hash::FxBuildHasher;

use super::Machine;
use crate::ir::CompareStyle;
use crate::model::{Atomic, AtomicType, Item, Result, Sequence, TypeSet};
use crate::plan::{CacheSlot, Comparator, Join};

/// A shorter sequence is scanned.
pub const WORTH_INDEXING: usize = 12;
/// An index costs about as much as this many scans.
const SCANS_BEFORE_INDEXING: u32 = 4;

/// What is known of the sequence that one comparison searched last.
#[derive(Default)]
struct Search {
    length: usize,
    /// Held only once a length has come twice, so that an accumulator still grows in place.
    items: Sequence,
    scans: u32,
    /// For hashes of text, then for hashes of numbers.
    indexes: [Index; 2],
}

#[derive(Default)]
enum Index {
    #[default]
    Unbuilt,
    Impossible,
    /// The hash of each key and the offset of its item, sorted.
    Built(Vec<(u64, usize)>),
}

impl Search {
    fn is_repeated(&mut self, items: &Sequence) -> bool {
        let is_same = self.items.is_same_list(items);
        if !is_same {
            let held = if self.length == items.len() { items.clone() } else { Sequence::EMPTY };
            *self = Self { length: items.len(), items: held, ..Self::default() };
        }
        self.scans = self.scans.saturating_add(1);
        is_same && self.scans >= SCANS_BEFORE_INDEXING
    }
}

impl Machine<'_> {
    /// Those items of a loop's source that may have the wanted key.
    #[inline(never)]
    pub(super) fn narrow(&mut self, join: &Join) -> Result<Sequence> {
        let items = self.take(join.items);
        if items.len() < WORTH_INDEXING || !self.cache::<Search>(join.cache).is_repeated(&items) {
            return Ok(items);
        }
        let wanted = self.tentatively(|machine| machine.value_of_block(join.wanted, join.result)?.atomize())?;
        let Some(wanted) = wanted else { return Ok(items) };
        let found = self.search(join.cache, &join.comparator, &items, &wanted, |machine, item| {
            machine.frames.current().set(join.item, item);
            machine.value_of_block(join.key, join.result)
        })?;
        Ok(found.unwrap_or(items))
    }

    /// Those of `items`, one side of a comparison, that may equal a value on the other side.
    #[inline(never)]
    pub(super) fn narrow_side(
        &mut self,
        cache: CacheSlot,
        compare: &Comparator,
        items: Sequence,
        wanted: &Sequence,
    ) -> Result<Sequence> {
        if !self.cache::<Search>(cache).is_repeated(&items) {
            return Ok(items);
        }
        Ok(self.search(cache, compare, &items, wanted, |_, item| Ok(item.into()))?.unwrap_or(items))
    }

    fn search(
        &mut self,
        cache: CacheSlot,
        compare: &Comparator,
        items: &Sequence,
        wanted: &Sequence,
        mut key_of: impl FnMut(&mut Self, Item) -> Result<Sequence>,
    ) -> Result<Option<Sequence>> {
        let (as_numbers, mut hashes) = (!wanted.is_empty() && wanted.types().is_subset(TypeSet::NUMERIC), Vec::new());
        // Computing the wanted value may have led to another search here.
        let is_current = self.cache::<Search>(cache).items.is_same_list(items);
        if !is_current || hash_all(wanted, compare, as_numbers, |hash| hashes.push(hash)).is_none() {
            return Ok(None);
        }
        if let Index::Unbuilt = self.cache::<Search>(cache).indexes[usize::from(as_numbers)] {
            // A key may need a global variable, whose own searches are not to meet a half-made state.
            let mut search = mem::take(self.cache::<Search>(cache));
            let built = self.tentatively(|machine| machine.index(compare, items, as_numbers, &mut key_of))?;
            search.indexes[usize::from(as_numbers)] = built.unwrap_or(Index::Impossible);
            *self.cache(cache) = search;
        }
        let Index::Built(entries) = &self.cache::<Search>(cache).indexes[usize::from(as_numbers)] else {
            return Ok(None);
        };
        hashes.sort_unstable();
        hashes.dedup();
        let with_hash = |wanted: u64| {
            let rest = &entries[entries.partition_point(|(hash, _)| *hash < wanted)..];
            rest.iter().take_while(move |(hash, _)| *hash == wanted).map(|(_, offset)| *offset)
        };
        let mut offsets: Vec<_> = hashes.into_iter().flat_map(with_hash).collect();
        offsets.sort_unstable();
        offsets.dedup();
        Ok(Some(offsets.into_iter().filter_map(|offset| items.get(offset)).collect()))
    }

    /// `None` after an error that the scan is left to raise, if it comes to it.
    fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        attempt(self).map(Some).or_else(|error| if error.is_catchable() { Ok(None) } else { Err(error) })
    }

    fn index(
        &mut self,
        compare: &Comparator,
        items: &Sequence,
        as_numbers: bool,
        mut key_of: impl FnMut(&mut Self, Item) -> Result<Sequence>,
    ) -> Result<Index> {
        self.runtime.budget.claim(items.len() * size_of::<(u64, usize)>())?;
        let mut entries = Vec::with_capacity(items.len());
        for (offset, item) in items.iter().enumerate() {
            self.tick()?;
            let key = key_of(self, item)?.atomize()?;
            if hash_all(&key, compare, as_numbers, |hash| entries.push((hash, offset))).is_none() {
                return Ok(Index::Impossible);
            }
        }
        entries.sort_unstable();
        Ok(Index::Built(entries))
    }
}

/// `None` unless the hashes can stand for the values.
fn hash_all(values: &Sequence, compare: &Comparator, as_numbers: bool, mut take: impl FnMut(u64)) -> Option<()> {
    if values.as_range().is_some() || (compare.style == CompareStyle::Value && values.len() > 1) {
        return None;
    }
    values.iter().try_for_each(|value| hash(&value.into_atomic()?, compare, as_numbers).map(&mut take))
}

fn hash(value: &Atomic, compare: &Comparator, as_numbers: bool) -> Option<u64> {
    if !as_numbers {
        // Not a URI: an untyped value is cast to meet one, and loses white space.
        return value
            .as_text()
            .filter(|_| !matches!(value, Atomic::AnyUri(_)))
            .map(|text| FxBuildHasher.hash_one(compare.static_context.collation.key(text)));
    }
    let number = value.number();
    let is_comparable = match (value, compare.style) {
        (Atomic::Untyped(_) | Atomic::String(_), CompareStyle::Compatible) => true,
        (Atomic::Untyped(_), CompareStyle::General) => !number.is_nan(),
        _ => value.is_numeric() && value.atomic_type() != AtomicType::Float,
    };
    // Adding zero makes the two zeros one.
    is_comparable.then(|| (number + 0.0).to_bits())
}
