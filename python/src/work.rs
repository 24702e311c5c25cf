//! Work without the GIL that Ctrl-C stops. Its threads live only as long as it does, so that a fork finds none.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use pyo3::prelude::*;
use tailfold::{Cancellation, Error, Settings};

use crate::errors::raised;
use crate::stacks::{STACK_BYTES, python_needs_its_own_stack, spawn, with_python};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// With less than this left of the caller's own stack, its work gets another.
const LEAST_STACK: usize = 256 << 10;
const MOST_THREADS: usize = 256;

/// Runs `job` on this thread, which looks for signals where the engine looks at its limits. Ctrl-C cancels the job and
/// is raised. Starting a thread would take longer than a whole small transformation.
pub fn on_this_thread<T: Send>(python: Python<'_>, job: impl FnOnce(&Cancellation) -> T + Send) -> PyResult<T> {
    if python_needs_its_own_stack() {
        // Signal handlers run on this thread, so its stack must stay as it is.
        let job = Mutex::new(Some(job));
        let once = |cancellation: &Cancellation| Some(job.lock().ok()?.take()?(cancellation));
        return Ok(interruptibly(python, once)?.expect("one thread does the job once"));
    }
    let watch = Arc::new(Mutex::new(SignalWatch::default()));
    let (watching, caller) = (watch.clone(), thread::current().id());
    let cancellation = Cancellation::polling(move || {
        thread::current().id() == caller && watching.try_lock().is_ok_and(|mut watch| watch.has_raised())
    });
    let result = python.detach(|| stacker::maybe_grow(LEAST_STACK, STACK_BYTES, || job(&cancellation)));
    let exception = watch.lock().unwrap_or_else(PoisonError::into_inner).exception.take();
    exception.map_or(Ok(result), Err)
}

#[derive(Default)]
struct SignalWatch {
    next_look: Option<Instant>,
    exception: Option<PyErr>,
}

impl SignalWatch {
    /// Runs Python's signal handlers, but seldom, as that takes the GIL.
    fn has_raised(&mut self) -> bool {
        let now = Instant::now();
        if now >= *self.next_look.get_or_insert(now + BETWEEN_SIGNAL_CHECKS) {
            self.exception = with_python(|python| python.check_signals()).err();
            self.next_look = None;
        }
        self.exception.is_some()
    }
}

/// The same on another thread, while this one watches for signals: for a job that waits for threads of its own.
pub fn interruptibly<T: Send>(python: Python<'_>, job: impl Fn(&Cancellation) -> T + Sync) -> PyResult<T> {
    Ok(on_threads(python, 1, job)?.remove(0))
}

/// The same for work that takes no settings, such as that of `fuzzy`. It stops at its next look at the limits.
pub fn cancellably<T: Send>(python: Python<'_>, job: impl Fn() -> PyResult<T> + Sync) -> PyResult<T> {
    cancellably_within(python, &Settings::new().max_memory(usize::MAX), job)
}

/// The same, held to some limits. Work whose result may dwarf its input needs them.
pub fn cancellably_within<T: Send>(
    python: Python<'_>,
    settings: &Settings,
    job: impl Fn() -> PyResult<T> + Sync,
) -> PyResult<T> {
    interruptibly(python, |cancellation| within_limits(&settings.clone().cancellation(cancellation), &job))?
}

/// Holds `job` to the limits on this thread.
pub fn within_limits<T>(settings: &Settings, job: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    struct Raised(PyErr);

    impl From<Error> for Raised {
        fn from(error: Error) -> Self {
            Self(raised(error))
        }
    }

    settings.within_limits(|| job().map_err(Raised)).map_err(|Raised(error)| error)
}

/// One for each core, unless the user has given a number.
pub fn thread_count(given: Option<NonZeroUsize>) -> NonZeroUsize {
    given.or_else(|| thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN)
}

/// The results of `job` for the batches of so many rows, in order, or the error of the first that fails.
pub fn in_batches<T: Send>(
    python: Python<'_>,
    (rows, sizes): (usize, Range<usize>),
    threads: Option<NonZeroUsize>,
    job: impl Fn(Range<usize>, &Cancellation) -> PyResult<T> + Sync,
) -> PyResult<Vec<T>> {
    let threads = thread_count(threads).get().min(MOST_THREADS);
    let size = (rows / (4 * threads)).clamp(sizes.start, sizes.end);
    let next = AtomicUsize::new(0);
    let parts = on_threads(python, threads.min(rows.div_ceil(size)).max(1), |cancellation| {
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
                spawn(scope, move || {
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
