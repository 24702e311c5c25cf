//! The settings that stop a run.

use std::time::Duration;

use super::Settings;
use crate::eval::Cancellation;
use crate::model::Nesting;

impl Settings {
    /// Stops a run when the process uses more than `bytes` of stack and heap together.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.0.limits.memory = Some(bytes);
        self
    }

    /// Stops a run that has evaluated for longer than `time`.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.0.limits.time = Some(time);
        self
    }

    /// Stops a run, or the static expressions of a stylesheet, once `cancellation` is cancelled.
    pub fn cancellation(mut self, cancellation: &Cancellation) -> Self {
        self.0.limits.cancellation = Some(cancellation.clone());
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
