//! What a run may use.

use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// Bytes of stack and heap together. `None` is a share of what the process may use.
    pub memory: Option<usize>,
    pub time: Option<Duration>,
    /// How many calls may be open at once. A tail call closes its caller.
    pub depth: Option<usize>,
    /// The bytes of a stack that does not grow.
    pub stack: Option<usize>,
}
