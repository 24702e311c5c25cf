//! Decides when each variable is computed, and which errors wait.
//!
//! - A variable that is certain to be read stays eager. So does one that takes no time and cannot fail.
//! - Any other becomes lazy, and each region that reads it starts with a `Force`. It never leaves its frame.
//! - An argument is always computed, so that no chain of suspended ones can grow. If the callee may not read it, a
//!   `Defer` passes its error in its place.
//!
//! Most runs never defer an error. So a routine takes its parameters to be values, and `wary` writes the version that
//! tests them, for when one has been deferred.

use rustc_hash::FxHashMap;

use super::harmless::is_harmless;
use super::nesting;
use super::strictness::{self, Demand, Region, StrictParameters, Strictness};
use crate::ir::{Draft, DynamicSet, DynamicVariable, Evaluation, Expr, Intrinsic, Kind, Let, Program, Routine};
use crate::ir::{RoutineId, Variable};
use crate::model::stack;

const TRY: DynamicSet = DynamicVariable::TryDepth.bit();
/// Stands for a `Defer` in a set of dynamic variables.
const DEFER: DynamicSet = 1 << (DynamicSet::BITS - 1);

/// Works on the routines that `strict` does not cover yet.
pub fn run(draft: &mut Draft, strict: &mut Vec<StrictParameters>) {
    let first = strict.len();
    let (found, mut routines) =
        (strictness::analyse_rest(&draft.program, strict), std::mem::take(&mut draft.program.routines));
    for (routine, mut strictness) in routines[first..].iter_mut().zip(found).filter(|(_, found)| found.has_doubts) {
        if nesting::nest_passed(&mut routine.body, &strictness.demands) {
            (strictness, _) = strictness::analyse(routine, &mut |RoutineId(callee)| strict[callee as usize]);
        }
        Placer::new(strictness, Some(draft)).visit(&mut routine.body);
    }
    draft.program.routines = routines;
}

/// A routine that `run` has worked on, for arguments that may be deferred errors.
pub fn wary(program: &Program, routine: &Routine) -> Box<Routine> {
    let mut routine = Box::new(routine.clone());
    drop_forces(&mut routine.body);
    let (strictness, _) = strictness::analyse(&routine, &mut |callee| strictness::known_strict(&program[callee]));
    let mut placer = Placer::new(strictness, None);
    let optional = routine.parameters.iter().skip(strictness::focus_parameters(&routine));
    placer.unforced.extend(optional.map(|parameter| (*parameter, None)));
    placer.visit(&mut routine.body);
    routine
}

fn drop_forces(expr: &mut Expr) {
    while let Kind::Force(operands) = &mut expr.kind {
        *expr = operands[1].take();
    }
    expr.for_each_operand(drop_forces);
}

struct Placer<'draft> {
    strictness: Strictness,
    /// `None` while it writes a wary routine, which keeps the lazy variables that it has and gains none.
    draft: Option<&'draft mut Draft>,
    /// The variables that must be forced before the expression at hand reads them. Those with `None` are computed, but
    /// may hold an error.
    unforced: FxHashMap<Variable, Option<Lazy>>,
    /// What each `Bind`, `Try` and `Defer` round the expression at hand changes.
    scopes: Vec<DynamicSet>,
}

struct Lazy {
    /// Within how many scopes it is bound.
    depth: usize,
    /// What differs, at some `Force`, from where it is bound.
    changed: DynamicSet,
}

impl<'draft> Placer<'draft> {
    fn new(strictness: Strictness, draft: Option<&'draft mut Draft>) -> Self {
        Self { strictness, draft, unforced: FxHashMap::default(), scopes: Vec::new() }
    }

    fn visit(&mut self, expr: &mut Expr) {
        match self.strictness.regions.remove(&expr.address()) {
            None => self.visit_form(expr),
            Some(Region { reads, is_optional_argument: false }) => self.visit_forcing(reads, expr),
            Some(Region { reads, .. }) => {
                let is_computed = |variable| self.unforced.get(&variable).is_none_or(Option::is_none);
                if !(expr.as_local().is_some_and(is_computed) || self.is_harmless(expr)) {
                    self.within(DEFER, |placer| placer.visit_forcing(reads, expr));
                    defer(expr);
                }
            }
        }
    }

    fn is_harmless(&self, expr: &Expr) -> bool {
        is_harmless(expr, &|variable| !self.unforced.contains_key(&variable))
    }

    fn within(&mut self, scope: DynamicSet, visit: impl FnOnce(&mut Self)) {
        self.scopes.push(scope);
        visit(self);
        self.scopes.pop();
    }

    fn visit_forcing(&mut self, reads: Vec<Variable>, expr: &mut Expr) {
        let mut forced = Vec::from_iter(reads.iter().filter_map(|variable| self.unforced.remove_entry(variable)));
        self.visit_form(expr);
        // In the order of their bindings, which is that of their errors.
        forced.sort_by_key(|(variable, _)| *variable);
        for (variable, mut lazy) in forced.into_iter().rev() {
            if let Some(Lazy { depth, changed }) = &mut lazy {
                *changed = self.scopes[*depth..].iter().fold(*changed, |all, scope| all | scope);
            }
            self.unforced.insert(variable, lazy);
            let span = expr.span;
            expr.wrap(|body| Expr::new(Kind::Force(Box::new([Expr::local(variable, span), body])), span));
        }
    }

    fn visit_form(&mut self, expr: &mut Expr) {
        let (scope, scoped) = match &expr.kind {
            Kind::Let(_) => return stack::guarded(|| self.binding(expr)),
            Kind::Bind(bind) => (bind.dynamic.bit(), 1),
            Kind::ResultDocument(_) => (DynamicVariable::OutputUri.bit(), 2),
            Kind::Try(_) => (TRY | DEFER, 0),
            Kind::Defer(_) => (DEFER, 0),
            _ => return expr.for_each_operand(|operand| self.visit(operand)),
        };
        let mut place = 0;
        expr.for_each_operand(|operand| {
            self.within(if place == scoped { scope } else { 0 }, |placer| placer.visit(operand));
            place += 1;
        });
    }

    fn binding(&mut self, expr: &mut Expr) {
        let Kind::Let(binding) = &mut expr.kind else { return };
        let demand = self.strictness.demands.remove(&binding.variable);
        // What comes through the tunnel is like an argument: it is at hand, and may be unset or an error.
        let is_tunnelled = binding.value.as_call_of(Intrinsic::Tunnelled).is_some();
        let may_wait = demand != Some(Demand::Read) && !is_tunnelled && !self.is_harmless(&binding.value);
        if binding.evaluation == Evaluation::Eager && may_wait && demand.is_none() && self.draft.is_some() {
            binding.evaluation = Evaluation::Lazy;
        }
        let Let { variable, value, body, evaluation } = &mut **binding;
        if *evaluation == Evaluation::Eager {
            self.within(if may_wait { DEFER } else { 0 }, |placer| placer.visit(value));
            may_wait.then(|| defer(value));
            let may_hold_error = is_tunnelled && self.draft.is_none() || value.is_deferred();
            self.unforced.extend(may_hold_error.then_some((*variable, None)));
            return self.visit_body(*variable, demand, body).map_or((), drop);
        }
        // A lazy value runs among the instructions of its readers, where no `Defer` round its binding sees its errors.
        let changed = self.scopes.iter().fold(0, |all, scope| all | scope & DEFER);
        self.unforced.insert(*variable, Some(Lazy { depth: self.scopes.len(), changed }));
        let changed = self.visit_body(*variable, demand, body).map_or(0, |lazy| lazy.changed);
        self.within(changed, |placer| placer.visit(value));
        (changed & DEFER != 0).then(|| defer(value));
        if *evaluation == Evaluation::Lazy {
            self.keep_context(expr, changed & !DEFER);
        }
    }

    fn visit_body(&mut self, variable: Variable, demand: Option<Demand>, body: &mut Expr) -> Option<Lazy> {
        self.visit_forcing(Vec::from_iter((demand == Some(Demand::Read)).then_some(variable)), body);
        self.unforced.remove(&variable)?
    }

    /// Has a lazy value see the dynamic variables as they are where it is bound.
    fn keep_context(&mut self, expr: &mut Expr, changed: DynamicSet) {
        let (Some(draft), Kind::Let(binding), 1..) = (&mut self.draft, &mut expr.kind, changed) else { return };
        let (mut seen, span) = (TRY, expr.span);
        binding.value.walk(&mut |inner| {
            let may_run_template = matches!(inner.kind, Kind::Call(_) | Kind::Apply(_));
            seen |= if may_run_template { DynamicSet::MAX } else { inner.dynamic_variables() };
        });
        let kept = DynamicVariable::ALL.into_iter().filter(|dynamic| changed & seen & dynamic.bit() != 0);
        let saved = Vec::from_iter(kept.map(|dynamic| (dynamic, draft.variable())));
        for &(dynamic, variable) in &saved {
            binding.value.wrap(|value| Expr::bind(dynamic, Expr::local(variable, span), value));
        }
        for (dynamic, variable) in saved {
            expr.wrap(|body| Expr::let_in(variable, Expr::new(Kind::Dynamic(dynamic), span), body));
        }
    }
}

fn defer(value: &mut Expr) {
    if !value.is_deferred() {
        let span = value.span;
        value.wrap(|value| Expr::new(Kind::Defer(Box::new(value)), span));
    }
}
