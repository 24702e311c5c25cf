//! Errors that do not end the run: those that `xsl:try` catches, and those that wait until their variable is read.

use super::{Flow, Machine, Output, Runtime};
use crate::ir::DynamicVariable::TryDepth;
use crate::model::{Bookmark, Content, Error, Recording, Result, Sequence};
use crate::plan::{Label, Try};

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// After an error, sets `at` to the handler. A handler is not a block of its own, so it can end in a tail call.
    /// What the body sends is held back until it has succeeded, which is how its output is rolled back.
    #[inline(never)]
    pub(super) fn attempt(&mut self, attempt: &'run Try, at: &mut Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        let outer = self.try_depth();
        self.dynamic_values[TryDepth as usize].set(outer + 1);
        let sent = match out {
            Output::Events(content) => self.record(attempt.body, content),
            Output::Items { .. } => self.collect(attempt.body, usize::MAX).map(|items| out.append(items)),
        };
        self.dynamic_values[TryDepth as usize].set(outer);
        sent.unwrap_or_else(|error| {
            let handler = attempt.handlers.iter().find(|(codes, _)| error.is_caught_by(outer, codes.as_deref()));
            let Some((_, handler)) = handler else { return Err(error) };
            self.frames.current().set(attempt.error, error.particulars());
            *at = *handler;
            Ok(Flow::Done)
        })
    }

    /// The outer error can be caught. The inner one comes of writing the content, which is no part of the body.
    ///
    /// Strictly, neither is the placing of an item, such as an attribute that comes too late. But stylesheets rely on
    /// Saxon, which catches that error too, and keeps the items before it.
    #[inline(never)]
    fn record(&mut self, body: Label, content: &mut Content<'_>) -> Result<Result<Flow>> {
        let mut recording = Recording::default();
        self.run_block(body, &mut Output::Events(&mut recording.content()))?;
        match recording.replay(content) {
            Err(error) if Content::is_refusal(&error) => Err(error),
            written => Ok(written.map(|()| Flow::Done)),
        }
    }

    fn try_depth(&self) -> i64 {
        self.dynamic_values[TryDepth as usize].as_integer().unwrap_or(0)
    }

    /// Gives the error of an instruction its place and its node. If there is a landing, defers it and tells where to go on.
    #[cold]
    #[inline(never)]
    pub(super) fn land(&mut self, error: Error, failed: Label) -> Result<Label> {
        let error = self.running.locate(error, self.frames.plan.code[failed.0 as usize].span);
        let (plan, depth) = (self.frames.plan, self.stack.open_calls());
        let node = plan.context_node(failed, self.frames.split(0).1).cloned().map(Bookmark::Held);
        let error = error.in_context(depth, node.or_else(|| self.pending.context_node())).having_asked(depth);
        let Some(landing) = plan.landing(failed) else { return Err(error) };
        let error = error.deferred_at(self.try_depth());
        if !error.may_wait() {
            return Err(error);
        }
        self.running.program.become_wary();
        self.frames.clear_from(landing.first_unused);
        *self.frames.slot(landing.to) = Sequence::deferring(error);
        Ok(landing.next)
    }
}
