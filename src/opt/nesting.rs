//! Joins the variables that lead to one deferred argument, so that one test for an error serves them all.
//!
//! `let $a := A, $b := B return C` becomes `let $b := (let $a := A return B) return C`, if `C` does not read `$a`.
//! All is still computed in the same order.

use rustc_hash::FxHashMap;

use super::strictness::Demand;
use crate::ir::{Evaluation, Expr, Kind, Let, Variable};
use crate::model::stack;

struct Nester<'a> {
    demands: &'a FxHashMap<Variable, Demand>,
    /// How many reads of variables have been passed.
    clock: usize,
    last_reads: FxHashMap<Variable, usize>,
    has_nested: bool,
}

/// Tells whether it changed anything.
pub fn nest_passed(body: &mut Expr, demands: &FxHashMap<Variable, Demand>) -> bool {
    let mut nester = Nester { demands, clock: 0, last_reads: FxHashMap::default(), has_nested: false };
    if demands.values().filter(|demand| **demand == Demand::Passed).count() > 1 {
        nester.visit(body);
    }
    nester.has_nested
}

impl Nester<'_> {
    /// If the expression is the binding of a passed variable, gives the time at which its value ends.
    fn visit(&mut self, expr: &mut Expr) -> Option<usize> {
        match &mut expr.kind {
            Kind::Local(variable) => {
                self.clock += 1;
                self.last_reads.insert(*variable, self.clock);
            }
            Kind::Let(binding) if self.is_passed(binding) => return stack::guarded(|| self.visit_passed(expr)),
            _ => expr.for_each_operand(|operand| _ = self.visit(operand)),
        }
        None
    }

    fn is_passed(&self, binding: &Let) -> bool {
        binding.evaluation == Evaluation::Eager && self.demands.get(&binding.variable) == Some(&Demand::Passed)
    }

    fn visit_passed(&mut self, expr: &mut Expr) -> Option<usize> {
        let Kind::Let(outer) = &mut expr.kind else { return None };
        self.visit(&mut outer.value);
        let (own_end, inner_end) = (self.clock, self.visit(&mut outer.body));
        if inner_end.is_none_or(|end| self.last_reads.get(&outer.variable).is_some_and(|last| *last > end)) {
            return Some(own_end);
        }
        let mut swapped = outer.body.take();
        let Kind::Let(inner) = &mut swapped.kind else { return None };
        outer.body = inner.value.take();
        expr.inferred = outer.body.inferred;
        expr.tail = false;
        inner.value = expr.take();
        (*expr, self.has_nested) = (swapped, true);
        inner_end
    }
}
