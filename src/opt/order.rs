//! Which paths are in document order already, so that they need no sort and can stop early.

use crate::ir::{Expr, Kind, Variable};
use crate::model::TypeSet;
use crate::model::tree::Axis;

/// How far into an expression the questions below look. Not knowing only costs a check at run time.
const DEPTH: u32 = 24;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    Unknown,
    /// In document order, without duplicates.
    Sorted,
    /// That, and no node lies within another.
    Disjoint,
}

/// Whether `DocumentOrder` would leave the value as it is.
pub fn is_settled(expr: &Expr) -> bool {
    !expr.inferred.items.intersects(TypeSet::NODES) || order(expr, DEPTH) >= Order::Sorted
}

/// Drops the sort from an expression whose order and duplicates do not matter.
pub fn ignore(expr: &mut Expr) {
    if let Kind::DocumentOrder(nodes) = &mut expr.kind
        && nodes.inferred.has_only(TypeSet::NODES)
    {
        *expr = nodes.take();
    }
}

fn order(expr: &Expr, depth: u32) -> Order {
    if !expr.inferred.allows_many() {
        return Order::Disjoint;
    }
    let Some(depth) = depth.checked_sub(1).filter(|_| expr.inferred.has_only(TypeSet::NODES)) else {
        return Order::Unknown;
    };
    match &expr.kind {
        // Not `.max(Order::Sorted)`: LLVM 22 makes that recursion a loop, and then takes every result for sorted.
        Kind::DocumentOrder(nodes) if order(nodes, depth) == Order::Disjoint => Order::Disjoint,
        Kind::DocumentOrder(_) => Order::Sorted,
        Kind::Filter(each) => order(&each.source, depth),
        Kind::ItemAt(operands) => order(&operands[0], depth),
        Kind::Window(window) => order(&window.right, depth),
        Kind::Let(binding) => order(&binding.body, depth),
        Kind::Step(step) => match (step.axis, order(&step.origin, depth)) {
            (Axis::SelfNode, origins) => origins,
            (Axis::Attribute, Order::Sorted | Order::Disjoint) | (Axis::Child, Order::Disjoint) => Order::Disjoint,
            (Axis::Descendant | Axis::DescendantOrSelf, Order::Disjoint) => Order::Sorted,
            _ if step.origin.inferred.allows_many() => Order::Unknown,
            (Axis::FollowingSibling, _) => Order::Disjoint,
            (Axis::Following | Axis::Namespace, _) => Order::Sorted,
            _ => Order::Unknown,
        },
        Kind::For(each) if !each.source.inferred.allows_many() => order(&each.body, depth),
        // Subtrees that do not overlap keep the order of their roots.
        Kind::For(each)
            if order(&each.source, depth) == Order::Disjoint && stays_within(&each.body, each.item, depth) =>
        {
            order(&each.body, depth)
        }
        _ => Order::Unknown,
    }
}

/// Whether every node of `expr` lies in the subtree of `root`.
fn stays_within(expr: &Expr, root: Variable, depth: u32) -> bool {
    let Some(depth) = depth.checked_sub(1) else { return false };
    match &expr.kind {
        Kind::Local(variable) => *variable == root,
        Kind::DocumentOrder(nodes) | Kind::LastItem(nodes) => stays_within(nodes, root, depth),
        Kind::Filter(each) => stays_within(&each.source, root, depth),
        Kind::ItemAt(operands) => stays_within(&operands[0], root, depth),
        Kind::Window(window) => stays_within(&window.right, root, depth),
        Kind::Step(step) => {
            let descends = matches!(
                step.axis,
                Axis::SelfNode | Axis::Attribute | Axis::Child | Axis::Descendant | Axis::DescendantOrSelf
            );
            descends && stays_within(&step.origin, root, depth)
        }
        _ => false,
    }
}
