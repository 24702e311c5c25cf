//! The hash index that serves every repeated search by equality, on one key or several.
//!
//! An index only rules items out. The comparisons still judge those that are left, and judge all of them whenever the
//! types are such that they might fail, or might find values equal whose hashes are not.

use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::Machine;
use crate::ir::CompareStyle;
use crate::model::atomic::Timezone;
use crate::model::{Atomic, AtomicType, Clock, Item, Result, Sequence, TypeSet, memory};
use crate::plan::Comparator;

/// A shorter sequence is scanned.
pub const WORTH_INDEXING: usize = 12;
/// Where several keys have many values each, an item is filed under no more of their combinations than this.
const MOST_COMBINATIONS: usize = 64;

/// How the values of a key are hashed. It depends on what they are compared with.
#[derive(Clone, Copy, PartialEq)]
enum Hashing {
    Text,
    Number,
    /// Dates, times or names of this primitive type. A date or time without a timezone is taken to have this one.
    Typed(AtomicType, Timezone),
    Node,
    /// The key plays no part.
    Ignored,
}

impl Hashing {
    fn to_meet(wanted: &Sequence, clock: &Clock) -> Self {
        match wanted.get(0).and_then(Item::into_atomic) {
            Some(value @ (Atomic::Moment(..) | Atomic::QName(_))) => {
                Self::Typed(value.atomic_type().primitive(), clock.timezone())
            }
            Some(_) if wanted.types().is_subset(TypeSet::NUMERIC) => Self::Number,
            _ => Self::Text,
        }
    }
}

type Hashings = SmallVec<[Hashing; 4]>;
type Hashes = SmallVec<[u64; 4]>;

/// The indexes of one collection, each built when it is first needed.
#[derive(Clone, Default)]
pub struct Indexes {
    built: SmallVec<[(Hashings, Rc<Entries>); 1]>,
    /// The keys that some item has a value for which cannot be hashed in this way.
    unhashable: Vec<(usize, Hashing)>,
}

/// The hash of each item's keys, and the offset of the item, sorted.
type Entries = Vec<(u64, usize)>;

/// A value that a key is to equal.
pub struct Wanted<'a> {
    /// `None` if the two are to be the same node.
    pub comparator: Option<&'a Comparator>,
    /// `None` if computing it failed.
    pub values: Option<Sequence>,
}

/// The items that an index has not ruled out.
pub struct Candidates {
    entries: Rc<Entries>,
    /// A range of the entries for each hash.
    buckets: SmallVec<[Range<usize>; 2]>,
}

impl Candidates {
    /// Their entries in the order of the items, if they all have one hash.
    pub fn only_bucket(&self) -> Option<&[(u64, usize)]> {
        match &self.buckets[..] {
            [] => Some(&[]),
            [only] => Some(&self.entries[only.clone()]),
            _ => None,
        }
    }

    /// In ascending order.
    pub fn offsets(&self) -> Vec<usize> {
        let entries = self.buckets.iter().flat_map(|bucket| &self.entries[bucket.clone()]);
        let mut offsets = Vec::from_iter(entries.map(|(_, offset)| *offset));
        offsets.sort_unstable();
        offsets.dedup();
        offsets
    }

    /// Tells the only bucket from all others of the collection's indexes.
    pub fn name(&self) -> usize {
        self.only_bucket().map_or(0, |bucket| bucket.as_ptr().addr())
    }
}

impl Indexes {
    /// `None` if all the items must be scanned. `key_of` gives the value of an item's key with some number.
    pub fn search<'run>(
        &mut self,
        machine: &mut Machine<'run>,
        items: impl Iterator<Item = Item>,
        wanted: &[Wanted<'_>],
        key_of: impl FnMut(&mut Machine<'run>, &Item, usize) -> Result<Sequence>,
    ) -> Result<Option<Candidates>> {
        let (mut hashings, mut hashes) = (Hashings::new(), smallvec![0]);
        for (key, Wanted { comparator, values }) in wanted.iter().enumerate() {
            let usable = values.clone().and_then(|values| {
                let (values, hashing) = match comparator {
                    Some(_) => {
                        let values = values.atomize().ok()?;
                        let hashing = Hashing::to_meet(&values, machine.runtime.clock);
                        (values, hashing)
                    }
                    None => (values, Hashing::Node),
                };
                let is_possible = !self.unhashable.contains(&(key, hashing));
                (is_possible && combine(&mut hashes, values, *comparator, hashing).is_some()).then_some(hashing)
            });
            hashings.push(usable.unwrap_or(Hashing::Ignored));
        }
        let entries = match self.built.iter().find(|(known, _)| *known == hashings) {
            _ if hashings.iter().all(|hashing| *hashing == Hashing::Ignored) => return Ok(None),
            Some((_, entries)) => entries.clone(),
            None => match self.build(machine, items, wanted, hashings, key_of)? {
                Some(entries) => entries,
                None => return Ok(None),
            },
        };
        let bucket = |wanted: u64| {
            let start = entries.partition_point(|(hash, _)| *hash < wanted);
            // Most buckets are short, so the search for the end looks nearby first.
            let reach =
                if entries.get(start + 8).is_some_and(|(hash, _)| *hash == wanted) { entries.len() } else { start + 8 };
            start..start + entries[start..reach.min(entries.len())].partition_point(|(hash, _)| *hash == wanted)
        };
        let buckets = hashes.into_iter().map(bucket).filter(|bucket| !bucket.is_empty()).collect();
        Ok(Some(Candidates { entries, buckets }))
    }

    fn build<'run>(
        &mut self,
        machine: &mut Machine<'run>,
        items: impl Iterator<Item = Item>,
        wanted: &[Wanted<'_>],
        hashings: Hashings,
        mut key_of: impl FnMut(&mut Machine<'run>, &Item, usize) -> Result<Sequence>,
    ) -> Result<Option<Rc<Entries>>> {
        let mut entries = Entries::new();
        memory::reserve(&mut entries, items.size_hint().0)?;
        for (offset, item) in items.enumerate() {
            machine.tick()?;
            let mut hashes = smallvec![0];
            for (key, hashing) in hashings.iter().enumerate().filter(|(_, hashing)| **hashing != Hashing::Ignored) {
                let values = tentatively(key_of(machine, &item, key))?;
                if values.and_then(|values| combine(&mut hashes, values, wanted[key].comparator, *hashing)).is_none() {
                    self.unhashable.push((key, *hashing));
                    return Ok(None);
                }
            }
            hashes.into_iter().try_for_each(|hash| memory::push(&mut entries, (hash, offset)))?;
        }
        entries.sort_unstable();
        let entries = Rc::new(entries);
        self.built.push((hashings, entries.clone()));
        Ok(Some(entries))
    }
}

/// `None` after an error that the scan is left to raise, if it comes to it.
pub fn tentatively<T>(outcome: Result<T>) -> Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind().ends_run() { Err(error) } else { Ok(None) })
}

/// Mixes each of a key's values into each of the hashes so far. `None`, and no change, unless hashes can stand for them.
fn combine(hashes: &mut Hashes, values: Sequence, compare: Option<&Comparator>, hashing: Hashing) -> Option<()> {
    let values = if compare.is_some() { values.atomize().ok()? } else { values };
    let takes_one = compare.is_none_or(|compare| compare.style == CompareStyle::Value);
    let is_too_many = hashes.len() > 1 && hashes.len() * values.len() > MOST_COMBINATIONS.max(hashes.len());
    if is_too_many || values.as_range().is_some() || (takes_one && values.len() > 1) {
        return None;
    }
    // By their generated IDs, no node is the same as no node.
    if hashing == Hashing::Node && values.is_empty() {
        return Some(());
    }
    let hash_of = |value: Item| match compare {
        Some(compare) => hash(&value.into_atomic()?, compare, hashing),
        None => Some(value.as_node()?.digest()),
    };
    let mix = |earlier: u64, hash: u64| earlier.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) ^ hash;
    if let ([earlier], 1) = (&mut hashes[..], values.len()) {
        *earlier = mix(*earlier, hash_of(values.into_iter().next()?)?);
        return Some(());
    }
    let mut combined = Hashes::new();
    for value in values {
        let hash = hash_of(value)?;
        combined.extend(hashes.iter().map(|earlier| mix(*earlier, hash)));
    }
    combined.sort_unstable();
    combined.dedup();
    *hashes = combined;
    Some(())
}

fn hash(value: &Atomic, compare: &Comparator, hashing: Hashing) -> Option<u64> {
    if hashing == Hashing::Text {
        // Not a URI: an untyped value is cast to meet one, and loses white space.
        return value
            .as_text()
            .filter(|_| !matches!(value, Atomic::AnyUri(_)))
            .map(|text| FxBuildHasher.hash_one(compare.static_context.collation.key(text)));
    }
    if let Hashing::Typed(primitive, timezone) = hashing {
        let is_cast = matches!((value, compare.style), (Atomic::Untyped(_), CompareStyle::General));
        let value = if is_cast { &value.cast(primitive, &compare.static_context.namespaces).ok()? } else { value };
        return (value.atomic_type().primitive() == primitive).then(|| match value {
            Atomic::Moment(_, moment) => FxBuildHasher.hash_one(moment.instant(timezone)),
            _ => FxBuildHasher.hash_one(value.as_key()),
        });
    }
    let number = compare.style.number(value);
    let is_comparable = match (value, compare.style) {
        (Atomic::Untyped(_) | Atomic::String(_), style) if style.is_compatible() => true,
        (Atomic::Untyped(_), CompareStyle::General) => !number.is_nan(),
        _ => value.is_numeric() && value.atomic_type() != AtomicType::Float,
    };
    // Adding zero makes the two zeros one, and the low bits of a whole number are all zero until they are moved.
    is_comparable.then(|| (number + 0.0).to_bits().swap_bytes())
}
