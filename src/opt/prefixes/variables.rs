//! Variables of which only the first few items are read.
//!
//! One that is read once gives way to its value. One whose readers each take a constant number is cut off after the most.

use rustc_hash::FxHashMap;

use super::{Wanted, is_producer, limit, takes_few};
use crate::ir::{Expr, GlobalId, Kind, Program, RoutineId, Variable};
use crate::model::stack;

struct Reads {
    wanted: Wanted,
    /// The `Survey::depth` of the only one, if there is only one.
    depth: Option<usize>,
}

enum Treatment {
    Limit(usize),
    Substitute,
}

#[derive(Default)]
struct Survey {
    routine: RoutineId,
    /// Within how many places the expression at hand lies where a value would not mean or cost the same as outside.
    depth: usize,
    /// For each variable in scope whose value is a producer.
    reads: FxHashMap<Variable, Option<Reads>>,
    globals: FxHashMap<GlobalId, Wanted>,
    treatments: FxHashMap<Variable, Treatment>,
    /// The values whose bindings have been passed, and whose reads are still to come.
    on_their_way: FxHashMap<Variable, Expr>,
}

/// Works on the routines from `first` onwards, and on global variables too if it `sees_every_body`.
pub fn run(program: &mut Program, first: usize, sees_every_body: bool) {
    let mut survey = Survey::default();
    for (routine, id) in program.routines[first..].iter_mut().zip(first as u32..) {
        survey.routine = RoutineId(id);
        survey.visit(&routine.body, Wanted::Result);
        if !survey.treatments.is_empty() {
            survey.treat(&mut routine.body);
        }
    }
    for (GlobalId(id), wanted) in survey.globals.into_iter().filter(|_| sees_every_body) {
        let value = &mut program.routines[program.globals[id as usize].initialiser.0 as usize].body;
        if let (Wanted::First(count), true) = (wanted, is_producer(value)) {
            limit(value, count);
        }
    }
}

/// For a loop such as `(1, 2) ! f(.)`, which nothing would be gained by cutting off.
fn has_at_most(value: &Expr, count: usize) -> bool {
    matches!(&value.kind, Kind::For(each)
        if !each.body.inferred.allows_many() && each.source.as_constant().is_some_and(|items| items.len() <= count))
}

impl Survey {
    fn visit(&mut self, expr: &Expr, wanted: Wanted) {
        match &expr.kind {
            Kind::Constant(_) => {}
            Kind::Global(id) => _ = self.globals.entry(*id).and_modify(|all| *all = all.or(wanted)).or_insert(wanted),
            Kind::Local(variable) => {
                let Some(reads) = self.reads.get_mut(variable) else { return };
                *reads = Some(match reads {
                    None => Reads { wanted, depth: Some(self.depth) },
                    Some(earlier) => Reads { wanted: earlier.wanted.or(wanted), depth: None },
                });
            }
            _ => stack::guarded(|| self.visit_operands(expr, wanted)),
        }
    }

    fn visit_operands(&mut self, expr: &Expr, wanted: Wanted) {
        if let Kind::Let(binding) = &expr.kind {
            self.reads.extend(is_producer(&binding.value).then_some((binding.variable, None)));
            self.visit(&binding.body, wanted);
            let wanted = self.decide(binding.variable, &binding.value).unwrap_or(Wanted::All);
            return self.visit(&binding.value, wanted);
        }
        if wanted == Wanted::All && self.reads.is_empty() && !takes_few(expr) {
            return expr.look_at_operands(|operand| self.visit(operand, Wanted::All));
        }
        for (place, operand) in expr.operands().into_iter().enumerate() {
            let is_apart = match expr.kind {
                Kind::For(_) | Kind::Filter(_) | Kind::Bind(_) => place > 0,
                Kind::Iterate(_) | Kind::Try(_) | Kind::ResultDocument(_) | Kind::Memoize(_) => true,
                _ => false,
            };
            self.depth += usize::from(is_apart);
            self.visit(operand, wanted.of_operand(expr, place));
            self.depth -= usize::from(is_apart);
        }
    }

    /// Gives how much of the value will be computed, if that is not all.
    fn decide(&mut self, variable: Variable, value: &Expr) -> Option<Wanted> {
        let Reads { wanted, depth } = self.reads.remove(&variable)??;
        // In `let $rest := f($n + 1) return ($n, $rest)` the recursion may have no end but the caller's.
        let recurses = matches!(&value.unconverted().kind, Kind::Call(call) if call.routine == self.routine);
        let treatment = match wanted {
            _ if depth == Some(self.depth) && (wanted.may_stop() || wanted == Wanted::Result && recurses) => {
                Treatment::Substitute
            }
            Wanted::First(count) if !has_at_most(value, count) => Treatment::Limit(count),
            _ => return None,
        };
        self.treatments.insert(variable, treatment);
        Some(wanted)
    }

    fn treat(&mut self, expr: &mut Expr) {
        loop {
            match &mut expr.kind {
                Kind::Let(binding) if let Some(treatment) = self.treatments.remove(&binding.variable) => {
                    match treatment {
                        Treatment::Limit(count) => limit(&mut binding.value, count),
                        Treatment::Substitute => {
                            self.on_their_way.insert(binding.variable, binding.value.take());
                            *expr = binding.body.take();
                        }
                    }
                }
                Kind::Local(variable) if let Some(value) = self.on_their_way.remove(variable) => *expr = value,
                _ => return expr.for_each_operand(|operand| self.treat(operand)),
            }
        }
    }
}
