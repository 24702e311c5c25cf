//! Frames: the slots that hold each open call's arguments, variables and intermediate values.
//!
//! All lie in one vector on the heap. A caller computes the arguments into its own topmost slots, and the callee's frame
//! starts right there, so nothing is copied:
//!
//! ```text
//! caller:  | $n | $total | argument 1 | argument 2 |
//! callee:                | $a         | $b         | $x | ...
//!                        ^ base
//! ```
//!
//! A slot that is not in use holds a value that owns no memory, such as an integer, and so can simply be overwritten.

use std::ops::Range;

use crate::limits;
use crate::model::Sequence;
use crate::plan::{Operand, Plan, Slot};

pub struct Frames<'run> {
    slots: Vec<Sequence>,
    /// Where the running routine's frame starts.
    base: usize,
    /// The running routine.
    pub plan: &'run Plan,
}

/// What it takes to return to a frame.
#[derive(Clone, Copy)]
pub struct Caller<'run> {
    base: usize,
    plan: &'run Plan,
}

impl<'run> Frames<'run> {
    pub(super) fn new(plan: &'run Plan) -> Self {
        Self { slots: Vec::new(), base: 0, plan }
    }

    #[inline(always)]
    pub fn current(&mut self) -> Frame<'_> {
        Frame { slots: &mut self.slots[self.base..], constants: &self.plan.constants }
    }

    /// Lends an operand's value.
    #[inline(always)]
    pub fn get(&self, operand: Operand) -> &Sequence {
        match operand {
            Operand::Shared(slot) | Operand::Last(slot) => &self.slots[self.base + slot as usize],
            Operand::Constant(index) => &self.plan.constants[index as usize],
        }
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: Slot) -> &mut Sequence {
        &mut self.slots[self.base + slot as usize]
    }

    /// The first slot above the running frame. A call that no instruction has prepared puts its arguments from here on.
    #[inline]
    pub fn end(&self) -> Slot {
        self.plan.frame_size as Slot
    }

    /// Sets consecutive slots, which may lie above the running frame, and tells how many.
    #[inline(always)]
    pub fn put(&mut self, first: Slot, values: impl IntoIterator<Item = Sequence>) -> u32 {
        values.into_iter().fold(0, |count, value| {
            self.reserve((first + count + 1) as usize);
            self.current().set(first + count, value);
            count + 1
        })
    }

    #[inline(always)]
    pub(super) fn range(&self, first: Slot, count: u32) -> &[Sequence] {
        self.slots.get(self.base + first as usize..self.base + (first + count) as usize).unwrap_or_default()
    }

    /// The running frame's slots below this one, and all that exist from there on.
    #[inline(always)]
    pub fn split(&mut self, slot: Slot) -> (&mut [Sequence], &mut [Sequence]) {
        self.slots[self.base..].split_at_mut(slot as usize)
    }

    #[inline]
    pub fn caller(&self) -> Caller<'run> {
        Caller { base: self.base, plan: self.plan }
    }

    /// Starts a new frame at a slot of the running one.
    #[inline]
    pub(super) fn enter(&mut self, first: Slot) -> Caller<'run> {
        let caller = self.caller();
        self.base += first as usize;
        caller
    }

    #[inline]
    pub fn return_to(&mut self, caller: Caller<'run>) {
        (self.base, self.plan) = (caller.base, caller.plan);
    }

    /// Gives the frame to a routine whose arguments are in it.
    #[inline]
    pub(super) fn open(&mut self, plan: &'run Plan) {
        self.plan = plan;
        self.reserve(plan.frame_size);
    }

    /// Drops all of the running frame but its first `kept` slots.
    #[inline(always)]
    pub fn clear_from(&mut self, kept: u32) {
        let end = self.end();
        self.current().clear(kept..end);
    }

    /// The same at a routine's normal end, when each intermediate value has been read and so has gone.
    #[inline(always)]
    pub(super) fn clear_variables_from(&mut self, kept: u32) {
        let end = self.plan.variable_slots;
        self.current().clear(kept..end);
    }

    /// Moves `count` slots from `first` upwards to the start of the frame, and drops the rest.
    #[inline(always)]
    pub(super) fn move_down(&mut self, first: Slot, count: u32) {
        if first > 0 {
            let end = self.end().max(first + count);
            match self.split(first) {
                (old, new) if count <= first => old[..count as usize].swap_with_slice(&mut new[..count as usize]),
                _ => self.split(first + count).0.rotate_left(first as usize),
            }
            self.current().clear(count..end);
        }
    }

    /// Makes sure that the frame has so many slots.
    #[inline(always)]
    pub fn reserve(&mut self, size: usize) {
        if self.base + size > self.slots.len() {
            self.lengthen(self.base + size);
        }
    }

    #[cold]
    fn lengthen(&mut self, length: usize) {
        // If the vector must be reallocated, that counts against the limit on memory, and may unwind: see `catching`.
        limits::claim_growth::<Sequence>(self.slots.capacity().min(length + 64), self.slots.capacity());
        // Only what is filled is touched, so spare capacity takes no memory.
        self.slots.resize(length + length.min(64), Sequence::VACANT);
    }

    /// The slots of all open calls, and where those of the innermost start.
    pub fn in_use(&self) -> (&[Sequence], usize) {
        (&self.slots[..self.slots.len().min(self.base + self.plan.frame_size)], self.base)
    }
}

/// The running frame, with the constants of its routine.
pub struct Frame<'a> {
    slots: &'a mut [Sequence],
    constants: &'a [Sequence],
}

impl Frame<'_> {
    /// Lends an operand's value. `release` is to follow.
    #[inline(always)]
    pub fn get(&self, operand: Operand) -> &Sequence {
        match operand {
            Operand::Shared(slot) | Operand::Last(slot) => &self.slots[slot as usize],
            Operand::Constant(index) => &self.constants[index as usize],
        }
    }

    /// Drops an operand's value if this was its last use.
    #[inline(always)]
    pub fn release(&mut self, operand: Operand) {
        if let Operand::Last(slot) = operand {
            self.slot(slot).vacate();
        }
    }

    /// An operand's value: moved out at its last use, and otherwise cloned.
    #[inline(always)]
    pub fn take(&mut self, operand: Operand) -> Sequence {
        if let Operand::Last(slot) = operand { self.slot(slot).take() } else { self.get(operand).share() }
    }

    #[inline(always)]
    pub fn slot(&mut self, slot: Slot) -> &mut Sequence {
        &mut self.slots[slot as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: impl Into<Sequence>) {
        self.slot(slot).set(value);
    }

    #[inline(always)]
    pub fn copy(&mut self, to: Slot, from: Operand) {
        match from {
            Operand::Constant(index) => self.slots[to as usize].set_shared(&self.constants[index as usize]),
            Operand::Shared(slot) if let Some([target, source]) = self.pair(to, slot) => target.set_shared(source),
            Operand::Last(slot) if let Some([target, source]) = self.pair(to, slot) => target.set_taken(source),
            _ => {}
        }
    }

    /// Two slots, unless they are the same.
    #[inline(always)]
    pub fn pair(&mut self, one: Slot, other: Slot) -> Option<[&mut Sequence; 2]> {
        self.slots.get_disjoint_mut([one as usize, other as usize]).ok()
    }

    /// Lends an operand's value together with a slot to write, unless they are the same.
    #[inline(always)]
    pub fn beside(&mut self, operand: Operand, to: Slot) -> Option<(&Sequence, &mut Sequence)> {
        match operand {
            Operand::Constant(index) => Some((&self.constants[index as usize], &mut self.slots[to as usize])),
            Operand::Shared(slot) | Operand::Last(slot) => self.pair(slot, to).map(|[source, to]| (&*source, to)),
        }
    }

    /// As `take`, for a place outside the frame.
    #[inline(always)]
    pub fn take_into(&mut self, target: &mut Sequence, from: Operand) {
        if let Operand::Last(slot) = from {
            target.set_taken(self.slot(slot))
        } else {
            target.set_shared(self.get(from))
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, slots: Range<Slot>) {
        if slots.start < slots.end {
            self.slots[slots.start as usize..slots.end as usize].iter_mut().for_each(Sequence::vacate);
        }
    }
}
