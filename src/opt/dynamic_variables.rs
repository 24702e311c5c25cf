//! Makes dynamic variables free for the code that does not read them.
//!
//! A `Bind` that nothing can see is dropped. A function unsets just those that it, or a template it calls, may read.

use crate::ir::{DynamicSet, DynamicVariable, Expr, Kind, Program, RoutineKind};
use crate::model::Sequence;

#[derive(Default)]
pub struct Trimmer {
    /// All that the program reads anywhere: what a template is taken to read.
    pub read_anywhere: DynamicSet,
    is_template: Vec<bool>,
}

impl Trimmer {
    pub fn survey(&mut self, program: &Program) {
        for routine in &program.routines {
            routine.body.walk(&mut |expr| self.read_anywhere |= expr.dynamic_variables());
        }
    }

    pub fn run(&mut self, program: &mut Program, first: usize) {
        let routines = &mut program.routines[first..];
        self.is_template.truncate(first);
        self.is_template.extend(routines.iter().map(|routine| routine.kind == RoutineKind::Template));
        for routine in routines {
            let read = self.trim(&mut routine.body);
            if routine.kind == RoutineKind::Template {
                continue;
            }
            for dynamic in DynamicVariable::ALL.into_iter().filter(|dynamic| read & dynamic.bit() != 0) {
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
            Kind::Bind(bind) if read_by_last & bind.dynamic.bit() == 0 => {
                *expr = bind.body.take();
                return read_by_last;
            }
            Kind::Bind(bind) => read_by_last &= !bind.dynamic.bit(),
            Kind::Call(call) if self.is_template[call.routine.0 as usize] => read |= self.read_anywhere,
            Kind::Apply(_) => read |= self.read_anywhere & !(DynamicVariable::Mode.bit() | DynamicVariable::Rule.bit()),
            _ => {}
        }
        read | read_by_last | expr.dynamic_variables()
    }
}
