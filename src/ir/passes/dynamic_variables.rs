//! Makes dynamic variables free for the code that does not read them.
//!
//! A `Bind` that nothing can see is dropped. A function unsets just those that it, or a template it calls, may read.

use crate::ir::{DynamicVariable, Expr, Kind, Program, RoutineKind, Search};
use crate::model::Sequence;

/// A bit for each dynamic variable.
pub type DynamicSet = u16;

const fn bit(dynamic: DynamicVariable) -> DynamicSet {
    1 << dynamic as u16
}

#[derive(Default)]
pub struct Trimmer {
    /// All that the program reads anywhere: what a template is taken to read.
    pub read_anywhere: DynamicSet,
    is_template: Vec<bool>,
}

pub fn read_directly(expr: &Expr) -> DynamicSet {
    match &expr.kind {
        Kind::Dynamic(dynamic) => bit(*dynamic),
        Kind::Leaf(leaf) if leaf.unescaped => bit(DynamicVariable::FinalOutput),
        Kind::Apply(apply) => {
            let mode = if apply.mode.is_none() { bit(DynamicVariable::Mode) } else { 0 };
            if matches!(apply.search, Search::All) { mode } else { mode | bit(DynamicVariable::Rule) }
        }
        _ => 0,
    }
}

impl Trimmer {
    pub fn run(&mut self, program: &mut Program, first: usize) {
        let routines = &mut program.routines[first..];
        routines.iter().for_each(|routine| routine.body.walk(&mut |expr| self.read_anywhere |= read_directly(expr)));
        self.is_template.truncate(first);
        self.is_template.extend(routines.iter().map(|routine| routine.kind == RoutineKind::Template));
        for routine in routines {
            let read = self.trim(&mut routine.body);
            if routine.kind == RoutineKind::Template {
                continue;
            }
            for dynamic in DynamicVariable::ALL.into_iter().filter(|dynamic| read & bit(*dynamic) != 0) {
                let (inferred, unset) = (routine.body.inferred, Expr::constant(Sequence::UNSET, routine.span));
                routine.body = Expr::bind(dynamic, unset, routine.body.take());
                routine.body.inferred = inferred;
            }
        }
    }

    /// Gives the dynamic variables whose values on entry the expression may read.
    fn trim(&self, expr: &mut Expr) -> DynamicSet {
        let (mut read, mut read_by_last) = (0, 0);
        expr.for_each_operand(|operand| read |= std::mem::replace(&mut read_by_last, self.trim(operand)));
        match &mut expr.kind {
            Kind::Bind(bind) if read_by_last & bit(bind.dynamic) == 0 => {
                *expr = bind.body.take();
                return read_by_last;
            }
            Kind::Bind(bind) => read_by_last &= !bit(bind.dynamic),
            Kind::Call(call) if self.is_template[call.routine.0 as usize] => read |= self.read_anywhere,
            Kind::Apply(_) => read |= self.read_anywhere & !(bit(DynamicVariable::Mode) | bit(DynamicVariable::Rule)),
            _ => {}
        }
        read | read_by_last | read_directly(expr)
    }
}
