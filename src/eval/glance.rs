//! Short paths, such as `@id` or `../title[1]`, followed by borrowing alone.
//!
//! A glance changes nothing and cannot fail. Where it gives `None`, the expression is evaluated as any other.

use super::Machine;
use super::compare::{text_of, texts_compare};
use crate::ir::{Compare, CompareStyle, Convert, Expr, Kind, Shortcut, Step};
use crate::model::tree::{Axis, Near, NodeRef};
use crate::model::{Atomic, Sequence};

/// The one node that an expression gives, or none.
pub type Glance<'a> = Option<Option<NodeRef<'a>>>;

#[inline(always)]
fn lone_node(value: &Sequence) -> Glance<'_> {
    match value.as_node() {
        Some(node) => node.borrowed().map(Some),
        None => value.is_empty().then_some(None),
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn glance<'a>(&'a self, expr: &'a Expr) -> Glance<'a> {
        match (&expr.kind, expr.shortcut) {
            (Kind::Local { variable, .. }, _) => lone_node(self.slots.get(*variable)),
            (_, Shortcut::Path(_)) => self.follow(expr),
            _ => None,
        }
    }

    #[inline(never)]
    fn follow<'a>(&'a self, path: &'a Expr) -> Glance<'a> {
        match &path.kind {
            Kind::Step(step) => self.choose(step, |mut nodes| {
                let first = nodes.next();
                (first.is_none() || !path.inferred.allows_many() || nodes.next().is_none()).then_some(first)
            }),
            Kind::ItemAt(operands) if let Kind::Step(step) = &operands[0].kind => {
                let index = usize::try_from(self.integer_by_shortcut(&operands[1])?).ok()?.checked_sub(1)?;
                self.choose(step, |mut nodes| Some(nodes.nth(index)))
            }
            Kind::LastItem(operand) if let Kind::Step(step) = &operand.kind => {
                self.choose(step, |nodes| Some(nodes.last()))
            }
            _ => None,
        }
    }

    /// Lets `pick` choose among the nodes of a step.
    #[inline(always)]
    pub(super) fn choose<'a>(&'a self, step: &'a Step, pick: impl FnOnce(Near<'a>) -> Glance<'a>) -> Glance<'a> {
        self.glance(&step.origin)?.map_or(Some(None), |origin| pick(origin.near(step.axis, &step.test)?))
    }

    /// Visits the nodes of a step until `visit` gives true, and tells whether it did. Steps down may find many nodes.
    pub(super) fn any_below<'a>(&'a self, step: &'a Step, visit: &mut dyn FnMut(NodeRef<'a>) -> bool) -> Option<bool> {
        let mut from =
            |origin: NodeRef<'a>| origin.near(step.axis, &step.test).is_some_and(|mut nodes| nodes.any(&mut *visit));
        match (&step.origin.kind, step.origin.shortcut, step.axis) {
            (Kind::Step(first), Shortcut::Path(_), Axis::Child | Axis::Attribute)
                if matches!(first.axis, Axis::Child | Axis::Attribute) =>
            {
                self.any_below(first, &mut from)
            }
            (.., Axis::Child | Axis::Attribute) => Some(self.glance(&step.origin)?.is_some_and(from)),
            _ => None,
        }
    }

    /// A node as a string, a number or an untyped value.
    #[inline(always)]
    pub(super) fn convert_at_a_glance(&mut self, Convert { value, check }: &Convert) -> Option<Atomic> {
        let Shortcut::Path(_) = value.shortcut else { return None };
        let converted = check.apply_to_node(self.glance(value)??)?;
        self.release_if_last(value);
        Some(converted)
    }

    /// Whether two nodes or strings are equal, or unequal.
    #[inline(never)]
    pub(super) fn compare_at_a_glance(&mut self, compare: &Compare) -> Option<bool> {
        let holds = match (self.text_at_a_glance(&compare.left)?, self.text_at_a_glance(&compare.right)?) {
            (Some(left), Some(right)) => texts_compare(left, right, compare)?,
            _ if compare.style == CompareStyle::Value => return None,
            _ => false,
        };
        self.release_if_last(&compare.left);
        self.release_if_last(&compare.right);
        Some(holds)
    }

    #[inline(always)]
    fn text_at_a_glance<'a>(&'a self, expr: &'a Expr) -> Option<Option<&'a str>> {
        match &expr.kind {
            Kind::Constant(value) => text_of(value).map(Some),
            Kind::Local { variable, .. } => text_of(self.slots.get(*variable)).map(Some),
            _ => self.glance(expr).map(|node| node.map(NodeRef::as_str)),
        }
    }

    /// Another holder of the variable's text may then be able to grow it in place.
    #[inline(always)]
    fn release_if_last(&mut self, expr: &Expr) {
        if let Kind::Local { variable, last: true } = expr.kind {
            self.slots.at_mut(self.slots.place_of(variable)).vacate();
        }
    }
}
