//! The thirteen axes, walked over the records so that only the nodes that pass a test get a handle.

use super::compiled_test::CompiledTest;
use super::{NO_NODE, Near, Node, NodeIndex, NodeKind, NodeRef, Record};
use crate::model::NodeTest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    SelfNode,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
    Namespace,
}

impl Axis {
    /// In the order of the variants.
    pub(super) const NAMED: [(Self, &'static str); 13] = [
        (Self::Child, "child"),
        (Self::Descendant, "descendant"),
        (Self::DescendantOrSelf, "descendant-or-self"),
        (Self::Attribute, "attribute"),
        (Self::SelfNode, "self"),
        (Self::Parent, "parent"),
        (Self::Ancestor, "ancestor"),
        (Self::AncestorOrSelf, "ancestor-or-self"),
        (Self::FollowingSibling, "following-sibling"),
        (Self::PrecedingSibling, "preceding-sibling"),
        (Self::Following, "following"),
        (Self::Preceding, "preceding"),
        (Self::Namespace, "namespace"),
    ];

    pub const fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(_, known)| *known == name).map(|(axis, _)| *axis)
    }

    /// Whether it runs against document order.
    pub const fn is_reverse(self) -> bool {
        matches!(self, Self::Parent | Self::Ancestor | Self::AncestorOrSelf | Self::PrecedingSibling | Self::Preceding)
    }

    /// Whether it runs along the siblings, or along all that is before or after.
    pub const fn is_sideways(self) -> bool {
        matches!(self, Self::Following | Self::FollowingSibling | Self::Preceding | Self::PrecedingSibling)
    }

    /// Whether it runs through all the ancestors.
    pub const fn climbs(self) -> bool {
        matches!(self, Self::Ancestor | Self::AncestorOrSelf)
    }

    /// Whether it can find many nodes outside the origin, so that walks from different ones overlap.
    pub const fn reaches_far(self) -> bool {
        self.is_sideways() || self.climbs()
    }

    /// The kind of node that a name test selects.
    pub const fn principal_kind(self) -> NodeKind {
        match self {
            Self::Attribute => NodeKind::Attribute,
            Self::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        }
    }
}

/// How a walk gets from one candidate to the next.
#[derive(Clone, Copy)]
enum Stride {
    /// Every record up to the bound.
    Forward,
    /// From child to parent.
    Up,
    /// Every record backwards but the ancestors, of which the bound is the next.
    Back,
    /// Through the listed elements.
    Listed,
    /// Through the listed elements backwards, but for those that hold the cursor.
    ListedBack,
    /// Namespace nodes by number, up to the bound.
    Namespaces,
}

enum Nodes<'a> {
    Near(Near<'a>),
    Far(Walk<'a>),
}

/// A walk along an axis that is not `Near`, or from a namespace node.
struct Walk<'a> {
    origin: &'a Node,
    records: &'a [Record],
    /// Candidates from the tree's index of names.
    listed: &'a [u32],
    compiled: CompiledTest<'a>,
    origin_is_next: bool,
    stride: Stride,
    cursor: u32,
    bound: u32,
}

impl Node {
    /// The nodes on `axis` that pass `test`, nearest first on a reverse axis.
    #[inline(always)]
    pub fn axis<'a>(&'a self, axis: Axis, test: &'a NodeTest) -> impl Iterator<Item = Self> + use<'a> {
        match self.borrowed().and_then(|origin| origin.near(axis, test)) {
            Some(near) => Nodes::Near(near),
            None => Nodes::Far(self.walk(axis, test)),
        }
    }

    fn walk<'a>(&'a self, axis: Axis, test: &'a NodeTest) -> Walk<'a> {
        let ((stride, cursor, bound), compiled) = (self.route(axis), CompiledTest::new(axis, test));
        let listed = |range| match test {
            NodeTest::Named(NodeKind::Element, _) => self.tree.elements_named(compiled.name?, range),
            _ => None,
        };
        let shortcut = match stride {
            Stride::Forward => listed(cursor..bound).map(|listed| (Stride::Listed, listed)),
            Stride::Back => listed(0..cursor).map(|listed| (Stride::ListedBack, listed)),
            _ => None,
        };
        let (stride, listed) = shortcut.unwrap_or((stride, &[]));
        let origin_is_next = matches!(axis, Axis::SelfNode | Axis::DescendantOrSelf | Axis::AncestorOrSelf);
        Walk { origin: self, records: &self.tree.records, listed, compiled, origin_is_next, stride, cursor, bound }
    }

    /// The stride, cursor and bound that start a walk.
    #[inline]
    fn route(&self, axis: Axis) -> (Stride, u32, u32) {
        let (index, parent) = (self.index(), self.parent_index());
        let end = if self.namespace() == 0 { self.record().end } else { index + 1 };
        match axis {
            Axis::Descendant | Axis::DescendantOrSelf => (Stride::Forward, index + 1, end),
            Axis::Parent => (Stride::Forward, parent, parent + 1),
            Axis::Ancestor | Axis::AncestorOrSelf => (Stride::Up, parent, NO_NODE),
            Axis::Following => (Stride::Forward, end, self.tree.records.len() as u32),
            Axis::Preceding => (Stride::Back, index, self.record().parent),
            Axis::Namespace if self.kind() == NodeKind::Element => {
                (Stride::Namespaces, 1, self.namespaces().len() as u32 + 2)
            }
            _ => (Stride::Forward, 0, 0),
        }
    }
}

impl Iterator for Nodes<'_> {
    type Item = Node;

    #[inline(always)]
    fn next(&mut self) -> Option<Node> {
        match self {
            Self::Near(near) => near.next().map(NodeRef::to_node),
            Self::Far(walk) => walk.next(),
        }
    }
}

impl Walk<'_> {
    /// The first candidate that passes. Each stride gets a loop of its own from this.
    #[inline(always)]
    fn find(&mut self, mut candidate: impl FnMut(&mut Self) -> Option<u32>) -> Option<Node> {
        loop {
            let node = NodeRef { tree: &self.origin.tree, index: candidate(self)? };
            if self.compiled.passes(node) {
                return Some(node.to_node());
            }
        }
    }

    /// Gives the cursor unless it has reached the bound, and moves it on.
    #[inline]
    fn advance(&mut self, successor: impl FnOnce(&Record, u32) -> u32) -> Option<u32> {
        let index = self.cursor;
        if index >= self.bound {
            return None;
        }
        self.cursor = successor(&self.records[index as usize], index);
        Some(index)
    }

    fn previous_record(&mut self) -> Option<u32> {
        loop {
            self.cursor = self.cursor.checked_sub(1)?;
            if self.cursor != self.bound {
                return Some(self.cursor);
            }
            self.bound = self.records[self.cursor as usize].parent;
        }
    }

    fn next_namespace(&mut self) -> Option<Node> {
        let mut nodes = (self.cursor..self.bound)
            .map(|namespace| self.origin.at_place(NodeIndex::new(self.origin.index(), namespace)));
        let found = nodes.find(|node| self.compiled.test.matches(node))?;
        self.cursor = found.namespace() + 1;
        Some(found)
    }
}

impl Iterator for Walk<'_> {
    type Item = Node;

    #[inline]
    fn next(&mut self) -> Option<Node> {
        if std::mem::take(&mut self.origin_is_next) && self.compiled.test.matches(self.origin) {
            return Some(self.origin.clone());
        }
        match self.stride {
            Stride::Forward => self.find(|walk| walk.advance(|_, index| index + 1)),
            Stride::Up => self.find(|walk| walk.advance(|record, _| record.parent)),
            Stride::Back => self.find(Self::previous_record),
            Stride::Listed => self.listed.split_off_first().map(|index| self.origin.at(*index)),
            Stride::ListedBack => {
                let mut earlier = std::iter::from_fn(|| self.listed.split_off_last().copied());
                earlier
                    .find(|index| self.records[*index as usize].end <= self.cursor)
                    .map(|index| self.origin.at(index))
            }
            Stride::Namespaces => self.next_namespace(),
        }
    }
}
