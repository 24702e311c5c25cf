//! Elements by name, for a tree that is searched again and again.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{NodeKind, Tree};
use crate::model::NameId;

/// Fewer records than this are as quick to scan.
const SHORT_SCAN: usize = 128;
/// The index costs about as much as so many scans of the whole tree, so it waits until those have been asked for.
const FREE_SCANS: usize = 2;

#[derive(Default)]
pub struct NameIndex {
    scanned: AtomicUsize,
    names: OnceLock<FxHashSet<NameId>>,
    pub(super) elements: OnceLock<FxHashMap<NameId, Vec<u32>>>,
}

impl Tree {
    /// Whether it is known that no node has this name.
    pub fn lacks(&self, name: NameId) -> bool {
        self.lacks_among(name, 0..self.records.len() as u32)
    }

    /// The same, unless the caller had better scan its range of records.
    #[inline(always)]
    pub(super) fn lacks_among(&self, name: NameId, range: Range<u32>) -> bool {
        range.len() >= SHORT_SCAN && !self.has_name(name)
    }

    fn has_name(&self, name: NameId) -> bool {
        let names = || self.labels.iter().map(|label| label.name.id()).collect();
        self.indexes().named.names.get_or_init(names).contains(&name)
    }

    /// The elements of this name among a range of records, unless the caller had better scan them.
    #[inline]
    pub(super) fn elements_named(&self, name: NameId, range: Range<u32>) -> Option<&[u32]> {
        if range.len() < SHORT_SCAN { None } else { self.look_up(name, range) }
    }

    fn look_up(&self, name: NameId, range: Range<u32>) -> Option<&[u32]> {
        let NameIndex { scanned, elements, .. } = &self.indexes().named;
        if elements.get().is_none()
            && scanned.fetch_add(range.len(), Ordering::Relaxed) + range.len() <= FREE_SCANS * self.records.len()
        {
            return None;
        }
        let all = elements.get_or_init(|| self.elements_by_name()).get(&name).map_or(&[][..], Vec::as_slice);
        let before = |bound: u32| all.partition_point(|index| *index < bound);
        Some(&all[before(range.start)..before(range.end)])
    }

    fn elements_by_name(&self) -> FxHashMap<NameId, Vec<u32>> {
        let mut elements = FxHashMap::<_, Vec<_>>::default();
        for (index, record) in (0..).zip(&self.records).filter(|(_, record)| record.kind() == NodeKind::Element) {
            elements.entry(self.labels[record.label()].name.id()).or_default().push(index);
        }
        elements
    }
}
