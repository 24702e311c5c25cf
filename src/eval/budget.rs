//! Counts a run's calls and steps, so as to look at its limits every few thousand.

use std::time::{Duration, Instant};

use super::{Limits, Machine};
use crate::limits::{self, Breach};
use crate::model::{Error, Item, Result, Sequence};

const MOST_STEPS_BETWEEN_CHECKS: u32 = 1 << 12;
const FIRST_STEPS: u32 = 1 << 6;
/// Where steps are slow, fewer are taken before the next check.
const TIME_BETWEEN_CHECKS: Duration = Duration::from_millis(10);
/// Work on so many bytes counts as a step.
const BYTES_IN_A_STEP: usize = 1 << 12;

pub struct Budget {
    /// The steps left before the next check, at least one.
    steps: u32,
    /// How many there were after the last.
    stride: u32,
    /// The steps before the last check, and those of native code.
    taken: u64,
    checked: Instant,
    /// How many calls may be open at once, and how many more than are now.
    depth: usize,
    depth_left: usize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        let depth = limits.depth.unwrap_or(usize::MAX);
        let depth_left = depth.saturating_sub(limits.outer_calls);
        Self { steps: FIRST_STEPS, stride: FIRST_STEPS, taken: 0, checked: Instant::now(), depth, depth_left }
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
        self.depth - self.depth_left
    }

    #[cold]
    #[inline(never)]
    pub fn too_deep(&self) -> Error {
        Error::limit(format!("calls are nested more than {} deep", self.open_calls()))
            .with_help("look for a recursion that never ends, or raise --maxdepth")
    }

    /// Looks at the limits, and sets how many steps come before the next look.
    #[cold]
    fn check(&mut self) -> Result<()> {
        let now = Instant::now();
        self.taken = self.clock();
        let was_slow = now > self.checked + TIME_BETWEEN_CHECKS;
        self.stride = if was_slow { 1 } else { MOST_STEPS_BETWEEN_CHECKS.min(4 * self.stride) };
        (self.steps, self.checked) = (self.stride, now);
        Ok(limits::check()?)
    }

    /// Asks before one step allocates much.
    #[inline]
    pub fn claim(&mut self, bytes: usize) -> Result<()> {
        if bytes < BYTES_IN_A_STEP {
            return Ok(());
        }
        self.spend(bytes);
        Ok(limits::try_claim(bytes)?)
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

    /// Makes an error of a breach that unwinds from `job`, and returns to the frame that was running.
    #[inline(always)]
    pub(super) fn catching<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (running, base) = (self.running, self.slots.base());
        limits::catch(|| Ok(job(self))).unwrap_or_else(|breach: Breach| {
            self.running = running;
            self.slots.leave(self.slots.top(), base);
            Err(breach.into())
        })
    }

    /// Counts a call or a turn of a loop.
    #[inline(always)]
    pub(super) fn tick(&mut self) -> Result<()> {
        self.budget.steps -= 1;
        if self.budget.steps == 0 { self.check_limits() } else { Ok(()) }
    }
}
