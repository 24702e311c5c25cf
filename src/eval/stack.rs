//! Stack growth: a call that finds the native stack nearly full goes on in a new segment.

use super::Machine;
use crate::model::Result;

/// Room for all that runs between two checks: a few dozen levels of an expression, and a built-in.
const RED_ZONE: usize = 512 << 10;
/// Kept above the red zone, and given up a step at a time: see `Stack::give_way`.
const SLACK: usize = 512 << 10;
const STEP: usize = 16 << 10;
const SEGMENT: usize = 32 << 20;

/// The addresses at which a call may start without a new segment. The stack grows downwards.
#[derive(Clone, Copy)]
pub struct Stack {
    floor: usize,
    height: usize,
    slack: usize,
}

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

impl Stack {
    /// What is left of the segment that the caller runs on.
    pub fn current() -> Self {
        let height = stacker::remaining_stack().unwrap_or(0).saturating_sub(RED_ZONE + SLACK);
        if height == 0 {
            return Self { floor: 0, height: 0, slack: 0 };
        }
        // The caller's next frames may lie a little above this one.
        Self { floor: stack_pointer() - height, height: height + STEP, slack: SLACK }
    }

    /// False too on a segment that other code has made, whose size is unknown.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        stack_pointer().wrapping_sub(self.floor) < self.height
    }

    /// Lowers the floor after each return from a new segment. A loop that happened to run just above the floor
    /// would otherwise map a segment for every call, at a thousand times the cost of the call.
    fn give_way(self) -> Self {
        let step = STEP.min(self.slack);
        Self { floor: self.floor - step, height: self.height + step, slack: self.slack - step }
    }
}

impl Machine<'_> {
    /// Runs `body` with room on the native stack.
    #[inline(always)]
    pub(super) fn with_room<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.stack.has_room() { body(self) } else { self.on_new_segment(body) }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn on_new_segment<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.budget.claim_stack(SEGMENT)?;
        let outer = self.stack;
        let result = stacker::grow(SEGMENT, || {
            self.stack = Stack::current();
            body(self)
        });
        self.stack = outer.give_way();
        self.budget.release_stack(SEGMENT);
        result
    }
}
