//! Where the elements of lists lie. Each list is a view of a buffer, which may hold more than the list shows.

use std::mem::{self, ManuallyDrop};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU8;

use super::Element;
use super::tree::Tree;
use crate::model::shared::Shared;
use crate::model::teardown::{self, Container, Pending};
use crate::model::{Sequence, SequenceType, TypeSet};

/// So many elements lie in the buffer's own allocation.
pub const FEW: usize = 4;

pub struct Buffer<T: Element> {
    pub storage: Storage<T>,
    /// Covers the type of every element.
    pub types: TypeSet,
    /// Only a long list has any.
    pub notes: OnceLock<Box<Notes<T>>>,
    /// How many copies lie between this buffer and the one that was first built.
    pub generation: u8,
}

/// What has been worked out about the elements. An edit keeps it true, or drops it.
pub struct Notes<T> {
    /// A type that a range of them was found to have, so that the next check need not walk them.
    pub proof: OnceLock<Proof>,
    /// How often they have been copied for an edit.
    pub copies: AtomicU8,
    /// The same in a persistent tree, made once for all the lists that are derived from this one.
    pub twin: OnceLock<Tree<T>>,
}

#[derive(Clone)]
pub struct Proof {
    pub required: SequenceType,
    pub range: Range<usize>,
}

/// The first two are *flat*.
#[repr(u8)]
pub enum Storage<T> {
    /// The buffer's destructor drops them.
    Few(ManuallyDrop<[T; FEW]>),
    Many(Vec<T>),
    Persistent(Tree<T>),
}

impl<T: Element> Buffer<T> {
    #[expect(clippy::declare_interior_mutable_const, reason = "each use is meant to be a new buffer")]
    pub const EMPTY: Self =
        Self { storage: Storage::EMPTY, types: TypeSet::NONE, notes: OnceLock::new(), generation: 0 };

    #[inline]
    pub fn shared(storage: Storage<T>, types: TypeSet, generation: u8) -> Shared<Self> {
        Shared::new(Self { storage, types, notes: OnceLock::new(), generation })
    }

    pub fn notes(&self) -> &Notes<T> {
        self.notes.get_or_init(|| Box::new(Notes { proof: OnceLock::new(), copies: 0.into(), twin: OnceLock::new() }))
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.notes.get()?.proof.get()
    }

    /// The persistent tree that has the elements, if there is one.
    #[inline]
    pub fn tree(&self) -> Option<&Tree<T>> {
        if let Storage::Persistent(tree) = &self.storage { Some(tree) } else { self.notes.get()?.twin.get() }
    }

    /// Keeps the notes true for an element that is about to be stored.
    #[inline]
    pub fn note_write(&mut self, offset: usize, element: &T) {
        let Some(notes) = self.notes.get_mut() else { return };
        notes.twin.take();
        match notes.proof.get_mut() {
            Some(Proof { required, range })
                if range.start <= offset + 1 && offset <= range.end && element.conforms(required) =>
            {
                *range = range.start.min(offset)..range.end.max(offset + 1);
            }
            _ => drop(self.notes.take()),
        }
    }
}

impl<T: Element> Storage<T> {
    pub const EMPTY: Self = Self::Few(ManuallyDrop::new([const { T::FILLER }; FEW]));

    #[inline(always)]
    pub fn flat(&self) -> Option<&[T]> {
        match self {
            Self::Few(elements) => Some(&**elements),
            Self::Many(elements) => Some(elements),
            Self::Persistent(_) => None,
        }
    }

    #[inline(always)]
    pub fn flat_mut(&mut self) -> Option<&mut [T]> {
        match self {
            Self::Few(elements) => Some(&mut **elements),
            Self::Many(elements) => Some(elements),
            Self::Persistent(_) => None,
        }
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> Option<&T> {
        match self {
            Self::Few(elements) => elements.get(offset),
            Self::Many(elements) => elements.get(offset),
            Self::Persistent(elements) => persistent_get(elements, offset),
        }
    }

    /// Hands over each element of a flat storage.
    #[inline(always)]
    fn drain(&mut self, mut take: impl FnMut(T)) {
        match self {
            Self::Few(elements) => elements.iter_mut().for_each(|element| take(mem::replace(element, T::FILLER))),
            Self::Many(elements) => elements.drain(..).for_each(take),
            Self::Persistent(_) => {}
        }
    }
}

#[cold]
fn persistent_get<T: Clone>(elements: &Tree<T>, offset: usize) -> Option<&T> {
    elements.get(offset)
}

impl<T: Element> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        if self.types.intersects(TypeSet::FUNCTIONS) {
            teardown::prepare(self);
        }
        if mem::needs_drop::<T>() {
            self.storage.drain(Sequence::discard);
        }
    }
}

impl<T: Element> Container for Buffer<T> {
    fn surrender(&mut self, pending: &mut Pending) {
        self.notes.take();
        self.storage.drain(|element| pending.add(element.into()));
        if let Storage::Persistent(_) = self.storage {
            self.storage = Storage::EMPTY;
        }
    }
}
