//! What a run has used, against what it may.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::system::{self, Ceilings, Usage};
use super::{Allowance, Breach, Cancellation};

/// Asking the system about memory takes some microseconds.
const TIME_BETWEEN_WEIGHINGS: Duration = Duration::from_millis(4);
/// Under a `ulimit`, what must be left for the allocations between two weighings, which cannot fail gracefully.
const RESERVE: usize = 16 << 20;

#[derive(Clone)]
pub struct Account {
    pub cancellation: Option<Cancellation>,
    /// With the limit that it comes from.
    deadline: Option<(Instant, Duration)>,
    memory: Option<usize>,
    /// When the memory was last measured, or else when the run started.
    weighed: Instant,
    /// How many bytes may be claimed before it is measured again.
    credit: usize,
    /// The resident bytes that are not the run's. Like the ceilings they are found at the first weighing, which a short
    /// run never reaches. A large allocation is weighed before it is made, so little is missed.
    baseline: Option<usize>,
    ceilings: Option<Ceilings>,
    /// The bytes in stack segments.
    pub stack: usize,
    /// The first limit that was reached. It stays, so that code which swallows the error cannot hide it.
    pub breach: Option<Breach>,
}

impl Account {
    /// A run within an `outer` one gets no more than is left of that.
    pub fn open(allowance: &Allowance, outer: Option<&Self>) -> Self {
        let now = Instant::now();
        let deadline = allowance.time.and_then(|time| Some((now.checked_add(time)?, time)));
        Self {
            cancellation: allowance.cancellation.clone().or_else(|| outer?.cancellation.clone()),
            deadline: deadline.into_iter().chain(outer.and_then(|outer| outer.deadline)).min(),
            memory: allowance.memory.into_iter().chain(outer.and_then(|outer| outer.memory)).min(),
            weighed: outer.map_or(now, |outer| outer.weighed),
            credit: 0,
            baseline: allowance.counts_host.then_some(0).or_else(|| outer?.baseline),
            ceilings: outer.and_then(|outer| outer.ceilings),
            stack: outer.map_or(0, |outer| outer.stack),
            breach: None,
        }
    }

    /// Takes over what a run within this one has found out.
    pub fn settle(&mut self, inner: &Self) {
        self.baseline = self.baseline.or(inner.baseline.filter(|baseline| *baseline > 0));
        (self.weighed, self.ceilings, self.credit) = (inner.weighed, inner.ceilings, 0);
    }

    /// Finds the baseline now, before work whose allocations are not claimed on this thread.
    pub fn fix_baseline(&mut self) {
        self.baseline.get_or_insert_with(|| Usage::now().map_or(0, |usage| usage.resident));
    }

    /// Looks at the cancellation flag and the clock, and at the memory if that is due.
    pub fn check(&mut self, now: Instant) -> Result<(), Breach> {
        self.breach.map_or(Ok(()), Err)?;
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Err(Breach::Cancelled);
        }
        if let Some((_, limit)) = self.deadline.filter(|(deadline, _)| now > *deadline) {
            return Err(Breach::Time(limit));
        }
        if now > self.weighed + TIME_BETWEEN_WEIGHINGS { self.weigh_heap(0) } else { Ok(()) }
    }

    /// The same as of the last weighing, which spares a look at the clock.
    pub fn check_at_start(&mut self) -> Result<(), Breach> {
        self.check(self.weighed)
    }

    /// Fails if `more` bytes would pass the limit.
    pub fn admit_heap(&mut self, more: usize) -> Result<(), Breach> {
        match self.credit.checked_sub(more) {
            Some(left) => self.credit = left,
            None => self.weigh_heap(more)?,
        }
        Ok(())
    }

    /// Fails unless a stack segment can be mapped. Its pages count against the limit only once they are used.
    pub fn admit_stack(&mut self, bytes: usize) -> Result<(), Breach> {
        match self.weigh(0)? {
            Some(mappable) if mappable < bytes + RESERVE => Err(Breach::System { is_stack: true }),
            _ => Ok(()),
        }
    }

    /// The allocator may have room in what it has already mapped, so under a `ulimit` it has the last word.
    fn weigh_heap(&mut self, more: usize) -> Result<(), Breach> {
        let needed = more.saturating_add(RESERVE);
        // The optimiser would take an allocation that nothing uses for a success.
        let is_refused = || black_box(&mut Vec::<u8>::new()).try_reserve_exact(needed).is_err();
        match self.weigh(more)? {
            Some(mappable) if mappable < needed && is_refused() => Err(Breach::System { is_stack: false }),
            _ => Ok(()),
        }
    }

    /// Tells how many bytes can still be mapped, if a `ulimit` bounds that.
    fn weigh(&mut self, more: usize) -> Result<Option<usize>, Breach> {
        // Where the whole process counts, so does what an earlier run has freed and the allocator still holds.
        self.weigh_once(more).or_else(|breach| match self.baseline {
            Some(0) if Usage::now().is_some() => system::after_purge(|| self.weigh_once(more)),
            _ => Err(breach),
        })
    }

    fn weigh_once(&mut self, more: usize) -> Result<Option<usize>, Breach> {
        let (ceilings, usage) = (*self.ceilings.get_or_insert_with(Ceilings::find), Usage::now());
        let resident = usage.as_ref().map(|usage| usage.resident);
        let baseline = *self.baseline.get_or_insert(resident.unwrap_or(0));
        let used = resident.map_or(self.stack, |resident| resident.saturating_sub(baseline));
        let limit = self.memory.unwrap_or_else(|| ceilings.default_memory(baseline));
        self.weighed = Instant::now();
        let is_stack = self.stack > used / 2 && self.stack > more;
        let left = limit.checked_sub(used.saturating_add(more)).ok_or(Breach::Memory { limit, is_stack })?;
        let mappable = usage.and_then(|usage| ceilings.mappable(&usage));
        // Only a part, since small allocations and other threads take their share unseen.
        self.credit = mappable.map_or(left, |bytes| left.min(bytes.saturating_sub(more))) / 4;
        Ok(mappable)
    }
}
