//! Stack growth: a call that finds the native stack nearly full goes on in a new segment, unless the stack is fixed.
//!
//! A call that is not a tail call nests a Rust function, the call loop, so deep recursion needs a deep native stack.
//! Before it nests, it compares the stack pointer with a floor. Below the floor, `stacker` maps a
//! new segment and the call is made there. When that call returns, the segment is unmapped. Nothing is ever moved.
//! A recursion that never ends is stopped by the run's limit on memory, which is always set, or by one on time or depth.

use super::Machine;
use crate::limits::{self, Breach, Ceilings};
use crate::model::setting::{FIXED_STACK, MAX_DEPTH};
use crate::model::{Error, Result};

/// Room for all that runs between two checks: one instruction, such as the call of a built-in.
const RED_ZONE: usize = 512 << 10;
/// Kept above the red zone, and given up a step at a time: see `Segment::lower_floor`.
const SLACK: usize = 512 << 10;
const STEP: usize = 16 << 10;
const SEGMENT: usize = 32 << 20;

pub struct Stack {
    segment: Segment,
    /// The bytes of a stack that may not grow.
    fixed_size: Option<usize>,
    /// Whether the fixed stack has overflowed.
    has_overflowed: bool,
    /// How many calls may be open at once, and how many more than are now. A tail call opens none.
    max_depth: usize,
    depth_left: usize,
}

/// The addresses at which a call may start without a new segment. The stack grows downwards.
#[derive(Clone, Copy, Default)]
struct Segment {
    /// The lowest such address.
    floor: usize,
    /// How far above the floor they reach.
    height: usize,
    /// How much further the floor may be lowered.
    slack: usize,
    /// Where the run began to use this segment.
    top: usize,
    /// The bytes that it uses in earlier segments.
    earlier: usize,
}

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

impl Segment {
    /// What is left of the segment that the caller runs on.
    fn current() -> Self {
        let height = stacker::remaining_stack().unwrap_or(0).saturating_sub(RED_ZONE + SLACK);
        if height == 0 {
            return Self::default();
        }
        Self { slack: SLACK, ..Self::of_height(height) }
    }

    fn of_height(height: usize) -> Self {
        let top = stack_pointer();
        // The caller's next frames may lie a little above `top`, so `STEP` bytes there count as well.
        Self { floor: top - height, height: height + STEP, top, ..Self::default() }
    }

    /// Lowers the floor after a return from a new segment, while there is slack. A loop that ran just above the floor
    /// would otherwise map a segment for every call, at a thousand times the cost of the call.
    fn lower_floor(self) -> Self {
        let step = STEP.min(self.slack);
        Self { floor: self.floor - step, height: self.height + step, slack: self.slack - step, ..self }
    }
}

impl Stack {
    /// `outer_calls` are open in the runs that this one is within, and count towards the depth.
    pub fn new(fixed_size: Option<usize>, max_depth: Option<usize>, outer_calls: usize) -> Self {
        let max_depth = max_depth.unwrap_or(usize::MAX);
        let depth_left = max_depth.saturating_sub(outer_calls);
        Self { segment: Segment::default(), fixed_size, has_overflowed: false, max_depth, depth_left }
    }

    /// False too on a segment that other code has made, whose size is unknown.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        stack_pointer().wrapping_sub(self.segment.floor) < self.segment.height
    }

    /// The lowest address at which a call may start.
    #[cfg(feature = "native")]
    pub fn floor(&self) -> usize {
        if self.has_room() { self.segment.floor } else { usize::MAX }
    }

    /// The bytes that the run is using. On a segment of other code's, the estimate is capped at this one's size.
    pub fn used(&self) -> usize {
        let Segment { earlier, top, height, .. } = self.segment;
        earlier + top.saturating_sub(stack_pointer()).min(height + RED_ZONE)
    }

    pub fn open_calls(&self) -> usize {
        self.max_depth - self.depth_left
    }

    #[inline(always)]
    pub(super) fn open_call(&mut self) -> Result<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn close_call(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&self) -> Error {
        Error::limit(format!("calls are nested more than {} deep", self.open_calls()))
            .with_help(format!("look for a recursion that never ends, or raise {MAX_DEPTH}"))
    }

    fn overflow(&mut self, bytes: usize) -> Error {
        self.has_overflowed = true;
        Error::limit(format!("the fixed stack of {bytes} bytes is full at a depth of {} calls", self.open_calls()))
            .with_help(format!("recurse by tail calls, raise {FIXED_STACK}, or leave it out so that the stack grows"))
    }
}

impl<R> Machine<'_, R> {
    /// Runs `body` with room on the native stack.
    #[inline(always)]
    pub fn with_room<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.stack.has_room() { body(self) } else { self.on_new_segment(body) }
    }

    #[cold]
    #[inline(never)]
    pub fn on_new_segment<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(bytes) = self.stack.fixed_size {
            return Err(self.stack.overflow(bytes));
        }
        limits::claim_stack(SEGMENT)?;
        let (outer, earlier) = (self.stack.segment, self.stack.used());
        let result = stacker::grow(SEGMENT, || {
            self.stack.segment = Segment { earlier, ..Segment::current() };
            self.catching(body)
        });
        self.stack.segment = outer.lower_floor();
        limits::release_stack(SEGMENT);
        result
    }

    /// Runs a whole job. A fixed stack is one segment, with its size free above the red zone. Like a growing stack it
    /// starts on the thread's own if that has room, since the first touch of a fresh page costs as much as many calls.
    pub fn start<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.stack.segment = Segment::current();
        let Some(bytes) = self.stack.fixed_size else { return self.catching(|machine| machine.with_room(job)) };
        let most = Ceilings::find().default_memory(0);
        if bytes > most {
            return Err(Error::limit(format!("there is no memory for a fixed stack of {} MB", bytes >> 20))
                .with_help(format!("choose one of at most {} MB", most >> 20)));
        }
        let room = bytes + RED_ZONE + SLACK;
        let result = stacker::maybe_grow(room, room, || {
            self.stack.segment = Segment::of_height(bytes);
            self.catching(job)
        });
        // Which routine was running is known only once the error has left it.
        result.map_err(|error| {
            let innermost = error.calls().next().filter(|_| self.stack.has_overflowed);
            let place = innermost.map(|(name, _)| format!("in {name}"));
            place.into_iter().fold(error, Error::during)
        })
    }

    /// Code that has no way to return an error unwinds when it passes a limit on time or memory: see `limits`.
    /// This stops the unwinding, returns to the frame that was running, and makes an error of it. No `xsl:try`
    /// catches that error, so the depth and the pending tasks of the abandoned calls are left as they are.
    #[inline(always)]
    pub fn catching<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (running, caller) = (self.running, self.frames.caller());
        limits::catch(|| Ok(job(self))).unwrap_or_else(|breach: Breach| {
            self.running = running;
            self.frames.return_to(caller);
            Err(breach.into())
        })
    }
}
