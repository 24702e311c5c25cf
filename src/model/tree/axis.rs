//! The thirteen axes, walked over the records so that only the nodes that pass a test get a handle.

use super::{Label, NO_NODE, Node, NodeKind, Record};
use crate::model::{NameId, NameTest, NodeTest, TypeSet};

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
    /// From sibling to sibling up to the bound.
    Across,
    /// Records for as long as they are attributes.
    Attributes,
    /// From child to parent.
    Up,
    /// From sibling to sibling backwards. The bound is their parent.
    AcrossBack,
    /// Every record backwards but the ancestors, of which the bound is the next.
    Back,
    /// Through the listed elements.
    Listed,
    /// Through the listed elements backwards, but for those that hold the cursor.
    ListedBack,
    /// Namespace nodes by number, up to the bound.
    Namespaces,
}

struct Walk<'a> {
    origin: &'a Node,
    records: &'a [Record],
    labels: &'a [Label],
    /// Candidates from the tree's index of names.
    listed: &'a [u32],
    test: &'a NodeTest,
    /// The one name that the test admits.
    name: Option<NameId>,
    /// The kinds that both the axis and the test admit.
    kinds: TypeSet,
    origin_is_next: bool,
    stride: Stride,
    cursor: u32,
    bound: u32,
}

impl Node {
    /// The nodes on `axis` that pass `test`, nearest first on a reverse axis.
    #[inline]
    pub fn axis<'a>(&'a self, axis: Axis, test: &'a NodeTest) -> impl Iterator<Item = Self> + use<'a> {
        let (stride, cursor, bound) = self.route(axis);
        let excluded = if axis == Axis::Attribute { TypeSet::NONE } else { TypeSet::node(NodeKind::Attribute) };
        let name = match test {
            NodeTest::Named(_, NameTest::Name(name)) => Some(name.id()),
            _ => None,
        };
        let listed = |range| match test {
            NodeTest::Named(NodeKind::Element, _) => self.tree.elements_named(name?, range),
            _ => None,
        };
        let shortcut = match stride {
            Stride::Forward => listed(cursor..bound).map(|listed| (Stride::Listed, listed)),
            Stride::Back => listed(0..cursor).map(|listed| (Stride::ListedBack, listed)),
            _ => None,
        };
        let (stride, listed) = shortcut.unwrap_or((stride, &[]));
        Walk {
            labels: &self.tree.labels,
            listed,
            name,
            origin: self,
            records: &self.tree.records,
            test,
            kinds: test.kinds().without(excluded),
            origin_is_next: matches!(axis, Axis::SelfNode | Axis::DescendantOrSelf | Axis::AncestorOrSelf),
            stride,
            cursor,
            bound,
        }
    }

    /// The same for the commonest steps, to children or attributes of one name, with next to nothing to set up.
    #[inline(always)]
    pub fn named(&self, axis: Axis, test: &NodeTest) -> Option<impl Iterator<Item = Self> + use<'_>> {
        let (kind, name) = match (axis, test) {
            (Axis::Child | Axis::Attribute, NodeTest::Named(kind, NameTest::Name(name))) => (*kind, name.id()),
            _ => return None,
        };
        let (records, labels) = (&self.tree.records[..self.record().end as usize], &self.tree.labels[..]);
        let mut cursor = self.index + 1;
        let nodes = std::iter::from_fn(move || {
            loop {
                let (index, record) = (cursor, records.get(cursor as usize)?);
                cursor = record.end;
                if record.kind() == kind && labels[record.label()].name.id() == name {
                    return Some(self.at(index));
                }
                if kind == NodeKind::Attribute && record.kind() != kind {
                    return None;
                }
            }
        });
        (kind == axis.principal_kind() && self.namespace == 0).then_some(nodes)
    }

    /// The stride, cursor and bound that start a walk.
    #[inline]
    fn route(&self, axis: Axis) -> (Stride, u32, u32) {
        let (index, parent, records) = (self.index, self.parent_index(), &self.tree.records);
        let end = if self.namespace == 0 { self.record().end } else { index + 1 };
        let has_siblings = || parent != NO_NODE && !matches!(self.kind(), NodeKind::Attribute | NodeKind::Namespace);
        match axis {
            Axis::Child => (Stride::Across, index + 1, end),
            Axis::Descendant | Axis::DescendantOrSelf => (Stride::Forward, index + 1, end),
            Axis::Attribute => (Stride::Attributes, index + 1, end),
            Axis::Parent if parent != NO_NODE => (Stride::Forward, parent, parent + 1),
            Axis::Ancestor | Axis::AncestorOrSelf => (Stride::Up, parent, NO_NODE),
            Axis::FollowingSibling if has_siblings() => (Stride::Across, end, records[parent as usize].end),
            Axis::PrecedingSibling if has_siblings() => (Stride::AcrossBack, index, parent),
            Axis::Following => (Stride::Forward, end, records.len() as u32),
            Axis::Preceding => (Stride::Back, index, self.record().parent),
            Axis::Namespace if self.kind() == NodeKind::Element => {
                (Stride::Namespaces, 1, self.namespaces().iter().len() as u32 + 2)
            }
            _ => (Stride::Forward, 0, 0),
        }
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn passes(&self, index: u32) -> bool {
        let record = &self.records[index as usize];
        self.kinds.intersects(TypeSet::node(record.kind()))
            && match self.name {
                Some(name) => self.labels.get(record.label()).is_some_and(|label| label.name.id() == name),
                None => matches!(self.test, NodeTest::Kinds(_)) || self.passes_rare_test(index),
            }
    }

    #[inline(never)]
    fn passes_rare_test(&self, index: u32) -> bool {
        match self.test {
            NodeTest::Named(_, test) => {
                self.origin.tree.name(&self.records[index as usize]).is_some_and(|name| test.matches(name))
            }
            _ => self.test.matches(&self.origin.at(index)),
        }
    }

    /// The first candidate that passes. Each stride gets a loop of its own from this.
    #[inline(always)]
    fn find(&mut self, mut candidate: impl FnMut(&mut Self) -> Option<u32>) -> Option<Node> {
        loop {
            let index = candidate(self)?;
            if self.passes(index) {
                return Some(self.origin.at(index));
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

    /// The record before a node is its parent, or lies within an attribute of the parent or the sibling before.
    fn previous_sibling(&mut self) -> Option<u32> {
        let mut index = Some(self.cursor - 1).filter(|index| *index != self.bound)?;
        while self.records[index as usize].parent != self.bound {
            index = self.records[index as usize].parent;
        }
        self.cursor = index;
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
        let mut nodes = (self.cursor..self.bound).map(|namespace| Node { namespace, ..self.origin.clone() });
        let found = nodes.find(|node| self.test.matches(node))?;
        self.cursor = found.namespace + 1;
        Some(found)
    }
}

impl Iterator for Walk<'_> {
    type Item = Node;

    #[inline]
    fn next(&mut self) -> Option<Node> {
        if std::mem::take(&mut self.origin_is_next) && self.test.matches(self.origin) {
            return Some(self.origin.clone());
        }
        match self.stride {
            Stride::Forward => self.find(|walk| walk.advance(|_, index| index + 1)),
            Stride::Across => self.find(|walk| walk.advance(|record, _| record.end)),
            Stride::Attributes => self.find(|walk| {
                let index = walk.advance(|_, index| index + 1)?;
                if walk.records[index as usize].kind() != NodeKind::Attribute {
                    walk.bound = 0;
                    return None;
                }
                Some(index)
            }),
            Stride::Up => self.find(|walk| walk.advance(|record, _| record.parent)),
            Stride::AcrossBack => self.find(Self::previous_sibling),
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
