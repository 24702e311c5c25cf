//! Turns paths into filters over plain chains of steps, which stream, need fewer sorts and can be indexed.

use super::simplify::Simplifier;
use crate::ir::{Expr, Kind, Loop, Span, StaticType, Step};
use crate::model::tree::Axis;
use crate::model::{NodeTest, stack};

/// Whether a filter judges each item by itself, wherever that stands.
fn ignores_positions(filter: &Loop) -> bool {
    filter.position.is_none() && filter.size.is_none() && filter.body.inferred.has_only(StaticType::BOOLEAN.items)
}

/// The step under any number of filters that `are_suitable`.
fn filtered_step(mut expr: &Expr, are_suitable: impl Fn(&Loop) -> bool) -> Option<&Step> {
    loop {
        match &expr.kind {
            Kind::Filter(filter) if are_suitable(filter) => expr = &filter.source,
            Kind::Step(step) => return Some(step),
            _ => return None,
        }
    }
}

/// A step from one node finds no node twice, so its count needs no sort.
pub fn count_unsorted(counted: &mut Expr) {
    if let Kind::DocumentOrder(nodes) = &mut counted.kind
        && filtered_step(nodes, |_| true).is_some_and(|step| !step.origin.inferred.allows_many())
    {
        *counted = nodes.take();
    }
}

impl Simplifier<'_> {
    /// `a ! b[c]` becomes `(a ! b)[c]`.
    pub fn lift_filter(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        if each.position.is_some() || each.size.is_some() || !matches!(each.body.kind, Kind::Filter(_)) {
            return None;
        }
        let step = filtered_step(&each.body, |filter| ignores_positions(filter) && !filter.body.reads(each.item))?;
        step.origin.as_local().filter(|origin| *origin == each.item)?;
        let mut lifted = each.body.take();
        if let Kind::Filter(filter) = &mut lifted.kind {
            let steps = Loop::binding(each.source.take(), each.item, filter.source.take());
            filter.source = stack::guarded(|| self.make(Kind::For(Box::new(steps)), span));
        }
        self.improve(&mut lifted);
        Some(lifted)
    }

    /// Under a sort, `a//b[c]` becomes `a/descendant::b[c]`, with the sort before the filters.
    pub fn sort_descendants(&mut self, nodes: &mut Expr) -> Option<Expr> {
        let step = filtered_step(nodes, ignores_positions)?;
        let origin = if let Kind::DocumentOrder(origin) = &step.origin.kind { origin } else { &step.origin };
        let is_double_slash = matches!(&origin.kind, Kind::Step(first)
            if first.axis == Axis::DescendantOrSelf && first.test == NodeTest::ANY);
        (is_double_slash && step.axis == Axis::Child).then(|| {
            self.merge_steps(nodes);
            nodes.take()
        })
    }

    fn merge_steps(&mut self, nodes: &mut Expr) {
        match &mut nodes.kind {
            Kind::Filter(filter) => stack::guarded(|| self.merge_steps(&mut filter.source)),
            Kind::Step(step) => {
                if let Kind::DocumentOrder(origin) = &mut step.origin.kind {
                    step.origin = origin.take();
                }
                if let Kind::Step(first) = &mut step.origin.kind {
                    (step.origin, step.axis) = (first.origin.take(), Axis::Descendant);
                }
                self.improve(nodes);
                let span = nodes.span;
                *nodes = self.make(Kind::DocumentOrder(Box::new(nodes.take())), span);
            }
            _ => {}
        }
    }
}
