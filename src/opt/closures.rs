//! Makes a routine of each inline function. The variables that it captures become further parameters.

use crate::ir::{Call, Expr, Kind, Program, Routine, RoutineId, RoutineKind};

pub fn lift(program: &mut Program) {
    for place in 0..program.routines.len() {
        let mut body = program.routines[place].body.take();
        lift_within(&mut body, &mut program.routines);
        program.routines[place].body = body;
    }
}

fn lift_within(expr: &mut Expr, routines: &mut Vec<Routine>) {
    expr.for_each_operand(|operand| lift_within(operand, routines));
    if !matches!(expr.kind, Kind::Lambda(_)) {
        return;
    }
    let captured = expr.free_variables();
    let (Kind::Lambda(lambda), span) = (&mut expr.kind, expr.span) else { return };
    let arity = lambda.parameters.len();
    routines.push(Routine {
        kind: RoutineKind::Function,
        label: lambda.name.as_ref().map_or_else(|| "an inline function".to_owned(), |name| format!("{name}#{arity}")),
        name: lambda.name.take(),
        span,
        is_user_defined: lambda.is_user_defined,
        signature: lambda.signature.clone(),
        parameters: [lambda.parameters.as_slice(), &captured].concat(),
        keywords: Vec::new(),
        body: lambda.body.take(),
    });
    let arguments = captured.into_iter().map(|variable| Expr::local(variable, span)).collect();
    expr.kind = Kind::Closure(Call { routine: RoutineId(routines.len() as u32 - 1), arguments });
}
