//! Finds the calls in tail position: those after which their routine has nothing left to do but pending checks.

use crate::ir::{Expr, Kind};
use crate::model::stack;

/// Marks an expression in tail position, and tells whether it may end in a tail call.
pub fn mark(expr: &mut Expr) -> bool {
    expr.tail = stack::guarded(|| match &mut expr.kind {
        Kind::Call(_) | Kind::CallValue(_) | Kind::Apply(_) => true,
        Kind::If(choice) => mark(&mut choice.then) | mark(&mut choice.otherwise),
        Kind::Let(binding) => mark(&mut binding.body),
        Kind::Bind(bind) => mark(&mut bind.body),
        Kind::Convert(convert) => mark(&mut convert.value),
        // What comes before it has been sent to the output by then.
        Kind::Sequence(operands) => operands.last_mut().is_some_and(mark),
        // The body is not: its errors must still be caught.
        Kind::Try(attempt) => attempt.handlers.iter_mut().fold(false, |any, handler| mark(&mut handler.body) | any),
        _ => false,
    });
    expr.tail
}
