//! Limits on time and memory that hold for all the work of a run, whichever code does it.
//!
//! [`enforce`] opens an account for the current thread. Anything may then reach a *checkpoint*, with no
//! handle to pass round and no error to return: one that finds a limit breached unwinds to the nearest [`catch`].
//!
//! The checkpoints lie in what all work has to go through: walking a sequence, reading a long text, growing a
//! list, a map, a string or a tree, recursing under a stack guard, writing output, and the rows of a distance table.
//! So a new built-in or compiler pass obeys the limits without knowing of them.
//!
//! Whatever outlives a run must bear being left half way, or else be changed only while the limits are [`suspended`].

mod account;
mod cancellation;
mod checkpoint;
mod scope;
mod system;

use std::time::Duration;

pub use cancellation::Cancellation;
#[cfg(feature = "native")]
pub use checkpoint::can_claim;
pub use checkpoint::{
    check, checkpoint, claim, claim_growth, claim_stack, interrupt, lend, release_stack, spend, try_claim,
};
pub use scope::{Inherited, catch, enforce, fix_baseline, suspended};
pub use system::{Ceilings, affordable_threads};

/// What a run may use.
#[derive(Clone, Debug, Default)]
pub struct Allowance {
    /// Bytes of stack and heap together. `None` is half of what is left when the run starts.
    pub memory: Option<usize>,
    /// Whether the memory that the process had before the run counts too.
    pub counts_host: bool,
    pub time: Option<Duration>,
    pub cancellation: Option<Cancellation>,
}

/// Why a run has to stop.
#[derive(Clone, Copy, Debug)]
pub enum Breach {
    Cancelled,
    Time(Duration),
    /// The limit, and whether the stack has most of it.
    Memory {
        limit: usize,
        is_stack: bool,
    },
    /// The system refuses more, as under `ulimit -v`.
    System {
        is_stack: bool,
    },
}

/// The error type of a run.
pub trait Failure: From<Breach> {
    /// Whether it says that a limit was reached, or that the run was cancelled.
    fn is_breach(&self) -> bool;
}
