//! Puts in the probes that a profile is made from. An ordinary program has none.

use std::mem;

use crate::ir::{Expr, Kind, Probe, Routine, RoutineId, Variable};

/// Binds the routine's entry probe to `token`. A binding takes no native stack, so the depth stays what it was.
pub fn insert(routine: &mut Routine, id: RoutineId, token: Variable) {
    announce_tail_calls(&mut routine.body);
    let Expr { inferred, tail, .. } = routine.body;
    routine.body = Expr::let_in(token, Expr::new(Kind::Probe(Probe::Entry(id)), routine.span), routine.body.take());
    (routine.body.inferred, routine.body.tail) = (inferred, tail);
}

/// As an extra argument, the probe runs when no other can fail any more. It lands in the slot of the callee's token.
fn announce_tail_calls(expr: &mut Expr) {
    match &mut expr.kind {
        _ if !expr.tail => {}
        Kind::Call(call) => {
            let probe = Expr::new(Kind::Probe(Probe::TailCall), expr.span);
            call.arguments = mem::take(&mut call.arguments).into_iter().chain([probe]).collect();
        }
        _ => expr.for_each_operand(announce_tail_calls),
    }
}
