//! A choice among the attributes and children of a node, such as `@* | node()`. One pass finds them in document order.

use super::{Axis, Node, NodeKind};
use crate::model::{NameTest, NodeTest, TypeSet};

pub struct Contents {
    /// All nodes of these kinds are chosen.
    kinds: TypeSet,
    names: Vec<(NodeKind, NameTest)>,
}

const ATTRIBUTES: TypeSet = TypeSet::node(NodeKind::Attribute);
const CHILDREN: TypeSet = TypeSet::NODES.without(ATTRIBUTES);

impl Contents {
    pub const NONE: Self = Self { kinds: TypeSet::NONE, names: Vec::new() };
    pub const ATTRIBUTES: &'static Self = &Self { kinds: ATTRIBUTES, names: Vec::new() };
    pub const CHILDREN: &'static Self = &Self { kinds: CHILDREN, names: Vec::new() };

    /// Chooses the nodes of a step too. `None` if the step reaches other nodes than attributes and children.
    pub fn add(&mut self, axis: Axis, test: &NodeTest) -> Option<()> {
        let reached = match axis {
            Axis::Attribute => ATTRIBUTES & test.kinds(),
            Axis::Child => CHILDREN & test.kinds(),
            _ => return None,
        };
        match test {
            NodeTest::Named(kind, name) if reached != TypeSet::NONE => self.names.push((*kind, name.clone())),
            _ => self.kinds |= reached,
        }
        Some(())
    }

    #[inline]
    pub fn count(&self, parent: &Node) -> usize {
        self.indexes(parent).count()
    }

    #[inline]
    pub fn of<'a>(&'a self, parent: &'a Node) -> impl Iterator<Item = Node> {
        self.indexes(parent).map(|index| parent.at(index))
    }

    #[inline]
    fn indexes<'a>(&'a self, parent: &'a Node) -> impl Iterator<Item = u32> {
        let (mut next, end) = (parent.index() + 1, if parent.namespace() == 0 { parent.record().end } else { 0 });
        std::iter::from_fn(move || {
            while next < end {
                let record = &parent.tree.records[next as usize];
                let index = std::mem::replace(&mut next, record.end);
                let is_named = |(kind, test): &(NodeKind, NameTest)| {
                    *kind == record.kind() && parent.tree.name(record).is_some_and(|name| test.matches(name))
                };
                if self.kinds.intersects(TypeSet::node(record.kind())) || self.names.iter().any(is_named) {
                    return Some(index);
                }
            }
            None
        })
    }
}
