//! Adding to a list at either end, and replacing some of its elements.

use std::mem;
use std::ops::Range;

use super::buffer::{Buffer, FEW, Storage};
use super::{Element, List, SHORT, check_length};
use crate::limits;
use crate::model::{Error, Result, Sequence};

impl<T: Element> List<T> {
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
        let (end, added) = (self.range().end, element.types());
        let Some(Buffer { storage, types, notes, .. }) = self.buffer.get_mut() else { return Err(element) };
        match storage {
            _ if notes.get_mut().is_some() => return Err(element),
            Storage::Many(elements) if elements.len() == end && end < elements.capacity() => elements.push(element),
            Storage::Few(elements) if end < FEW => Sequence::discard(mem::replace(&mut elements[end], element)),
            _ => return Err(element),
        }
        *types |= added;
        self.len += 1;
        Ok(())
    }

    /// Fails unless there is memory for `more` elements at the end, and for the copy that a shared list needs first.
    #[inline(never)]
    fn make_room(&mut self, more: usize) -> Result<()> {
        let end = self.range().end;
        match self.buffer.get_mut().map(|buffer| &mut buffer.storage) {
            Some(Storage::Many(elements)) if end + more <= elements.capacity() => Ok(()),
            Some(Storage::Many(elements)) => {
                limits::try_claim((end + more) * size_of::<T>())?;
                elements.try_reserve(end + more - elements.len()).map_err(|_| Error::out_of_memory())
            }
            _ => self.claim_move(more),
        }
    }

    /// A list that moves is given as much room again.
    fn claim_move(&self, more: usize) -> Result<()> {
        let moved = if self.has_tree() { 0 } else { self.len() };
        Ok(limits::try_claim(2 * (moved + more) * size_of::<T>())?)
    }

    #[inline(never)]
    fn push_slowly(&mut self, element: T) {
        self.prepare_end(1);
        self.write(self.range().end, element);
        self.len += 1;
    }

    /// Gives the list a buffer of its own, which `more` elements can be added to.
    fn prepare_end(&mut self, more: usize) {
        let end = self.range().end;
        match self.buffer.get_mut().map(|buffer| &mut buffer.storage) {
            // A queue: what was taken from the front is let go.
            _ if self.start as usize > 2 * self.len as usize + SHORT => self.relocate(more),
            Some(Storage::Few(few)) if end + more > FEW => {
                // A list that has outgrown a few skips the smallest sizes.
                let mut many = Vec::with_capacity((end + more).max(4 * FEW));
                many.extend(mem::replace(&mut **few, [const { T::FILLER }; FEW]));
                self.buffer
                    .get_mut()
                    .into_iter()
                    .for_each(|buffer| buffer.storage = Storage::Many(mem::take(&mut many)));
            }
            _ => self.unshare(more),
        }
    }

    pub fn push_front(&mut self, element: T) {
        self.prepare_front(1);
        self.start -= 1;
        self.len += 1;
        self.write(self.start as usize, element);
    }

    /// Gives the list a buffer of its own, with at least `more` places in front.
    fn prepare_front(&mut self, more: usize) {
        let is_copied = !self.buffer.is_unique() && self.buffer.storage.flat().is_some();
        match self.len() + more {
            _ if self.start as usize >= more && !is_copied => self.unshare(0),
            ..=FEW => self.copy_out(FEW - self.len(), 0),
            _ if self.is_better_as_tree() => self.become_tree(more + FEW),
            _ => self.copy_out(more + FEW.max(self.len() / 4), 0),
        }
    }

    /// Replaces the element at `index`, if there is one.
    pub fn set(&mut self, index: usize, element: T) {
        if index < self.len() {
            self.unshare(0);
            self.write(self.start as usize + index, element);
        }
    }

    /// The list with others in place of the elements in `range`.
    pub fn spliced(self, range: Range<usize>, replacement: impl IntoIterator<Item = T>) -> Result<Self> {
        let after = self.clone().slice(range.end..usize::MAX);
        let mut before = self.slice(0..range.start);
        replacement.into_iter().try_for_each(|element| before.try_push(element))?;
        before.joined(after)
    }

    /// The list with one more element at its start.
    pub fn after(mut self, first: T) -> Result<Self> {
        check_length(self.len() + 1)?;
        self.claim_front(1)?;
        self.push_front(first);
        Ok(self)
    }

    fn claim_front(&self, more: usize) -> Result<()> {
        if (self.start as usize) < more || !self.buffer.is_unique() { self.claim_move(more) } else { Ok(()) }
    }

    /// As `append`, by value.
    #[inline]
    pub fn joined(mut self, other: Self) -> Result<Self> {
        self.append(other).map(|()| self)
    }

    /// Adds the shorter list to the longer one, at the cost of the shorter or of a logarithm.
    pub fn append(&mut self, mut other: Self) -> Result<()> {
        check_length(self.len() + other.len())?;
        if self.len().min(other.len()) > SHORT {
            let (longer, shorter) = if self.len() < other.len() { (&mut other, &*self) } else { (&mut *self, &other) };
            if longer.is_better_joined_as_tree(shorter) {
                return self.append_as_tree(&other);
            }
        }
        if other.len() > (2 * self.len()).max(SHORT) {
            mem::swap(self, &mut other);
            self.claim_front(other.len())?;
            self.prepare_front(other.len());
            other.iter().rev().for_each(|element| self.push_front(element.clone()));
            return Ok(());
        }
        limits::spend(other.len() * size_of::<T>());
        self.make_room(other.len())?;
        self.prepare_end(other.len());
        let end = self.range().end;
        match self.buffer.get_mut() {
            Some(Buffer { storage: Storage::Many(elements), types, notes, .. }) if notes.get().is_none() => {
                elements.truncate(end);
                *types |= other.types();
                self.len += other.len;
                other.move_into(elements);
            }
            _ => other.iter().for_each(|element| self.push(element.clone())),
        }
        Ok(())
    }

    /// Adds the elements to a vector: moved if nothing else holds them, and otherwise cloned. The list is then spent.
    fn move_into(&mut self, target: &mut Vec<T>) {
        let range = self.range();
        match self.buffer.get_mut().map(|buffer| &mut buffer.storage) {
            Some(Storage::Many(own)) if range.len() == own.len() => target.append(own),
            Some(Storage::Many(own)) => target.extend(own.drain(range)),
            Some(Storage::Few(own)) => target.extend(own[range].iter_mut().map(|own| mem::replace(own, T::FILLER))),
            _ => match self.as_slice() {
                Some(shared) => target.extend_from_slice(shared),
                None => target.extend(self.iter().cloned()),
            },
        }
    }

    /// Stores at an offset of an unshared buffer, or just past its end.
    fn write(&mut self, offset: usize, element: T) {
        let Some(buffer) = self.buffer.get_mut() else { return };
        buffer.types |= element.types();
        buffer.note_write(offset, &element);
        match &mut buffer.storage {
            Storage::Few(elements) => Sequence::discard(mem::replace(&mut elements[offset], element)),
            Storage::Many(elements) if offset < elements.len() => {
                Sequence::discard(mem::replace(&mut elements[offset], element));
            }
            Storage::Many(elements) => {
                limits::claim_growth::<T>(elements.len(), elements.capacity());
                elements.push(element);
            }
            Storage::Persistent(elements) => elements.write(offset, element),
        }
    }

    /// A copy, if one has to be made, has room for `more` elements at its end.
    fn unshare(&mut self, more: usize) {
        match &self.buffer.storage {
            _ if self.buffer.is_unique() => {}
            Storage::Persistent(elements) if self.len() > SHORT => {
                let (storage, proven) = (Storage::Persistent(elements.clone()), self.proven_type().cloned());
                self.buffer = Buffer::shared(storage, self.types(), 0);
                proven.into_iter().for_each(|required| self.prove(required));
            }
            _ => self.relocate(more),
        }
    }

    /// Moves into a buffer of its own, with room for `more` elements at its end.
    fn relocate(&mut self, more: usize) {
        if self.is_better_as_tree() { self.become_tree(0) } else { self.copy_out(0, more) }
    }

    /// Moves into a flat buffer of its own, with `before` unused places in front and room for `after` elements.
    fn copy_out(&mut self, before: usize, after: usize) {
        let (types, len) = (self.types(), self.len());
        if before + len + after <= FEW {
            let moved = Self::filled(before + len, |offset, place| {
                offset.checked_sub(before).and_then(|index| self.get(index)).into_iter().for_each(|element| {
                    mem::forget(mem::replace(place, element.clone()));
                });
            });
            *self = moved.slice(before..FEW);
            self.buffer.get_mut().into_iter().for_each(|buffer| buffer.types = types);
            return;
        }
        limits::claim((before + len) * size_of::<T>());
        let copied = u8::from(!self.buffer.is_unique());
        let generation = if len > SHORT { self.buffer.generation.saturating_add(copied) } else { 0 };
        let mut elements = Vec::with_capacity(before + len + after.max(FEW));
        elements.resize_with(before, || T::FILLER);
        self.move_into(&mut elements);
        (self.buffer, self.start) = (Buffer::shared(Storage::Many(elements), types, generation), before as u32);
    }
}
