//! Finds all the static errors of a stylesheet that has failed to compile.
//!
//! A compilation ends at its first error, so that a correct stylesheet pays nothing for recovery, and the error that a
//! caller gets does not depend on it. The survey then compiles the stylesheet again, on one thread and with a
//! `Collector` that recovers. It stops before the passes, which so never see a faulty program.
//!
//! | Recovery point | What takes the place of the culprit | Where |
//! |---|---|---|
//! | A module | Nothing | `load::mend` |
//! | A start tag | The likeliest spelling, or the tag without the attribute | `load::mend` |
//! | A declaration or an instruction | Nothing, but its parts are still checked | `salvage` |
//! | An attribute's value | An expression, a pattern or a type that fits anywhere | `compiler`, `pattern` |
//! | A subexpression | The empty sequence | `xpath::Compiler::lower` |

use std::sync::Arc;

use super::{Input, Options, declarations, lower_once};
use crate::ir::Draft;
use crate::model::{Collector, Error, ErrorKind};
use crate::runtime::Environment;
use crate::xpath::Builtins;

/// Adds the stylesheet's other errors to the one that ended its compilation.
#[cold]
pub fn with_all_errors(
    first: Error,
    input: Input,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
) -> Error {
    if first.kind() != ErrorKind::Static {
        return first;
    }
    // What the first compilation has said is not said again.
    let mut silent = environment.clone();
    silent.files.reading.warn = Arc::new(|_| {});
    silent.messages = Some(Arc::new(|_| {}));
    let (mut draft, errors) = (Draft::default(), Collector::recovering());
    draft.errors = errors.clone();
    let outcome = lower_once(draft, input, builtins, &silent, options, |mut compiler, package| {
        options.expression.map(|expression| expression.declare(&mut compiler, package));
        declarations::compile_package(&mut compiler, package)
    });
    match outcome {
        Err(error) if error.kind() == ErrorKind::Cancelled => error,
        outcome => errors.finish(first, outcome.err()),
    }
}
