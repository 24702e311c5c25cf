//! Gives each expression its shortcut, once variables have their slots.

use crate::ir::{Expr, Kind, Shortcut};

pub fn mark(expr: &mut Expr) {
    expr.for_each_operand(mark);
    expr.shortcut = Shortcut::of(expr);
    if let Kind::Apply(apply) = &mut expr.kind {
        apply.contents = super::contents::selected_by(&apply.select);
    }
}
