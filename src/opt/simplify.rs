//! One walk from the leaves up, which infers each expression's type and then rewrites it by what is known.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inference;
use crate::ir::{Conversion, Draft, Expr, GlobalId, Iterate, Kind, Loop, RoutineId, RoutineKind, StaticType, Variable};
use crate::model::{Sequence, SequenceType, TypeSet, stack};

pub struct Simplifier<'draft> {
    pub draft: &'draft mut Draft,
    /// Only for the variables that have been met, which in a large program are few of them.
    facts: FxHashMap<Variable, Facts>,
    /// The result type of each routine that has been started.
    results: &'draft mut [Option<StaticType>],
    /// Whether a profile is to count the calls that the source has.
    pub is_profiled: bool,
    /// False while the types of a loop's parameters are still growing, and so cannot be relied on.
    is_rewriting: bool,
    /// Counts the times that a loop's parameter has been given a wider type.
    widenings: usize,
}

/// What is known about a variable.
#[derive(Clone)]
struct Facts {
    inferred: StaticType,
    uses: u32,
    /// What stands in for it everywhere.
    alias: Option<Alias>,
    /// A type that it has been converted to, if that says more than `inferred` can.
    declared: Option<Rc<SequenceType>>,
}

#[derive(Clone)]
enum Alias {
    Constant(Sequence),
    Local(Variable),
}

const UNKNOWN: Facts = Facts { inferred: StaticType::NEVER, uses: 0, alias: None, declared: None };

/// What one run leaves for the next.
#[derive(Default)]
pub struct Knowledge {
    results: Vec<Option<StaticType>>,
}

impl Knowledge {
    /// Leaves a routine alone, and takes its result to be of this type.
    pub fn assume_result(&mut self, RoutineId(id): RoutineId, result: StaticType) {
        self.results.resize(self.results.len().max(id as usize + 1), None);
        self.results[id as usize] = Some(result);
    }

    /// Makes way for new routines from `first` onwards.
    pub fn forget_results_from(&mut self, first: usize) {
        self.results.resize(first, Some(StaticType::ANY));
    }
}

/// Simplifies the routines from `first` onwards.
pub fn run(draft: &mut Draft, first: usize, is_profiled: bool, Knowledge { results }: &mut Knowledge) {
    let routines = draft.program.routines.len();
    results.resize(routines, None);
    let mut simplifier =
        Simplifier { draft, facts: FxHashMap::default(), results, is_profiled, is_rewriting: true, widenings: 0 };
    for id in first..routines {
        simplifier.result_of(RoutineId(id as u32));
    }
}

impl Simplifier<'_> {
    /// Simplifies a routine unless that has begun. A call from within it sees only the declared type.
    pub fn result_of(&mut self, id: RoutineId) -> StaticType {
        if let Some(known) = self.results[id.0 as usize] {
            return known;
        }
        let routine = self.draft.routine_mut(id);
        let (mut body, signature, parameters) =
            (routine.body.take(), routine.signature.clone(), routine.parameters.clone());
        self.results[id.0 as usize] = Some((&signature.result).into());
        parameters
            .into_iter()
            .zip(&signature.parameters)
            .for_each(|(variable, declared)| self.declare(variable, declared));
        let outer = (std::mem::replace(&mut self.is_rewriting, true), self.widenings);
        self.visit(&mut body);
        (self.is_rewriting, self.widenings) = outer;
        let inferred = body.inferred;
        self.results[id.0 as usize] = Some(inferred);
        self.draft.routine_mut(id).body = body;
        inferred
    }

    /// The value of a global variable that turns out to be a constant. An empty body may only be a stand-in.
    fn constant_global(&mut self, id: GlobalId) -> Option<Sequence> {
        let initialiser = self.draft.program.globals[id.0 as usize].initialiser;
        self.result_of(initialiser);
        self.draft.program[initialiser].body.as_constant().filter(|value| !value.is_empty()).cloned()
    }

    pub fn new_variable(&mut self, inferred: StaticType) -> Variable {
        let variable = self.draft.variable();
        self.assume(variable, inferred);
        variable
    }

    pub fn type_of(&self, variable: Variable) -> StaticType {
        self.facts.get(&variable).map_or(UNKNOWN.inferred, |facts| facts.inferred)
    }

    /// May count a use in code that has since been dropped, but never misses one.
    pub fn is_used(&self, variable: Variable) -> bool {
        self.facts.get(&variable).is_some_and(|facts| facts.uses > 0)
    }

    /// A new use of a variable.
    pub fn read(&mut self, variable: Variable, at: &Expr) -> Expr {
        self.simplified(Expr::local(variable, at.span))
    }

    /// For new code, which may hold copies of old.
    pub fn simplified(&mut self, mut expr: Expr) -> Expr {
        self.visit(&mut expr);
        expr
    }

    /// Takes back the uses in an expression that is being dropped.
    pub fn discard(&mut self, dropped: &Expr) {
        dropped.walk(&mut |expr| {
            if let Some(variable) = expr.as_local() {
                self.facts_of(variable).uses -= 1;
            }
        });
    }

    fn facts_of(&mut self, variable: Variable) -> &mut Facts {
        self.facts.entry(variable).or_insert(UNKNOWN)
    }

    fn assume(&mut self, variable: Variable, inferred: StaticType) {
        self.facts_of(variable).inferred = inferred;
    }

    fn declare(&mut self, variable: Variable, declared: &SequenceType) {
        self.assume(variable, declared.into());
        self.facts_of(variable).declared = (!declared.item.is_plain()).then(|| Rc::new(declared.clone()));
    }

    /// A type that a value has been converted to already, such as `element(row)` or `map(xs:string, xs:integer)`.
    pub fn declared_type<'a>(&'a self, value: &'a Expr) -> Option<&'a SequenceType> {
        match &value.kind {
            Kind::Local(variable) => self.facts.get(variable)?.declared.as_deref(),
            Kind::Call(call) => Some(&self.draft.program[call.routine])
                .filter(|routine| routine.kind == RoutineKind::Function)
                .map(|routine| &routine.signature.result),
            Kind::Convert(convert) if convert.check.conversion == Conversion::Function => Some(&convert.check.required),
            _ => None,
        }
    }

    fn widen(&mut self, variable: Variable, inferred: StaticType) {
        let wider = self.type_of(variable).or(inferred);
        if wider != self.type_of(variable) {
            self.assume(variable, wider);
            self.widenings += 1;
        }
    }

    fn visit(&mut self, expr: &mut Expr) {
        self.inline_loop(expr);
        self.coerce_inline_function(expr);
        match &mut expr.kind {
            Kind::Constant(_) => {}
            Kind::Global(id) if let Some(value) = self.constant_global(*id) => expr.kind = Kind::Constant(value),
            Kind::Local(variable) if self.is_rewriting => match self.facts_of(*variable).alias.clone() {
                Some(Alias::Constant(value)) => expr.kind = Kind::Constant(value),
                Some(Alias::Local(original)) => *expr = self.read(original, expr),
                None => self.facts_of(*variable).uses += 1,
            },
            _ => stack::guarded(|| self.visit_operands(expr)),
        }
        self.improve(expr);
    }

    /// Infers the type of an expression whose operands are done, and rewrites it.
    pub fn improve(&mut self, expr: &mut Expr) {
        expr.inferred = inference::infer(self, expr);
        // A rewrite may drop an operand, or change the order of two.
        if self.is_rewriting
            && !self.draft.has_effects(expr)
            && let Some(better) = self.rewrite(expr)
        {
            *expr = better;
        }
    }

    fn visit_operands(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            Kind::Let(binding) => {
                self.visit(&mut binding.value);
                self.assume(binding.variable, binding.value.inferred);
                let declared = self.declared_type(&binding.value).filter(|declared| !declared.item.is_plain());
                self.facts_of(binding.variable).declared = declared.cloned().map(Rc::new);
                if self.is_rewriting {
                    let constant = binding.value.as_constant().cloned().map(Alias::Constant);
                    self.facts_of(binding.variable).alias = constant.or(binding.value.as_local().map(Alias::Local));
                }
                self.visit(&mut binding.body);
            }
            Kind::For(each) | Kind::Filter(each) => {
                self.enter_loop(each);
                self.visit(&mut each.body);
                self.leave_loop(each);
            }
            Kind::Iterate(iterate) => self.visit_iterate(iterate),
            Kind::NextIteration(parameters) => {
                for (variable, value) in parameters {
                    self.visit(value);
                    self.widen(*variable, value.inferred);
                }
            }
            Kind::Lambda(lambda) => {
                let parameters = lambda.parameters.iter().zip(&lambda.signature.parameters);
                parameters.for_each(|(variable, declared)| self.declare(*variable, declared));
                self.visit(&mut lambda.body);
            }
            Kind::Try(attempt) => {
                self.assume(attempt.error, StaticType::one(TypeSet::ARRAY));
                expr.for_each_operand(|operand| self.visit(operand));
            }
            _ => expr.for_each_operand(|operand| self.visit(operand)),
        }
    }

    fn enter_loop(&mut self, each: &mut Loop) {
        self.visit(&mut each.source);
        self.assume(each.item, each.source.inferred.item());
        [each.position, each.size]
            .into_iter()
            .flatten()
            .for_each(|variable| self.assume(variable, StaticType::INTEGER));
    }

    fn leave_loop(&mut self, each: &mut Loop) {
        if self.is_rewriting {
            each.position = each.position.filter(|variable| self.is_used(*variable));
            each.size = each.size.filter(|variable| self.is_used(*variable));
        }
    }

    /// A parameter's type covers its first value and all that follow. Types only grow, so the search ends.
    fn visit_iterate(&mut self, iterate: &mut Iterate) {
        for (variable, initial) in &mut iterate.parameters {
            self.visit(initial);
            self.widen(*variable, initial.inferred);
        }
        self.enter_loop(&mut iterate.each);
        if self.is_rewriting {
            self.is_rewriting = false;
            let mut seen = None;
            while seen.replace(self.widenings) != Some(self.widenings) {
                self.visit(&mut iterate.each.body);
            }
            self.is_rewriting = true;
        }
        self.visit(&mut iterate.each.body);
        self.leave_loop(&mut iterate.each);
        self.visit(&mut iterate.completion);
    }
}
