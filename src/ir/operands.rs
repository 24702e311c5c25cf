//! The shape of each form: its operands, and the variables that it binds.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{
    Compare, DynamicSet, DynamicVariable, Expr, Intrinsic, Join, Kind, Loop, Search, StaticType, Step, Variable,
};
use crate::model::atomic::Comparison;
use crate::model::stack;

/// Shows a form's operands to `$visit`, in the order in which they are evaluated. One text serves shared and mutable
/// references, as patterns bind either.
macro_rules! visit_operands {
    ($kind:expr, $visit:ident, $iter:ident $(, $mutable:tt)?) => {
        match $kind {
            Kind::Constant(_) | Kind::Local(_) | Kind::Global(_) | Kind::Dynamic(_) | Kind::Fail(_) => {}
            Kind::Supplied(operand)
            | Kind::Present(operand)
            | Kind::Break(operand)
            | Kind::Defer(operand)
            | Kind::DocumentOrder(operand)
            | Kind::LastItem(operand)
            | Kind::Count(operand)
            | Kind::Exists(operand)
            | Kind::Not(operand) => $visit(&$($mutable)? **operand),
            Kind::Sequence(operands) | Kind::And(operands) | Kind::Or(operands) => operands.$iter().for_each($visit),
            Kind::If(it) => each!($visit, &$($mutable)? it.condition, &$($mutable)? it.then, &$($mutable)? it.otherwise),
            Kind::Let(it) => each!($visit, &$($mutable)? it.value, &$($mutable)? it.body),
            Kind::Bind(it) => each!($visit, &$($mutable)? it.value, &$($mutable)? it.body),
            Kind::Try(it) => {
                $visit(&$($mutable)? it.body);
                it.handlers.$iter().for_each(|handler| $visit(&$($mutable)? handler.body));
            }
            Kind::For(it) | Kind::Filter(it) => each!($visit, &$($mutable)? it.source, &$($mutable)? it.body),
            Kind::Iterate(it) => {
                it.parameters.$iter().for_each(|(_, initial)| $visit(initial));
                each!($visit, &$($mutable)? it.each.source, &$($mutable)? it.each.body, &$($mutable)? it.completion);
            }
            Kind::NextIteration(parameters) => parameters.$iter().for_each(|(_, value)| $visit(value)),
            Kind::Memoize(it) => it.arguments.$iter().chain([&$($mutable)? it.body]).for_each($visit),
            Kind::Call(call) | Kind::Closure(call) => call.arguments.$iter().for_each($visit),
            Kind::CallBuiltin(call) => call.arguments.$iter().for_each($visit),
            Kind::CallValue(it) => [&$($mutable)? it.function].into_iter().chain(it.arguments.$iter()).for_each($visit),
            Kind::Apply(it) => {
                $visit(&$($mutable)? it.select);
                it.parameters.$iter().for_each(|(_, value)| $visit(value));
                if let Search::AfterCurrent(focus) | Search::Imported(focus) = &$($mutable)? it.search {
                    focus.$iter().for_each($visit);
                }
            }
            Kind::Lambda(it) => $visit(&$($mutable)? it.body),
            Kind::Arithmetic(it) => {
                $visit(&$($mutable)? it.first);
                it.rest.$iter().for_each(|(_, operand)| $visit(operand));
            }
            Kind::Compare(it) | Kind::Window(it) => each!($visit, &$($mutable)? it.left, &$($mutable)? it.right),
            Kind::Range(pair) | Kind::Force(pair) => pair.$iter().for_each($visit),
            Kind::Hoisted(it) => it.inputs.$iter().chain([&$($mutable)? it.body]).for_each($visit),
            Kind::ItemAt(operands) => operands.$iter().rev().for_each($visit),
            Kind::Convert(it) => $visit(&$($mutable)? it.value),
            Kind::InstanceOf(it) => $visit(&$($mutable)? it.0),
            Kind::Cast(it) | Kind::Castable(it) => $visit(&$($mutable)? it.value),
            Kind::Step(it) => $visit(&$($mutable)? it.origin),
            Kind::Document(it) => $visit(&$($mutable)? it.content),
            Kind::Element(it) => each!($visit, &$($mutable)? it.name, &$($mutable)? it.content),
            Kind::Leaf(it) => each!($visit, &$($mutable)? it.name, &$($mutable)? it.value),
            Kind::ResultDocument(it) => {
                each!($visit, &$($mutable)? it.href, &$($mutable)? it.parameters, &$($mutable)? it.content)
            }
            Kind::DeepCopy(it) => $visit(&$($mutable)? it.source),
            Kind::ShallowCopy(it) => each!($visit, &$($mutable)? it.source, &$($mutable)? it.content),
        }
    };
}

macro_rules! each {
    ($visit:ident, $($operand:expr),+) => {{ $($visit($operand);)+ }};
}

impl Expr {
    pub fn reads(&self, variable: Variable) -> bool {
        let mut found = false;
        self.walk(&mut |inner| found |= inner.as_local() == Some(variable));
        found
    }

    /// The variables that it reads and does not bind, in the order of their first reads.
    pub fn free_variables(&self) -> Vec<Variable> {
        // Each variable is bound once, so one that has been seen is bound within or is listed already.
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        self.walk(&mut |expr| {
            seen.extend(expr.bound());
            free.extend(expr.as_local().filter(|variable| seen.insert(*variable)));
        });
        free
    }

    /// Whether it makes its items one after another, so that it can stop when no more are wanted.
    pub fn can_stop_early(&self) -> bool {
        use Kind::*;
        let is_stream = match &self.kind {
            Sequence(_) | If(_) | Let(_) | Force(_) | Bind(_) | For(_) | Filter(_) | Iterate(_) => true,
            Call(_) | Apply(_) | Step(_) | Hoisted(_) | DeepCopy(_) => true,
            CallBuiltin(call) => call.properties.stops_early,
            _ => false,
        };
        is_stream && self.inferred.allows_many()
    }

    /// The step, if this is one along a sideways axis from at most one node.
    pub fn as_sideways_step(&self) -> Option<&Step> {
        let Kind::Step(step) = &self.kind else { return None };
        (step.axis.is_sideways() && !step.origin.inferred.allows_many()).then_some(step)
    }

    /// Has all reads of one variable read another.
    pub fn rename(&mut self, old: Variable, new: Variable) {
        match &mut self.kind {
            Kind::Local(variable) if *variable == old => *variable = new,
            _ => self.for_each_operand(|operand| operand.rename(old, new)),
        }
    }

    /// Those that this form itself reads, whatever its operands and callees do.
    pub fn dynamic_variables(&self) -> DynamicSet {
        match &self.kind {
            Kind::Dynamic(variable) => variable.bit(),
            Kind::Leaf(leaf) if leaf.unescaped => DynamicVariable::FinalOutput.bit(),
            Kind::Apply(apply) => {
                let mode = if apply.mode.is_none() { DynamicVariable::Mode.bit() } else { 0 };
                if matches!(apply.search, Search::All) { mode } else { mode | DynamicVariable::Rule.bit() }
            }
            _ => 0,
        }
    }

    /// The variables that this form binds for its operands.
    pub fn bound(&self) -> SmallVec<[Variable; 4]> {
        match &self.kind {
            Kind::Let(binding) => smallvec![binding.variable],
            Kind::Try(attempt) => smallvec![attempt.error],
            Kind::For(each) | Kind::Filter(each) => each.variables().collect(),
            Kind::Iterate(iterate) => {
                iterate.parameters.iter().map(|(variable, _)| *variable).chain(iterate.each.variables()).collect()
            }
            Kind::Lambda(lambda) => lambda.parameters.iter().copied().collect(),
            _ => smallvec![],
        }
    }

    /// The loop of a `For`, a `Filter` or an `Iterate`.
    pub fn as_loop(&self) -> Option<&Loop> {
        match &self.kind {
            Kind::For(each) | Kind::Filter(each) => Some(each),
            Kind::Iterate(iterate) => Some(&iterate.each),
            _ => None,
        }
    }

    /// In the order in which they are evaluated.
    pub fn operands(&self) -> SmallVec<[&Self; 6]> {
        let mut operands = SmallVec::new();
        let mut add = |operand| operands.push(operand);
        visit_operands!(&self.kind, add, iter);
        operands
    }

    pub fn operands_mut(&mut self) -> SmallVec<[&mut Self; 6]> {
        let mut operands = SmallVec::new();
        let mut add = |operand| operands.push(operand);
        visit_operands!(&mut self.kind, add, iter_mut, mut);
        operands
    }

    /// Shows `visit` this expression and all within it, each before its operands.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.look_at_operands(|operand| operand.walk(visit));
    }

    /// Shows `visit` each operand, with room on the stack for it to do the same.
    #[inline]
    pub fn look_at_operands<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        if !self.is_leaf() {
            stack::guarded(|| visit_operands!(&self.kind, visit, iter));
        }
    }

    /// The same for a `visit` that may change them.
    #[inline]
    pub fn for_each_operand(&mut self, mut visit: impl FnMut(&mut Self)) {
        if !self.is_leaf() {
            stack::guarded(|| visit_operands!(&mut self.kind, visit, iter_mut, mut));
        }
    }

    #[inline]
    fn is_leaf(&self) -> bool {
        matches!(self.kind, Kind::Constant(_) | Kind::Local(_) | Kind::Global(_))
    }
}

impl Loop {
    /// Whether, as a filter, it judges each item by itself, wherever that stands.
    pub fn ignores_positions(&self) -> bool {
        self.position.is_none() && self.size.is_none() && self.body.inferred.has_only(StaticType::BOOLEAN.items)
    }

    /// The conditions of a filter, or of a loop whose body is one `If`.
    pub fn conditions(&self) -> &[Expr] {
        let body = self.body.unforced();
        let whole = if let Kind::If(choice) = &body.kind { &choice.condition } else { body };
        if let Kind::And(operands) = &whole.kind { operands } else { std::slice::from_ref(whole) }
    }

    /// Whether it judges an item by nothing but its keys and the values that they are to equal.
    pub fn is_all_joins(&self) -> bool {
        (0..self.conditions().len()).all(|place| self.joins.iter().any(|join| usize::from(join.condition) == place))
    }

    /// A join's comparison, or `None` for `is`; its key; and its wanted value.
    pub fn sides(&self, join: Join) -> Option<(Option<&Compare>, &Expr, &Expr)> {
        let (compare, left, right) = match &self.conditions().get(usize::from(join.condition))?.unforced().kind {
            Kind::Compare(it) if it.comparison == Comparison::Equal => (Some(&**it), &it.left, &it.right),
            Kind::CallBuiltin(it) if it.is(Intrinsic::SameNode) => (None, &it.arguments[0], &it.arguments[1]),
            _ => return None,
        };
        Some(if join.key_is_left { (compare, left, right) } else { (compare, right, left) })
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        [Some(self.item), self.position, self.size].into_iter().flatten()
    }
}
