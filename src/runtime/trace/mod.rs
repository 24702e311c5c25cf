//! What a run did, call by call. `recorder` writes it down, and `study` shows it.

mod arguments;
mod probes;
mod recorder;

use std::fmt;
use std::sync::Arc;

pub use arguments::Called;
pub use recorder::Recorder;

use super::Profile;
use crate::ir::{SourceMap, Span};
use crate::model::{Atomic, Error, QName};

/// Who takes the trace of each run, and after how many calls it stops recording.
#[derive(Clone)]
pub struct Tracing {
    pub limit: usize,
    pub handler: Arc<dyn Fn(Trace) + Send + Sync>,
}

/// The calls of a run in their order, with their arguments and results. They are those that a [`Profile`] counts.
///
/// See [`Settings::on_trace`](crate::Settings::on_trace).
#[derive(Clone, Default)]
pub struct Trace {
    pub(crate) title: Option<String>,
    /// The calls and the iterations of loops, in the order in which they began.
    pub(crate) entries: Vec<Entry>,
    pub(crate) steps: Vec<Step>,
    /// Whether there were more calls than the limit, and whether there were more iterations than theirs.
    pub(crate) is_truncated: bool,
    pub(crate) lacks_iterations: bool,
    /// The result of the whole run, abridged.
    pub(crate) result: Option<String>,
    pub(crate) failure: Option<Error>,
    /// It counts the calls after the limit too.
    pub(crate) profile: Profile,
    pub(crate) sources: SourceMap,
}

/// A place in `Trace::entries`.
pub type EntryId = usize;

#[derive(Clone)]
pub struct Entry {
    pub kind: EntryKind,
    /// The call that was running when it began.
    pub caller: Option<EntryId>,
    /// How many calls and loops it lies within. A tail call has the level of its caller.
    pub level: usize,
    /// A call's arguments, or a loop's item and then its parameters.
    pub values: Vec<Value>,
}

#[derive(Clone)]
pub enum EntryKind {
    Call(Call),
    /// Iterations of one loop, counted from 1. Without parameters, those that make no calls share the next one's entry.
    Iterations {
        first: u64,
        last: u64,
        has_parameters: bool,
    },
    /// What the parameters of a loop are after its last iteration.
    LoopEnd,
}

#[derive(Clone)]
pub struct Call {
    /// Counted from 1.
    pub number: usize,
    /// As in a profile.
    pub name: String,
    /// The current mode, for a rule that runs in a named one.
    pub mode: Option<QName>,
    /// Whether its arguments go by their positions, and not by their names.
    pub is_function: bool,
    /// How many calls are open, with itself.
    pub depth: usize,
    pub is_tail: bool,
    /// Whether its result came from the function's cache.
    pub is_cached: bool,
    /// The number of the first call of the same routine with the same arguments, if that is another.
    pub repeats: Option<usize>,
    pub outcome: Outcome,
}

#[derive(Clone, PartialEq)]
pub enum Outcome {
    /// The run was stopped from outside.
    Unfinished,
    /// The result, abridged.
    Returned(String),
    /// With the code of an error.
    Failed(String),
}

#[derive(Clone)]
pub struct Value {
    /// `$n`, or `.` for the context item.
    pub name: Arc<str>,
    pub abridged: String,
    /// Its last item, if that is an integer or a short string. A table of edit distances is read from these.
    pub last: Option<Atomic>,
    pub is_single: bool,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub event: Event,
    pub entry: EntryId,
    /// The code that is running: where a call is written, the branch that gives a result, or a loop.
    pub place: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Begin,
    /// Of a call, and so of all those whose place it has taken.
    Return,
}

impl Entry {
    pub fn as_call(&self) -> Option<&Call> {
        if let EntryKind::Call(call) = &self.kind { Some(call) } else { None }
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trace").field("steps", &self.steps.len()).finish_non_exhaustive()
    }
}
