//! The limits on a run's time and memory, looked at every few thousand steps.

use std::time::{Duration, Instant};

use super::{Limits, Machine};
use crate::model::{Error, Result};

const STEPS_BETWEEN_CHECKS: u32 = 1 << 12;
/// Asking the system about memory takes some microseconds.
const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(10);
const LARGE_ALLOCATION: usize = 1 << 20;
/// The default where the system does not say how much memory there is.
const FALLBACK_MEMORY: usize = 4 << 30;

pub struct Budget {
    steps: u32,
    started: Instant,
    time: Option<Duration>,
    /// Found when it is first needed, which a short run never does.
    memory: Option<usize>,
    memory_checked: Duration,
    /// The bytes in stack segments.
    stack: usize,
    depth_limit: usize,
    /// How many more calls may be opened.
    depth_left: usize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        let (steps, started) = (STEPS_BETWEEN_CHECKS, Instant::now());
        let (&Limits { time, memory, .. }, depth_limit) = (limits, limits.depth.unwrap_or(usize::MAX));
        Self {
            steps,
            started,
            time,
            memory,
            memory_checked: Duration::ZERO,
            stack: 0,
            depth_limit,
            depth_left: depth_limit,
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

    /// Brings the next look at the limits forward.
    pub fn check_within(&mut self, steps: u32) {
        self.steps = self.steps.min(steps);
    }

    pub fn open_calls(&self) -> usize {
        self.depth_limit - self.depth_left
    }

    #[cold]
    #[inline(never)]
    pub fn too_deep(&self) -> Error {
        Error::limit(format!("calls are nested more than {} deep", self.depth_limit))
            .with_help("look for a recursion that never ends, or leave out --maxdepth")
    }

    #[cold]
    fn check(&mut self) -> Result<()> {
        self.steps = STEPS_BETWEEN_CHECKS;
        let elapsed = self.started.elapsed();
        if let Some(limit) = self.time.filter(|limit| elapsed > *limit) {
            return Err(Error::limit(format!("the run took longer than its limit of {} s", limit.as_secs_f64()))
                .with_help("look for a recursion or a loop that never ends, or raise --timeout"));
        }
        if elapsed > self.memory_checked + TIME_BETWEEN_MEMORY_CHECKS {
            self.memory_checked = elapsed;
            self.check_memory(0)?;
        }
        Ok(())
    }

    fn check_memory(&mut self, more: usize) -> Result<()> {
        let limit = *self.memory.get_or_insert_with(default_memory);
        let used = system_figure("/proc/self/status", "VmRSS:").map_or(self.stack, |kilobytes| kilobytes << 10);
        if used.saturating_add(more) <= limit {
            return Ok(());
        }
        let (cause, advice) = if self.stack > used / 2 {
            ("calls are nested too deeply for", "look for a recursion that never ends, make it a tail call,")
        } else {
            ("the run has reached", "look for a value that grows without end,")
        };
        Err(Error::limit(format!("{cause} the memory limit of {} MB", limit >> 20))
            .with_help(format!("{advice} or raise --max-memory")))
    }

    /// Looks at the limits now, as a chain of short runs that start each other would never do.
    pub fn remainder(&mut self, limits: &Limits) -> Result<Limits> {
        self.check()?;
        self.check_memory(0)?;
        let time = self.time.map(|time| time.saturating_sub(self.started.elapsed()));
        Ok(Limits { memory: self.memory, time, ..*limits })
    }

    /// Asks before one step allocates much. Lesser steps cannot outrun the regular checks.
    #[inline]
    pub fn claim(&mut self, bytes: usize) -> Result<()> {
        if bytes < LARGE_ALLOCATION { Ok(()) } else { self.check_memory(bytes) }
    }

    pub fn claim_stack(&mut self, bytes: usize) -> Result<()> {
        if self.stack > 0 {
            self.check_memory(0)?;
        }
        self.stack += bytes;
        Ok(())
    }

    pub fn release_stack(&mut self, bytes: usize) {
        self.stack -= bytes;
    }
}

/// Half of the least of the machine's memory, the control group's and the address space.
pub fn default_memory() -> usize {
    let ceilings = [
        system_figure("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10),
        system_figure("/sys/fs/cgroup/memory.max", ""),
        system_figure("/proc/self/limits", "Max address space"),
    ];
    ceilings.into_iter().flatten().min().map_or(FALLBACK_MEMORY, |ceiling| ceiling / 2)
}

/// The number that follows `label` at the start of a line of one of the kernel's files.
fn system_figure(path: &str, label: &str) -> Option<usize> {
    let text = std::fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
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
