//! Hash indexes for equality, over the sequences that are searched again and again.
//!
//! An index only rules items out. The comparison still judges those that are left, and judges all of them whenever
//! the types are such that it might fail, or might find values equal whose hashes are not.

use std::hash::BuildHasher;
use std::mem;

use rustc_hash::FxBuildHasher;

use super::Machine;
use super::compare::plain_text;
use crate::ir::{Compare, CompareStyle, Join, Loop};
use crate::model::{Atomic, AtomicType, Item, Result, Sequence, TypeSet};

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

impl<'run> Machine<'run> {
    /// Those items of a loop's source that may have the wanted key.
    #[inline(never)]
    pub(super) fn narrow(&mut self, each: &'run Loop, join: Join, items: Sequence) -> Result<Sequence> {
        let Some((compare, key, wanted)) = each.sides(join) else { return Ok(items) };
        if items.len() < WORTH_INDEXING || !self.note::<Search>(each).is_repeated(&items) {
            return Ok(items);
        }
        let Some(wanted) = self.tentatively(|machine| machine.value(wanted)?.atomize())? else { return Ok(items) };
        let found = self.search(each, compare, &items, &wanted, |machine, item| {
            machine.slots.set(each.item, item.into());
            machine.value(key)
        })?;
        Ok(found.unwrap_or(items))
    }

    /// Those of `items`, one side of a comparison, that may equal a value on the other side.
    #[inline(never)]
    pub(super) fn narrow_side(&mut self, compare: &Compare, items: Sequence, wanted: &Sequence) -> Result<Sequence> {
        if !self.note::<Search>(compare).is_repeated(&items) {
            return Ok(items);
        }
        Ok(self.search(compare, compare, &items, wanted, |_, item| Ok(item.into()))?.unwrap_or(items))
    }

    fn search(
        &mut self,
        form: &impl Sized,
        compare: &Compare,
        items: &Sequence,
        wanted: &Sequence,
        mut key_of: impl FnMut(&mut Self, Item) -> Result<Sequence>,
    ) -> Result<Option<Sequence>> {
        let (as_numbers, mut hashes) = (!wanted.is_empty() && wanted.types().is_subset(TypeSet::NUMERIC), Vec::new());
        // Computing the wanted value may have led to another search here.
        let is_current = self.note::<Search>(form).items.is_same_list(items);
        if !is_current || hash_all(wanted, compare, as_numbers, |hash| hashes.push(hash)).is_none() {
            return Ok(None);
        }
        if let Index::Unbuilt = self.note::<Search>(form).indexes[usize::from(as_numbers)] {
            // A key may need a global variable, whose own searches are not to meet a half-made state.
            let mut search = mem::take(self.note::<Search>(form));
            let built = self.tentatively(|machine| machine.index(compare, items, as_numbers, &mut key_of))?;
            search.indexes[usize::from(as_numbers)] = built.unwrap_or(Index::Impossible);
            *self.note(form) = search;
        }
        let Index::Built(entries) = &self.note::<Search>(form).indexes[usize::from(as_numbers)] else {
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
        let top = self.slots.top();
        let result = attempt(self).map(Some);
        self.slots.truncate(top);
        result.or_else(|error| if error.is_catchable() { Ok(None) } else { Err(error) })
    }

    fn index(
        &mut self,
        compare: &Compare,
        items: &Sequence,
        as_numbers: bool,
        mut key_of: impl FnMut(&mut Self, Item) -> Result<Sequence>,
    ) -> Result<Index> {
        self.budget.claim(items.len() * size_of::<(u64, usize)>())?;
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
fn hash_all(values: &Sequence, compare: &Compare, as_numbers: bool, mut take: impl FnMut(u64)) -> Option<()> {
    if values.as_range().is_some() || (compare.style == CompareStyle::Value && values.len() > 1) {
        return None;
    }
    values.iter().try_for_each(|value| hash(&value.into_atomic()?, compare, as_numbers).map(&mut take))
}

fn hash(value: &Atomic, compare: &Compare, as_numbers: bool) -> Option<u64> {
    if !as_numbers {
        return plain_text(value).map(|text| FxBuildHasher.hash_one(compare.static_context.collation.key(text)));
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
