//! Gives each expression its shortcut, once variables have their slots.

use crate::ir::{Expr, Shortcut};

pub fn mark(expr: &mut Expr) {
    expr.for_each_operand(mark);
    expr.shortcut = Shortcut::of(expr);
}
