//! Repeated searches of one sequence, by a filter, a general comparison or `fn:index-of`.

use std::mem;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Machine;
use super::index::{Candidates, Indexes, WORTH_INDEXING, Wanted, tentatively};
use super::recurring::Recurring;
use crate::model::{Item, Result, Sequence};
use crate::plan::{CacheSlot, Comparator, Join, Operand};

/// More candidates than this are listed only once, as a search may stop at the first.
pub const LONG_BUCKET: usize = 16;

/// What is known of a sequence that is searched again and again.
#[derive(Default)]
pub struct Searched {
    indexes: Indexes,
    /// By `Candidates::name`.
    long_buckets: FxHashMap<usize, Sequence>,
}

impl Searched {
    fn items(&mut self, candidates: &Candidates, all: &Sequence) -> Sequence {
        let list = |bucket: &[(u64, usize)]| bucket.iter().filter_map(|(_, offset)| all.get(*offset)).collect();
        match candidates.only_bucket() {
            Some(bucket) if bucket.len() <= LONG_BUCKET => list(bucket),
            Some(bucket) => self.long_buckets.entry(candidates.name()).or_insert_with(|| list(bucket)).clone(),
            None => candidates.offsets().into_iter().filter_map(|offset| all.get(offset)).collect(),
        }
    }
}

impl Machine<'_> {
    /// Those items of a loop's source that may have the wanted keys.
    #[inline(never)]
    pub(super) fn narrow(&mut self, items: Operand, join: &Join) -> Result<Sequence> {
        let items = self.take(items);
        self.narrowed(join.cache, items, |machine, indexes, items| {
            let wanted = machine.wanted_by(join)?;
            machine.search_by(join, &wanted, indexes, items.iter())
        })
    }

    pub(super) fn wanted_by<'j>(&mut self, join: &'j Join) -> Result<SmallVec<[Wanted<'j>; 2]>> {
        let mut wanted = SmallVec::new();
        for key in &join.keys {
            let values = tentatively(self.value_of_block(key.wanted, join.result))?;
            wanted.push(Wanted { comparator: key.comparator.as_ref(), values });
        }
        Ok(wanted)
    }

    pub(super) fn search_by(
        &mut self,
        join: &Join,
        wanted: &[Wanted<'_>],
        indexes: &mut Indexes,
        items: impl Iterator<Item = Item>,
    ) -> Result<Option<Candidates>> {
        indexes.search(self, items, wanted, |machine, item, key| {
            machine.frames.current().set(join.item, item.clone());
            machine.value_of_block(join.keys[key].own, join.result)
        })
    }

    /// Those of `items`, one side of a comparison, that may equal a value on the other side.
    #[inline(never)]
    pub(super) fn narrow_side(
        &mut self,
        cache: CacheSlot,
        comparator: &Comparator,
        items: Sequence,
        wanted: &Sequence,
    ) -> Result<Sequence> {
        self.narrowed(cache, items, |machine, indexes, items| machine.search_values(indexes, comparator, items, wanted))
    }

    fn search_values(
        &mut self,
        indexes: &mut Indexes,
        comparator: &Comparator,
        items: &Sequence,
        wanted: &Sequence,
    ) -> Result<Option<Candidates>> {
        let wanted = [Wanted { comparator: Some(comparator), values: Some(wanted.clone()) }];
        indexes.search(self, items.iter(), &wanted, |_, item, _| Ok(item.clone().into()))
    }

    fn narrowed(
        &mut self,
        cache: CacheSlot,
        items: Sequence,
        search: impl FnOnce(&mut Self, &mut Indexes, &Sequence) -> Result<Option<Candidates>>,
    ) -> Result<Sequence> {
        // It is taken out, as computing a key may lead to another search here.
        let known = is_worth_indexing(&items).then(|| self.cache::<Recurring<Searched>>(cache).visit(&items));
        let Some(mut searched) = known.flatten().map(mem::take) else { return Ok(items) };
        let found = search(self, &mut searched.indexes, &items)?.map(|found| searched.items(&found, &items));
        self.cache::<Recurring<Searched>>(cache)
            .visit(&items)
            .into_iter()
            .for_each(|known| mem::swap(known, &mut searched));
        Ok(found.unwrap_or(items))
    }

    /// The same for a built-in, whose searches all share one state.
    pub(super) fn candidates(
        &mut self,
        comparator: &Comparator,
        values: &Sequence,
        wanted: &Sequence,
    ) -> Result<Option<Candidates>> {
        let known = is_worth_indexing(values).then(|| self.runtime.state.get::<Recurring<Indexes>>().visit(values));
        let Some(mut indexes) = known.flatten().map(mem::take) else { return Ok(None) };
        let found = self.search_values(&mut indexes, comparator, values, wanted);
        self.runtime
            .state
            .get::<Recurring<Indexes>>()
            .visit(values)
            .into_iter()
            .for_each(|known| mem::swap(known, &mut indexes));
        found
    }
}

/// A range takes no memory, and its index might take more than there is.
fn is_worth_indexing(items: &Sequence) -> bool {
    items.len() >= WORTH_INDEXING && items.as_range().is_none_or(|_| items.len() <= 1 << 22)
}
