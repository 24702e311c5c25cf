//! The list behind sequences and arrays: slices are shared, and growing at either end is never quadratic.
//!
//! A list that nothing else holds is edited in place. A shared one is copied first, and one that keeps being
//! copied moves into a persistent tree, where a copy costs nothing and an edit a logarithm.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::shared::Shared;
use super::teardown::{self, Container, Pending};
use super::{Error, Footprint, Result, Sequence, SequenceType, TypeSet, Weigh, memory};
use crate::limits;

/// What a list can hold.
pub trait Element: Clone + Into<Sequence> {
    /// Fills the room left in front of a list that grows there.
    const FILLER: Self;

    fn types(&self) -> TypeSet;

    fn conforms(&self, required: &SequenceType) -> bool;
}

/// A view of a shared buffer.
#[derive(Clone)]
pub struct List<T: Element> {
    buffer: Shared<Buffer<T>>,
    start: u32,
    len: u32,
}

struct Buffer<T: Element> {
    storage: Storage<T>,
    /// Covers the type of every element.
    types: TypeSet,
    /// A type that a range of the elements was found to have, so that the next check need not walk them.
    proof: OnceLock<Box<Proof>>,
    /// How many copies lie between this buffer and the one that was first built.
    generation: u8,
}

#[derive(Clone)]
struct Proof {
    required: SequenceType,
    range: Range<usize>,
}

enum Storage<T> {
    Flat(SmallVec<[T; FEW]>),
    Persistent(Box<imbl::Vector<T>>),
}

/// So many elements lie in the buffer's own allocation.
const FEW: usize = 4;
/// A list up to this long is as quick to copy or to walk as to be clever about.
const SHORT: usize = 64;
const COPIES_BEFORE_PERSISTENCE: u8 = 4;
/// Half of what an offset holds, which leaves as much room in front.
const LONGEST: usize = i32::MAX as usize / 2;

/// Refuses a list too long for its offsets. Whatever can outgrow its inputs asks here first.
#[inline]
pub fn check_length(length: usize) -> Result<()> {
    if length > LONGEST { Err(too_long()) } else { Ok(()) }
}

#[cold]
fn too_long() -> Error {
    Error::limit(format!("a sequence or array would hold more than {LONGEST} items"))
}

impl<T: Element> List<T> {
    /// A list of `len` elements, each of which `fill` writes straight to its place. `len` has passed `check_length`.
    #[inline(always)]
    pub fn filled(len: usize, mut fill: impl FnMut(usize, &mut T)) -> Self {
        let storage = Storage::Flat(SmallVec::from_buf([const { T::FILLER }; FEW]));
        let empty = Buffer { storage, types: TypeSet::NONE, proof: OnceLock::new(), generation: 0 };
        let buffer = Shared::build(empty, |buffer| {
            let Storage::Flat(flat) = &mut buffer.storage else { return };
            if len > FEW {
                limits::claim(len.saturating_mul(size_of::<T>()));
                flat.resize(len, T::FILLER);
            }
            // A filler owns no memory.
            (len..FEW).for_each(|_| std::mem::forget(flat.pop()));
            for (index, element) in flat.iter_mut().enumerate() {
                fill(index, element);
                buffer.types |= element.types();
            }
        });
        Self { buffer, start: 0, len: len as u32 }
    }

    /// A list with room for `capacity` elements, and for a few in any case.
    #[inline]
    pub fn with_capacity(capacity: usize, elements: impl Iterator<Item = T>) -> Self {
        let storage = Storage::Flat(SmallVec::new());
        let (empty, mut len) = (Buffer { storage, types: TypeSet::NONE, proof: OnceLock::new(), generation: 0 }, 0);
        let buffer = Shared::build(empty, |buffer| {
            let Storage::Flat(flat) = &mut buffer.storage else { return };
            if capacity > FEW {
                limits::claim(capacity.saturating_mul(size_of::<T>()));
                flat.reserve_exact(capacity);
            }
            for element in elements {
                buffer.types |= element.types();
                flat.push(element);
            }
            len = flat.len() as u32;
        });
        Self { buffer, start: 0, len }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    fn range(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len()
    }

    /// Covers the type of every element, and perhaps more.
    #[inline]
    pub fn types(&self) -> TypeSet {
        self.buffer.types
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&T> {
        if index >= self.len() {
            return None;
        }
        match &self.buffer.storage {
            Storage::Flat(elements) => elements.get(self.start as usize + index),
            Storage::Persistent(elements) => persistent_get(elements, self.start as usize + index),
        }
    }

    /// An element to move out, if nothing else holds the list. The list is then good for its other elements only.
    #[inline(always)]
    pub fn get_to_take(&mut self, index: usize) -> Option<&mut T> {
        let offset = (index < self.len()).then(|| self.start as usize + index)?;
        if let Storage::Flat(elements) = &mut self.buffer.get_mut()?.storage { elements.get_mut(offset) } else { None }
    }

    /// The elements, unless they lie in a persistent tree.
    #[cfg(feature = "native")]
    pub fn as_slice(&self) -> Option<&[T]> {
        if let Storage::Flat(elements) = &self.buffer.storage { elements.get(self.range()) } else { None }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        limits::spend(self.len() * size_of::<T>());
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Whether both show the same part of the same buffer.
    pub fn is_same_view(&self, other: &Self) -> bool {
        self.buffer.is_same(&other.buffer) && self.range() == other.range()
    }

    /// The elements in `range`, cut to those that exist, without a copy.
    pub fn slice(mut self, range: Range<usize>) -> Self {
        self.narrow(range);
        self
    }

    /// The same in place.
    #[inline]
    pub fn narrow(&mut self, range: Range<usize>) {
        let end = range.end.min(self.len());
        let start = range.start.min(end);
        (self.start, self.len) = (self.start + start as u32, (end - start) as u32);
    }

    /// Takes the first element out. A list that nothing else holds moves it, and any other clones it.
    #[inline]
    pub fn pop_front(&mut self) -> Option<T> {
        let start = self.range().next()?;
        let first = match self.buffer.get_mut() {
            Some(Buffer { storage: Storage::Flat(elements), proof, .. }) if proof.get().is_none() => {
                std::mem::replace(elements.get_mut(start)?, T::FILLER)
            }
            _ => self.get(0)?.clone(),
        };
        (self.start, self.len) = (self.start + 1, self.len - 1);
        Some(first)
    }

    /// Whether every element conforms to `required`. A list that passed, and has only grown, is not walked again.
    pub fn all_conform(&self, required: &SequenceType) -> bool {
        let range = self.range();
        let covers = |proof: &Proof| proof.range.start <= range.start && range.end <= proof.range.end;
        if self.buffer.proof.get().is_some_and(|proof| covers(proof) && proof.required == *required) {
            return true;
        }
        let conform = self.iter().all(|element| element.conforms(required));
        if conform && self.len() > SHORT {
            self.buffer.proof.get_or_init(|| Box::new(Proof { required: required.clone(), range }));
        }
        conform
    }

    #[inline]
    pub fn push(&mut self, element: T) {
        if let Err(element) = self.push_in_place(element) {
            self.push_slowly(element);
        }
    }

    /// As `push`, for a list that may have outgrown its offsets or the memory.
    #[inline]
    pub fn try_push(&mut self, element: T) -> Result<()> {
        check_length(self.len() + 1)?;
        self.push_in_place(element).or_else(|element| self.make_room(1).map(|()| self.push_slowly(element)))
    }

    #[inline(always)]
    fn push_in_place(&mut self, element: T) -> Result<(), T> {
        let end = self.range().end;
        if let Some(Buffer { storage: Storage::Flat(elements), types, proof, .. }) = self.buffer.get_mut()
            && elements.len() == end
            && end < elements.capacity()
            && proof.get_mut().is_none()
        {
            *types |= element.types();
            elements.push(element);
            self.len += 1;
            return Ok(());
        }
        Err(element)
    }

    /// Fails unless there is memory for `more` elements at the end, and for the copy that a shared list needs first.
    fn make_room(&mut self, more: usize) -> Result<()> {
        let end = self.range().end;
        match self.buffer.get_mut().map(|buffer| &mut buffer.storage) {
            Some(Storage::Flat(elements)) if end + more <= elements.capacity() => Ok(()),
            Some(Storage::Flat(elements)) => {
                limits::try_claim((end + more) * size_of::<T>())?;
                // Doubling, but a list that has outgrown a few skips the smallest sizes.
                let capacity = (end + more).max(2 * elements.capacity()).max(4 * FEW);
                elements.try_grow(capacity).map_err(|_| Error::out_of_memory())
            }
            _ => self.claim_move(more),
        }
    }

    /// A list that moves is given as much room again.
    fn claim_move(&self, more: usize) -> Result<()> {
        let moved = if matches!(self.buffer.storage, Storage::Flat(_)) { self.len() } else { 0 };
        Ok(limits::try_claim(2 * (moved + more) * size_of::<T>())?)
    }

    #[inline(never)]
    fn push_slowly(&mut self, element: T) {
        if self.start as usize > 2 * self.len() + SHORT {
            // A queue: what was taken from the front is let go.
            self.relocate(0);
        }
        self.unshare();
        self.write(self.range().end, element);
        self.len += 1;
    }

    pub fn push_front(&mut self, element: T) {
        self.unshare();
        if self.start == 0 {
            self.relocate(self.len().max(4));
        }
        self.start -= 1;
        self.len += 1;
        self.write(self.start as usize, element);
    }

    /// Replaces the element at `index`, if there is one.
    pub fn set(&mut self, index: usize, element: T) {
        if index < self.len() {
            self.unshare();
            self.write(self.start as usize + index, element);
        }
    }

    /// Adds the shorter list to the longer one, at the cost of the shorter.
    pub fn append(&mut self, mut other: Self) -> Result<()> {
        check_length(self.len() + other.len())?;
        if other.len() > self.len().max(SHORT) {
            std::mem::swap(self, &mut other);
            if (self.start as usize) < other.len() || !self.buffer.is_unique() {
                self.claim_move(other.len())?;
            }
            other.iter().rev().for_each(|element| self.push_front(element.clone()));
        } else {
            limits::spend(other.len() * size_of::<T>());
            while let Some(element) = other.pop_front() {
                self.try_push(element)?;
            }
        }
        Ok(())
    }

    /// Collects elements that may be too many, or fail to come.
    pub fn try_collect(elements: impl IntoIterator<Item = Result<T>>) -> Result<Self> {
        let elements = elements.into_iter();
        let mut all = Vec::with_capacity(elements.size_hint().0.min(SHORT));
        for element in elements {
            check_length(all.len() + 1)?;
            memory::push(&mut all, element?)?;
        }
        Ok(all.into())
    }

    /// Stores at an offset of an unshared buffer, or just past its end.
    fn write(&mut self, offset: usize, element: T) {
        let Some(buffer) = self.buffer.get_mut() else { return };
        buffer.types |= element.types();
        if let Some(proof) = buffer.proof.get_mut() {
            let adjoins = proof.range.start <= offset + 1 && offset <= proof.range.end;
            if adjoins && element.conforms(&proof.required) {
                proof.range = proof.range.start.min(offset)..proof.range.end.max(offset + 1);
            } else {
                buffer.proof.take();
            }
        }
        match &mut buffer.storage {
            Storage::Flat(elements) if offset < elements.len() => elements[offset] = element,
            Storage::Flat(elements) => {
                limits::claim_growth::<T>(elements.len(), elements.capacity());
                elements.push(element);
            }
            Storage::Persistent(elements) if offset < elements.len() => drop(elements.set(offset, element)),
            Storage::Persistent(elements) => elements.push_back(element),
        }
    }

    fn unshare(&mut self) {
        if self.buffer.is_unique() {
            return;
        }
        match &self.buffer.storage {
            Storage::Persistent(elements) if self.len() > SHORT => {
                let (types, proof, generation) = (self.types(), self.buffer.proof.clone(), self.buffer.generation);
                self.buffer =
                    Shared::new(Buffer { storage: Storage::Persistent(elements.clone()), types, proof, generation });
            }
            _ => self.relocate(0),
        }
    }

    /// Moves into a buffer of its own, behind `room` unused places.
    fn relocate(&mut self, room: usize) {
        limits::claim((room + self.len()) * size_of::<T>());
        let copied = u8::from(!self.buffer.is_unique());
        let generation = if self.len() > SHORT { self.buffer.generation.saturating_add(copied) } else { 0 };
        let (types, len, range) = (self.types(), self.len(), self.range());
        // A vector is filled many elements at a time.
        let mut elements = Vec::with_capacity(room + len + FEW);
        elements.resize(room, T::FILLER);
        if let Some(Buffer { storage: Storage::Flat(own), .. }) = self.buffer.get_mut() {
            elements.extend(own[range].iter_mut().map(|element| std::mem::replace(element, T::FILLER)));
        } else if let Storage::Flat(shared) = &self.buffer.storage {
            elements.extend_from_slice(&shared[range]);
        } else {
            elements.extend(self.iter().cloned());
        }
        let storage = match elements.len() {
            _ if generation > COPIES_BEFORE_PERSISTENCE => {
                Storage::Persistent(Box::new(elements.into_iter().collect()))
            }
            ..=FEW => Storage::Flat(elements.into_iter().collect()),
            _ => Storage::Flat(SmallVec::from_vec(elements)),
        };
        self.buffer = Shared::new(Buffer { storage, types, proof: OnceLock::new(), generation });
        self.len = len as u32;
        self.start = room as u32;
    }
}

#[cold]
fn persistent_get<T: Clone>(elements: &imbl::Vector<T>, offset: usize) -> Option<&T> {
    elements.get(offset)
}

impl<T: Element> From<Vec<T>> for List<T> {
    fn from(elements: Vec<T>) -> Self {
        let types = elements.iter().fold(TypeSet::NONE, |types, element| types | element.types());
        let len = elements.len() as u32;
        let buffer = Buffer { storage: Storage::Flat(elements.into()), types, proof: OnceLock::new(), generation: 0 };
        Self { buffer: Shared::new(buffer), start: 0, len }
    }
}

impl<T: Element> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        let elements = elements.into_iter();
        Self::with_capacity(elements.size_hint().0, elements)
    }
}

impl<T: Element> Drop for Buffer<T> {
    fn drop(&mut self) {
        if self.types.intersects(TypeSet::FUNCTIONS) {
            teardown::prepare(self);
        }
    }
}

impl<T: Element> Container for Buffer<T> {
    fn surrender(&mut self, pending: &mut Pending) {
        if let Storage::Flat(elements) = std::mem::replace(&mut self.storage, Storage::Flat(SmallVec::new())) {
            elements.into_iter().for_each(|element| pending.add(element.into()));
        }
    }
}

impl<T: Element> Container for List<T> {
    fn surrender(&mut self, pending: &mut Pending) {
        self.buffer.get_mut().into_iter().for_each(|buffer| buffer.surrender(pending));
    }
}

impl<T: Element> List<T> {
    /// Adds the buffer unless it has been seen, and tells how many elements that has brought in.
    pub(super) fn weigh_buffer(&self, footprint: &mut Footprint) -> usize {
        if !footprint.is_new(&*self.buffer) {
            return 0;
        }
        let room = match &self.buffer.storage {
            Storage::Flat(elements) => elements.capacity(),
            Storage::Persistent(elements) => footprint.unshared(elements.len()),
        };
        let is_inline = matches!(&self.buffer.storage, Storage::Flat(elements) if !elements.spilled());
        footprint.bytes += size_of::<Buffer<T>>() + if is_inline { 0 } else { room * size_of::<T>() };
        room
    }

    pub(super) fn weigh_with_elements(&self, footprint: &mut Footprint)
    where
        T: Weigh,
    {
        let count = self.weigh_buffer(footprint);
        match &self.buffer.storage {
            Storage::Flat(elements) => footprint.add_all(elements.iter().take(count)),
            Storage::Persistent(elements) => footprint.add_all(elements.iter().rev().take(count)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_agree_with_a_vector_and_leave_older_versions_alone() {
        let mut random = fastrand::Rng::with_seed(2);
        let (mut list, mut expected) = (List::<i64>::from(Vec::new()), Vec::new());
        let mut kept = Vec::new();
        for step in 0..3000 {
            match random.u8(..10) {
                0 => kept.push((list.clone(), expected.clone())),
                1 if expected.len() > 2 => {
                    list = list.slice(1..expected.len() - 1);
                    expected = expected[1..expected.len() - 1].to_vec();
                }
                2 if !expected.is_empty() => {
                    let index = random.usize(..expected.len());
                    list.set(index, step);
                    expected[index] = step;
                }
                3 if step % 4 == 0 => assert_eq!(list.pop_front(), (!expected.is_empty()).then(|| expected.remove(0))),
                3 | 4 => {
                    list.push_front(step);
                    expected.insert(0, step);
                }
                _ => {
                    list.push(step);
                    expected.push(step);
                }
            }
        }
        assert!(
            matches!(list.buffer.storage, Storage::Persistent(_)),
            "a list that keeps being shared stops being copied"
        );
        kept.push((list, expected));
        kept.iter().for_each(|(list, expected)| assert!(list.iter().eq(expected)));
    }

    #[test]
    fn a_few_elements_need_no_allocation_of_their_own() {
        for len in 0..2 * FEW {
            let original = List::filled(len, |index, element| *element = index as i64);
            let mut edited = original.clone();
            edited.set(0, -1);
            for list in [&original, &edited] {
                assert!(matches!(&list.buffer.storage, Storage::Flat(flat) if flat.spilled() == (len > FEW)));
            }
            assert!(original.iter().copied().eq(0..len as i64));
            assert!(edited.iter().copied().eq([-1].into_iter().chain(1..).take(len)));
        }
    }

    #[test]
    fn an_unshared_list_stays_flat() {
        let mut list = List::<i64>::from(vec![0]);
        for step in 1..1000 {
            list.push(step);
            list.push_front(-step);
        }
        assert!(matches!(list.buffer.storage, Storage::Flat(_)));
        assert!(list.iter().copied().eq(-999..1000));
    }
}
