//! The modes that a template runs in, and the rules that an `Apply` can reach.

use rustc_hash::FxHashSet;

use super::bindings::Bindings;
use crate::ir::{Expr, Intrinsic, Kind, Mode, ModeId, OnNoMatch, Program, RoutineId, RoutineKind, Rule};
use crate::model::tree::Axis;
use crate::model::{NameTest, NodeKind, NodeTest, TypeSet};

const PARENTS: TypeSet = TypeSet::node(NodeKind::Document).union(TypeSet::node(NodeKind::Element));
const ATTRIBUTES: TypeSet = TypeSet::node(NodeKind::Attribute);
const CHILDREN: TypeSet = TypeSet::NODES
    .without(ATTRIBUTES.union(TypeSet::node(NodeKind::Document)).union(TypeSet::node(NodeKind::Namespace)));

/// For each routine, its rules: the mode of each, and its place there.
pub fn by_template(program: &Program) -> Vec<Vec<(ModeId, usize)>> {
    let mut rules = vec![Vec::new(); program.routines.len()];
    for (id, mode) in (0..).zip(&program.modes) {
        for (place, rule) in mode.rules.iter().enumerate() {
            rules[rule.template.0 as usize].push((ModeId(id), place));
        }
    }
    rules
}

/// The modes of a template's rules, as `mode` would list them.
pub fn mode_names(program: &Program, rules: &[(ModeId, usize)]) -> Vec<String> {
    let name = |mode: &Mode| mode.name.as_ref().map_or_else(|| UNNAMED.into(), ToString::to_string);
    rules.chunk_by(|a, b| a.0 == b.0).map(|rules| name(&program.modes[rules[0].0.0 as usize])).collect()
}

pub const UNNAMED: &str = "#unnamed";

/// For each routine, what `#current` can mean in it. A named template has the modes of its callers.
pub fn current_modes(program: &Program) -> Vec<Vec<ModeId>> {
    let is_template = |id: RoutineId| program[id].kind == RoutineKind::Template;
    let mut called = vec![Vec::new(); program.routines.len()];
    for (routine, called) in program.routines.iter().zip(&mut called) {
        routine.body.walk(&mut |expr| match &expr.kind {
            Kind::Call(call) if is_template(call.routine) => called.push(call.routine),
            _ => {}
        });
    }
    let mut modes = vec![Vec::new(); called.len()];
    for (id, mode) in (0..).map(ModeId).zip(&program.modes) {
        let mut waiting: Vec<_> = mode.rules.iter().map(|rule| rule.template).collect();
        if id == ModeId(0) {
            // Functions start in the first mode, and so does a template that none calls.
            let has_caller: FxHashSet<_> = called.iter().flatten().collect();
            let all = (0..called.len() as u32).map(RoutineId);
            waiting
                .extend(all.filter(|id| !is_template(*id) || !has_caller.contains(id) && program[*id].name.is_some()));
        }
        while let Some(RoutineId(routine)) = waiting.pop() {
            if modes[routine as usize].last() != Some(&id) {
                modes[routine as usize].push(id);
                waiting.extend(&called[routine as usize]);
            }
        }
    }
    modes
}

/// Tests of which every selected item passes one. `focus` has those of the routine's own context item.
/// Here a set of kinds may also hold the types of items that are no nodes.
pub fn selected(bindings: &Bindings, select: &Expr, focus: &[NodeTest]) -> Vec<NodeTest> {
    let within = |inner| selected(bindings, inner, focus);
    let known = bindings.step(|| match &select.kind {
        Kind::Local(variable) if bindings.is_focus(*variable) && !focus.is_empty() => Some(focus.to_vec()),
        Kind::Local(variable) => bindings.value(*variable).or(bindings.source(*variable)).map(within),
        Kind::Step(step) => Some(vec![match (&step.test, step.axis) {
            (NodeTest::Kinds(kinds), Axis::Attribute) => NodeTest::Kinds(*kinds & ATTRIBUTES),
            (NodeTest::Kinds(kinds), axis) if axis == Axis::Child || axis.is_sideways() => {
                NodeTest::Kinds(*kinds & CHILDREN)
            }
            (test, _) => test.clone(),
        }]),
        Kind::Present(inner) | Kind::DocumentOrder(inner) | Kind::LastItem(inner) => Some(within(inner)),
        Kind::Convert(it) if select.inferred.has_only(TypeSet::NODES) => Some(within(&it.value)),
        Kind::Let(it) => Some(within(&it.body)),
        Kind::For(it) => Some(within(&it.body)),
        Kind::Filter(it) => Some(within(&it.source)),
        Kind::Window(it) => Some(within(&it.right)),
        Kind::ItemAt(it) => Some(within(&it[0])),
        Kind::Sequence(operands) => Some(operands.iter().flat_map(within).collect()),
        Kind::CallBuiltin(call) if call.is(Intrinsic::Union) => Some(call.arguments.iter().flat_map(within).collect()),
        Kind::CallBuiltin(call) if super::parts::keeps_items(call) => call.arguments.first().map(within),
        _ => None,
    });
    known.unwrap_or_else(|| vec![NodeTest::Kinds(select.inferred.items)])
}

/// What any item that a rule matches passes.
pub fn matched(rule: &Rule) -> NodeTest {
    rule.test.clone().unwrap_or(NodeTest::Kinds(TypeSet::ALL))
}

/// The templates that the `eligible` rules can run for an item that passes `test`. If it may be left to the built-in
/// rule, also a test of the nodes to which that applies the mode in turn.
pub fn reached(mode: &Mode, test: &NodeTest, eligible: impl Fn(usize) -> bool) -> (Vec<RoutineId>, Option<NodeTest>) {
    let (mut templates, mut unmatched) = (Vec::new(), test.kinds());
    for (_, rule) in mode.rules.iter().enumerate().filter(|(place, _)| eligible(*place)) {
        let own = rule.test.as_ref().unwrap_or(&NodeTest::Kinds(TypeSet::ALL));
        if own.kinds().intersects(unmatched) && overlap(own, test) {
            templates.push(rule.template);
            // The rules are ranked, so one that is sure to match hides the later ones.
            if rule.guard.is_none() && (matches!(own, NodeTest::Kinds(_)) || own == test) {
                unmatched = unmatched.without(own.kinds());
            }
        }
    }
    let contents = match mode.on_no_match {
        OnNoMatch::TextOnlyCopy if unmatched.intersects(PARENTS) => Some(CHILDREN),
        OnNoMatch::ShallowCopy | OnNoMatch::ShallowSkip if unmatched.intersects(PARENTS) => Some(CHILDREN | ATTRIBUTES),
        OnNoMatch::DeepSkip if unmatched.intersects(TypeSet::node(NodeKind::Document)) => Some(CHILDREN),
        _ => None,
    };
    (templates, contents.map(NodeTest::Kinds))
}

/// Whether one node may pass both.
pub fn overlap(a: &NodeTest, b: &NodeTest) -> bool {
    match (a, b) {
        (NodeTest::Named(_, NameTest::Name(one)), NodeTest::Named(_, other)) if !other.matches(one) => false,
        (NodeTest::Named(_, one), NodeTest::Named(_, NameTest::Name(other))) if !one.matches(other) => false,
        _ => a.kinds().intersects(b.kinds()),
    }
}
