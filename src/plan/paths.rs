//! Paths. A chain of steps is one walk, and one that stays near a node is followed by borrowing alone.

use std::iter::successors;

use super::operators::converts_to;
use super::planner::{Planner, Target};
use super::{Action, BorrowedPath, Choice, Computation, Fast, Hop, Path, Step, Visit};
use crate::ir::{self, Expr, Intrinsic, Kind, Variable};
use crate::model::tree::{Axis, NearStep};
use crate::model::{NameTest, NodeKind, NodeTest, SequenceType, TypeSet};

/// Following more steps at once would take much stack, and looking further back much time.
const LONGEST_CHAIN: usize = 8;

impl Planner<'_> {
    /// Sends the nodes of a step to the output, or visits them.
    pub fn walk(&mut self, path: &Expr, mut visit: Option<Visit>) {
        let mut write = |planner: &mut Self| {
            planner.with_path(path, |planner, path| planner.perform(Action::Walk(path, visit.take())));
        };
        match self.absence_test(path) {
            Some(test) => self.choose(
                |planner, otherwise| planner.test(test, otherwise),
                |planner, is_absent| _ = (!is_absent).then(|| write(planner)),
            ),
            None => write(self),
        }
    }

    pub fn count_path(&mut self, path: &Expr, target: Target) {
        let cache = path.as_sideways_step().and_then(|_| self.cache_slot());
        self.produce(target, |planner, to| {
            planner.with_path(path, |planner, path| planner.compute(to, Computation::CountPath(path, cache)));
        });
    }

    fn with_path(&mut self, mut path: &Expr, write: impl FnOnce(&mut Self, Path)) {
        let (mut steps, most) = (Vec::new(), if self.specialises { LONGEST_CHAIN } else { 1 });
        let outer = self.span;
        while let Kind::Step(step) = &path.kind
            && steps.len() < most
        {
            steps.insert(0, planned(step));
            let is_alone = steps.len() == 1 && path.as_sideways_step().is_some();
            // Only the first step can meet an origin that is no node.
            (self.span, path) = (path.span, &step.origin);
            if is_alone {
                break;
            }
        }
        self.with_operands(&[path], |planner, origins| {
            write(planner, Path { origins: origins[0], steps: steps.into() })
        });
        self.span = outer;
    }

    /// For a chain of steps from a variable, a test of whether that node's tree lacks the name at its end.
    fn absence_test(&self, path: &Expr) -> Option<Fast> {
        let Kind::Step(step) = &path.kind else { return None };
        let NodeTest::Named(NodeKind::Element | NodeKind::Attribute, NameTest::Name(name)) = &step.test else {
            return None;
        };
        let is_chain = self.specialises && matches!(step.origin.kind, Kind::Step(_));
        let earlier = successors(is_chain.then_some(&step.origin), |path| match &path.kind {
            Kind::Step(step) => Some(&step.origin),
            Kind::DocumentOrder(nodes) => Some(nodes),
            _ => path.as_call_of(Intrinsic::DocumentRoot)?.arguments.first(),
        });
        let start = earlier.take(2 * LONGEST_CHAIN).find_map(|path| self.slot_of(path))?;
        Some(Fast::LacksName(start, Box::new(name.id())))
    }

    pub fn document_order(&mut self, nodes: &Expr, target: Target) {
        use Axis::*;
        match &nodes.kind {
            Kind::Step(step)
                if self.specialises
                    && step.origin.inferred.allows_many()
                    && !matches!(step.axis, Child | Attribute | SelfNode | Parent | Namespace) =>
            {
                let general = |planner: &mut Self, origins: &[_], to| {
                    planner.compute(to, Computation::DocumentOrder(super::Operand::Last(to)));
                    planner.span = nodes.span;
                    planner.compute(to, Computation::DistinctStep(origins[0], planned(step)));
                };
                self.operate(target, &[&step.origin], general, |_| None);
            }
            _ => self.operation(target, [nodes], |[nodes]| Computation::DocumentOrder(nodes), |_| None),
        }
    }

    /// The one instruction for an expression that is a borrowed path, or asks a simple question about one.
    pub fn borrowed_path(&mut self, expr: &Expr, target: Target) -> Option<Fast> {
        match &expr.kind {
            _ if !self.specialises => None,
            // An output may want only the first of many nodes.
            Kind::Step(_) | Kind::For(_) if target == Target::Output && expr.inferred.allows_many() => None,
            Kind::Step(_) | Kind::For(_) | Kind::ItemAt(_) | Kind::LastItem(_) => self.hops(expr).map(Fast::PathNodes),
            Kind::Exists(nodes) => self.hops(nodes).map(Fast::PathExists),
            Kind::Count(nodes) => {
                let path = self.hops(nodes).filter(|path| path.hops.iter().all(|hop| !hop.axis.is_sideways()))?;
                let cache =
                    self.cache_slot().filter(|_| path.hops.iter().all(|it| !matches!(it.choice, Choice::At(_))));
                Some(Fast::PathCount(Box::new((path, cache))))
            }
            Kind::Convert(convert) => Some(Fast::PathValue(self.hops(&convert.value)?, converts_to(&convert.check)?)),
            Kind::Cast(cast) => Some(Fast::PathValue(self.hops(&cast.value)?, cast.target)),
            Kind::Compare(compare) => self.path_comparison(compare),
            _ => None,
        }
    }

    /// What a path starts from, if the path could be borrowed once that value is in a slot: `$lines[1]/@price`.
    pub fn computed_origin<'e>(&self, path: &'e Expr, target: Target) -> Option<&'e Expr> {
        let (mut origin, mut steps) = (path, 0);
        while let Kind::Step(step) = &origin.kind
            && matches!(step.axis, Axis::Child | Axis::Attribute)
        {
            (origin, steps) = (&step.origin, steps + 1);
        }
        let is_computed = node_variable(origin).is_none() && !matches!(origin.kind, Kind::Constant(_) | Kind::Step(_));
        let may_stop_early = target == Target::Output && path.inferred.allows_many();
        let suits = self.specialises && (1..=LONGEST_CHAIN).contains(&steps) && !may_stop_early;
        (suits && is_computed && !origin.inferred.allows_many()).then_some(origin)
    }

    pub fn hops(&self, path: &Expr) -> Option<BorrowedPath> {
        if !path.inferred.has_only(TypeSet::NODES) {
            return None;
        }
        let mut hops = Vec::new();
        let origin = self.gather_hops(path, &mut hops, 2 * LONGEST_CHAIN)?;
        // From many nodes a path may only go down, so that it visits no more nodes than one subtree has.
        let goes_down = |hop: &Hop| matches!(hop.axis, Axis::Child | Axis::Attribute | Axis::SelfNode);
        let is_bounded = hops.iter().skip_while(|hop| finds_one(hop)).skip(1).all(goes_down);
        let (is_single, origin) = (hops.iter().all(finds_one), *self.slots.get(&origin)?);
        (is_bounded && !hops.is_empty()).then(|| BorrowedPath { origin, hops: hops.into(), is_single })
    }

    /// Adds the hops of a path, and gives the variable that it starts from.
    fn gather_hops(&self, path: &Expr, hops: &mut Vec<Hop>, depth: usize) -> Option<Variable> {
        use Axis::*;
        let (depth, earlier) = (depth.checked_sub(1)?, hops.len());
        let (nodes, choice) = match &path.kind {
            Kind::Step(ir_step) => {
                let ir::Step { origin, axis, test } = &**ir_step;
                let (step, origin) = (NearStep::new(*axis, test)?, self.gather_hops(origin, hops, depth)?);
                let is_named_attribute = *axis == Attribute && matches!(test, NodeTest::Named(_, NameTest::Name(_)));
                let choice =
                    if is_named_attribute || matches!(axis, SelfNode | Parent) { Choice::Nth(0) } else { Choice::All };
                hops.push(Hop { axis: *axis, step, choice });
                return Some(origin);
            }
            Kind::For(each) if each.position.or(each.size).is_none() => {
                let origin = self.gather_hops(&each.source, hops, depth)?;
                return (self.gather_hops(&each.body, hops, depth)? == each.item).then_some(origin);
            }
            Kind::ItemAt(operands) => {
                let nth = || usize::try_from(operands[1].as_constant()?.as_integer()?).ok()?.checked_sub(1);
                (&operands[0], self.slot_of(&operands[1]).map(Choice::At).or_else(|| nth().map(Choice::Nth))?)
            }
            Kind::LastItem(nodes) => (&**nodes, Choice::Last),
            _ => return node_variable(path),
        };
        // A choice among all the nodes is one among those from each origin, if there is only one origin.
        let origin = self.gather_hops(nodes, hops, depth)?;
        let (last, before) = hops[earlier..].split_last_mut()?;
        (last.choice == Choice::All && before.iter().all(finds_one)).then(|| last.choice = choice)?;
        Some(origin)
    }
}

/// The same steps from another origin.
pub fn starting_from(path: &Expr, origin: &Expr) -> Expr {
    let Kind::Step(step) = &path.kind else { return origin.clone() };
    let step = ir::Step { origin: starting_from(&step.origin, origin), axis: step.axis, test: step.test.clone() };
    Expr { kind: Kind::Step(Box::new(step)), ..*path }
}

fn planned(step: &ir::Step) -> Step {
    Step { axis: step.axis, test: step.test.clone() }
}

fn finds_one(hop: &Hop) -> bool {
    hop.choice != Choice::All
}

/// The variable under checks that one node passes.
pub fn node_variable(mut expr: &Expr) -> Option<Variable> {
    let admits_node = |check: &ir::Check| {
        let SequenceType { item, occurrence } = &check.required;
        *item == SequenceType::NODE.item && occurrence.allows(1) && !check.conversion.is_compatible()
    };
    loop {
        expr = match &expr.kind {
            Kind::Present(operand) => operand,
            Kind::Convert(convert) if admits_node(&convert.check) => &convert.value,
            _ => return expr.as_local(),
        };
    }
}
