//! Stack growth: a call that finds the native stack nearly full goes on in a new segment, unless the stack is fixed.

use super::Machine;
use crate::limits::{self, Ceilings};
use crate::model::{Error, Result};

/// Room for all that runs between two checks: a few dozen levels of an expression, and a built-in.
const RED_ZONE: usize = 512 << 10;
/// Kept above the red zone, and given up a step at a time: see `Stack::give_way`.
const SLACK: usize = 512 << 10;
const STEP: usize = 16 << 10;
const SEGMENT: usize = 32 << 20;

/// The addresses at which a call may start without a new segment. The stack grows downwards.
#[derive(Clone, Copy, Default)]
pub struct Stack {
    floor: usize,
    height: usize,
    slack: usize,
    /// Where the run began to use this segment.
    top: usize,
    /// The bytes that it uses in earlier segments.
    earlier: usize,
    /// Whether a call has found that it is full and may not grow.
    has_overflowed: bool,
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
            return Self::default();
        }
        Self { slack: SLACK, ..Self::of_height(height) }
    }

    fn of_height(height: usize) -> Self {
        let top = stack_pointer();
        // The caller's next frames may lie a little above this one.
        Self { floor: top - height, height: height + STEP, top, ..Self::default() }
    }

    /// The bytes that the run is using. A segment that other code has made counts for no more than this one could.
    pub fn used(&self) -> usize {
        self.earlier + self.top.saturating_sub(stack_pointer()).min(self.height + RED_ZONE)
    }

    /// False too on a segment that other code has made, whose size is unknown.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        stack_pointer().wrapping_sub(self.floor) < self.height
    }

    /// The lowest address at which a call may start.
    #[cfg(feature = "native")]
    pub fn floor(&self) -> usize {
        if self.has_room() { self.floor } else { usize::MAX }
    }

    /// Lowers the floor after each return from a new segment. A loop that happened to run just above the floor
    /// would otherwise map a segment for every call, at a thousand times the cost of the call.
    fn give_way(self) -> Self {
        let step = STEP.min(self.slack);
        Self { floor: self.floor - step, height: self.height + step, slack: self.slack - step, ..self }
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
        if let Some(bytes) = self.environment.limits.stack {
            return Err(self.overflow(bytes));
        }
        limits::claim_stack(SEGMENT)?;
        let (outer, earlier) = (self.stack, self.stack.used());
        let result = stacker::grow(SEGMENT, || {
            self.stack = Stack { earlier, ..Stack::current() };
            self.catching(body)
        });
        self.stack = outer.give_way();
        limits::release_stack(SEGMENT);
        result
    }

    /// Runs `job` on a stack of its own, with `bytes` for calls above the red zone.
    pub(super) fn on_fixed_stack<T>(&mut self, bytes: usize, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let most = Ceilings::find().default_memory(0);
        if bytes > most {
            return Err(Error::limit(format!("there is no memory for a fixed stack of {} MB", bytes >> 20))
                .with_help(format!("choose one of at most {} MB", most >> 20)));
        }
        let result = stacker::grow(bytes + RED_ZONE + SLACK, || {
            self.stack = Stack::of_height(bytes);
            job(self)
        });
        // Which routine was running is known only once the error has left it.
        result.map_err(|error| {
            let innermost = error.calls().next().filter(|_| self.stack.has_overflowed);
            let place = innermost.map(|(name, _)| format!("in {name}"));
            place.into_iter().fold(error, Error::during)
        })
    }

    fn overflow(&mut self, bytes: usize) -> Error {
        self.stack.has_overflowed = true;
        let depth = self.budget.open_calls();
        Error::limit(format!("the fixed stack of {bytes} bytes is full at a depth of {depth} calls"))
            .with_help("recurse by tail calls, raise --fixed-stack, or leave it out so that the stack grows")
    }
}
