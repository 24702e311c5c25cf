//! Which account the current thread's work goes to, and where a breach stops unwinding.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use super::account::Account;
use super::{Allowance, Breach, Failure, checkpoint, system};

/// A thread's own stack is trusted up to this size. A larger one may be only a promise, which `ulimit -v` breaks.
const TRUSTED_STACK: usize = 64 << 20;
const OWN_STACK: usize = 8 << 20;

thread_local! {
    static CURRENT: RefCell<Option<Account>> = const { RefCell::new(None) };
}

/// `None` outside any run.
pub(super) fn with_account<T>(job: impl FnOnce(&mut Account) -> T) -> Option<T> {
    CURRENT.try_with(|current| current.borrow_mut().as_mut().map(job)).ok().flatten()
}

fn replace_account(account: Option<Account>) -> Option<Account> {
    CURRENT.try_with(|current| current.replace(account)).ok().flatten()
}

/// Holds the account that was current before, and puts it back when it is dropped.
struct Scope(Option<Account>);

impl Scope {
    fn enter(account: Option<Account>) -> Self {
        Self(replace_account(account))
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        if let Some(inner) = replace_account(self.0.take()) {
            with_account(|outer| outer.settle(&inner));
        }
    }
}

/// Runs `job` within `allowance`, and within what is left of any run that this thread is already doing.
pub fn enforce<T, E: Failure>(allowance: &Allowance, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let account = with_account(|outer| Account::open(allowance, Some(outer))).unwrap_or_else(|| {
        checkpoint::restart_count();
        Account::open(allowance, None)
    });
    charge(Some(account), job)
}

fn charge<T, E: Failure>(account: Option<Account>, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let _scope = Scope::enter(account);
    with_account(Account::check_at_start).transpose()?;
    let (mut job, mut outcome) = (Some(job), None);
    on_trusted_stack(&mut || outcome = job.take().map(catch));
    let outcome = outcome.unwrap_or_else(|| unreachable!("the job has run"));
    // A breach that was taken for something else, such as a file that cannot be read, still decides the outcome.
    match with_account(|account| account.breach).flatten() {
        Some(breach) if !outcome.as_ref().is_err_and(E::is_breach) => Err(breach.into()),
        _ => outcome,
    }
}

fn on_trusted_stack(job: &mut dyn FnMut()) {
    let is_huge = stacker::remaining_stack().is_some_and(|size| size > TRUSTED_STACK);
    if is_huge && system::is_mapping_limited() { stacker::grow(OWN_STACK, job) } else { job() }
}

/// Makes sure that all the memory which the process gains from now on counts against the current run.
pub fn fix_baseline() {
    with_account(Account::fix_baseline);
}

/// Makes an error of a breach that unwinds from `job`. It costs nothing until then.
///
/// Such an error ends the run, so nothing that `job` has left half done is used again.
#[inline(always)]
pub fn catch<T, E: From<Breach>>(job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    panic::catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|payload| Err(breach_in(payload).into()))
}

#[cold]
#[inline(never)]
fn breach_in(payload: Box<dyn std::any::Any + Send>) -> Breach {
    *payload.downcast().unwrap_or_else(|other| panic::resume_unwind(other))
}

/// Runs `job` outside any run, so that nothing unwinds through it: for the caller's own code, and for changes to what
/// outlives the run.
pub fn suspended<T>(job: impl FnOnce() -> T) -> T {
    let _scope = Scope::enter(None);
    job()
}

/// The current run's limits, for another thread that helps with it.
pub struct Inherited(Option<Account>);

impl Inherited {
    pub fn current() -> Self {
        fix_baseline();
        Self(with_account(|account| account.clone()))
    }

    pub fn enforce<T, E: Failure>(&self, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        charge(self.0.clone(), job)
    }
}
