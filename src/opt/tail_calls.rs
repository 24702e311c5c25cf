//! Finds the calls in tail position: those after which their routine has nothing left to do but pending checks.

use crate::ir::{Expr, Kind, Program, RoutineKind, StaticType};
use crate::model::stack;

/// Works on the routines from `first` onwards.
pub fn run(program: &mut Program, first: usize) {
    for place in first..program.routines.len() {
        let mut body = program.routines[place].body.take();
        mark(&mut body, program);
        program.routines[place].body = body;
    }
}

/// Marks an expression in tail position, and tells whether it may end in a tail call.
fn mark(expr: &mut Expr, program: &Program) -> bool {
    if matches!(expr.kind, Kind::And(_) | Kind::Or(_)) && ends_in_boolean_call(expr, program) {
        *expr = as_conditional(expr);
    }
    let mark = |expr: &mut Expr| mark(expr, program);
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

/// A function that is declared to give one boolean gives its own effective boolean value.
fn ends_in_boolean_call(mut expr: &Expr, program: &Program) -> bool {
    while let Kind::And(operands) | Kind::Or(operands) = &expr.kind
        && let Some(last) = operands.last()
    {
        expr = last;
    }
    let Kind::Call(call) = &expr.kind else { return false };
    let callee = &program[call.routine];
    callee.kind == RoutineKind::Function && StaticType::from(&callee.signature.result) == StaticType::BOOLEAN
}

/// `a or b` as `if (a) then true() else b`, and `and` likewise.
fn as_conditional(junction: &mut Expr) -> Expr {
    let (span, is_or) = (junction.span, matches!(junction.kind, Kind::Or(_)));
    let (Kind::And(operands) | Kind::Or(operands)) = &mut junction.kind else { return junction.take() };
    let last = operands.pop().unwrap_or_else(|| Expr::constant(!is_or, span));
    let mut settled = Expr::constant(is_or, span);
    settled.inferred = StaticType::BOOLEAN;
    let earlier = if operands.len() == 1 { operands.remove(0) } else { junction.take() };
    let (then, otherwise) = if is_or { (settled, last) } else { (last, settled) };
    let mut conditional = Expr::conditional(earlier, then, otherwise, span);
    conditional.inferred = StaticType::BOOLEAN;
    conditional
}
