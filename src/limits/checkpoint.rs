//! The ways to look at the current run's limits. Outside a run they find nothing.

use std::cell::Cell;
use std::time::Instant;
use std::{panic, thread};

use super::account::Account;
use super::scope::{suspended, with_account};
use super::{Breach, system};

/// In bytes that are read or written, which take about a millisecond at most.
const WORK_BETWEEN_CHECKPOINTS: usize = 1 << 18;
/// Work on shorter texts is left to the loop that brings them.
const LONG_TEXT: usize = 1 << 10;
/// Smaller allocations cannot outrun the regular checkpoints.
const LARGE_ALLOCATION: usize = 1 << 20;

thread_local! {
    static WORK_LEFT: Cell<usize> = const { Cell::new(WORK_BETWEEN_CHECKPOINTS) };
}

/// Puts a question to the current account, which keeps any breach.
fn ask(question: impl FnOnce(&mut Account) -> Result<(), Breach>) -> Result<(), Breach> {
    with_account(|account| question(account).map_err(|breach| *account.breach.get_or_insert(breach))).unwrap_or(Ok(()))
}

/// Fails if the run has reached a limit.
pub fn check() -> Result<(), Breach> {
    // The caller's code may start runs of its own, so the account is not held meanwhile.
    if let Some(cancellation) =
        with_account(|account| account.cancellation.as_ref().filter(|it| it.is_polling()).cloned()).flatten()
    {
        suspended(|| cancellation.poll());
    }
    ask(|account| account.check(Instant::now()))
}

/// Stops a run that has reached a limit.
///
/// It does so only the second time. That lets the evaluator's own [`check`] come first, whose error can say where the
/// run was.
#[cold]
#[inline(never)]
pub fn checkpoint() {
    restart_count();
    match with_account(|account| account.breach).flatten() {
        Some(breach) => interrupt(breach),
        None => _ = check(),
    }
}

pub(super) fn restart_count() {
    WORK_LEFT.set(WORK_BETWEEN_CHECKPOINTS);
}

/// Counts work on so many bytes towards the next checkpoint.
#[inline]
pub fn spend(bytes: usize) {
    match WORK_LEFT.get().checked_sub(bytes) {
        Some(left) => WORK_LEFT.set(left),
        None => checkpoint(),
    }
}

/// Counts a text that is lent to code which may read all of it, or hardly any. A short one costs only a comparison.
#[inline(always)]
pub fn lend(bytes: usize) {
    if bytes >= LONG_TEXT {
        lend_long(bytes);
    }
}

/// Counts only a part, so that a loop which takes one character at a time does not read the clock for each.
#[cold]
#[inline(never)]
fn lend_long(bytes: usize) {
    spend((bytes / 8).min(WORK_BETWEEN_CHECKPOINTS / 4));
}

/// Fails if allocating so many bytes would pass the limit on memory.
#[inline]
pub fn try_claim(bytes: usize) -> Result<(), Breach> {
    spend(bytes);
    if bytes < LARGE_ALLOCATION { Ok(()) } else { ask(|account| account.admit_heap(bytes)) }
}

/// The same where no error can be returned.
#[inline]
pub fn claim(bytes: usize) {
    try_claim(bytes).unwrap_or_else(interrupt);
}

/// The same before one more `T` goes into a collection that doubles when it is full.
#[inline]
pub fn claim_growth<T>(length: usize, capacity: usize) {
    if length == capacity {
        claim(2 * length * size_of::<T>());
    }
}

/// As `try_claim`, for memory that the run can do without.
#[cfg(feature = "native")]
#[inline]
pub fn can_claim(bytes: usize) -> bool {
    bytes < LARGE_ALLOCATION || with_account(|account| account.admit_heap(bytes).is_ok()).unwrap_or(true)
}

/// Asks before a stack segment is mapped, since a failure to map one is a panic.
///
/// The first is granted unseen where nothing limits mapping: a thread with a small stack needs one for every run.
pub fn claim_stack(bytes: usize) -> Result<(), Breach> {
    ask(|account| {
        if account.stack > 0 || system::is_mapping_limited() {
            account.admit_stack(bytes)?;
        }
        account.stack += bytes;
        Ok(())
    })
}

pub fn release_stack(bytes: usize) {
    with_account(|account| account.stack = account.stack.saturating_sub(bytes));
}

/// Unwinds to the nearest `catch`. Where unwinding would abort, the breach waits for the next `check` instead.
#[cold]
pub fn interrupt(breach: Breach) {
    if cfg!(panic = "unwind") && !thread::panicking() {
        // Unlike a panic, this calls no hook and prints nothing.
        panic::resume_unwind(Box::new(breach));
    }
}
