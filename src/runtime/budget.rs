//! Counts a run's steps, which are its calls and iterations, so as to look at its limits every few thousand.

use std::hint::cold_path;
use std::time::{Duration, Instant};

use super::Machine;
use crate::limits;
use crate::model::{Item, Result, Sequence};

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
    checked: Instant,
}

impl Budget {
    pub fn new() -> Self {
        Self { steps: FIRST_STEPS, stride: FIRST_STEPS, checked: Instant::now() }
    }

    /// Counts a step, unless a check is due.
    #[inline(always)]
    pub fn try_step(&mut self) -> bool {
        if self.steps <= 1 {
            cold_path();
            return false;
        }
        self.steps -= 1;
        true
    }

    /// Sets when the next look at the limits comes, whatever the clock has said: a profile must be repeatable.
    pub fn check_after(&mut self, steps: u32) {
        self.steps = steps;
    }

    /// Counts the work that a large value may cause. One that is merely passed on costs a look at the clock.
    #[inline(always)]
    pub fn count(&mut self, value: &Sequence) {
        if !value.is_plain() {
            self.spend(value.bulk());
        }
    }

    /// The same for a value that is copied into a tree or written out, with all that its nodes hold.
    #[inline]
    pub fn count_writing(&mut self, value: &Sequence) {
        self.spend(value.single().map_or_else(|| value.bulk(), Item::bulk));
    }

    #[inline]
    pub fn spend(&mut self, bytes: usize) {
        if bytes >= BYTES_IN_A_STEP {
            self.count_steps((bytes / BYTES_IN_A_STEP) as u64);
        }
    }

    /// Brings the next check forward.
    pub fn count_steps(&mut self, steps: u64) {
        self.steps -= steps.min(u64::from(self.steps) - 1) as u32;
    }

    /// Looks at the limits, and sets how many steps come before the next look.
    #[cold]
    fn check(&mut self) -> Result<()> {
        let now = Instant::now();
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
        self.runtime.budget.check()?;
        self.weigh_if_due();
        Ok(())
    }

    /// Counts a step.
    #[inline(always)]
    pub(super) fn tick(&mut self) -> Result<()> {
        if self.runtime.budget.try_step() { Ok(()) } else { self.check_limits() }
    }
}
