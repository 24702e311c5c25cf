//! Where a node is in its tree, for tables that must not keep the tree alive.

use std::sync::{Arc, Weak};

use super::{Node, NodeKind, Tree};

/// Ordered as the nodes of one tree are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    index: u32,
    namespace: u32,
}

impl Tree {
    /// A reference that dies with the tree.
    pub fn watch(&self) -> Weak<()> {
        Arc::downgrade(&self.indexes().life)
    }
}

impl Node {
    #[inline]
    pub fn place(&self) -> Place {
        Place { index: self.index, namespace: self.namespace }
    }

    /// The node at a place that was taken from this tree.
    #[inline]
    pub fn at_place(&self, Place { index, namespace }: Place) -> Self {
        Self { tree: self.tree.clone(), index, namespace }
    }

    /// The place that follows this node and its descendants, though no node may be there.
    pub fn place_after(&self) -> Place {
        Place { index: self.record().end, namespace: 0 }
    }

    /// The node that stands to `original` as this one does to its deep copy: inside it, or among its ancestors.
    pub fn counterpart(&self, copy: &Self, original: &Self) -> Option<Self> {
        if copy.contains(self.place()) {
            return Some(original.at(original.index + (self.index - copy.index)));
        }
        let ancestors = |node: &Self| std::iter::successors(node.parent(), Self::parent);
        ancestors(copy).zip(ancestors(original)).find(|(ancestor, _)| ancestor == self).map(|(_, ancestor)| ancestor)
    }

    /// Whether this is the node at a place in its tree, or an ancestor of that.
    pub fn contains(&self, place: Place) -> bool {
        place == self.place() || (self.namespace == 0 && (self.index..self.record().end).contains(&place.index))
    }

    /// The ancestors and the preceding nodes, nearest first.
    pub fn all_before(&self) -> impl Iterator<Item = Self> {
        let indexes = (0..self.index + u32::from(self.namespace > 0)).rev();
        indexes
            .filter(|index| self.tree.records[*index as usize].kind() != NodeKind::Attribute)
            .map(|index| self.at(index))
    }
}
