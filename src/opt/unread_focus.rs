//! Stops passing the focus to the named templates that never read it, as most recursive ones do not.
//!
//! Such an argument becomes `Sequence::UNSET`, for which the planner writes no instruction. A loop round the call then
//! has no use for its position and size either.

use crate::ir::{Expr, Kind, Program, RoutineKind};
use crate::model::Sequence;

/// One of the three parameters that carry a template's focus: three times its routine's number, plus its place.
type Part = usize;

/// Every routine of the program has its body.
pub fn drop_arguments(program: &mut Program) {
    let is_read = find_read(program);
    for routine in &mut program.routines {
        drop_within(&mut routine.body, &is_read);
    }
}

fn find_read(program: &Program) -> Vec<bool> {
    let mut passed_from: Vec<Vec<Part>> = vec![Vec::new(); 3 * program.routines.len()];
    let mut read = Vec::new();
    for (first, routine) in (0..).step_by(3).zip(&program.routines) {
        if routine.kind != RoutineKind::Template {
            read.extend(first..first + 3);
            continue;
        }
        let place_of = |expr: &Expr| routine.parameters.iter().take(3).position(|own| expr.as_local() == Some(*own));
        let mut own_reads = [0_isize; 3];
        routine.body.walk(&mut |expr| {
            place_of(expr).into_iter().for_each(|place| own_reads[place] += 1);
            let Kind::Call(call) = &expr.kind else { return };
            for (part, argument) in (3 * call.routine.0 as usize..).zip(call.arguments.iter().take(3)) {
                if let Some(place) = place_of(argument) {
                    own_reads[place] -= 1;
                    passed_from[part].push(first + place);
                }
            }
        });
        read.extend((0..3).filter(|place| own_reads[*place] > 0).map(|place| first + place));
    }
    let mut is_read = vec![false; passed_from.len()];
    while let Some(part) = read.pop() {
        is_read[part] = true;
        read.append(&mut passed_from[part]);
    }
    is_read
}

fn drop_within(expr: &mut Expr, is_read: &[bool]) {
    expr.for_each_operand(|operand| drop_within(operand, is_read));
    let Kind::Call(call) = &mut expr.kind else { return };
    for (argument, is_read) in call.arguments.iter_mut().zip(&is_read[3 * call.routine.0 as usize..][..3]) {
        if !is_read && matches!(argument.kind, Kind::Local(_) | Kind::Constant(_)) {
            *argument = Expr::constant(Sequence::UNSET, argument.span);
        }
    }
}
