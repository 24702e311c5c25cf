//! Work without the GIL, on threads that live only as long as it does, so that a fork finds none.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;
use tailfold::Cancellation;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// The engine grows its own stack beyond this.
const STACK_BYTES: usize = 8 << 20;
const MOST_THREADS: usize = 256;

/// Runs `job` on another thread, while this one watches for signals. Ctrl-C cancels the job and is raised.
pub fn interruptibly<T: Send>(python: Python<'_>, job: impl Fn(&Cancellation) -> T + Sync) -> PyResult<T> {
    Ok(on_threads(python, 1, job)?.remove(0))
}

/// The results of `job` for the batches of so many rows, in order, or the error of the first that fails.
pub fn in_batches<T: Send>(
    python: Python<'_>,
    (rows, sizes): (usize, Range<usize>),
    threads: Option<usize>,
    job: impl Fn(Range<usize>, &Cancellation) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    let threads = threads.or_else(|| thread::available_parallelism().ok().map(usize::from)).unwrap_or(1);
    let size = (rows / threads.clamp(1, MOST_THREADS).saturating_mul(4)).clamp(sizes.start, sizes.end);
    let next = AtomicUsize::new(0);
    let parts = on_threads(python, threads.min(rows.div_ceil(size)).clamp(1, MOST_THREADS), |cancellation| {
        let starts = std::iter::repeat_with(|| next.fetch_add(size, Ordering::Relaxed));
        let batch = |start| {
            let result = job(start..rows.min(start + size), cancellation);
            (start, result.inspect_err(|_| next.store(rows, Ordering::Relaxed)))
        };
        starts.take_while(|start| *start < rows && !cancellation.is_cancelled()).map(batch).collect::<Vec<_>>()
    })?;
    let mut batches: Vec<_> = parts.into_iter().flatten().collect();
    batches.sort_by_key(|(start, _)| *start);
    batches.into_iter().map(|(_, result)| result).collect()
}

fn on_threads<T: Send>(python: Python<'_>, count: usize, job: impl Fn(&Cancellation) -> T + Sync) -> PyResult<Vec<T>> {
    let (cancellation, job) = (&Cancellation::new(), &job);
    python.detach(|| {
        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the last thread ends.
            let (running, ended) = mpsc::channel::<()>();
            let start = |running| {
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                    let _until_the_end = running;
                    job(cancellation)
                })
            };
            let watched = || {
                let workers = std::iter::repeat_n(running, count).map(start).collect::<Result<Vec<_>, _>>()?;
                while ended.recv_timeout(BETWEEN_SIGNAL_CHECKS) == Err(RecvTimeoutError::Timeout) {
                    Python::attach(|python| python.check_signals())?;
                }
                Ok(workers
                    .into_iter()
                    .map(|worker| worker.join().unwrap_or_else(|it| panic::resume_unwind(it)))
                    .collect())
            };
            watched().inspect_err(|_| cancellation.cancel())
        })
    })
}
