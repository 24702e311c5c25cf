//! Which routines and modes refer to which, and what follows from that.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Expr, Intrinsic, Kind, ModeId, Program, RoutineId, Search, Variable};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Vertex {
    /// A global variable is its initialiser.
    Routine(RoutineId),
    Mode(ModeId),
}

#[derive(Default)]
pub struct Graph {
    /// Of each vertex, the routines that name it.
    callers: FxHashMap<Vertex, Vec<RoutineId>>,
    /// Of each template rule.
    modes: FxHashMap<RoutineId, Vec<ModeId>>,
    /// The functions that are taken as items.
    items: FxHashSet<RoutineId>,
    read: FxHashSet<Variable>,
    with_effects: FxHashSet<Vertex>,
    /// The templates that may reach `xsl:next-match` or `xsl:apply-imports` for the rule that is current in them.
    passing_on: FxHashSet<Vertex>,
}

impl Graph {
    pub fn of(program: &Program) -> Self {
        let (mut graph, mut with_effects, mut passing_on) = (Self::default(), Vec::new(), Vec::new());
        for (own, routine) in (0..).map(RoutineId).zip(&program.routines) {
            walk_written(&routine.body, &mut |expr| {
                target(program, expr).into_iter().for_each(|it| graph.callers.entry(it).or_default().push(own));
                with_effects.extend(is_effect(expr).then_some(Vertex::Routine(own)));
                match &expr.kind {
                    Kind::Local(variable) => _ = graph.read.insert(*variable),
                    Kind::Closure(call) => _ = graph.items.insert(call.routine),
                    Kind::Apply(apply) if !matches!(apply.search, Search::All) => passing_on.push(Vertex::Routine(own)),
                    _ => {}
                }
            });
        }
        for (id, mode) in (0..).map(ModeId).zip(&program.modes) {
            for rule in &mode.rules {
                let modes = graph.modes.entry(rule.template).or_default();
                modes.extend((modes.last() != Some(&id)).then_some(id));
            }
        }
        Self {
            with_effects: graph.leading_to(with_effects, true),
            passing_on: graph.leading_to(passing_on, false),
            ..graph
        }
    }

    /// These vertices, and all from which calls lead to them. If asked, a mode leads to its rules.
    fn leading_to(&self, mut pending: Vec<Vertex>, through_modes: bool) -> FxHashSet<Vertex> {
        let mut found = FxHashSet::default();
        while let Some(vertex) = pending.pop() {
            if !found.insert(vertex) {
                continue;
            }
            pending.extend(self.callers(vertex).iter().copied().map(Vertex::Routine));
            if let (Vertex::Routine(template), true) = (vertex, through_modes) {
                pending.extend(self.modes(template).iter().copied().map(Vertex::Mode));
            }
        }
        found
    }

    fn callers(&self, vertex: Vertex) -> &[RoutineId] {
        self.callers.get(&vertex).map_or(&[], Vec::as_slice)
    }

    /// Those in which a template has rules.
    pub fn modes(&self, template: RoutineId) -> &[ModeId] {
        self.modes.get(&template).map_or(&[], Vec::as_slice)
    }

    /// Whether anything else names it. Recursion is no use: neither a routine's, nor that of a mode in its own rules.
    pub fn is_used(&self, vertex: Vertex) -> bool {
        self.callers(vertex).iter().any(|&caller| match vertex {
            Vertex::Routine(routine) => caller != routine,
            Vertex::Mode(mode) => self.modes(caller) != [mode] || self.is_used(Vertex::Routine(caller)),
        })
    }

    pub fn is_item(&self, function: RoutineId) -> bool {
        self.items.contains(&function)
    }

    pub fn is_read(&self, variable: Variable) -> bool {
        self.read.contains(&variable)
    }

    pub fn passes_on(&self, template: RoutineId) -> bool {
        self.passing_on.contains(&Vertex::Routine(template))
    }

    /// Whether a value may be computed for the sake of a message, an error or a file.
    pub fn has_effects(&self, program: &Program, value: &Expr) -> bool {
        let mut is_found = false;
        value.walk(&mut |part| {
            is_found |= is_effect(part) || target(program, part).is_some_and(|it| self.with_effects.contains(&it));
        });
        is_found
    }
}

/// What an expression itself names.
pub fn target(program: &Program, expr: &Expr) -> Option<Vertex> {
    match &expr.kind {
        Kind::Call(call) | Kind::Closure(call) => Some(Vertex::Routine(call.routine)),
        Kind::Global(global) => Some(Vertex::Routine(program.globals[global.0 as usize].initialiser)),
        Kind::Apply(apply) => apply.mode.map(Vertex::Mode),
        _ => None,
    }
}

/// Shows `visit` all of an expression but the reads by which the XSLT 1.0 dialect has variables computed.
pub fn walk_written<'a>(expr: &'a Expr, visit: &mut dyn FnMut(&'a Expr)) {
    if !matches!(&expr.kind, Kind::CallBuiltin(call) if call.name == "op:force") {
        visit(expr);
        expr.look_at_operands(|operand| walk_written(operand, visit));
    }
}

/// Whether the form itself may have an effect. One whose callee is not known may.
fn is_effect(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::ResultDocument(_) | Kind::CallValue(_) => true,
        Kind::Apply(apply) => apply.mode.is_none(),
        Kind::CallBuiltin(call) => {
            call.is(Intrinsic::Message) || call.is(Intrinsic::Error) || matches!(call.name, "fn:trace" | "fn:transform")
        }
        Kind::Fail(error) => super::extensions::lint(error).is_some(),
        _ => false,
    }
}
