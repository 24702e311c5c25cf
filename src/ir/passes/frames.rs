//! Gives each variable a slot in its routine's frame, and bounds the native stack that an expression can use.

use crate::ir::{Expr, Kind, Routine, Variable};
use crate::model::stack;

/// The evaluator's red zone has room for this many levels.
const LEVELS_BETWEEN_GUARDS: u32 = 32;

/// Slots are handed out like a stack, so a variable's is above those of all that are bound outside it.
struct Layout<'slots> {
    /// By variable.
    slots: &'slots mut [u32],
    next: u32,
    size: u32,
}

pub fn lay_out(routine: &mut Routine, slots: &mut [u32]) {
    let mut layout = Layout { slots, next: 0, size: 0 };
    routine.parameters.iter_mut().for_each(|parameter| layout.bind(parameter));
    layout.visit(&mut routine.body, 0);
    routine.frame_size = layout.size as usize;
}

impl Layout<'_> {
    fn bind(&mut self, variable: &mut Variable) {
        self.slots[variable.0 as usize] = self.next;
        *variable = Variable(self.next);
        self.next += 1;
        self.size = self.size.max(self.next);
    }

    fn renumber(&self, variable: &mut Variable) {
        *variable = Variable(self.slots[variable.0 as usize]);
    }

    fn visit(&mut self, expr: &mut Expr, depth: u32) {
        if depth > LEVELS_BETWEEN_GUARDS && !expr.operands().is_empty() {
            let (span, inferred, tail) = (expr.span, expr.inferred, expr.tail);
            self.visit(expr, 0);
            *expr = Expr::new(Kind::Guard(Box::new(expr.take())), span);
            (expr.inferred, expr.tail) = (inferred, tail);
            return;
        }
        let outer = self.next;
        // The evaluator follows branches and bodies in a loop, so they add no depth.
        match &mut expr.kind {
            Kind::Local { variable, .. } => self.renumber(variable),
            Kind::If(choice) => stack::guarded(|| {
                self.visit(&mut choice.condition, depth + 1);
                self.visit(&mut choice.then, depth);
                self.visit(&mut choice.otherwise, depth);
            }),
            Kind::Let(binding) => stack::guarded(|| {
                self.visit(&mut binding.value, depth + 1);
                self.bind(&mut binding.variable);
                self.visit(&mut binding.body, depth);
            }),
            other => {
                if let Kind::NextIteration(parameters) = other {
                    parameters.iter_mut().for_each(|(variable, _)| self.renumber(variable));
                }
                expr.bound_mut().into_iter().for_each(|variable| self.bind(variable));
                expr.for_each_operand(|operand| self.visit(operand, depth + 1));
            }
        }
        self.next = outer;
    }
}
