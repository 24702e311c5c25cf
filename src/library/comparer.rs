//! Equality and order of values, under one collation and one implicit timezone.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::binding::Parameter;
use crate::model::{Atomic, Clock, Collation, Error, Item, Node, NodeKind, Result, Sequence, stack};
use crate::runtime::Context;

#[derive(Clone)]
pub struct Comparer {
    pub collation: Collation,
    pub clock: Rc<Clock>,
}

impl Parameter for Comparer {
    #[inline]
    fn from_call(context: &mut Context, index: usize) -> Result<Self> {
        Ok(Self { collation: Collation::from_call(context, index)?, clock: context.clock().clone() })
    }
}

impl Comparer {
    /// `eq`, where values that cannot be compared are unequal.
    #[inline]
    pub fn equal(&self, left: &Atomic, right: &Atomic) -> bool {
        left.equals(right, &self.collation, &self.clock) == Some(true)
    }

    /// As `equal`, but NaN is the same as NaN.
    #[inline]
    pub fn same(&self, left: &Atomic, right: &Atomic) -> bool {
        self.equal(left, right) || (left.is_nan() && right.is_nan())
    }

    /// The order of sorting, in which NaN comes before every other number.
    #[inline]
    pub fn order(&self, left: &Atomic, right: &Atomic) -> Result<Ordering> {
        left.sort_order(right, &self.collation, &self.clock)
    }

    /// `fn:deep-equal`.
    pub fn deep_equal(&self, context: &mut Context, left: &Sequence, right: &Sequence) -> Result<bool> {
        if let (Some(left), Some(right)) = (left.as_range(), right.as_range()) {
            return Ok(left == right);
        }
        Ok(left.len() == right.len()
            && all(left.iter().zip(right.iter()), |(left, right)| self.equal_items(context, &left, &right))?)
    }

    fn equal_items(&self, context: &mut Context, left: &Item, right: &Item) -> Result<bool> {
        context.tick()?;
        match (left, right) {
            (Item::Atomic(left), Item::Atomic(right)) => Ok(self.same(left, right)),
            (Item::Node(left), Item::Node(right)) => self.equal_nodes(context, left, right),
            (Item::Map(left), Item::Map(right)) if left.len() == right.len() => stack::guarded(|| {
                all(left.iter(), |(key, value)| {
                    right.get(key).map_or(Ok(false), |other| self.deep_equal(context, value, other))
                })
            }),
            (Item::Array(left), Item::Array(right)) if left.len() == right.len() => stack::guarded(|| {
                all(left.iter().zip(right.iter()), |(left, right)| self.deep_equal(context, left, right))
            }),
            (Item::Function(function), _) | (_, Item::Function(function)) => {
                Err(Error::dynamic("FOTY0015", format!("{function} cannot be compared with anything")))
            }
            _ => Ok(false),
        }
    }

    fn equal_nodes(&self, context: &mut Context, left: &Node, right: &Node) -> Result<bool> {
        context.tick()?;
        if left.kind() != right.kind() || left.name() != right.name() {
            return Ok(false);
        }
        match left.kind() {
            NodeKind::Document | NodeKind::Element => Ok(self.equal_attributes(left, right)
                && content(left).count() == content(right).count()
                && stack::guarded(|| {
                    all(content(left).zip(content(right)), |(left, right)| self.equal_nodes(context, &left, &right))
                })?),
            NodeKind::Namespace => Ok(left.as_str() == right.as_str()),
            _ => Ok(self.collation.equals(left.as_str(), right.as_str())),
        }
    }

    fn equal_attributes(&self, left: &Node, right: &Node) -> bool {
        if left.attributes().len() != right.attributes().len() {
            return false;
        }
        let equal_values = |left: &Node, right: &Node| self.collation.equals(left.as_str(), right.as_str());
        let pairs = || left.attributes().zip(right.attributes());
        if pairs().all(|(left, right)| left.name() == right.name()) {
            return pairs().all(|(left, right)| equal_values(&left, &right));
        }
        let name = |attribute: &Node| attribute.name().map(|name| name.id());
        let others: FxHashMap<_, _> = right.attributes().map(|attribute| (name(&attribute), attribute)).collect();
        left.attributes().all(|one| others.get(&name(&one)).is_some_and(|other| equal_values(&one, other)))
    }
}

/// The children that count in a comparison.
fn content(parent: &Node) -> impl Iterator<Item = Node> {
    parent.children().filter(|child| matches!(child.kind(), NodeKind::Element | NodeKind::Text))
}

/// `Iterator::all`, for a test that can fail.
fn all<T>(values: impl Iterator<Item = T>, test: impl FnMut(T) -> Result<bool>) -> Result<bool> {
    values.map(test).find(|outcome| !matches!(outcome, Ok(true))).unwrap_or(Ok(true))
}
