//! Where a node is in its tree, for tables that must not keep the tree alive.

use std::sync::{Arc, Weak};

use super::{Node, NodeKind, Tree};

/// Ordered as the nodes of one tree are. It is one word, so that a node is two and travels in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeIndex(u64);

impl NodeIndex {
    /// `namespace` is 0 for the node at `index`. Otherwise it is one of that element's namespace nodes, `xml` first.
    #[inline(always)]
    pub(super) fn new(index: u32, namespace: u32) -> Self {
        Self(u64::from(index) << 32 | u64::from(namespace))
    }

    #[inline(always)]
    pub(super) fn index(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub(super) fn namespace(self) -> u32 {
        self.0 as u32
    }
}

impl Tree {
    /// A reference that dies with the tree.
    pub fn watch(&self) -> Weak<()> {
        Arc::downgrade(&self.indexes().life)
    }
}

impl Node {
    #[inline]
    pub fn place(&self) -> NodeIndex {
        self.place
    }

    #[inline(always)]
    pub(super) fn index(&self) -> u32 {
        self.place.index()
    }

    #[inline(always)]
    pub(super) fn namespace(&self) -> u32 {
        self.place.namespace()
    }

    /// The node at a place that was taken from this tree.
    #[inline]
    pub fn at_place(&self, place: NodeIndex) -> Self {
        Self { tree: self.tree.clone(), place }
    }

    /// The place that follows this node and its descendants, though no node may be there.
    pub fn place_after(&self) -> NodeIndex {
        NodeIndex::new(self.record().end, 0)
    }

    /// The node that stands to `original` as this one does to its deep copy: inside it, or among its ancestors.
    pub fn counterpart(&self, copy: &Self, original: &Self) -> Option<Self> {
        if copy.contains(self.place()) {
            return Some(original.at(original.index() + (self.index() - copy.index())));
        }
        let ancestors = |node: &Self| std::iter::successors(node.parent(), Self::parent);
        ancestors(copy).zip(ancestors(original)).find(|(ancestor, _)| ancestor == self).map(|(_, ancestor)| ancestor)
    }

    /// Whether this is the node at a place in its tree, or an ancestor of that.
    pub fn contains(&self, place: NodeIndex) -> bool {
        place == self.place() || (self.namespace() == 0 && (self.index()..self.record().end).contains(&place.index()))
    }

    /// The ancestors and the preceding nodes, nearest first.
    pub fn all_before(&self) -> impl Iterator<Item = Self> {
        let indexes = (0..self.index() + u32::from(self.namespace() > 0)).rev();
        indexes
            .filter(|index| self.tree.records[*index as usize].kind() != NodeKind::Attribute)
            .map(|index| self.at(index))
    }
}
