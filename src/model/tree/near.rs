//! Nodes that are only borrowed, and the steps that stay near them. Neither counts a reference to the tree.

use std::ops::Range;

use triomphe::Arc;

use super::compiled_test::{ATTRIBUTES, CompiledTest};
use super::{Axis, NO_NODE, Node, NodeIndex, NodeKind, Record, Tree};
use crate::model::atomic::{parse_double, read_double};
use crate::model::{Atomic, NodeTest, Text};

/// Any node but a namespace node of an element.
#[derive(Clone, Copy)]
pub struct NodeRef<'a> {
    pub(super) tree: &'a Arc<Tree>,
    pub(super) index: u32,
}

/// A walk among siblings, in the order of its axis.
pub struct Near<'a> {
    tree: &'a Arc<Tree>,
    compiled: CompiledTest<'a>,
    cursor: u32,
    /// Where the siblings end or, going backwards, their parent.
    bound: u32,
    is_reverse: bool,
}

impl Node {
    #[inline(always)]
    pub fn borrowed(&self) -> Option<NodeRef<'_>> {
        (self.namespace() == 0).then_some(NodeRef { tree: &self.tree, index: self.index() })
    }
}

impl<'a> NodeRef<'a> {
    #[inline(always)]
    pub(super) fn record(self) -> &'a Record {
        &self.tree.records[self.index as usize]
    }

    #[inline(always)]
    pub fn to_node(self) -> Node {
        Node { tree: self.tree.clone(), place: NodeIndex::new(self.index, 0) }
    }

    #[inline(always)]
    pub fn as_str(self) -> &'a str {
        self.tree.value(self.record())
    }

    #[inline(always)]
    pub fn string_value(self) -> Text {
        self.tree.buffer(self.record().kind()).slice(self.record().range())
    }

    /// Those characters of the string value, counted from 0, that exist.
    #[inline]
    pub fn characters(self, range: Range<usize>) -> Text {
        self.tree.buffer(self.record().kind()).characters_within(self.record().range(), range)
    }

    /// The string value read as a double, if it is one.
    #[inline]
    pub fn number(self) -> Option<f64> {
        let (text, range) = (self.tree.buffer(self.record().kind()), self.record().range());
        if range.len() <= Text::INLINE { read_double(&text.slice(range)) } else { parse_double(text.part(range)) }
    }

    #[inline(always)]
    pub fn is_untyped(self) -> bool {
        !matches!(self.record().kind(), NodeKind::Comment | NodeKind::ProcessingInstruction | NodeKind::Namespace)
    }

    #[inline(always)]
    pub fn typed_value(self) -> Atomic {
        if self.is_untyped() { Atomic::Untyped(self.string_value()) } else { self.string_value().into() }
    }

    /// The nodes on `axis` that pass `test`, with next to nothing to set up. `None` for an axis that leads further.
    #[inline(always)]
    pub fn near(self, axis: Axis, test: &'a NodeTest) -> Option<Near<'a>> {
        let (Self { tree, index }, record @ &Record { parent, end, .. }) = (self, self.record());
        let (compiled, has_siblings) =
            (CompiledTest::new(axis, test), || parent != NO_NODE && record.kind() != NodeKind::Attribute);
        let (cursor, bound, is_reverse) = match axis {
            Axis::Child if compiled.name.is_some_and(|name| tree.lacks_among(name, index..end)) => (0, 0, false),
            Axis::Child | Axis::Attribute => (index + 1, end, false),
            Axis::SelfNode => (index, end, false),
            Axis::Parent if parent != NO_NODE => (parent, parent + 1, false),
            Axis::FollowingSibling if has_siblings() => (end, tree.records[parent as usize].end, false),
            Axis::PrecedingSibling if has_siblings() => (index, parent, true),
            Axis::Parent | Axis::FollowingSibling | Axis::PrecedingSibling => (0, 0, false),
            _ => return None,
        };
        Some(Near { tree, compiled, cursor, bound, is_reverse })
    }
}

impl Near<'_> {
    /// The record before a node is its parent, or lies within an attribute of the parent or the sibling before.
    #[inline]
    fn previous_sibling(&self) -> Option<u32> {
        let mut index = Some(self.cursor - 1).filter(|index| *index != self.bound)?;
        while self.tree.records[index as usize].parent != self.bound {
            index = self.tree.records[index as usize].parent;
        }
        Some(index)
    }
}

impl<'a> Iterator for Near<'a> {
    type Item = NodeRef<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<NodeRef<'a>> {
        loop {
            let index = match self.is_reverse {
                true => self.previous_sibling()?,
                false => Some(self.cursor).filter(|index| *index < self.bound)?,
            };
            let node = NodeRef { tree: self.tree, index };
            self.cursor = if self.is_reverse { index } else { node.record().end };
            if self.compiled.passes(node) {
                return Some(node);
            }
            // Attributes come first.
            if self.compiled.kinds == ATTRIBUTES && node.record().kind() != NodeKind::Attribute {
                return None;
            }
        }
    }
}
