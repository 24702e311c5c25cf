//! Turns paths into filters over plain chains of steps, which stream, need fewer sorts and can be indexed.

use std::mem;
use std::sync::Arc;

use super::order;
use super::purity::is_copyable;
use super::simplify::Simplifier;
use crate::ir::{Compare, CompareStyle, Expr, If, Kind, Loop, Span, StaticType, Step, Variable};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;
use crate::model::{AtomicType, NodeTest, Occurrence, SequenceType, TypeSet, stack};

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

/// Takes the nodes of a step along a reverse axis from under their sort, which leaves the nearest first.
pub fn nearest_first(nodes: &mut Expr) -> Option<Expr> {
    let Kind::DocumentOrder(nodes) = &mut nodes.kind else { return None };
    let step = filtered_step(nodes, |_| true)?;
    (step.axis.is_reverse() && !step.origin.inferred.allows_many()).then(|| nodes.take())
}

/// Drops the sorts in a chain of steps and loops whose order and duplicates do not matter.
pub fn ignore_order(mut nodes: &mut Expr) {
    order::ignore(nodes);
    loop {
        count_unsorted(nodes);
        nodes = match &mut nodes.kind {
            Kind::Step(step) => &mut step.origin,
            Kind::For(each) | Kind::Filter(each) if each.position.or(each.size).is_none() => &mut each.source,
            _ => return,
        };
    }
}

/// Whether it is a path that starts along a far-reaching axis of one node.
fn starts_far(mut path: &Expr) -> bool {
    loop {
        path = match &path.kind {
            Kind::Step(step) if step.origin.inferred.allows_many() => &step.origin,
            Kind::Step(step) => return step.axis.reaches_far(),
            Kind::For(each) | Kind::Filter(each) => &each.source,
            Kind::DocumentOrder(nodes) => nodes,
            _ => return false,
        };
    }
}

/// The `a` of `a//`.
fn double_slash_origin(nodes: &Expr) -> Option<&Expr> {
    let nodes = if let Kind::DocumentOrder(nodes) = &nodes.kind { nodes } else { nodes };
    let Kind::Step(step) = &nodes.kind else { return None };
    (step.axis == Axis::DescendantOrSelf && step.test == NodeTest::ANY).then_some(&step.origin)
}

impl Simplifier<'_> {
    /// `a = preceding::b/@c` becomes `exists(preceding::b[a = @c])`, which stops at the nearest that does, and is a join.
    pub fn compare_lazily(&mut self, expr: &mut Expr) -> Option<Expr> {
        let (Kind::Compare(compare), span) = (&mut expr.kind, expr.span) else { return None };
        let Compare { left, right, style, .. } = &mut **compare;
        let (path, other) = if starts_far(right) { (right, left) } else { (left, right) };
        let may_be_boolean = (other.inferred.items | path.inferred.items).intersects(StaticType::BOOLEAN.items);
        let is_by_pairs = *style == CompareStyle::General || (style.is_compatible() && !may_be_boolean);
        if !is_by_pairs || !starts_far(path) {
            return None;
        }
        ignore_order(path);
        let (wanted, value) = (self.new_variable(other.inferred), other.take());
        *other = self.read(wanted, &value);
        let (nodes, item) = self.split_off_head(path);
        let matching = self.make(Kind::Filter(Box::new(Loop::binding(nodes, item, expr.take()))), span);
        let mut search = Expr::let_in(wanted, value, self.make(Kind::Exists(Box::new(matching)), span));
        self.improve(&mut search);
        Some(search)
    }

    /// Takes out what the last steps of a path start from, and has them start from a new variable instead.
    fn split_off_head(&mut self, path: &mut Expr) -> (Expr, Variable) {
        let origins = match &mut path.kind {
            Kind::Step(step) => Some(&mut step.origin),
            Kind::For(each) if each.position.or(each.size).is_none() => Some(&mut each.source),
            _ => None,
        };
        if let Some(origins) = origins.filter(|origins| origins.inferred.allows_many()) {
            let split = stack::guarded(|| self.split_off_head(origins));
            self.improve(path);
            return split;
        }
        let item = self.new_variable(path.inferred.item());
        let read = self.read(item, path);
        (mem::replace(path, read), item)
    }

    /// Rewrites the operand of a `DocumentOrder`, or gives what replaces the whole.
    pub fn sorted(&mut self, nodes: &mut Expr) -> Option<Expr> {
        // In `a/ancestor::b` the nodes from each `a` need no sort of their own, and then all are one step.
        if let Kind::For(each) = &mut nodes.kind
            && let Kind::DocumentOrder(each_sorted) = &mut each.body.kind
            && each_sorted.inferred.has_only(TypeSet::NODES)
        {
            each.body = each_sorted.take();
            self.improve(nodes);
        }
        let replacement = self.sort_descendants(nodes).or_else(|| self.sort_before_filters(nodes));
        replacement.or_else(|| self.rank_among_siblings(nodes)).or_else(|| {
            self.keep_to_parents(nodes);
            None
        })
    }

    /// In `$a//b[c][$i]` only the parents of a `b` are visited, which are the same for each `$i`.
    fn keep_to_parents(&mut self, nodes: &mut Expr) -> Option<()> {
        let (Kind::For(each), span) = (&mut nodes.kind, nodes.span) else { return None };
        let Kind::ItemAt(operands) = &each.body.kind else { return None };
        let (step, _) = (filtered_step(&operands[0], |_| true)?, double_slash_origin(&each.source)?);
        let suits = step.axis == Axis::Child && step.origin.as_local() == Some(each.item);
        (suits && each.position.or(each.size).is_none() && operands[1].as_constant().is_none()).then_some(())?;
        let parent = self.new_variable(each.source.inferred.item());
        let children = Step { origin: Expr::local(parent, span), axis: Axis::Child, test: step.test.clone() };
        let children = self.simplified(Expr::new(Kind::Step(Box::new(children)), span));
        each.source = self.make(Kind::Filter(Box::new(Loop::binding(each.source.take(), parent, children))), span);
        Some(())
    }

    /// Where many origins lead to the same nodes, each is then filtered only once.
    fn sort_before_filters(&mut self, nodes: &mut Expr) -> Option<Expr> {
        let step = filtered_step(nodes, Loop::ignores_positions)?;
        (step.axis.reaches_far() && step.origin.inferred.allows_many()).then_some(())?;
        let (Kind::Filter(filter), span) = (&mut nodes.kind, nodes.span) else { return None };
        filter.source = stack::guarded(|| self.make(Kind::DocumentOrder(Box::new(filter.source.take())), span));
        self.improve(nodes);
        Some(nodes.take())
    }

    /// `$a//b[$i]` becomes `$a/descendant::b[count(preceding-sibling::b) + 1 = $i]`, which is a join.
    fn rank_among_siblings(&mut self, nodes: &mut Expr) -> Option<Expr> {
        let (Kind::For(each), span) = (&nodes.kind, nodes.span) else { return None };
        let (children, index) = match &each.body.kind {
            Kind::ItemAt(operands) => (&operands[0], &operands[1]),
            Kind::Window(window) if window.comparison == Comparison::Equal => (&window.right, &window.left),
            _ => return None,
        };
        let (Kind::Step(step), Some(origin)) = (&children.kind, double_slash_origin(&each.source)) else { return None };
        let is_number = index.inferred.has_only(TypeSet::NUMERIC) && !index.inferred.allows_many();
        let suits = step.axis == Axis::Child
            && step.origin.as_local() == Some(each.item)
            && each.position.or(each.size).is_none();
        if !suits
            || !is_copyable(origin)
            || !is_copyable(index)
            || index.as_constant().is_some()
            || index.reads(each.item)
        {
            return None;
        }
        let item = self.new_variable(children.inferred.item());
        let along =
            |origin, axis| Expr::new(Kind::Step(Box::new(Step { origin, axis, test: step.test.clone() })), span);
        let earlier = Expr::new(Kind::Count(Box::new(along(Expr::local(item, span), Axis::PrecedingSibling))), span);
        let (left, right) =
            (earlier.arithmetic(Arithmetic::Add, Expr::constant(1_i64, span), false, span), index.clone());
        let (comparison, style, static_context) = (Comparison::Equal, CompareStyle::General, Arc::default());
        let is_there =
            Expr::new(Kind::Compare(Box::new(Compare { left, comparison, right, style, static_context })), span);
        let all = Expr::new(Kind::DocumentOrder(Box::new(along(origin.clone(), Axis::Descendant))), span);
        let ranked = self.simplified(Expr::new(Kind::Filter(Box::new(Loop::binding(all, item, is_there))), span));
        if is_number {
            return Some(ranked);
        }
        // What is no number selects in another way, and an index that fails may never have been needed.
        matches!(index.kind, Kind::Local(_) | Kind::Global(_)).then_some(())?;
        let number = SequenceType::atomic(AtomicType::Numeric, Occurrence::One);
        let is_number = self.simplified(Expr::new(Kind::InstanceOf(Box::new((index.clone(), number))), span));
        let inferred = nodes.inferred;
        let otherwise = Expr { kind: Kind::DocumentOrder(Box::new(nodes.take())), span, inferred, tail: false };
        Some(self.make(Kind::If(Box::new(If { condition: is_number, then: ranked, otherwise })), span))
    }

    /// `a ! b[c]` becomes `(a ! b)[c]`.
    pub fn lift_filter(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        if each.position.is_some() || each.size.is_some() || !matches!(each.body.kind, Kind::Filter(_)) {
            return None;
        }
        let step = filtered_step(&each.body, |filter| filter.ignores_positions() && !filter.body.reads(each.item))?;
        step.origin.as_local().filter(|origin| *origin == each.item)?;
        let mut lifted = each.body.take();
        if let Kind::Filter(filter) = &mut lifted.kind {
            let steps = Loop::binding(each.source.take(), each.item, filter.source.take());
            filter.source = stack::guarded(|| self.make(Kind::For(Box::new(steps)), span));
        }
        self.improve(&mut lifted);
        Some(lifted)
    }

    /// For at most one `a`, the sort in `a ! preceding::b[c]` can come last, and then the loop is a step.
    pub fn lift_sort(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        let Kind::DocumentOrder(nodes) = &mut each.body.kind else { return None };
        let step = filtered_step(nodes, |filter| filter.ignores_positions() && !filter.body.reads(each.item))?;
        let is_step = step.origin.as_local() == Some(each.item) && each.position.or(each.size).is_none();
        (is_step && !each.source.inferred.allows_many()).then_some(())?;
        let steps = self.make(Kind::For(Box::new(Loop::binding(each.source.take(), each.item, nodes.take()))), span);
        Some(self.make(Kind::DocumentOrder(Box::new(steps)), span))
    }

    /// Under a sort, `a//b[c]` becomes `a/descendant::b[c]`, with the sort before the filters.
    fn sort_descendants(&mut self, nodes: &mut Expr) -> Option<Expr> {
        let step = filtered_step(nodes, Loop::ignores_positions)?;
        (double_slash_origin(&step.origin).is_some() && step.axis == Axis::Child).then(|| {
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
