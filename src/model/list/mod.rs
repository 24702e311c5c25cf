//! The list behind sequences and arrays: slices are shared, and growing at either end is never quadratic.
//!
//! A list that nothing else holds is edited in place. A shared one is copied first, and one that keeps being
//! copied moves into a persistent tree, where a copy costs nothing, and an edit, a cut or a join anywhere a logarithm.

mod buffer;
mod edits;
mod persistence;
#[cfg(test)]
mod tests;
mod tree;

use std::mem;
use std::ops::Range;

use self::buffer::{Buffer, FEW, Proof, Storage};
use super::shared::Shared;
use super::teardown::{Container, Pending};
use super::{Address, Error, Footprint, Result, Sequence, SequenceType, TypeSet, Weigh, memory};
use crate::limits;

/// What a list can hold.
pub trait Element: Clone + Into<Sequence> {
    /// Fills the unused places of a buffer. It owns no memory.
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

/// A list up to this long is as quick to copy or to walk as to be clever about.
const SHORT: usize = 64;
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
        let buffer = Shared::build(const { Buffer::EMPTY }, |buffer| {
            if len > FEW {
                limits::claim(len.saturating_mul(size_of::<T>()));
                buffer.storage = Storage::Many(vec![T::FILLER; len]);
            }
            for (index, element) in buffer.storage.flat_mut().unwrap_or_default().iter_mut().take(len).enumerate() {
                fill(index, element);
                buffer.types |= element.types();
            }
        });
        Self { buffer, start: 0, len: len as u32 }
    }

    #[inline(always)]
    pub fn pair(first: T, second: T) -> Self {
        let buffer = Shared::build(const { Buffer::EMPTY }, |buffer: &mut Buffer<T>| {
            buffer.types = first.types() | second.types();
            if let Storage::Few(elements) = &mut buffer.storage {
                mem::forget([mem::replace(&mut elements[0], first), mem::replace(&mut elements[1], second)]);
            }
        });
        Self { buffer, start: 0, len: 2 }
    }

    /// A list with room for `capacity` elements, and for a few in any case.
    #[inline]
    pub fn with_capacity(capacity: usize, elements: impl Iterator<Item = T>) -> Self {
        if capacity > FEW {
            limits::claim(capacity.saturating_mul(size_of::<T>()));
            let mut all = Vec::with_capacity(capacity);
            all.extend(elements);
            return all.into();
        }
        let mut list = Self::filled(0, |_, _| {});
        elements.for_each(|element| list.push(element));
        list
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
        self.buffer.storage.get(self.start as usize + index)
    }

    /// An element to move out, if nothing else holds the list. The list is then good for its other elements only.
    #[inline(always)]
    pub fn get_to_take(&mut self, index: usize) -> Option<&mut T> {
        let offset = (index < self.len()).then(|| self.start as usize + index)?;
        let buffer = self.buffer.get_mut().filter(|buffer| buffer.tree().is_none())?;
        buffer.storage.flat_mut()?.get_mut(offset)
    }

    /// The elements, unless they lie in a persistent tree.
    pub fn as_slice(&self) -> Option<&[T]> {
        self.buffer.storage.flat()?.get(self.range())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + Clone {
        limits::spend(self.len() * size_of::<T>());
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Where its elements lie.
    pub fn address(&self) -> Address {
        Address { buffer: std::ptr::from_ref(&*self.buffer).addr(), range: self.range() }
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

    /// Whether every element conforms to `required`. A list that passed, and has only grown, is not walked again.
    pub fn all_conform(&self, required: &SequenceType) -> bool {
        if self.proven_type() == Some(required) {
            return true;
        }
        let conform = self.iter().all(|element| element.conforms(required));
        if conform && self.len() > SHORT {
            self.prove(required.clone());
        }
        conform
    }

    /// A type that all its elements are known to have.
    fn proven_type(&self) -> Option<&SequenceType> {
        let (Proof { required, range }, own) = (self.buffer.proof()?, self.range());
        (range.start <= own.start && own.end <= range.end).then_some(required)
    }

    fn prove(&self, required: SequenceType) {
        self.buffer.notes().proof.get_or_init(|| Proof { required, range: self.range() });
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
}

impl<T: Element> From<Vec<T>> for List<T> {
    fn from(elements: Vec<T>) -> Self {
        let types = elements.iter().fold(TypeSet::NONE, |types, element| types | element.types());
        let len = elements.len() as u32;
        Self { buffer: Buffer::shared(Storage::Many(elements), types, 0), start: 0, len }
    }
}

impl<T: Element> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        let elements = elements.into_iter();
        Self::with_capacity(elements.size_hint().0, elements)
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
            Storage::Few(_) => FEW,
            Storage::Many(elements) => elements.capacity(),
            Storage::Persistent(elements) => footprint.unshared(elements.len()),
        };
        let is_inline = matches!(self.buffer.storage, Storage::Few(_));
        footprint.bytes += size_of::<Buffer<T>>() + if is_inline { 0 } else { room * size_of::<T>() };
        room
    }

    pub(super) fn weigh_with_elements(&self, footprint: &mut Footprint)
    where
        T: Weigh,
    {
        let count = self.weigh_buffer(footprint);
        match &self.buffer.storage {
            Storage::Persistent(elements) => {
                footprint.add_all((elements.len() - count..elements.len()).filter_map(|index| elements.get(index)));
            }
            storage => footprint.add_all(storage.flat().unwrap_or_default().iter().take(count)),
        }
    }
}
