//! What the variables of one routine stand for.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{DynamicVariable, Expr, Intrinsic, Kind, Program, Routine, RoutineKind, Variable};
use crate::model::stack;

/// How many forms one question may look at. Variables can share an expression exponentially often.
const STEPS: u32 = 300;

#[derive(Default)]
pub struct Bindings<'a> {
    focus: Option<Variable>,
    parameters: FxHashSet<Variable>,
    values: FxHashMap<Variable, &'a Expr>,
    /// For the item of a loop, what the loop goes through.
    sources: FxHashMap<Variable, &'a Expr>,
    /// For a parameter of an inline function, the first argument of the built-in that calls it.
    containers: FxHashMap<Variable, &'a Expr>,
    /// The value of each read of the current group or the captured substrings, by the read's address.
    groups: FxHashMap<usize, &'a Expr>,
    /// Those taken for the present question; none between questions.
    steps: Cell<u32>,
}

impl<'a> Bindings<'a> {
    pub fn of(program: &'a Program, routine: &'a Routine) -> Self {
        let focus = routine.parameters.first().copied().filter(|_| routine.kind == RoutineKind::Template);
        let mut bindings = Self { focus, parameters: routine.parameters.iter().copied().collect(), ..Self::default() };
        bindings.collect(program, &routine.body, [None; 2]);
        bindings
    }

    fn collect(&mut self, program: &'a Program, expr: &'a Expr, mut groups: [Option<&'a Expr>; 2]) {
        let slot = |dynamic| [DynamicVariable::Group, DynamicVariable::RegexGroups].iter().position(|it| it == dynamic);
        match &expr.kind {
            Kind::Let(it) if it.value.as_call_of(Intrinsic::Tunnelled).is_some() => {
                self.parameters.extend([it.variable])
            }
            Kind::Let(it) => self.values.extend([(it.variable, &it.value)]),
            Kind::Bind(it) if let Some(slot) = slot(&it.dynamic) => groups[slot] = Some(&it.value),
            Kind::Dynamic(it) if let Some(slot) = slot(it) => {
                self.groups.extend(groups[slot].map(|group| (expr.address(), group)))
            }
            Kind::Closure(call) if program[call.routine].is_inline() => {
                stack::guarded(|| self.collect(program, &program[call.routine].body, [None; 2]))
            }
            Kind::CallBuiltin(call) if let [first, .., last] = call.arguments.as_slice() => {
                let parameters = callback(program, last).unwrap_or_default();
                self.containers.extend(parameters.iter().map(|parameter| (*parameter, first)));
            }
            _ => self.sources.extend(expr.as_loop().map(|each| (each.item, &each.source))),
        }
        expr.look_at_operands(|operand| self.collect(program, operand, groups));
    }

    pub fn is_focus(&self, variable: Variable) -> bool {
        self.focus == Some(variable)
    }

    pub fn is_parameter(&self, variable: Variable) -> bool {
        self.parameters.contains(&variable)
    }

    pub fn value(&self, variable: Variable) -> Option<&'a Expr> {
        self.values.get(&variable).copied()
    }

    pub fn source(&self, item: Variable) -> Option<&'a Expr> {
        self.sources.get(&item).copied()
    }

    pub fn container(&self, parameter: Variable) -> Option<&'a Expr> {
        self.containers.get(&parameter).copied()
    }

    /// Takes one step of a recursive question, or gives up if that has taken too many.
    pub fn step<T>(&self, take: impl FnOnce() -> Option<T>) -> Option<T> {
        let taken = self.steps.replace(self.steps.get() + 1);
        let answer = if taken < STEPS { stack::guarded(take) } else { None };
        if taken == 0 {
            self.steps.set(0);
        }
        answer
    }

    /// The form that computes a value, without the variables, conversions and wrappings on the way to it.
    pub fn resolved(&self, mut expr: &'a Expr) -> &'a Expr {
        use Intrinsic::{Data, Number, SimpleContent, String};
        for _ in 0..STEPS {
            expr = match &expr.kind {
                Kind::Local(variable) if let Some(value) = self.value(*variable) => value,
                Kind::Dynamic(_) if let Some(group) = self.groups.get(&expr.address()) => group,
                // A parameter's default is not for the recursive calls.
                Kind::If(it) if matches!(it.condition.kind, Kind::Supplied(_)) => &it.then,
                Kind::Present(inner) | Kind::DocumentOrder(inner) | Kind::Defer(inner) => inner,
                Kind::Let(it) => &it.body,
                Kind::Bind(it) => &it.body,
                Kind::Convert(it) => &it.value,
                Kind::Cast(it) => &it.value,
                // XSLT 1.0 passes numbers and strings in temporary documents.
                Kind::Document(it) => &it.content,
                Kind::Leaf(it) => &it.value,
                Kind::CallBuiltin(call)
                    if matches!(call.properties.intrinsic, Some(Data | Number | SimpleContent | String))
                        && let Some(first) = call.arguments.first() =>
                {
                    first
                }
                _ => break,
            };
        }
        expr
    }

    /// Shows `visit` the forms on which a value depends, through variables too, until the steps run out.
    pub fn walk(&self, expr: &'a Expr, visit: &mut impl FnMut(&'a Expr)) {
        self.step(|| {
            visit(expr);
            match expr.as_local() {
                Some(variable) => self.walk(self.value(variable).or(self.source(variable))?, visit),
                None => expr.look_at_operands(|operand| self.walk(operand, visit)),
            }
            Some(())
        });
    }

    pub fn depends_on(&self, expr: &'a Expr, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(expr, &mut |input| found |= test(input));
        found
    }
}

/// The parameters of an argument that is an inline function.
pub fn callback<'a>(program: &'a Program, mut argument: &Expr) -> Option<&'a [Variable]> {
    while let Kind::Convert(convert) = &argument.kind {
        argument = &convert.value;
    }
    let Kind::Closure(call) = &argument.kind else { return None };
    let routine = &program[call.routine];
    routine.parameters.get(..routine.signature.parameters.len()).filter(|_| routine.is_inline())
}
