//! Calls of Python from within the engine, whose deep recursion runs on stacks that Python does not know.

use std::cell::Cell;
use std::panic;
use std::sync::LazyLock;
use std::thread::{self, Scope, ScopedJoinHandle};

use pyo3::exceptions::PyRecursionError;
use pyo3::prelude::*;

/// That of a new thread or segment. The engine grows its own stack beyond this.
pub const STACK_BYTES: usize = 8 << 20;
/// The engine leaves itself less than Python may need.
const LEAST_FOR_PYTHON: usize = 1 << 20;
/// Python counts recursion afresh on each thread, so it would not end a callback that keeps running the engine again.
const MOST_NESTED_THREADS: usize = 400;

thread_local! {
    /// How many threads wait for this one, each for the next.
    static NESTING: Cell<usize> = const { Cell::new(0) };
}

/// Python 3.14.0, and no other release, takes any stack but its thread's own for an overflow, and aborts.
pub fn python_needs_its_own_stack() -> bool {
    static NEEDS: LazyLock<bool> = LazyLock::new(|| Python::version_str().starts_with("3.14.0"));
    *NEEDS
}

/// Takes the GIL for `job`, on a stack with room for it.
pub fn with_python<T: Send>(job: impl FnOnce(Python<'_>) -> PyResult<T> + Send) -> PyResult<T> {
    if !python_needs_its_own_stack() {
        return stacker::maybe_grow(LEAST_FOR_PYTHON, STACK_BYTES, || Python::attach(job));
    }
    thread::scope(|scope| spawn(scope, || Python::attach(job))?.join().unwrap_or_else(|it| panic::resume_unwind(it)))
}

/// Starts a thread for which this one will wait.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: impl FnOnce() -> T + Send + 'scope,
) -> PyResult<ScopedJoinHandle<'scope, T>> {
    let nesting = NESTING.get() + 1;
    if nesting > MOST_NESTED_THREADS {
        return Err(PyRecursionError::new_err("callbacks run Tailfold again, within one another, too many times"));
    }
    Ok(thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
        NESTING.set(nesting);
        job()
    })?)
}
