//! The limits on a run's time and memory, looked at every few thousand steps.

use std::time::{Duration, Instant};

use super::system::{Ceilings, Usage};
use super::{Limits, Machine};
use crate::model::{Error, Item, Result, Sequence, memory};

const MOST_STEPS_BETWEEN_CHECKS: u32 = 1 << 12;
const FIRST_STEPS: u32 = 1 << 6;
/// Where steps are slow, fewer are taken before the next check.
const TIME_BETWEEN_CHECKS: Duration = Duration::from_millis(10);
/// Asking the system about memory takes some microseconds.
const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);
/// Work on so many bytes counts as a step.
const BYTES_IN_A_STEP: usize = 1 << 12;
const LARGE_ALLOCATION: usize = 1 << 20;
/// Under a `ulimit`, what must be left for the allocations between two checks, which cannot fail gracefully.
const RESERVE: usize = 32 << 20;

pub struct Budget<'run> {
    limits: &'run Limits,
    /// The steps left before the next check, at least one.
    steps: u32,
    /// How many there were after the last.
    stride: u32,
    /// The steps before the last check, and those of native code.
    taken: u64,
    started: Instant,
    checked: Duration,
    memory_checked: Duration,
    /// Found when they are first needed, which in a short run is never.
    ceilings: Option<Ceilings>,
    /// The bytes in stack segments.
    stack: usize,
    /// How many more calls may be opened.
    depth_left: usize,
}

impl<'run> Budget<'run> {
    pub fn new(limits: &'run Limits) -> Self {
        Self {
            limits,
            steps: FIRST_STEPS,
            stride: FIRST_STEPS,
            taken: 0,
            started: Instant::now(),
            checked: Duration::ZERO,
            memory_checked: Duration::ZERO,
            ceilings: None,
            stack: 0,
            depth_left: limits.depth.unwrap_or(usize::MAX),
        }
    }

    /// Opens a call, unless that would be one too many.
    #[inline(always)]
    pub fn open_call(&mut self) -> bool {
        self.depth_left.checked_sub(1).map(|left| self.depth_left = left).is_some()
    }

    #[inline(always)]
    pub fn close_call(&mut self) {
        self.depth_left += 1;
    }

    /// Sets when the next look at the limits comes, whatever the clock has said: a profile must be repeatable.
    pub fn check_after(&mut self, steps: u32) {
        self.steps = steps;
    }

    /// Counts the work that a large value may cause. One that is merely passed on costs a look at the clock.
    #[inline(always)]
    pub fn handle(&mut self, value: &Sequence) {
        if !value.is_plain() {
            self.spend(value.bulk());
        }
    }

    /// The same for an item that may be copied into a tree or written out.
    #[inline]
    pub fn handle_content(&mut self, item: &Item) {
        self.spend(item.bulk());
    }

    #[inline]
    fn spend(&mut self, bytes: usize) {
        if bytes >= BYTES_IN_A_STEP {
            let spent = (bytes / BYTES_IN_A_STEP).min(self.steps as usize - 1) as u32;
            // It brings the next check forward, but not the clock.
            (self.steps, self.taken) = (self.steps - spent, self.taken.wrapping_sub(spent.into()));
        }
    }

    /// How many steps the run has taken.
    #[inline]
    pub fn clock(&self) -> u64 {
        self.taken.wrapping_add(self.stride.saturating_sub(self.steps).into())
    }

    /// Counts the steps of native code, which brings the next check forward as they would have.
    #[cfg(feature = "native")]
    pub fn count_native(&mut self, steps: u64) {
        let counted = steps.min(u64::from(self.steps) - 1);
        (self.steps, self.taken) = (self.steps - counted as u32, self.taken.wrapping_add(steps - counted));
    }

    pub fn open_calls(&self) -> usize {
        self.limits.depth.unwrap_or(usize::MAX) - self.depth_left
    }

    #[cold]
    #[inline(never)]
    pub fn too_deep(&self) -> Error {
        Error::limit(format!("calls are nested more than {} deep", self.open_calls()))
            .with_help("look for a recursion that never ends, or raise --maxdepth")
    }

    /// Looks at the cancellation flag and the clock, and at the memory if that is due.
    #[cold]
    pub fn check(&mut self) -> Result<()> {
        let elapsed = self.started.elapsed();
        self.taken = self.clock();
        let was_slow = elapsed > self.checked + TIME_BETWEEN_CHECKS;
        self.stride = if was_slow { 1 } else { MOST_STEPS_BETWEEN_CHECKS.min(4 * self.stride) };
        (self.steps, self.checked) = (self.stride, elapsed);
        self.limits.check_cancellation()?;
        if let Some(limit) = self.limits.time.filter(|limit| elapsed > *limit) {
            return Err(Error::limit(format!("the run took longer than its limit of {} s", limit.as_secs_f64()))
                .with_help("look for a recursion or a loop that never ends, or raise --timeout"));
        }
        if elapsed > self.memory_checked + TIME_BETWEEN_MEMORY_CHECKS {
            self.memory_checked = elapsed;
            self.check_heap(0)?;
        }
        Ok(())
    }

    fn ceilings(&mut self) -> Ceilings {
        *self.ceilings.get_or_insert_with(Ceilings::find)
    }

    fn memory_limit(&mut self) -> usize {
        self.limits.memory.unwrap_or_else(|| self.ceilings().default_memory())
    }

    /// Fails if `more` bytes would pass the limit. Tells how many can still be mapped, if a `ulimit` bounds that.
    fn check_memory(&mut self, more: usize) -> Result<Option<usize>> {
        let (limit, usage) = (self.memory_limit(), Usage::now());
        let used = usage.resident().unwrap_or(self.stack);
        if used.saturating_add(more) <= limit {
            return Ok(self.ceilings().mappable(&usage));
        }
        let (cause, advice) = if self.stack > used / 2 && self.stack > more {
            ("calls are nested too deeply for", "look for a recursion that never ends, make it a tail call,")
        } else {
            ("the run has reached", "look for a value that grows without end,")
        };
        Err(Error::limit(format!("{cause} the memory limit of {} MB", limit >> 20))
            .with_help(format!("{advice} or raise --max-memory")))
    }

    /// The allocator may have room in what it has already mapped, so it has the last word.
    #[cold]
    fn check_heap(&mut self, more: usize) -> Result<()> {
        let needed = more.saturating_add(RESERVE);
        if self.check_memory(more)?.is_some_and(|left| left < needed) { memory::probe(needed) } else { Ok(()) }
    }

    /// Looks at the limits now, as a chain of short runs that start each other would never do.
    pub fn remainder(&mut self) -> Result<Limits> {
        self.check()?;
        self.check_heap(0)?;
        let time = self.limits.time.map(|time| time.saturating_sub(self.started.elapsed()));
        Ok(Limits { memory: Some(self.memory_limit()), time, ..self.limits.clone() })
    }

    /// Asks before one step allocates much. Lesser steps cannot outrun the regular checks.
    #[inline]
    pub fn claim(&mut self, bytes: usize) -> Result<()> {
        self.spend(bytes);
        if bytes < LARGE_ALLOCATION { Ok(()) } else { self.check_heap(bytes) }
    }

    /// Asks before a segment is mapped, since a failure to map one is a panic.
    pub fn claim_stack(&mut self, bytes: usize) -> Result<()> {
        if self.stack > 0 && self.check_memory(0)?.is_some_and(|left| left < bytes + RESERVE) {
            return Err(Error::limit("calls are nested too deeply for the memory that the system allows").with_help(
                "look for a recursion that never ends, make it a tail call, or raise ulimit and --max-memory",
            ));
        }
        self.stack += bytes;
        Ok(())
    }

    pub fn release_stack(&mut self, bytes: usize) {
        self.stack -= bytes;
    }
}

impl Machine<'_> {
    /// Looks at the limits now, for work that is done outside the machine.
    #[cold]
    #[inline(never)]
    pub fn check_limits(&mut self) -> Result<()> {
        self.budget.check()?;
        self.weigh_if_due();
        Ok(())
    }

    /// Counts a call or a turn of a loop.
    #[inline(always)]
    pub(super) fn tick(&mut self) -> Result<()> {
        self.budget.steps -= 1;
        if self.budget.steps == 0 { self.check_limits() } else { Ok(()) }
    }
}
