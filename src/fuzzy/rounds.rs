//! Works through rows in rounds, each shared among threads.
//!
//! A large round makes the most of each page of the filter. A short one reports progress, and can be stopped. So rounds
//! start small, and grow while they are quick. Their sizes never change a result.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::limits::{self, Breach, Failure, Inherited};

/// The rows of one thread in the first round, and at most.
const ROWS: [usize; 2] = if cfg!(test) { [4, 64] } else { [1 << 6, 1 << 14] };
const LONGEST: Duration = Duration::from_secs(1);
/// More would only cost memory, and the system might refuse them.
const MOST_THREADS: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rounds {
    threads: usize,
    /// The rows of one thread in the last round, and in the next.
    last: usize,
    next: usize,
}

impl Rounds {
    pub const GROWTH: usize = 4;

    pub fn new(threads: NonZeroUsize) -> Self {
        Self { threads: threads.get().min(MOST_THREADS), last: ROWS[0], next: ROWS[0] }
    }

    /// Does `work` on the first of `rows`, in a part for each thread. Gives the results in order.
    pub fn run<T: Send>(&mut self, rows: Range<usize>, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        let wanted = self.threads.min(rows.len().div_ceil(ROWS[0]));
        let parts = if wanted > 1 { limits::affordable_threads(wanted).max(1) } else { 1 };
        let (count, started) = (rows.len().min(parts * self.next), Instant::now());
        let bound = |part: usize| rows.start + count * part / parts;
        let results = on_threads(parts, |part| work(bound(part)..bound(part + 1)));
        self.last = count.div_ceil(parts);
        match started.elapsed() {
            time if time < LONGEST / Self::GROWTH as u32 => self.next = (self.next * Self::GROWTH).min(ROWS[1]),
            time if time > LONGEST => self.shrink(),
            _ => {}
        }
        results
    }

    /// Makes the next round no larger than the last.
    pub fn hold(&mut self) {
        self.next = self.next.min(self.last);
    }

    /// Makes it smaller.
    pub fn shrink(&mut self) {
        self.next = self.last.div_ceil(2);
    }
}

/// The calling thread takes the first part, and any for which the system starts no other. All are within the limits of
/// the current run.
fn on_threads<T: Send>(parts: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if parts == 1 {
        return vec![work(0)];
    }
    let (inherited, work) = (&Inherited::current(), &work);
    thread::scope(|scope| {
        let start = |part| thread::Builder::new().spawn_scoped(scope, move || inherited.enforce(|| Ok(work(part))));
        let others = Vec::from_iter((1..parts).map(|part| start(part).ok()));
        let results = [None].into_iter().chain(others).enumerate().map(|(part, other)| {
            match other.map(|other| other.join().unwrap_or_else(|it| panic::resume_unwind(it))) {
                Some(Ok(result)) => return result,
                Some(Err(Stopped(breach))) => limits::interrupt(breach),
                None => {}
            }
            work(part)
        });
        results.collect()
    })
}

struct Stopped(Breach);

impl From<Breach> for Stopped {
    fn from(breach: Breach) -> Self {
        Self(breach)
    }
}

impl Failure for Stopped {
    fn is_breach(&self) -> bool {
        true
    }
}
