//! What a run may use.

use std::time::Duration;

use super::Cancellation;
use crate::model::{Error, ErrorKind, Nesting, Result};

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// Bytes of stack and heap together. `None` is a share of what the process may use.
    pub memory: Option<usize>,
    pub time: Option<Duration>,
    /// How many calls may be open at once. A tail call closes its caller.
    pub depth: Option<usize>,
    /// The bytes of a stack that does not grow.
    pub stack: Option<usize>,
    pub nesting: Nesting,
    pub cancellation: Option<Cancellation>,
}

impl Limits {
    pub fn check_cancellation(&self) -> Result<()> {
        let is_cancelled = self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled);
        if is_cancelled { Err(Error::new(ErrorKind::Cancelled, "the run was interrupted")) } else { Ok(()) }
    }
}
