//! What a run may use.

use crate::limits::{self, Allowance};
use crate::model::{Nesting, Result};

#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub allowance: Allowance,
    /// How many calls may be open at once. A tail call closes its caller.
    pub depth: Option<usize>,
    /// How many are open in the runs that this one is within.
    pub outer_calls: usize,
    /// The bytes of a stack that does not grow.
    pub stack: Option<usize>,
    pub nesting: Nesting,
}

impl Limits {
    /// Runs `job` within the limits on time and memory.
    pub fn enforce<T>(&self, job: impl FnOnce() -> Result<T>) -> Result<T> {
        limits::enforce(&self.allowance, job)
    }
}
