//! The settings that stop a run.

use std::time::Duration;

use super::Settings;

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
