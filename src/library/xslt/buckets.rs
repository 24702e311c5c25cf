//! Members sorted into buckets by their keys: the hash table behind `group-by` and `xsl:key`.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::library::comparer::Comparer;
use crate::library::distinct::Distinct;
use crate::model::{Atomic, Item, Result, Sequence, TypeSet};
use crate::runtime::Context;

pub struct Buckets<Member> {
    values: Distinct,
    /// For composite keys, the bucket of each list of the values' numbers. Otherwise a value's number is its bucket.
    lists: Option<HashMap<SmallVec<[usize; 4]>, usize>>,
    /// In the order in which their keys first appeared.
    pub buckets: Vec<Bucket<Member>>,
}

pub struct Bucket<Member> {
    pub key: Sequence,
    pub members: SmallVec<[Member; 2]>,
}

/// Members are added so many at a time, which lets the waits for their buckets' memory overlap.
const BATCH: usize = 256;

impl<Member: Copy + PartialEq> Buckets<Member> {
    /// Each member comes with a composite key, or else any number of simple ones. `find` may be given `other_types`.
    pub fn new(
        context: &mut Context,
        keyed: Vec<(Member, Sequence)>,
        comparer: Comparer,
        is_composite: bool,
        other_types: TypeSet,
    ) -> Result<Self> {
        let types = keyed.iter().fold(other_types, |types, (_, key)| types | key.types());
        Self::of_types(context, keyed, comparer, is_composite, types)
    }

    /// As `new`, where `types` covers every value that is given or will be looked for.
    pub fn of_types(
        context: &mut Context,
        keyed: impl IntoIterator<Item = (Member, Sequence)>,
        comparer: Comparer,
        is_composite: bool,
        types: TypeSet,
    ) -> Result<Self> {
        let mut this =
            Self { values: Distinct::new(comparer, types), lists: is_composite.then(HashMap::new), buckets: vec![] };
        let mut waiting = Vec::new();
        for (member, key) in keyed {
            context.tick()?;
            if let Some(lists) = &mut this.lists {
                let list = values(&key).map(|value| this.values.number(value)).collect();
                let bucket = *lists.entry(list).or_insert(this.buckets.len());
                waiting.push((this.opened(bucket, |_| key), member));
            } else {
                for value in key.into_iter().filter_map(Item::into_atomic) {
                    context.tick()?;
                    let bucket = this.values.number(value);
                    waiting.push((this.opened(bucket, |values| values.value(bucket).clone().into()), member));
                }
            }
            if waiting.len() >= BATCH {
                this.add(&mut waiting);
            }
        }
        this.add(&mut waiting);
        Ok(this)
    }

    /// The number of a bucket, which is made if it is new.
    #[inline]
    fn opened(&mut self, bucket: usize, key: impl FnOnce(&Distinct) -> Sequence) -> usize {
        if bucket == self.buckets.len() {
            self.buckets.push(Bucket { key: key(&self.values), members: SmallVec::new() });
        }
        bucket
    }

    fn add(&mut self, waiting: &mut Vec<(usize, Member)>) {
        for (bucket, member) in waiting.drain(..) {
            let members = &mut self.buckets[bucket].members;
            if members.last() != Some(&member) {
                members.push(member);
            }
        }
    }

    /// The numbers of the buckets for a composite key, or for any of several simple ones. As with `eq`, NaN has none.
    pub fn find(&self, key: &Sequence) -> SmallVec<[usize; 4]> {
        let Some(lists) = &self.lists else {
            return values(key).filter(|value| !value.is_nan()).filter_map(|value| self.values.find(&value)).collect();
        };
        let list: Option<SmallVec<_>> = values(key).map(|value| self.values.find(&value)).collect();
        list.and_then(|list| lists.get(&list).copied()).into_iter().collect()
    }
}

pub fn values(key: &Sequence) -> impl Iterator<Item = Atomic> + use<> {
    key.iter().filter_map(Item::into_atomic)
}
