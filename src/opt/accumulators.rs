//! Orders arguments so that an accumulator grows after everything else has read it.
//!
//! In `f(($seen, $x), count($seen))` the append is not the last use of `$seen`, and would have to copy it.

use smallvec::SmallVec;

use super::simplify::Simplifier;
use crate::ir::{Expr, Kind, Variable};

/// Binds, ahead of a call or a next iteration, the arguments that read what an earlier one grows.
pub fn read_before_growing(simplifier: &mut Simplifier<'_>, expr: &mut Expr) -> Option<Expr> {
    let mut growing = SmallVec::<[Variable; 4]>::new();
    let mut readers = Vec::new();
    for argument in expr.operands_mut() {
        let grown = grown_by(argument);
        let only_reads = |variable: &Variable| !grown.contains(variable) && argument.reads(*variable);
        if argument.as_local().is_none() && growing.iter().any(only_reads) {
            let variable = simplifier.new_variable(argument.inferred);
            let read = simplifier.read(variable, argument);
            readers.push((variable, std::mem::replace(argument, read)));
        }
        growing.extend(grown);
    }
    if readers.is_empty() {
        return None;
    }
    let bind = |body: Expr, (variable, value)| {
        let inferred = body.inferred;
        let mut binding = Expr::let_in(variable, value, body);
        binding.inferred = inferred;
        binding
    };
    Some(readers.into_iter().rfold(expr.take(), bind))
}

/// The variables whose values the result may be a longer version of.
fn grown_by(argument: &Expr) -> SmallVec<[Variable; 4]> {
    let operands = match &argument.unconverted().kind {
        Kind::Sequence(operands) => operands.as_slice(),
        Kind::CallBuiltin(call) => &call.arguments[..call.arguments.len().min(call.properties.grown_arguments)],
        _ => &[],
    };
    operands.iter().filter_map(|operand| operand.unconverted().as_local()).collect()
}
