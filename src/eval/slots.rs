//! The stack of frames: every variable, and every argument on its way to a call, is one slot.

use std::mem;

use crate::ir::Variable;
use crate::limits;
use crate::model::Sequence;

/// The slots from `top` upwards own no memory, so a frame opens without being filled.
#[derive(Default)]
// Side by side, `base` and `top` would be read by one wide load, which must wait for both of their stores.
#[repr(C)]
pub struct Slots {
    /// The first slot of the running routine's frame.
    base: usize,
    values: Vec<Sequence>,
    top: usize,
}

/// Drops a value, without so much as a call for the commonest.
#[inline(always)]
pub fn release(value: Sequence) {
    if value.is_plain() {
        mem::forget(value);
    }
}

impl Slots {
    #[inline]
    pub fn base(&self) -> usize {
        self.base
    }

    #[inline]
    pub fn top(&self) -> usize {
        self.top
    }

    pub fn in_use(&self) -> &[Sequence] {
        &self.values[..self.top]
    }

    #[inline]
    pub fn place_of(&self, variable: Variable) -> usize {
        self.base + variable.0 as usize
    }

    #[inline]
    pub fn get(&self, variable: Variable) -> &Sequence {
        self.at(self.place_of(variable))
    }

    #[inline]
    pub fn at(&self, place: usize) -> &Sequence {
        &self.values[place]
    }

    #[inline]
    pub fn take(&mut self, variable: Variable) -> Sequence {
        self.take_at(self.place_of(variable))
    }

    #[inline]
    pub fn take_at(&mut self, place: usize) -> Sequence {
        self.values[place].take()
    }

    #[inline(always)]
    pub fn set(&mut self, variable: Variable, value: Sequence) {
        self.set_at(self.place_of(variable), value);
    }

    #[inline(always)]
    pub fn set_integer(&mut self, variable: Variable, integer: i64) {
        self.at_mut(self.place_of(variable)).set_integer(integer);
    }

    #[inline(always)]
    pub fn set_at(&mut self, place: usize, value: impl Into<Sequence>) {
        self.values[place].set(value);
    }

    #[inline(always)]
    pub fn at_mut(&mut self, place: usize) -> &mut Sequence {
        &mut self.values[place]
    }

    /// Moves a value between two slots, or shares it if the source is still `needed`.
    pub fn transfer(&mut self, from: usize, to: usize, needed: bool) {
        let Ok([source, target]) = self.values.get_disjoint_mut([from, to]) else { return };
        if needed {
            target.share(source);
        } else {
            target.vacate();
            mem::swap(source, target);
        }
    }

    /// Adds a slot on top, to be set by the caller, and gives its place.
    #[inline]
    pub fn reserve(&mut self) -> usize {
        self.raise_top(self.top + 1);
        self.top - 1
    }

    #[inline]
    pub fn push(&mut self, value: Sequence) {
        let place = self.reserve();
        mem::forget(mem::replace(&mut self.values[place], value));
    }

    /// Adds the three slots of a focus, and gives the place of the first. The item is made where it will stay.
    #[inline(always)]
    pub fn push_focus(&mut self, item: impl FnOnce() -> Sequence, position: usize, size: usize) -> usize {
        let first = self.top;
        self.raise_top(first + 3);
        let focus = &mut self.values[first..first + 3];
        mem::forget(mem::replace(&mut focus[0], item()));
        for (slot, number) in focus[1..].iter_mut().zip([position, size]) {
            mem::forget(mem::replace(slot, (number as i64).into()));
        }
        first
    }

    #[inline]
    pub fn pop(&mut self) -> Sequence {
        self.top -= 1;
        self.take_at(self.top)
    }

    /// Moves the top slot to a place below it.
    #[inline(always)]
    pub fn pop_to(&mut self, place: usize) {
        self.top -= 1;
        match self.values[self.top].as_integer() {
            Some(integer) => self.values[place].set_integer(integer),
            None => self.transfer(self.top, place, false),
        }
    }

    #[inline(always)]
    pub fn pop_into(&mut self, variable: Variable) {
        self.pop_to(self.place_of(variable));
    }

    /// Starts a frame at `first`, and gives the caller's base.
    #[inline]
    pub fn enter(&mut self, first: usize) -> usize {
        mem::replace(&mut self.base, first)
    }

    /// Makes the slots from `first` upwards the start of a frame of `size`.
    #[inline]
    pub fn open(&mut self, first: usize, size: usize) {
        self.base = first;
        self.raise_top(first + size);
    }

    /// Drops the frame that starts at `first`, and returns to the caller's.
    #[inline]
    pub fn leave(&mut self, first: usize, base: usize) {
        self.truncate(first);
        self.base = base;
    }

    /// Keeps the frame's first `kept` slots, and gives it `size` in all.
    #[inline]
    pub fn reshape(&mut self, kept: usize, size: usize) {
        self.truncate(self.base + kept);
        self.raise_top(self.base + size);
    }

    /// Moves the slots from `first` upwards to the start of the frame, and gives their number.
    pub fn lower(&mut self, first: usize) -> usize {
        let count = self.top - first;
        if first != self.base {
            (0..count).for_each(|offset| self.values.swap(self.base + offset, first + offset));
        }
        count
    }

    #[inline]
    pub fn truncate(&mut self, top: usize) {
        if top < self.top {
            self.values[top..self.top].iter_mut().for_each(Sequence::vacate);
        }
        self.top = top;
    }

    #[inline]
    fn raise_top(&mut self, top: usize) {
        if top > self.values.len() {
            self.lengthen(top);
        }
        self.top = top;
    }

    #[cold]
    fn lengthen(&mut self, top: usize) {
        limits::claim_growth::<Sequence>(self.values.capacity().min(top + 64), self.values.capacity());
        // Only what is filled is touched, so spare capacity takes no memory.
        self.values.resize(top + 64, 0_i64.into());
    }
}
