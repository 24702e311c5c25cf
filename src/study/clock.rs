//! The two kinds of time: the processor's, which is reported, and the wall clock's, which bounds the wait.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crate::api::{Settings, Transform, Value};
use crate::model::Result;

/// The result of a run, and the processor time from its first call to the return.
pub fn timed(run: Transform) -> Result<(Value, Duration)> {
    let reading = Cell::default();
    let start = || Stopwatch { processor: processor_time(), wall: Instant::now(), reading: &reading };
    Ok((run.evaluate_holding(start)?, reading.get()))
}

/// What this thread has used so far, where the system tells.
fn processor_time() -> Option<Duration> {
    #[cfg(any(unix, windows))]
    return cpu_time::ThreadTime::try_now().ok().map(|time| time.as_duration());
    #[cfg(not(any(unix, windows)))]
    None
}

/// Takes the time of this thread until it is dropped. A run never leaves its thread: a stack segment is none.
struct Stopwatch<'a> {
    processor: Option<Duration>,
    wall: Instant,
    reading: &'a Cell<Duration>,
}

impl Drop for Stopwatch<'_> {
    /// A thread cannot use more time than has passed. So the wall clock is the better one for a run that is too short
    /// for the processor's, which is slow to read, and on Windows ticks only 64 times a second.
    fn drop(&mut self) {
        let passed = self.wall.elapsed();
        let used = self.processor.and_then(|start| processor_time()?.checked_sub(start)).filter(|used| !used.is_zero());
        self.reading.set(used.map_or(passed, |used| used.min(passed)));
    }
}

#[derive(Clone, Copy)]
pub struct Deadline {
    started: Instant,
    time: Duration,
}

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self { started: Instant::now(), time }
    }

    pub fn left(self) -> Duration {
        self.time.saturating_sub(self.started.elapsed())
    }

    pub fn has_passed(self) -> bool {
        self.left().is_zero()
    }

    pub fn limit(self, settings: &Settings) -> Settings {
        let left = self.left();
        settings.clone().timeout(settings.0.limits.allowance.time.map_or(left, |timeout| timeout.min(left)))
    }
}

/// Time that is spent a piece at a time.
pub struct Budget {
    pub total: Duration,
    pub spent: Duration,
}

impl Budget {
    pub fn of(total: Duration) -> Self {
        Self { total, spent: Duration::ZERO }
    }

    pub fn left(&self) -> Duration {
        self.total.saturating_sub(self.spent)
    }

    pub fn spend<T>(&mut self, job: impl FnOnce(Deadline) -> T) -> T {
        let deadline = Deadline::after(self.left());
        let outcome = job(deadline);
        self.spent += deadline.started.elapsed();
        outcome
    }
}
