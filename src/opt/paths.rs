//! Turns paths into filters over plain chains of steps, which stream, need fewer sorts and can be indexed.

use super::order;
use super::simplify::Simplifier;
use crate::ir::{Compare, CompareStyle, Expr, Kind, Loop, Span, StaticType, Step};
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
    if let Kind::Let(binding) = &mut counted.kind {
        stack::guarded(|| count_unsorted(&mut binding.body));
    } else if let Kind::DocumentOrder(nodes) = &mut counted.kind
        && filtered_step(nodes, |_| true).is_some_and(|step| !step.origin.inferred.allows_many())
    {
        *counted = nodes.take();
    }
}

/// Drops the sorts in a chain of steps whose order and duplicates do not matter.
pub fn ignore_order(mut nodes: &mut Expr) {
    order::ignore(nodes);
    while let Kind::Step(step) = &mut nodes.kind {
        nodes = &mut step.origin;
        count_unsorted(nodes);
    }
}

/// Whether it is a path that starts along the siblings of one node, or along all that is before or after that.
fn starts_sideways(mut path: &Expr) -> bool {
    loop {
        path = match &path.kind {
            Kind::Step(step) if step.origin.inferred.allows_many() => &step.origin,
            Kind::Step(step) => return goes_sideways(step.axis),
            Kind::Filter(filter) => &filter.source,
            Kind::DocumentOrder(nodes) => nodes,
            _ => return false,
        };
    }
}

pub fn goes_sideways(axis: Axis) -> bool {
    matches!(axis, Axis::Following | Axis::FollowingSibling | Axis::Preceding | Axis::PrecedingSibling)
}

impl Simplifier<'_> {
    /// `a = preceding::b` becomes `exists(preceding::b[a = .])`, which stops at the nearest that does.
    pub fn compare_lazily(&mut self, expr: &mut Expr) -> Option<Expr> {
        let (Kind::Compare(compare), span) = (&mut expr.kind, expr.span) else { return None };
        let Compare { left, right, style, .. } = &mut **compare;
        let (path, other) = if starts_sideways(right) { (right, left) } else { (left, right) };
        let may_be_boolean = other.inferred.items.intersects(StaticType::BOOLEAN.items);
        let is_by_pairs = *style == CompareStyle::General || (*style == CompareStyle::Compatible && !may_be_boolean);
        if !is_by_pairs || !starts_sideways(path) {
            return None;
        }
        let [item, wanted] = [path.inferred.item(), other.inferred].map(|inferred| self.new_variable(inferred));
        let (mut nodes, value) = (path.take(), other.take());
        (*path, *other) = (self.read(item, &nodes), self.read(wanted, &value));
        ignore_order(&mut nodes);
        let matching = self.make(Kind::Filter(Box::new(Loop::binding(nodes, item, expr.take()))), span);
        let mut search = Expr::let_in(wanted, value, self.make(Kind::Exists(Box::new(matching)), span));
        self.improve(&mut search);
        Some(search)
    }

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
