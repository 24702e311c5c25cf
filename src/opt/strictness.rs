//! Strictness analysis: which variables each part of a routine is certain to read, and which parameters each routine.
//!
//! A *region* is an expression that runs only on some condition, such as a branch or the body of a loop, or whose
//! errors are deferred. What a region reads is not certain for the code round it. Not knowing only costs a test.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inference::is_index;
use crate::ir::{Call, Evaluation, Expr, Intrinsic, Kind, Program, Role, Routine, RoutineId, RoutineKind, Variable};
use crate::model::stack;

/// A bit for each parameter that a routine is certain to read. Those beyond the last bit count as such.
pub type StrictParameters = u64;

/// What some code is certain to do with a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    /// It uses it for an argument that may never be read. So the value is needed, but an error in it must wait.
    Passed,
    Read,
}

type Demands = FxHashMap<Variable, Demand>;

#[derive(Default)]
pub struct Strictness {
    /// By the address of their expressions.
    pub regions: FxHashMap<usize, Region>,
    /// What the body of each `Let` does with its variable, where that is certain.
    pub demands: Demands,
    /// False if every variable and argument is certain to be read, so that all can stay as it is.
    pub has_doubts: bool,
}

pub struct Region {
    /// The variables from outside it that it is certain to read.
    pub reads: Vec<Variable>,
    /// Whether it is an argument that the callee may not read.
    pub is_optional_argument: bool,
}

/// The strict parameters that are known without a look at the routine's body.
pub fn known_strict(routine: &Routine) -> StrictParameters {
    let mut body = &routine.body;
    while let Kind::Bind(bind) = &body.kind {
        body = &bind.body;
    }
    if let Kind::Memoize(_) = body.kind { StrictParameters::MAX } else { (1 << focus_parameters(routine)) - 1 }
}

/// How many of the first parameters are the focus, which never fails.
pub fn focus_parameters(routine: &Routine) -> usize {
    if routine.kind == RoutineKind::Template { 3 } else { 0 }
}

/// Analyses one routine, given what is known of those that it calls.
pub fn analyse(
    routine: &Routine,
    strict: &mut dyn FnMut(RoutineId) -> StrictParameters,
) -> (Strictness, StrictParameters) {
    let (found, region, hoisted) = Default::default();
    let mut analysis = Analysis { strict, found, region, hoisted, may_end_run: false };
    let demands = analysis.region(&routine.body, false);
    let places = routine.parameters.iter().zip(0..StrictParameters::BITS);
    let read = places.filter(|(parameter, _)| demands.get(parameter) == Some(&Demand::Read));
    (analysis.found, read.fold(known_strict(routine), |strict, (_, place)| strict | 1 << place))
}

/// Analyses the routines that `strict` does not cover yet, each after those that it calls, and adds them to that.
pub fn analyse_rest(program: &Program, strict: &mut Vec<StrictParameters>) -> Vec<Strictness> {
    let first = strict.len();
    strict.extend(program.routines[first..].iter().map(known_strict));
    let found = program.routines[first..].iter().map(|_| None).collect();
    let mut survey = Survey { program, strict, first, found };
    (first..program.routines.len()).for_each(|id| _ = survey.strict_parameters(RoutineId(id as u32)));
    survey.found.into_iter().flatten().collect()
}

struct Survey<'a> {
    program: &'a Program,
    strict: &'a mut [StrictParameters],
    first: usize,
    /// For each routine from `first` onwards that has been started.
    found: Vec<Option<Strictness>>,
}

impl Survey<'_> {
    /// A routine that calls itself is taken to read all its parameters, and then fewer, until that holds.
    fn strict_parameters(&mut self, id: RoutineId) -> StrictParameters {
        let (place, program) = (id.0 as usize, self.program);
        let Some(own) = place.checked_sub(self.first).filter(|own| self.found[*own].is_none()) else {
            return self.strict[place];
        };
        self.found[own] = Some(Strictness::default());
        let mut assumed = StrictParameters::MAX;
        loop {
            let mut is_recursive = false;
            let (found, strict) = analyse(&program[id], &mut |callee| {
                is_recursive |= callee == id;
                if callee == id { assumed } else { stack::guarded(|| self.strict_parameters(callee)) }
            });
            let parameters = program[id].parameters.len() as u32;
            let wrong = assumed & !strict & !StrictParameters::MAX.checked_shl(parameters).unwrap_or(0);
            if !is_recursive || wrong == 0 {
                (self.found[own], self.strict[place]) = (Some(found), strict);
                return strict;
            }
            assumed &= strict;
        }
    }
}

struct Analysis<'a> {
    strict: &'a mut dyn FnMut(RoutineId) -> StrictParameters,
    found: Strictness,
    /// Those of the innermost region, so far.
    region: Demands,
    /// The variables that stand for a hoisted value.
    hoisted: FxHashSet<Variable>,
    /// Whether some code has been seen that raises an error on purpose.
    may_end_run: bool,
}

impl Analysis<'_> {
    fn note(&mut self, variable: Variable, demand: Demand) {
        self.region.entry(variable).and_modify(|known| *known = demand.max(*known)).or_insert(demand);
    }

    fn region(&mut self, expr: &Expr, is_optional_argument: bool) -> Demands {
        let outer = mem::take(&mut self.region);
        self.visit(expr);
        let demands = mem::replace(&mut self.region, outer);
        let read = demands.iter().filter(|(_, demand)| **demand == Demand::Read);
        let reads = Vec::from_iter(read.map(|(variable, _)| *variable));
        if is_optional_argument || !reads.is_empty() {
            self.found.regions.insert(expr.address(), Region { reads, is_optional_argument });
        }
        demands
    }

    fn perhaps(&mut self, expr: &Expr) {
        self.region(expr, false);
    }

    fn deferred(&mut self, expr: &Expr, is_argument: bool) {
        self.found.has_doubts |= !is_argument || expr.as_local().is_none();
        self.region(expr, is_argument).into_keys().for_each(|variable| self.note(variable, Demand::Passed));
    }

    fn argument(&mut self, argument: &Expr, is_read: bool) {
        // A literal of the wrong type is a mistake wherever it stands, and a function item checks what it is given.
        let is_literal = matches!(argument.unconverted().kind, Kind::Constant(_) | Kind::Closure(_));
        let is_checked =
            matches!(&argument.kind, Kind::Convert(it) if matches!(it.check.role, Role::ItemArgument { .. }));
        if is_read || is_literal || is_checked {
            self.visit(argument);
        } else {
            self.deferred(argument, true);
        }
    }

    fn visit(&mut self, expr: &Expr) {
        match &expr.kind {
            Kind::Constant(_) => {}
            Kind::Local(variable) => self.note(*variable, Demand::Read),
            // A deferred error counts as supplied, and no variable that may be unset is lazy.
            Kind::Supplied(operand) if operand.as_local().is_some() => {}
            _ => stack::guarded(|| self.visit_form(expr)),
        }
    }

    fn visit_form(&mut self, expr: &Expr) {
        self.may_end_run |= raises_on_purpose(expr);
        match &expr.kind {
            Kind::If(choice) => {
                self.visit(&choice.condition);
                let (then, otherwise) = (self.region(&choice.then, false), self.region(&choice.otherwise, false));
                // A parameter that is not supplied holds no error.
                let supplied = if let Kind::Supplied(it) = &choice.condition.kind { it.as_local() } else { None };
                for (variable, demand) in then {
                    let other = otherwise.get(&variable).or((supplied == Some(variable)).then_some(&demand));
                    other.into_iter().for_each(|other| self.note(variable, demand.min(*other)));
                }
            }
            Kind::Let(binding) => {
                self.hoisted.extend((binding.evaluation == Evaluation::Hoisted).then_some(binding.variable));
                self.visit(&binding.body);
                let demand = self.region.remove(&binding.variable);
                self.found.demands.extend(demand.map(|demand| (binding.variable, demand)));
                self.found.has_doubts |= demand.is_none() || binding.evaluation != Evaluation::Eager;
                match demand {
                    Some(Demand::Read) => self.visit(&binding.value),
                    Some(Demand::Passed) => self.deferred(&binding.value, false),
                    None => self.perhaps(&binding.value),
                }
            }
            // A check that ends the run guards all that follows it.
            Kind::Sequence(operands) => {
                let outer = mem::take(&mut self.may_end_run);
                operands.iter().for_each(|it| if self.may_end_run { self.perhaps(it) } else { self.visit(it) });
                self.may_end_run |= outer;
            }
            Kind::Call(Call { routine, arguments }) => {
                let strict = (self.strict)(*routine);
                for (argument, place) in arguments.iter().zip(0..) {
                    self.argument(argument, strict.checked_shr(place).is_none_or(|bits| bits & 1 == 1));
                }
            }
            // A call with one argument may be a look-up, which reads it.
            Kind::CallValue(call) if call.arguments.len() > 1 => {
                self.visit(&call.function);
                call.arguments.iter().for_each(|argument| self.argument(argument, false));
            }
            Kind::Closure(call) => call.arguments.iter().for_each(|capture| self.argument(capture, false)),
            Kind::Apply(apply) => {
                let parameters = 1..=apply.parameters.len();
                (0..).zip(expr.operands()).for_each(|(place, it)| self.argument(it, !parameters.contains(&place)));
            }
            Kind::Defer(operand) => self.deferred(operand, false),
            Kind::Hoisted(hoisted) => self.visit(&hoisted.body),
            Kind::ItemAt(operands) => {
                let [items, index] = &**operands;
                self.perhaps(index);
                if is_index(index.inferred) { self.first_few(items) } else { self.perhaps(items) }
            }
            Kind::Window(window) => {
                self.perhaps(&window.left);
                self.first_few(&window.right);
            }
            Kind::Exists(items) => self.first_few(items),
            Kind::Iterate(iterate) => self.first_operands(expr, iterate.parameters.len() + 1),
            // A value that was hoisted out of the body must still fail within it.
            Kind::Try(attempt) => {
                let mut demands = self.region(&attempt.body, false);
                demands.retain(|variable, _| !self.hoisted.contains(variable));
                demands.into_iter().for_each(|(variable, demand)| self.note(variable, demand));
                attempt.handlers.iter().for_each(|handler| self.perhaps(&handler.body));
            }
            Kind::For(_) | Kind::Filter(_) | Kind::And(_) | Kind::Or(_) | Kind::ShallowCopy(_) => {
                self.first_operands(expr, 1);
            }
            _ => expr.look_at_operands(|operand| self.visit(operand)),
        }
    }

    /// For a form of which so many operands always run.
    fn first_operands(&mut self, expr: &Expr, count: usize) {
        for (place, operand) in expr.operands().into_iter().enumerate() {
            if place < count { self.visit(operand) } else { self.perhaps(operand) }
        }
    }

    /// In `($a, $b)[1]` only `$a` is certain to be read.
    fn first_few(&mut self, items: &Expr) {
        if let Kind::Sequence(_) = items.kind { self.first_operands(items, 1) } else { self.visit(items) }
    }
}

fn raises_on_purpose(expr: &Expr) -> bool {
    let says_no =
        |flag: &Expr| flag.unconverted().as_constant().and_then(|it| it.as_text()).is_some_and(|it| &**it == "no");
    expr.as_call_of(Intrinsic::Error).is_some()
        || expr.as_call_of(Intrinsic::Message).is_some_and(|call| !says_no(&call.arguments[1]))
}
