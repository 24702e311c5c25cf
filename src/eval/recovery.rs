//! `xsl:try`.

use super::Machine;
use super::output::{Flow, Output};
use crate::ir::{Handler, Try};
use crate::model::{Array, Error, Result, Sequence};

impl<'run> Machine<'run> {
    /// The body's items are held back until it has succeeded, which is how its output is rolled back.
    #[inline(never)]
    pub(super) fn attempt(&mut self, attempt: &'run Try, out: &mut Output<'_, '_>) -> Result<Flow> {
        let (top, mut buffer) = (self.slots.top(), Output::collector());
        match self.push(&attempt.body, &mut buffer) {
            Ok(flow) => Ok(out.append(buffer.into_items())?.or(flow)),
            Err(error) => {
                let Some(handler) = attempt.handlers.iter().find(|handler| takes(handler, &error)) else {
                    return Err(error);
                };
                self.slots.truncate(top);
                self.slots.set(attempt.error, particulars(&error));
                self.push(&handler.body, out)
            }
        }
    }
}

fn takes(handler: &Handler, error: &Error) -> bool {
    let Some(name) = error.name().filter(|_| error.is_catchable()) else { return false };
    handler.codes.as_ref().is_none_or(|codes| codes.iter().any(|code| code.matches(name)))
}

#[cold]
fn particulars(error: &Error) -> Sequence {
    let (code, description) = (error.name().cloned().into(), error.message().into());
    let module = error.location().and_then(|location| location.source.uri.as_deref());
    let members = [code, description, error.value().clone(), module.into(), error.line().into(), error.column().into()];
    Array::from_iter(members).into()
}
