//! What a routine that ends in a tail call still has to do: check its result, and restore what it has changed.
//!
//! Take `<xsl:function name="f" as="xs:integer">` that ends in a call of `g`. The result of `g` must still be checked,
//! which seems to rule out a tail call. So before that call, `f` runs `Op::CheckLater`, which adds a *task* to a list.
//! Then it makes an ordinary tail call, and is gone. When the last routine of the chain has returned, the call loop
//! does the tasks of that chain, the latest first.
//!
//! A call loop drops the checks that others make needless, and keeps one of each other task. So its tasks never outgrow
//! its output. The items to be checked are held until then, even where the output could stream them.
//! Most such checks never get here: the optimiser drops one where the callee's type is known to fit.

use std::mem;
use std::sync::Arc;

use super::{Flow, Machine, Output, Running, Runtime};
use crate::ir::{Check, DynamicVariable, Span};
use crate::limits;
use crate::model::{Bookmark, ItemType, Result, Sequence, Signature};
use crate::plan::Label;

#[derive(Default)]
pub struct Pending<'run> {
    /// Those of all open call loops, the outermost first.
    tasks: Vec<Task<'run>>,
    /// Where those of the innermost start.
    first: usize,
}

enum Task<'run> {
    /// Checks the output from an offset on. What lies before that was sent before the check was asked for.
    Check(ResultCheck<'run>, usize),
    Restore(DynamicVariable, Sequence),
    /// Goes back to a program, after a function item of another.
    Resume(&'run Running),
    /// Names in an error the node that a tail call has applied a rule to, since its caller is gone.
    Blame(Bookmark),
    /// Tells the runtime, for a profile or a trace.
    ReportReturn,
}

enum ResultCheck<'run> {
    Declared(&'run Check, &'run Running, Span),
    /// The result of a function item that was coerced to this signature.
    Coerced(Arc<Signature>),
}

impl ResultCheck<'_> {
    fn is_equivalent(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Declared(one, ..), Self::Declared(other, ..)) => one.is_equivalent(other),
            (Self::Coerced(one), Self::Coerced(other)) => Arc::ptr_eq(one, other) || one.result == other.result,
            _ => false,
        }
    }

    fn item_type(&self) -> &ItemType {
        match self {
            Self::Declared(check, ..) => &check.required.item,
            Self::Coerced(signature) => &signature.result.item,
        }
    }

    fn apply(&self, value: Sequence) -> Result<Sequence> {
        match self {
            Self::Declared(check, running, span) => check.apply(value).map_err(|error| running.locate(error, *span)),
            Self::Coerced(signature) => {
                signature.result.convert(value).map_err(|error| error.during("the result of a function item"))
            }
        }
    }
}

impl<'run> Pending<'run> {
    /// Starts the tasks of a new call loop, and gives what `Machine::finish_pending` needs to return to the outer one.
    #[inline]
    pub(super) fn open(&mut self) -> usize {
        mem::replace(&mut self.first, self.tasks.len())
    }

    /// Asks for a check of all that is sent to `out` from now on. False if `out` streams or is limited: see `collect_rest`.
    #[inline(never)]
    pub(super) fn try_defer_check(
        &mut self,
        check: &'run Check,
        span: Span,
        running: &'run Running,
        out: &Output<'_, '_>,
    ) -> bool {
        out.collected().map(|items| self.add_check(ResultCheck::Declared(check, running, span), items)).is_some()
    }

    pub(super) fn check_coerced(&mut self, signature: &Arc<Signature>, out: &Output<'_, '_>) {
        self.add_check(ResultCheck::Coerced(signature.clone()), out.collected().unwrap_or(&Sequence::EMPTY));
    }

    /// Of equivalent checks, the oldest covers the most items, so it finds a wrong one or too many. The newest covers the
    /// fewest, so it finds too few. One between them matters only if it has items to convert that a check of another
    /// type would otherwise meet first.
    fn add_check(&mut self, check: ResultCheck<'run>, items: &Sequence) {
        let mut checks = self.tasks.iter().enumerate().skip(self.first).rev().filter_map(|(place, task)| match task {
            Task::Check(other, offset) => Some((place, other, *offset)),
            _ => None,
        });
        if let Some((place, _, offset)) = checks.find(|(_, other, _)| other.is_equivalent(&check)) {
            let (own, mut has_rival) = (check.item_type(), false);
            let mut older = checks.inspect(|(_, other, _)| has_rival |= !own.converts_alike_after(other.item_type()));
            if older.any(|(_, other, _)| other.is_equivalent(&check))
                && (!has_rival || (offset..).map_while(|at| items.get(at)).all(|item| own.matches(&item)))
            {
                self.tasks.remove(place);
            }
        }
        self.add(Task::Check(check, items.len()));
    }

    /// Asks for a dynamic variable to get a value back. Only the oldest value needs restoring.
    #[inline]
    pub fn restore(&mut self, variable: DynamicVariable, outer: Sequence) {
        if !self.has(|task| matches!(task, Task::Restore(other, _) if *other == variable)) {
            self.add(Task::Restore(variable, outer));
        }
    }

    /// Only the latest node counts.
    #[inline]
    pub fn blame(&mut self, node: Bookmark) {
        match self.tasks[self.first..].iter_mut().find(|task| matches!(task, Task::Blame(_))) {
            Some(task) => *task = Task::Blame(node),
            None => self.add(Task::Blame(node)),
        }
    }

    pub(super) fn context_node(&self) -> Option<Bookmark> {
        self.tasks[self.first..]
            .iter()
            .find_map(|task| if let Task::Blame(it) = task { Some(it.clone()) } else { None })
    }

    pub(super) fn resume(&mut self, running: &'run Running) {
        if !self.has(|task| matches!(task, Task::Resume(_))) {
            self.add(Task::Resume(running));
        }
    }

    /// The profile asks for this on entry to a call loop, and not for its tail calls.
    pub fn report_return(&mut self) {
        self.add(Task::ReportReturn);
    }

    #[inline]
    fn has(&self, is_it: impl Fn(&Task<'run>) -> bool) -> bool {
        self.tasks[self.first..].iter().any(is_it)
    }

    #[inline]
    fn add(&mut self, task: Task<'run>) {
        limits::claim_growth::<Task<'_>>(self.tasks.len(), self.tasks.capacity());
        self.tasks.push(task);
    }
}

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// For an `Op::CheckLater` whose output would pass items on unchecked, as events do. It runs the rest of the routine,
    /// from that same instruction, in a call loop that collects them. All later tail calls stay in that loop and find
    /// an output that collects, so this nests only once, and adds one to the depth.
    #[inline(never)]
    pub(super) fn collect_rest(&mut self, rest: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        let mut buffer = Output::collector();
        self.run_in_own_loop(rest, &mut buffer)?;
        out.append(buffer.into_items())
    }

    /// Runs the rest of the routine and its tail calls, all of them with this output.
    pub fn run_in_own_loop(&mut self, rest: Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.with_room(|machine| machine.call_loop(0, out, |machine, out| machine.run_nested(rest, out)))
    }

    /// Does the tasks of the innermost call loop, which has come to this `end`.
    #[inline(always)]
    pub(super) fn finish_pending(&mut self, outer: usize, end: Result<Flow>, out: &mut Output<'_, '_>) -> Result<Flow> {
        let first = mem::replace(&mut self.pending.first, outer);
        if self.pending.tasks.len() == first { end } else { self.do_tasks(first, end, out) }
    }

    /// After an error there is nothing to check, but the rest is still done.
    #[inline(never)]
    fn do_tasks(&mut self, first: usize, mut flow: Result<Flow>, out: &mut Output<'_, '_>) -> Result<Flow> {
        while self.pending.tasks.len() > first
            && let Some(task) = self.pending.tasks.pop()
        {
            match task {
                Task::Check(check, offset) => {
                    let Output::Items { items, .. } = out else { continue };
                    flow = flow.and_then(|flow| items.revise(offset, |items| check.apply(items)).map(|()| flow));
                }
                Task::Restore(variable, value) => self.dynamic_values[variable as usize].set(value),
                Task::Resume(running) => self.running = running,
                Task::Blame(node) => flow = flow.map_err(|it| it.in_context(self.stack.open_calls() + 1, Some(node))),
                Task::ReportReturn => self.runtime.call_returned(&flow, out),
            }
        }
        flow
    }
}
