//! The settings that stop a run.

use std::time::Duration;

use super::Settings;
use crate::limits::{self, Cancellation};
use crate::model::{Error, Nesting, Result};

impl Settings {
    /// Stops a run that has added more than `bytes` of stack and heap to what the process had when it started.
    ///
    /// Here and for [`timeout`](Self::timeout), compiling a stylesheet and reading a document are runs too.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        (self.0.limits.allowance.memory, self.0.limits.allowance.counts_host) = (Some(bytes), false);
        self
    }

    /// In place of [`max_memory`](Self::max_memory), stops a run when the whole process uses more than `bytes`.
    pub fn max_process_memory(mut self, bytes: usize) -> Self {
        (self.0.limits.allowance.memory, self.0.limits.allowance.counts_host) = (Some(bytes), true);
        self
    }

    /// Does `job` as one run: all that it asks of Tailfold on this thread shares one clock and one limit on memory.
    ///
    /// That includes what has no settings of its own, such as [`fuzzy`](crate::fuzzy) and walking a
    /// [`Value`](crate::Value). At a limit such a call does not return, but unwinds out of `job` to here.
    ///
    /// ```
    /// let endless = tailfold::XPath::compile("1 to 100000000000000")?.run().evaluate()?;
    /// let settings = tailfold::Settings::new().timeout(std::time::Duration::from_millis(10));
    /// let error: tailfold::Error = settings.within_limits(|| Ok(endless.iter().count())).unwrap_err();
    /// assert_eq!(error.kind(), tailfold::ErrorKind::Limit);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn within_limits<T, E: From<Error>>(&self, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.enforce(|| {
            limits::fix_baseline();
            let outcome = job();
            if outcome.is_ok() {
                limits::check()?;
            }
            Ok(outcome)
        })?
    }

    pub(crate) fn enforce<T>(&self, job: impl FnOnce() -> Result<T>) -> Result<T> {
        self.0.limits.enforce(job)
    }

    /// Stops a run that has taken longer than `time`, with its reading and writing.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.0.limits.allowance.time = Some(time);
        self
    }

    /// Stops a run once `cancellation` is cancelled.
    pub fn cancellation(mut self, cancellation: &Cancellation) -> Self {
        self.0.limits.allowance.cancellation = Some(cancellation.clone());
        self
    }

    /// Refuses a stylesheet, or an expression, pattern or regular expression, that is nested more than `levels` deep.
    /// Each link of a chain such as `a + b + c` is a level. The default is 100,000.
    ///
    /// An [`XPath`](crate::XPath) is compiled under [`XPathBuilder::max_nesting`](crate::XPathBuilder::max_nesting).
    pub fn max_nesting(mut self, levels: usize) -> Self {
        self.0.limits.nesting = Nesting(levels);
        self
    }

    /// Stops a run when more than `calls` functions and templates are nested. A tail call replaces its caller.
    pub fn max_depth(mut self, calls: usize) -> Self {
        self.0.limits.depth = Some(calls);
        self
    }

    /// Runs on a stack of `bytes` that does not grow. A call that finds it full is an error of the kind `Limit`.
    pub fn fixed_stack(mut self, bytes: usize) -> Self {
        self.0.limits.stack = Some(bytes);
        self
    }
}
