//! `xsl:try`.

use super::{Flow, Machine, Output, Runtime};
use crate::model::{Array, Error, NameTest, Result, Sequence};
use crate::plan::{Label, Try};

impl<'run, R: Runtime<'run>> Machine<'run, R> {
    /// After an error, sets `at` to the handler. A handler is not a block of its own, so it can end in a tail call.
    /// The body's items are held back until it has succeeded, which is how its output is rolled back.
    #[inline(never)]
    pub(super) fn attempt(&mut self, attempt: &'run Try, at: &mut Label, out: &mut Output<'_, '_>) -> Result<Flow> {
        let error = match self.collect(attempt.body, usize::MAX) {
            Ok(items) => return out.append(items),
            Err(error) => error,
        };
        let Some((_, handler)) = attempt.handlers.iter().find(|(codes, _)| takes(codes.as_deref(), &error)) else {
            return Err(error);
        };
        self.frames.current().set(attempt.error, error_variables(&error));
        *at = *handler;
        Ok(Flow::Done)
    }
}

fn takes(codes: Option<&[NameTest]>, error: &Error) -> bool {
    let Some(name) = error.name().filter(|_| error.is_catchable()) else { return false };
    codes.is_none_or(|codes| codes.iter().any(|code| code.matches(name)))
}

#[cold]
fn error_variables(error: &Error) -> Sequence {
    let (code, description) = (error.name().cloned().into(), error.message().into());
    let module = error.location().and_then(|location| location.source.uri.as_deref());
    let members = [code, description, error.value().clone(), module.into(), error.line().into(), error.column().into()];
    Array::from_iter(members).into()
}
