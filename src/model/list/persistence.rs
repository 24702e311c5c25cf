//! When a list moves into a persistent tree, and how two such lists are joined.

use std::sync::atomic::Ordering;

use super::buffer::{Buffer, Storage};
use super::tree::Tree;
use super::{Element, List, SHORT};
use crate::limits;
use crate::model::Result;

/// A tree is slower to read, so a list moves into one only when it has been copied more often than this.
const COPIES_BEFORE_PERSISTENCE: u8 = 4;
/// Of a list that is longer than this, copies count even if none is copied again.
const LONG: usize = 512;

impl<T: Element> List<T> {
    /// Whether its elements are in a tree, so that cutting and joining it copies next to nothing.
    #[inline]
    pub fn has_tree(&self) -> bool {
        self.len() > SHORT && self.buffer.tree().is_some()
    }

    /// For a list that would otherwise have to be copied. It counts that copy.
    pub(super) fn is_better_as_tree(&self) -> bool {
        if self.len() <= SHORT || self.has_tree() || self.buffer.is_unique() {
            return self.has_tree();
        }
        let whole = self.buffer.storage.flat().unwrap_or_default();
        if self.len() > LONG.max(whole.len() / 4) {
            let notes = self.buffer.notes();
            if notes.copies.fetch_add(1, Ordering::Relaxed) >= COPIES_BEFORE_PERSISTENCE {
                notes.twin.get_or_init(|| tree_of(whole));
            }
        }
        self.has_tree() || self.buffer.generation >= COPIES_BEFORE_PERSISTENCE
    }

    /// For the longer of two lists that are to be joined, as it is the one that would have to be copied.
    pub(super) fn is_better_joined_as_tree(&mut self, shorter: &Self) -> bool {
        if self.is_better_as_tree() || shorter.has_tree() && 4 * shorter.len() > self.len() {
            return true;
        }
        // An edit near one end copies only the short part, out and back again. That counts against the long one.
        let is_copied_back = shorter.len() > LONG && (shorter.buffer.generation > 0 || shorter.has_tree());
        self.buffer.get_mut().filter(|_| is_copied_back).is_some_and(|buffer| {
            buffer.generation = buffer.generation.saturating_add(1);
            buffer.generation > COPIES_BEFORE_PERSISTENCE
        })
    }

    /// Just the elements that it shows.
    fn to_tree(&self) -> Tree<T> {
        self.buffer.tree().map_or_else(|| tree_of(self.as_slice().unwrap_or_default()), |tree| tree.slice(self.range()))
    }

    /// Moves into a tree of its own, with `before` unused places in front.
    pub(super) fn become_tree(&mut self, before: usize) {
        let (tree, proven) = (self.to_tree(), self.proven_type().cloned());
        let tree = if before > 0 { tree_of(&vec![T::FILLER; before]).joined(tree) } else { tree };
        (self.buffer, self.start) = (Buffer::shared(Storage::Persistent(tree), self.types(), 0), before as u32);
        proven.into_iter().for_each(|required| self.prove(required));
    }

    pub(super) fn append_as_tree(&mut self, other: &Self) -> Result<()> {
        // Sharing would let a list double until no memory could hold what is made from it, so growth is claimed.
        let [own, others] = [&*self, other].map(|list| list.buffer.tree().map_or(list.len(), Tree::len));
        limits::try_claim((self.len() + other.len()).saturating_sub(own.max(others)) * size_of::<T>())?;
        let proven = self.proven_type().filter(|required| other.proven_type() == Some(required)).cloned();
        let tree = self.to_tree().joined(other.to_tree());
        let buffer = Buffer::shared(Storage::Persistent(tree), self.types() | other.types(), 0);
        *self = Self { buffer, start: 0, len: self.len + other.len };
        proven.into_iter().for_each(|required| self.prove(required));
        Ok(())
    }
}

fn tree_of<T: Clone>(elements: &[T]) -> Tree<T> {
    limits::claim(size_of_val(elements));
    Tree::new(elements)
}
