//! The bookkeeping behind a trace: from entries, places and returns to a tree of calls.

use super::arguments::{Arguments, Called};
use super::{Call, Entry, EntryId, EntryKind, Event, Outcome, Step, Trace, Value};
use crate::eval::{Flow, Output};
use crate::ir::{Program, RoutineKind, Span};
use crate::model::{self, ErrorKind, Mark, Result};
use crate::plan::Place;

/// Iterations have a limit of their own, this many times that of the calls.
const ITERATIONS_PER_CALL: usize = 2;

#[derive(Default)]
pub struct Recorder {
    trace: Trace,
    limit: usize,
    calls: usize,
    /// Outermost first.
    chains: Vec<Chain>,
    /// The calls of those chains that wait for their results, each with where that starts. `None` is the whole run.
    waiting: Vec<(Option<EntryId>, Start)>,
    arguments: Arguments,
}

/// One call loop of the evaluator: a call, and the tail calls that follow it.
#[derive(Clone, Copy)]
struct Chain {
    /// How many call loops are open, with this one.
    loops_open: usize,
    /// False for a second loop that goes on with the tail calls of the first, in order to collect their results.
    is_call: bool,
    /// The chain's latest call, or else the call that it is part of.
    running: Option<EntryId>,
    /// Whether the chain has had a call, which the next then replaces.
    has_call: bool,
    /// The level and the depth of its calls.
    level: usize,
    depth: usize,
    first_waiting: usize,
    place: Place,
}

/// How much an output had when a call began.
#[derive(Clone, Copy)]
enum Start {
    Items(usize),
    Content(Option<Mark>),
}

impl Recorder {
    pub fn new(program: &Program, limit: usize) -> Self {
        Self { trace: Trace { sources: program.sources.clone(), ..Trace::default() }, limit, ..Self::default() }
    }

    pub fn is_recording(&self) -> bool {
        !self.trace.is_truncated
    }

    /// Notes a call loop that a routine is about to run in. True if it is a new one, whose end must be reported.
    pub fn open_chain(&mut self, loops_open: usize, is_call: bool, out: &mut Output<'_, '_>) -> bool {
        let (outer, first_waiting) = (self.chains.last().copied(), self.waiting.len());
        let chain = match outer {
            Some(outer) if outer.loops_open == loops_open => return false,
            Some(outer) if !is_call => Chain { loops_open, is_call, first_waiting, ..outer },
            Some(outer @ Chain { has_call, .. }) => {
                let (level, depth) = (outer.inner_level(outer.place), outer.depth + usize::from(has_call));
                let place = Place { loops: 0, ..outer.place };
                Chain { loops_open, is_call, has_call: false, level, depth, first_waiting, place, ..outer }
            }
            None => {
                self.waiting.push((None, Start::of(out)));
                let place = Place { span: Span::NONE, loops: 0 };
                Chain { loops_open, is_call, running: None, has_call: false, level: 0, depth: 1, first_waiting, place }
            }
        };
        self.chains.push(chain);
        true
    }

    /// Notes the start of one of the user's routines.
    pub fn call(&mut self, called: &Called<'_>, out: &mut Output<'_, '_>) {
        self.trace.is_truncated |= self.calls == self.limit;
        let Some(chain) = self.chains.last().copied().filter(|_| self.is_recording()) else { return };
        let (routine, number) = (&called.program[called.id], self.calls + 1);
        let values = self.arguments.shown(called);
        let first = self.arguments.first_call(called, &values, number);
        let call = Call {
            number,
            name: routine.label.clone(),
            mode: called.mode(),
            is_function: routine.kind == RoutineKind::Function,
            depth: chain.depth,
            is_tail: chain.has_call,
            is_cached: false,
            repeats: (first != number).then_some(first),
            outcome: Outcome::Unfinished,
        };
        let place = if chain.place.span == Span::NONE { routine.span } else { chain.place.span };
        let entry = self.begin(EntryKind::Call(call), chain.level, values, place);
        self.calls = number;
        self.waiting.push((Some(entry), Start::of(out)));
        let place = Place { span: routine.span, loops: 0 };
        self.chains.pop();
        self.chains.push(Chain { running: Some(entry), has_call: true, place, ..chain });
    }

    pub fn reach(&mut self, place: Place) {
        let Some(chain) = self.chains.last_mut() else { return };
        chain.place = place;
        // A loop that ends after one turn with no calls is mostly a step of a path, which nobody takes for a loop.
        let is_idle = |entry: &Entry| {
            matches!(entry.kind, EntryKind::Iterations { last: 1, has_parameters: false, .. })
                && entry.level == chain.inner_level(place)
        };
        let last = self.trace.steps.last().filter(|step| step.place == place.span && !self.trace.lacks_iterations);
        if last.is_some_and(|step| is_idle(&self.trace.entries[step.entry])) {
            self.trace.steps.pop();
            self.trace.entries.pop();
        }
    }

    pub fn set_cached(&mut self, is_cached: bool) {
        let running = self.chains.last().and_then(|chain| chain.running).filter(|_| self.is_recording());
        running.and_then(|entry| self.call_mut(entry)).into_iter().for_each(|call| call.is_cached = is_cached);
    }

    /// Notes the start of an iteration, or with no `number` the end of a loop.
    pub fn iterate(&mut self, place: Place, number: Option<u64>, has_parameters: bool, values: Vec<Value>) {
        let Some(chain) = self.chains.last_mut() else { return };
        let level = chain.inner_level(place);
        chain.place = Place { loops: place.loops + u32::from(number.is_some()), ..place };
        let follows = |step: &Step| step.event == Event::Begin && step.place == place.span && !has_parameters;
        if self.trace.steps.last().is_some_and(follows)
            && let Some(Entry { kind: EntryKind::Iterations { last, .. }, values, .. }) = self.trace.entries.last_mut()
            && Some(*last + 1) == number
        {
            *last += 1;
            return values.clear();
        }
        let iterations = self.trace.entries.len() - self.calls;
        self.trace.lacks_iterations |= iterations >= self.limit.saturating_mul(ITERATIONS_PER_CALL);
        if !self.trace.lacks_iterations {
            let iteration = |first| EntryKind::Iterations { first, last: first, has_parameters };
            self.begin(number.map_or(EntryKind::LoopEnd, iteration), level, values, place.span);
        }
    }

    fn begin(&mut self, kind: EntryKind, level: usize, values: Vec<Value>, place: Span) -> EntryId {
        let (entry, caller) = (self.trace.entries.len(), self.chains.last().and_then(|chain| chain.running));
        self.trace.entries.push(Entry { kind, caller, level, values });
        self.trace.steps.push(Step { event: Event::Begin, entry, place });
        entry
    }

    /// Notes the end of the innermost call loop, and tells whether that is the end of a call.
    pub fn close_chain(&mut self, flow: &Result<Flow>, out: &mut Output<'_, '_>) -> bool {
        let Some(chain) = self.chains.pop() else { return true };
        for (entry, start) in self.waiting.split_off(chain.first_waiting) {
            let outcome = match flow {
                Ok(_) => Outcome::Returned(start.result(out).unwrap_or_else(|| "…".to_owned())),
                Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) => Outcome::Unfinished,
                Err(error) => Outcome::Failed(error.code().unwrap_or_default().to_owned()),
            };
            match (entry.and_then(|entry| self.call_mut(entry)), outcome) {
                (Some(call), outcome) => call.outcome = outcome,
                (None, Outcome::Returned(result)) => self.trace.result = Some(result),
                (None, _) => {}
            }
        }
        let Chain { is_call, running, has_call, place, .. } = chain;
        if let Some(outer) = self.chains.last_mut().filter(|_| !is_call) {
            *outer = Chain { running, has_call, place, ..*outer };
        } else if let Some(entry) = running.filter(|entry| has_call && *self.outcome(*entry) != Outcome::Unfinished) {
            // An error is shown where it arises, and after that at each call that it leaves.
            let last_return = self.trace.steps.last().filter(|step| step.event == Event::Return);
            let is_passed_on = last_return.is_some_and(|step| matches!(self.outcome(step.entry), Outcome::Failed(_)));
            let origin = flow.as_ref().err().filter(|_| !is_passed_on).and_then(|error| error.location());
            let place = origin.map_or(place.span, |location| self.trace.sources.span(location));
            self.trace.steps.push(Step { event: Event::Return, entry, place });
        }
        is_call
    }

    fn outcome(&self, entry: EntryId) -> &Outcome {
        self.trace.entries[entry].as_call().map_or(&Outcome::Unfinished, |call| &call.outcome)
    }

    fn call_mut(&mut self, entry: EntryId) -> Option<&mut Call> {
        if let EntryKind::Call(call) = &mut self.trace.entries[entry].kind { Some(call) } else { None }
    }

    pub fn finish(self) -> Trace {
        self.trace
    }
}

impl Chain {
    /// The level of what its running routine does at a place.
    fn inner_level(&self, place: Place) -> usize {
        self.level + usize::from(self.has_call) + place.loops as usize
    }
}

impl Start {
    fn of(out: &mut Output<'_, '_>) -> Self {
        match out {
            Output::Items { items, .. } => Self::Items(items.len()),
            Output::Events(content) => Self::Content(content.mark()),
        }
    }

    /// What the output has gained since then.
    fn result(self, out: &mut Output<'_, '_>) -> Option<String> {
        match (self, out) {
            (Self::Items(offset), Output::Items { items, .. }) => {
                Some(model::abridged(&items.clone().slice(offset.min(items.len())..items.len())))
            }
            (Self::Content(mark), Output::Events(content)) => content.since(mark?),
            _ => None,
        }
    }
}
