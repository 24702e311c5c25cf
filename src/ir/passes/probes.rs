//! Puts in the probes that a profile is made from. An ordinary program has none.

use std::mem;

use crate::ir::{Expr, Kind, Probe, Routine, RoutineId, Variable};

/// Binds the routine's entry probe to `token`. A binding takes no native stack, so the depth stays what it was.
pub fn insert(routine: &mut Routine, id: RoutineId, token: Variable) {
    announce_tail_calls(&mut routine.body);
    announce_turns(&mut routine.body, token);
    precede(&mut routine.body, Expr::new(Kind::Probe(Probe::Entry(id)), routine.span), token);
}

fn precede(body: &mut Expr, probe: Expr, token: Variable) {
    let Expr { inferred, tail, .. } = *body;
    *body = Expr::let_in(token, probe, body.take());
    (body.inferred, body.tail) = (inferred, tail);
}

/// Nothing reads `token`, so every loop can bind it again.
fn announce_turns(expr: &mut Expr, token: Variable) {
    expr.for_each_operand(|operand| announce_turns(operand, token));
    let each = match &mut expr.kind {
        Kind::For(each) | Kind::Filter(each) => &mut **each,
        Kind::Iterate(iterate) => &mut iterate.each,
        _ => return,
    };
    precede(&mut each.body, Expr::new(Kind::Probe(Probe::Turn), expr.span), token);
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
