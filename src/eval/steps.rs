//! Axis steps.

use std::iter::successors;

use rustc_hash::FxHashSet;

use super::Machine;
use super::loops::until_stopped;
use super::output::{Flow, Output};
use super::remembered::Identity;
use super::scalar::Scalar;
use crate::ir::{Expr, Kind, Step};
use crate::model::tree::{Axis, NodeRef};
use crate::model::{Error, Item, NameTest, Node, NodeKind, NodeTest, Result, Sequence};

/// How far back each step of a chain looks for its start, so that a very long one is not quadratic.
const LONGEST_CHAIN: usize = 16;

/// A sibling that a count has passed, and how many it found from there on.
#[derive(Default)]
struct Milestone(Option<(Identity, i64)>);

impl<'run> Machine<'run> {
    /// Visits the nodes of a step as they are found.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        step: &'run Step,
        expr: &Expr,
        mut visit: impl FnMut(&mut Self, Node) -> Result<Flow>,
    ) -> Result<Flow> {
        let mut from = |machine: &mut Self, origin: Node| {
            until_stopped(origin.axis(step.axis, &step.test), |node| visit(machine, node))
        };
        if self.leads_nowhere(step) {
            return Ok(Flow::Done);
        }
        if let Kind::Step(first) = &step.origin.kind {
            return self.walk_origins(first, &step.origin, &mut from);
        }
        until_stopped(self.value(&step.origin)?, |origin| {
            let origin = self.origin(origin, step, expr)?;
            from(self, origin)
        })
    }

    #[inline(never)]
    fn walk_origins(
        &mut self,
        step: &'run Step,
        expr: &Expr,
        visit: &mut dyn FnMut(&mut Self, Node) -> Result<Flow>,
    ) -> Result<Flow> {
        self.with_room(|machine| {
            machine.walk(step, expr, |machine, node| machine.tick().and_then(|()| visit(machine, node)))
        })
    }

    /// Whether a chain of steps starts at one node, and ends in a name that its tree does not have.
    #[inline(always)]
    fn leads_nowhere(&self, step: &Step) -> bool {
        matches!(step.origin.kind, Kind::Step(_)) && self.ends_in_absent_name(step)
    }

    #[inline(never)]
    fn ends_in_absent_name(&self, step: &Step) -> bool {
        let NodeTest::Named(NodeKind::Element | NodeKind::Attribute, NameTest::Name(name)) = &step.test else {
            return false;
        };
        let earlier = successors(Some(&step.origin), |path| match &path.kind {
            Kind::Step(step) => Some(&step.origin),
            Kind::DocumentOrder(nodes) => Some(nodes),
            Kind::CallBuiltin(call) if call.name == "op:root" => call.arguments.first(),
            _ => None,
        });
        let start = earlier.take(LONGEST_CHAIN).find_map(Expr::as_local);
        start.and_then(|start| self.slots.get(start).as_node()).is_some_and(|node| node.tree().lacks(name.id()))
    }

    #[inline(always)]
    fn origin(&self, item: Item, step: &Step, expr: &Expr) -> Result<Node> {
        match item {
            Item::Node(node) => Ok(node),
            other => Err(self.placed(not_a_node(&other, step), expr)),
        }
    }

    #[inline(never)]
    pub(super) fn step(&mut self, step: &'run Step, expr: &Expr, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.walk(step, expr, |_, node| out.push(node.into()))
    }

    #[inline(never)]
    pub(super) fn step_value(&mut self, step: &'run Step, expr: &'run Expr) -> Result<Sequence> {
        if self.leads_nowhere(step) {
            return Ok(Sequence::EMPTY);
        }
        let (mut nodes, is_single) = (Sequence::EMPTY, !expr.inferred.allows_many());
        let mut take = |node: NodeRef| {
            nodes.push(node.to_node().into());
            is_single
        };
        if self.any_below(step, &mut take).is_some() {
            return Ok(nodes);
        }
        match self.glance(&step.origin) {
            Some(Some(origin)) => Ok(origin.to_node().axis(step.axis, &step.test).collect()),
            Some(None) => Ok(Sequence::EMPTY),
            None => self.collect(expr, usize::MAX),
        }
    }

    /// The first node of a step, if its origin is one node that a glance finds.
    #[inline(always)]
    pub(super) fn first_of_lone_step(&self, step: &Step) -> Option<Option<Node>> {
        Some(self.glance(&step.origin)?.and_then(|origin| origin.to_node().axis(step.axis, &step.test).next()))
    }

    #[inline(never)]
    pub(super) fn step_exists(&mut self, step: &'run Step, expr: &'run Expr) -> Scalar {
        if self.leads_nowhere(step) {
            return Scalar::False;
        }
        let near = || self.choose(step, |mut nodes| Some(nodes.next())).map(|first| first.is_some());
        let exists = self
            .any_below(step, &mut |_| true)
            .or_else(near)
            .or_else(|| self.first_of_lone_step(step).map(|first| first.is_some()));
        exists.map_or_else(|| self.exists(expr), Scalar::from)
    }

    #[inline(never)]
    pub(super) fn count_step(&mut self, step: &'run Step, expr: &Expr) -> Scalar {
        let resumes = step.axis == Axis::PrecedingSibling && !step.origin.inferred.allows_many();
        let known = if resumes { self.note::<Milestone>(step).0 } else { None };
        let (mut count, mut first) = (0, None);
        let walked = self.walk(step, expr, |_, node| {
            first.get_or_insert_with(|| node.identity());
            let rest = known.filter(|(milestone, _)| *milestone == node.identity());
            count += rest.map_or(1, |(_, rest)| rest);
            Ok(if rest.is_some() { Flow::Satisfied } else { Flow::Done })
        });
        if let (true, Some(first)) = (resumes, first) {
            *self.note(step) = Milestone(Some((first, count)));
        }
        self.budget.handle(&Sequence::range(0, count as usize));
        self.scalar_from(walked.map(|_| Scalar::Integer(count)))
    }

    /// A value that is about to be sorted. A step does not go again where it has been from another origin.
    pub(super) fn value_to_sort(&mut self, expr: &'run Expr) -> Result<Sequence> {
        use Axis::*;
        let step = match &expr.kind {
            Kind::Step(step) if step.origin.inferred.allows_many() => step,
            _ => return self.value(expr),
        };
        let descends = match step.axis {
            Descendant | DescendantOrSelf => true,
            Ancestor | AncestorOrSelf | FollowingSibling | PrecedingSibling | Following => false,
            _ => return self.value(expr),
        };
        let (mut found, mut seen, mut top) = (Sequence::EMPTY, FxHashSet::default(), None::<Node>);
        for origin in self.value(&step.origin)? {
            self.tick()?;
            let origin = self.origin(origin, step, expr)?;
            let mut nodes = origin.axis(step.axis, &step.test);
            if !descends {
                nodes.take_while(|node| seen.insert(node.identity())).try_for_each(|node| found.append(node.into()))?;
            } else if !top.as_ref().is_some_and(|top| is_descendant(&origin, top)) {
                nodes.try_for_each(|node| found.append(node.into()))?;
                top = Some(origin.clone());
            }
        }
        Ok(found)
    }
}

fn is_descendant(node: &Node, top: &Node) -> bool {
    let is_child = !matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace);
    is_child && node.tree().serial() == top.tree().serial() && top.contains(node.place())
}

#[cold]
fn not_a_node(item: &Item, step: &Step) -> Error {
    Error::dynamic("XPTY0020", format!("the {} axis starts from a node, not {}", step.axis.name(), item.describe()))
}
